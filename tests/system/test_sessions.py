"""Sessions over real sockets."""

import os
import signal
import socket
import subprocess
import threading
from pathlib import Path

import pytest

from lab import US, Msdpd, Peer, keepalive, sa, sources, tlv, wait_for

A, B, C, HIGH = "127.0.0.1", "127.0.0.2", "127.0.0.3", "127.0.0.200"
ENTRY = ("192.0.2.1", "225.1.1.1")


def resident_bytes(daemon):
    return int(Path(f"/proc/{daemon.popen.pid}/statm").read_text().split()[1]) * 4096


def descriptors(daemon):
    return len(os.listdir(f"/proc/{daemon.popen.pid}/fd"))


@pytest.mark.quick
def test_sas_cross_from_an_active_peer_to_a_passive_one(lab):
    daemon = Msdpd(lab, peers=[A, HIGH])
    wait_for(lambda: daemon.peer(HIGH)["connect_error"] == "Connection refused")
    high = Peer.accept(lab, HIGH)
    assert high.socket.getpeername()[0] == US
    Peer.connect(lab, A).send(sa(A, [ENTRY]))
    assert high.read_entries(1) == [(*ENTRY, A)]


def test_it_listens_only_on_its_peers_local_addresses(lab):
    Msdpd(lab, "ip msdp port 6390", peers=[A])
    listening = subprocess.check_output(["ss", "-Hltn"], text=True).splitlines()
    assert [line.split()[3] for line in listening] == [f"{US}:6390"]


def test_a_connection_from_an_unconfigured_address_is_closed_and_counted(lab):
    daemon = Msdpd(lab, peers=[A])
    unconfigured = Peer(lab, socket.create_connection((US, 639), 30, (B, 0)))
    assert unconfigured.read() is None
    assert daemon.get("stats")["refused_connections"] == 1
    daemon.wait_for_log(f"refused a connection from {B} to {US}: it is not a configured peer")


def test_a_broken_tlv_resets_its_session_alone_and_says_why(lab):
    daemon = Msdpd(lab, peers=[A, B], flags=["-v"])
    bad, good = Peer.connect(lab, A), Peer.connect(lab, B)
    message = sa(A, [ENTRY])
    bad.send(message[:3] + b"\x05" + message[4:])
    assert bad.read() is None

    reset = daemon.peer(A)["last_reset"]
    assert reset["reason"] == "bad-tlv"
    assert reset["detail"] == "an SA of length 20 is too short for its entry count of 5"
    daemon.wait_for_log(f"peer {A}: session down (bad-tlv): {reset['detail']}")
    Peer.connect(lab, A).send(tlv(1, bytes(65532)) + tlv(77, bytes(9190)) + message)
    assert good.read_entries(1) == [(*ENTRY, A)]
    assert daemon.peer(B)["last_reset"] is None


@pytest.mark.waits(20)
def test_keepalives_go_out_and_silence_ends_the_session(lab):
    daemon = Msdpd(lab, f"ip msdp keepalive {A} 1 8", peers=[A])
    peer = Peer.connect(lab, A)
    for _ in range(9):
        peer.send(keepalive())
        assert peer.read() == keepalive()
    peer.wait_until_closed()
    assert daemon.peer(A)["last_reset"]["reason"] == "hold-timer-expired"


def test_entries_expire(lab):
    daemon = Msdpd(lab, "ip msdp sa-hold-time 1", peers=[A])
    Peer.connect(lab, A).send(sa(A, sources(300)))
    wait_for(lambda: daemon.get("stats")["sas_expired"] == 300)
    assert daemon.cache() == []


@pytest.mark.waits(10)
def test_a_peer_that_stops_reading_is_reset_and_holds_up_no_one(lab):
    messages = sa(A, sources(150000))
    daemon = Msdpd(lab, f"ip msdp keepalive {B} 1 8", peers=[A, B, C])
    talker, stuck, reader = (Peer.connect(lab, address) for address in (A, B, C))
    sender = threading.Thread(target=talker.send, args=[messages])
    stuck.send(keepalive())
    sender.start()

    def keep_alive():
        try:
            return wait_for(lambda: stuck.send(keepalive()) or daemon.peer(B)["last_reset"], 90)
        except OSError:
            return None
    keeper = threading.Thread(target=keep_alive)
    keeper.start()
    assert len(set(reader.read_entries(150000))) == 150000
    sender.join()
    keeper.join()
    assert daemon.peer(B)["last_reset"]["reason"] == "send-hold-timer-expired"


@pytest.mark.once
def test_a_million_entries_are_flooded_and_take_at_most_64_bytes_each(lab):
    entries = sources(1000000)
    messages = sa(A, entries)
    daemon = Msdpd(lab, f"ip msdp keepalive {B} 600 900", peers=[A, B])
    before = resident_bytes(daemon)
    listener = Peer.connect(lab, B)
    Peer.connect(lab, A).send(messages)
    assert {entry[:2] for entry in listener.read_entries(len(entries))} == set(entries)
    assert resident_bytes(daemon) - before <= 64 * len(entries)


