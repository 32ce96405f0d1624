"""Learning and flooding: against FRR and the relay, by size, through a list, under watches,
and to many peers."""

import resource
import statistics
from ipaddress import ip_network

import storing
from lab import wait_for
from rig import (MSDP_PORT, RELAY_PORT, TALKER, medians, report, report_times, resident_bytes, run,
                 start_frr, start_msdpd, start_relay)

MILLION = 1_000_000


def flood(lab, start, entries, rps=1):
    """The seconds, and the growth of the resident set for each entry."""
    speaker = start(lab)
    before = resident_bytes(speaker)
    seconds, = run("load", RELAY_PORT if start is start_relay else MSDP_PORT, entries, rps)
    return seconds, (resident_bytes(speaker) - before) / entries


def against_frr():
    theirs, their_bytes = medians(flood, start_frr, 30_000, runs=3)
    ours, _ = medians(flood, start_msdpd, 30_000)
    report_times("30,000: FRR's time / ours", theirs, ours, at_least=500)
    report("30,000: FRR's bytes an entry", f"{their_bytes:.0f}")


def against_relay():
    ours, _ = medians(flood, start_msdpd, MILLION, runs=9)
    relay, _ = medians(flood, start_relay, MILLION, runs=9)
    report_times("1,000,000: our time / the relay's", ours, relay, at_most=20)
    stored, = medians(storing.flood, True, runs=9)
    report_times("1,000,000: the same with history", stored, relay, at_most=20)


def by_size():
    """The sizes take turns, so that a change in the host's load affects them all."""
    sizes = (100_000, MILLION, 10 * MILLION)
    for rps in (1, 10_000):
        turns = [[medians(flood, start_msdpd, entries, rps, runs=1) for entries in sizes]
                 for _ in range(9)]
        (smaller, _), *larger = (map(statistics.median, zip(*runs)) for runs in zip(*turns))
        for entries, (seconds, size) in zip(sizes[1:], larger):
            work = f"{entries:,} from {rps:,} RPs"
            report_times(f"{work}: time / a tenth's", seconds, smaller, at_most=15)
            report(f"{work}: bytes an entry", "", size, at_most=57)
            smaller = seconds


def refill(lab):
    daemon = start_msdpd(lab, "ip msdp sa-hold-time 2")
    before = resident_bytes(daemon)
    for rps in (1, 10_000, 1):
        daemon.wait_for_sa_count(0)
        run("load", MSDP_PORT, MILLION, rps)
    return [(resident_bytes(daemon) - before) / MILLION]


def after_expiry():
    report("1,000,000 after two expiries: bytes an entry", "", *medians(refill, runs=1), at_most=57)


def through_a_list():
    """Only the last line matches, so each entry meets all 200."""
    lines = [f"access-list 101 deny ip 100.{n}.0.0 0.0.255.255 239.{n}.0.0 0.0.255.255\n"
             for n in range(199)]
    config = "".join([*lines, "access-list 101 permit ip any any\n",
                      f"ip msdp sa-filter in {TALKER} list 101"])
    plain, _ = medians(flood, start_msdpd, MILLION)
    filtered, _ = medians(flood, lambda lab: start_msdpd(lab, config), MILLION)
    report_times("200-line list: plain time / filtered", plain, filtered, at_least=0.5)


def watch_lines():
    """10,000 named watches of two sizes, which cover all the groups of the load between them."""
    blocks = list(ip_network("225.0.0.0/8").subnets(new_prefix=21))
    halved = 10_000 - len(blocks)
    prefixes = [half for block in blocks[:halved] for half in block.subnets()] + blocks[halved:]
    return "".join(f"watch feed-{n} group {prefix}\ngroup-name {prefix} Feed number {n}\n"
                   for n, prefix in enumerate(prefixes))


def flood_watched(lab, lines):
    daemon = start_msdpd(lab, lines)
    seconds, = run("load", MSDP_PORT, MILLION, 1)
    counts = [watch["sources"] for watch in daemon.get("watches")["watches"]]
    assert not lines or (len(counts), sum(counts)) == (10_000, MILLION)
    return [seconds]


def under_watches():
    """The runs take turns, so that a change in the host's load affects both sides."""
    sides = ("", watch_lines())
    turns = [[medians(flood_watched, lines, runs=1)[0] for lines in sides] for _ in range(31)]
    plain, watched = map(statistics.median, zip(*turns))
    report_times("10,000 watches and names: plain time / watched", plain, watched, at_least=0.8)


def fan_out(lab):
    daemon = start_msdpd(lab, listeners=999)
    figures = run("fanout", MSDP_PORT, 100_000, 1000)
    wait_for(lambda: daemon.get("stats")["established_peer_count"] == 0)
    assert daemon.get("stats")["counters"]["established_transitions"] == 1000
    return figures


def to_many_peers():
    resource.setrlimit(resource.RLIMIT_NOFILE, [resource.getrlimit(resource.RLIMIT_NOFILE)[1]] * 2)
    slowest, shortest, longest = medians(fan_out, runs=1)
    report("1,000 peers, 100,000 entries, 3 rounds", f"none reset, all in step in {slowest:.1f} s")
    report("1,000 peers: refresh gaps, seconds", f"{shortest:.1f} to", longest, at_most=65)
