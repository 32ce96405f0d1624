"""Peers that send too much or come and go, and readers of a cache that will not keep still."""

import itertools
import json
import random
import resource
import signal
import subprocess
from socket import inet_aton

import pytest

from lab import Peer, sa, sources, wait_for
from lab.healthy import TALKER, Healthy, repeating
from lab.snmp import AGENT, MSDP, VERSIONS, Snmpd, Snmptrapd
from lab.streams import open_stream

pytestmark = pytest.mark.threads

NOISY = "127.0.0.1"
COLUMN = ".6.1.4"


@pytest.mark.threads(False)
def test_a_peer_that_sends_without_end_fills_its_limit_and_starves_no_one(lab):
    healthy = Healthy(lab, f"ip msdp sa-limit {NOISY} 1000", peers=[NOISY])
    daemon, noisy = healthy.daemon, Peer.connect(lab, NOISY)
    entries = sources(30000)
    storm = sa(NOISY, entries)

    def received():
        return daemon.peer(NOISY)["counters"]["in_sa_entries"]
    with repeating(lambda: noisy.send(storm)):
        for _ in range(2):
            before = received()
            wait_for(lambda: received() > before + len(entries))
            healthy.check()
    assert {entry[:2] for entry in daemon.cache(f"peer={NOISY}")} == set(entries[:1000])
    assert daemon.peer(NOISY)["last_reset"] is None
    assert daemon.log().count("refused (") < 30


@pytest.mark.waits(20)
@pytest.mark.threads(False)  # test_traps.py has a smaller burst
def test_a_thousand_peers_flap_at_once_and_every_trap_is_sent(lab):
    addresses = [f"127.0.{1 + n // 250}.{1 + n % 250}" for n in range(1000)]
    receiver = Snmptrapd(lab)
    snmpd = Snmpd(lab).start()
    healthy = Healthy(lab, snmpd.line + "".join(
        f"ip msdp peer {address} connect-source 127.9.9.9\n" for address in addresses), count=10,
        snmpd_lives=True)
    daemon = healthy.daemon
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    for flap in (1, 2):
        peers = [Peer.connect(lab, address, to="127.9.9.9") for address in addresses]
        if flap == 1:
            for address, peer in zip(addresses[::50], peers[::50]):
                peer.send(sa(address, [("198.51.100.1", "233.252.0.2")]))
            daemon.wait_for_sa_count(len(healthy.entries) + 20)
        # While it is stopped, all the ends gather for one turn of its loop.
        daemon.signal(signal.SIGSTOP)
        for peer in peers:
            peer.close()
        daemon.signal(signal.SIGCONT)
        wait_for(lambda: daemon.get("stats")["counters"]["resets"] == 1000 * flap)
        healthy.check()
    wait_for(lambda: daemon.get("stats")["agentx"] == {
        "state": "connected", "connections": 1, "traps_sent": 4002, "traps_queued": 0,
        "traps_dropped": 0}, 120)
    wait_for(lambda: {kind for kind, _ in receiver.traps()} == {".0.1", ".0.2"})
    assert [rp for _, _, rp in daemon.cache("group=233.252.0.2")] == addresses[::50]


def start_walk(lab, snmpd):
    """Its pipe holds far less than a walk, so it goes only as far as it is read."""
    walk = subprocess.Popen(
        ["snmpbulkwalk", *VERSIONS["2c"].split(), "-Onq", "-Cr50", "-t", "20", "-r", "0", AGENT,
         MSDP + COLUMN], stdout=subprocess.PIPE, pipesize=4096, text=True,
        env=snmpd.client_environment)
    lab.cleanup.enter_context(walk)
    lab.cleanup.callback(walk.kill)
    return walk


def walked(walk):
    for line in walk.stdout:
        index = line.split()[0].removeprefix(f"{MSDP}{COLUMN}.").split(".")
        yield ".".join(index[4:8]), ".".join(index[:4]), ".".join(index[8:])


@pytest.mark.waits(10)
def test_snmpd_may_freeze_die_and_restart_in_the_middle_of_a_walk(lab):
    snmpd = Snmpd(lab).start()
    healthy = Healthy(lab, snmpd.line, count=500)
    daemon = healthy.daemon
    snmpd.wait_for_subagent()
    cached = daemon.cache()
    walk = start_walk(lab, snmpd)
    first = list(itertools.islice(walked(walk), 50))
    snmpd.process.signal(signal.SIGSTOP)
    wait_for(lambda: daemon.get("stats")["agentx"]["state"] == "stalled")
    assert walk.poll() is None
    healthy.check()
    snmpd.process.signal(signal.SIGCONT)
    assert first + list(walked(walk)) in (cached, daemon.cache())

    # It dies at work, with requests of several walks on their way.
    for walk in [start_walk(lab, snmpd) for _ in range(2)]:
        next(walked(walk))
    snmpd.process.kill()
    healthy.check()
    snmpd.start().wait_for_subagent()
    assert list(walked(start_walk(lab, snmpd))) == daemon.cache()


def by_pages(lab, daemon, _):
    after = ""
    while after is not None:
        page = daemon.get(f"sa-cache?limit=97{after}")
        yield from ((row["source"], row["group"], row["rp"]) for row in page["entries"])
        after = page["next"] and f"&after={page['next']}"


def by_export(lab, daemon, _):
    for row in map(json.loads, open_stream(lab, daemon, "sa-cache/export")):
        yield row["source"], row["group"], row["rp"]


def by_snmp(lab, _, snmpd):
    snmpd.wait_for_subagent()
    return walked(start_walk(lab, snmpd))


# Each count is several times what the buffers on the way can hold.
@pytest.mark.parametrize("read, count", [(by_pages, 500), (by_export, 2500), (by_snmp, 500)])
def test_a_reading_under_churn_is_in_order_and_misses_nothing_that_stayed(lab, read, count):
    snmpd = Snmpd(lab).start() if read is by_snmp else None
    healthy = Healthy(lab, snmpd.line if snmpd else "", peers=[NOISY], count=count,
                      snmpd_lives=True)
    daemon, noisy = healthy.daemon, Peer.connect(lab, NOISY)
    pool, chance, announced = sources(3 * count), random.Random(7), set()

    def churn():
        """Replaces all of the noisy peer's entries, which lie between those that stay."""
        entries = chance.sample(pool, count // 2)
        announced.update((*entry, NOISY) for entry in entries)
        assert daemon.request("DELETE", f"sa-cache?peer={NOISY}")[0] == 200
        noisy.send(sa(NOISY, entries))
        daemon.wait_for_sa_count(len(healthy.entries) + len(entries))

    churn()
    rows = []
    for row in read(lab, daemon, snmpd):
        rows.append(row)
        if len(rows) % (count // 10) == 0:
            churn()
    keys = [inet_aton(group) + inet_aton(source) + inet_aton(rp) for source, group, rp in rows]
    assert keys == sorted(set(keys))
    assert set(rows) - announced == {(*entry, TALKER) for entry in healthy.entries}
    assert set(rows) & announced
    healthy.check()
