"""A directly connected source's first packet in its SA, with real traffic and a real PIM daemon.

It runs in User-Mode Linux, as test_multicast.py does, and so does not import pytest.
"""

import array
import fcntl
import signal
import socket
import struct
from pathlib import Path

from lab import Msdpd, wait_for
from lab.multicast import ETHTOOL_STXCSUM, PORT, SIOCETHTOOL, Network
from lab.peer import Peer

RP, SENDER = "10.1.2.2", "10.1.2.1"
NEAR, FAR = "127.0.0.11", "127.0.0.12"
UDP_SEGMENT = 103
BUSY_FLOWS = 40


def leave_checksums_to_offload(host, interface):
    request = array.array("I", [ETHTOOL_STXCSUM, 1])
    with host.entered(), socket.socket() as handle:
        fcntl.ioctl(handle, SIOCETHTOOL,
                    struct.pack("16sP16x", interface.encode(), request.buffer_info()[0]))


def data_of(peer, group):
    """What the group's first SA carries."""
    while True:
        message = peer.read_kind(1)
        end = 8 + 12 * message[3]
        if socket.inet_aton(group) in [message[at + 4:at + 8] for at in range(8, end, 12)]:
            return message[end:]


def payload_of(packet):
    """Checks the packet as a receiver would."""
    pseudo_header = packet[12:20] + struct.pack("!HH", 17, len(packet) - 20)
    assert int.from_bytes(packet[:20], "big") % 0xffff == 0
    assert int.from_bytes(pseudo_header + packet[20:], "big") % 0xffff == 0
    return packet[28:]


def bytes_queued(host):
    """In the host's raw packet sockets, of which msdpd's is the only one."""
    with host.entered():
        table = Path("/proc/thread-self/net/packet").read_text()
    rows = [row.split() for row in table.splitlines()]
    queued, = (int(row[6]) for row in rows[1:] if int(row[2]) == socket.SOCK_RAW)
    return queued


def test_the_first_packet_goes_to_the_peers_that_its_ttl_allows(lab):
    net = Network(lab, (1, 2))
    for host in net.hosts.values():
        leave_checksums_to_offload(host, "eth12")
    router = net.frr(2, RP)
    daemon = Msdpd(lab, f"ip msdp pim-rp {RP}\nip msdp originator-id {RP}\n" + "".join(
        f"ip msdp peer {peer} connect-source 127.0.0.20\nip msdp ttl-threshold {peer} {ttl}\n"
        for peer, ttl in ((NEAR, 16), (FAR, 17))), host=net.hosts[2])
    with net.hosts[2].entered():
        near, far = (Peer.connect(lab, peer, "127.0.0.20") for peer in (NEAR, FAR))
    wait_for(lambda: "eth12" in router.show("pimd", "ip pim interface"))
    wait_for(lambda: daemon.get("stats")["pim"]["state"] == "running")
    remote, local = net.sender(1).socket, net.sender(2).socket

    remote.sendto(b"only", ("233.252.0.1", PORT))
    packet = data_of(near, "233.252.0.1")
    assert (packet[8], packet[12:16], payload_of(packet)) == (16, socket.inet_aton(SENDER), b"only")
    assert data_of(far, "233.252.0.1") == b""

    local.sendto(b"from the RP itself", ("233.252.0.2", PORT))
    assert payload_of(data_of(near, "233.252.0.2")) == b"from the RP itself"

    remote.sendto(bytes(4000), ("233.252.0.3", PORT))
    assert data_of(near, "233.252.0.3") == b"", "a fragment"
    segments = [(socket.SOL_UDP, UDP_SEGMENT, struct.pack("H", 100))]

    def merged_datagrams_are_announced():
        remote.sendmsg([bytes(200)], segments, 0, ("233.252.0.4", PORT))
        return daemon.cache("group=233.252.0.4")
    wait_for(merged_datagrams_are_announced)
    assert data_of(near, "233.252.0.4") == b"", "two datagrams in one packet"

    def send_on_busy_flows():
        for number in range(BUSY_FLOWS):
            remote.sendto(b"busy", (f"233.252.1.{number}", PORT))

    def only_a_new_flow_is_queued():
        send_on_busy_flows()
        daemon.signal(signal.SIGSTOP)
        try:
            before = bytes_queued(net.hosts[2])
            send_on_busy_flows()
            if bytes_queued(net.hosts[2]) != before:
                return False
            for text in (b"1st ", b"2nd "):
                remote.sendto(text, ("233.252.0.5", PORT))
            assert bytes_queued(net.hosts[2]) > before
        finally:
            daemon.signal(signal.SIGCONT)
        return True
    wait_for(only_a_new_flow_is_queued)
    assert payload_of(data_of(near, "233.252.0.5")) == b"1st "
