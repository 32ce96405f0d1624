"""What each peer sent: the cost of a further copy, accepted or refused, and of a comparison."""

import http.client
import json
import select
import socket
import statistics
import struct
import time
from concurrent.futures import ThreadPoolExecutor
from ipaddress import ip_address

from lab import wait_for
from rig import LISTENER, MSDP_PORT, SPEAKER, TALKER, medians, report, resident_bytes, start_msdpd

ENTRIES = 100_000
RPS = 20
ANYCAST = "172.16.0.1"
KEEPALIVE = b"\x04\x00\x03"


def messages(rp, first, count):
    """SAs for so many sources, whose groups are scattered."""
    entries = [struct.pack("!III", 32, 225 << 24 | n * 0x9E3779B1 % 2**32 >> 8, (100 << 24) + n)
               for n in range(first, first + count)]
    runs = (entries[at:at + 255] for at in range(0, count, 255))
    return b"".join(struct.pack("!BHB", 1, 8 + 12 * len(run), len(run)) + ip_address(rp).packed
                    + b"".join(run) for run in runs)


def connect(lab, address):
    session = lab.cleanup.enter_context(
        socket.create_connection((SPEAKER, MSDP_PORT), source_address=(address, 0)))
    session.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    assert session.recv(len(KEEPALIVE)) == KEEPALIVE
    return session


def start_monitor(lab, count):
    members = [str(ip_address("10.2.0.1") + n) for n in range(count)]
    daemon = start_msdpd(lab, "ip msdp sa-hold-time 3600\n" + "".join(
        f"ip msdp peer {member} connect-source {SPEAKER}\nip msdp monitor-group rps {member}\n"
        for member in members))
    return daemon, members


def load(lab, daemon, member, sas, count):
    connect(lab, member).sendall(sas)
    wait_for(lambda: daemon.get(f"peers/{member}")["sa_count"] == count)


def copy_bytes(lab, peers, entries):
    """The growth of the resident set for each entry, and then for each further copy."""
    daemon, members = start_monitor(lab, peers)
    sas = messages(ANYCAST, 0, entries)
    sizes = [resident_bytes(daemon)]
    for member in members:
        load(lab, daemon, member, sas, entries)
        sizes.append(resident_bytes(daemon))
    return (sizes[1] - sizes[0]) / entries, (sizes[-1] - sizes[1]) / entries / (peers - 1)


def refuse(lab, daemon, peer, sas, count):
    """Returns the time that it takes. The peer's next SA has its own RP, and so is accepted."""
    session = connect(lab, peer)
    start = time.perf_counter()
    session.sendall(sas + messages(peer, count, 1))
    while daemon.get(f"peers/{peer}")["sa_count"] == 0:
        time.sleep(0.002)
    return time.perf_counter() - start


def refused_copies(lab, entries, more):
    """The bytes and the time for each copy of a cached entry that fails peer-RPF."""
    daemon = start_msdpd(lab, more)
    sas = messages(ANYCAST, 0, entries)
    load(lab, daemon, TALKER, sas, entries)
    before = resident_bytes(daemon)
    seconds = refuse(lab, daemon, LISTENER, sas, entries)
    return (resident_bytes(daemon) - before) / entries, seconds


def memory():
    first, second = medians(copy_bytes, 2, 10 * ENTRIES, runs=1)
    report("1,000,000 from one peer: bytes an entry", "", first, at_most=57)
    report("The same from a second peer: bytes a copy", "", second, at_most=24)
    _, further = medians(copy_bytes, RPS, ENTRIES, runs=1)
    report("100,000 from 19 more peers: bytes a copy", "", further, at_most=24)
    roomy = f"ip msdp received-limit {10 * ENTRIES}\n"
    size, seconds = medians(refused_copies, 10 * ENTRIES, roomy, runs=3)
    report("1,000,000 that fail peer-RPF: bytes a copy", "", size, at_most=24)
    report("The time to refuse them", "ms", seconds * 1000)
    _, seconds = medians(refused_copies, 10 * ENTRIES, "", runs=3)
    report("The same, with the default received-limit", "ms", seconds * 1000)


def time_page(connection, differences):
    start = time.perf_counter()
    connection.request("GET", "/api/v1/compare?monitor_group=rps")
    body = connection.getresponse().read()
    seconds = time.perf_counter() - start
    assert len(json.loads(body)["entries"]) == differences
    return seconds


def time_sa(talker, listener, number):
    """How long a new SA takes from one ordinary peer to another."""
    sa = messages(TALKER, number, 1)
    start = time.perf_counter()
    talker.sendall(sa)
    heard = b""
    while sa not in heard:
        assert select.select([listener], [], [], 60)[0]
        heard += listener.recv(4096)
    return time.perf_counter() - start


def compare(lab, anycast, lacking):
    """With few differences or none, the first page has to read every copy."""
    daemon, members = start_monitor(lab, RPS)
    for member in members:
        count = ENTRIES - (lacking if member == members[-1] else 0)
        load(lab, daemon, member, messages(ANYCAST if anycast else member, 0, count), count)
    listener, talker = connect(lab, LISTENER), connect(lab, TALKER)
    connection = http.client.HTTPConnection("localhost")
    connection.sock = lab.cleanup.enter_context(socket.socket(socket.AF_UNIX))
    connection.sock.connect(str(daemon.socket_path))
    delays = []
    with ThreadPoolExecutor(1) as pool:
        pages = pool.submit(lambda: [time_page(connection, lacking) for _ in range(21)])
        while not pages.done():
            delays.append(time_sa(talker, listener, ENTRIES + len(delays)))
            time.sleep(0.002)
    return statistics.median(pages.result()), max(delays)


def comparing():
    for anycast, name in ((True, "one anycast address"), (False, "their own addresses")):
        for lacking in (0, 50):
            page, delay = medians(compare, anycast, lacking, runs=1)
            report(f"20 RPs, {name}, {lacking} differ", "ms a page", page * 1000, at_most=100)
            report("The slowest new SA meanwhile", "ms", delay * 1000)