def test_a_log_that_nobody_reads_holds_up_no_session(lab):
    unread, log = os.pipe()
    daemon = Msdpd(lab, peers=[A], flags=["-v"], stderr=log)
    os.close(log)
    lab.cleanup.callback(os.close, unread)
    Peer.connect(lab, A).send(keepalive() * 300000 + sa(A, [ENTRY]))
    daemon.wait_for_sa_count(1)
    assert daemon.stop() == 0


@pytest.mark.threads
def test_a_local_address_that_appears_and_moves_is_followed(lab):
    far = lab.new_host()
    link = lab.wire(lab.host, "10.9.0.1/32", far, "10.0.0.5/24")
    lab.host.ip(f"address del 10.9.0.1/32 dev {link}")
    other = Msdpd(lab, "ip msdp peer 10.0.0.1\nip msdp peer 10.0.0.9", host=far)
    daemon = Msdpd(lab, f"ip msdp peer 10.0.0.5 connect-source {link}\n"
                        "ip msdp local-source 192.0.2.1 225.1.1.1")
    assert "no usable local address" in daemon.peer("10.0.0.5")["connect_error"]

    lab.host.ip(f"address add 10.0.0.1/24 dev {link}")
    assert daemon.wait_for_state("10.0.0.5", "established")["role"] == "active"
    lab.host.ip(f"address del 10.0.0.1/24 dev {link}", f"address add 10.0.0.9/24 dev {link}")
    other.wait_for_state("10.0.0.9", "established")
    assert daemon.wait_for_state("10.0.0.5", "established")["role"] == "passive"
    wait_for(lambda: (*ENTRY, "10.0.0.9") in other.cache())


def test_an_address_of_ours_is_refused_as_an_rp(lab):
    lab.host.ip("address add 10.7.7.7/32 dev lo")
    daemon = Msdpd(lab, peers=[A])
    Peer.connect(lab, A).send(sa("10.7.7.7", [ENTRY]) + sa(A, [ENTRY]))
    daemon.wait_for_sa_count(1)
    assert daemon.get("stats")["refused_entries"]["own-rp"] == 1


@pytest.mark.threads
def test_a_host_name_that_appears_and_changes_is_followed(lab):
    hosts = lab.write("hosts", "")
    files = {"/etc/hosts": hosts, "/etc/nsswitch.conf": lab.write("nsswitch", "hosts: files\n")}
    daemon = Msdpd(lab, peers=["rp.test"], files=files)
    daemon.wait_for_log("cannot resolve the peer rp.test")
    hosts.write_text(f"{A} rp.test\n")
    assert daemon.wait_for_state(A, "listen")["host_name"] == "rp.test"
    peer = Peer.connect(lab, A)

    daemon.ctl("shutdown rp.test")
    assert peer.read() is None
    hosts.write_text(f"{B} rp.test\n")
    daemon.reload(peers=["rp.test"])
    daemon.wait_for_state(B, "disabled")
    assert [peer["address"] for peer in daemon.get("peers")["peers"]] == [B]


@pytest.mark.threads
@pytest.mark.quick
def test_a_reload_keeps_what_stays_and_a_bad_file_changes_nothing(lab):
    daemon = Msdpd(lab, peers=[A, B])
    stays, goes = Peer.connect(lab, A), Peer.connect(lab, B)
    goes.send(sa(B, [ENTRY]))
    stays.read_entries(1)

    daemon.reload("ip msdp bogus", expect="reload failed")
    assert "msdpd.conf:1: unknown word 'bogus'" in daemon.log()
    with socket.create_server(("127.0.0.1", 9000)):
        daemon.reload("rest listen 127.0.0.1:9000", expect="reload failed")
    daemon.config_path.write_text("")
    daemon.signal(signal.SIGHUP)
    daemon.wait_for_log("the file has no configuration lines")
    assert daemon.cache() == [(*ENTRY, B)]

    daemon.reload("ip msdp local-source 192.0.2.9 225.9.9.9", peers=[A])
    assert goes.read() is None
    assert stays.read_entries(1) == daemon.cache() == [("192.0.2.9", "225.9.9.9", US)]
    assert daemon.peer(A)["counters"]["established_transitions"] == 1


@pytest.mark.threads
def test_peers_can_come_and_go_in_every_state_without_a_leak(lab):
    daemon = Msdpd(lab)
    before = descriptors(daemon)
    for _ in range(100):
        daemon.reload(f"ip msdp shutdown {C}\nip msdp peer 10.0.0.1", peers=[A, B, C, HIGH])
        peer = Peer.connect(lab, A)
        peer.send(sa(A, [ENTRY])[:10])
        daemon.reload()
        peer.wait_until_closed()
        peer.close()
    wait_for(lambda: descriptors(daemon) <= before)
