"""What the history costs: while flooding, in a steady state, at a restart and on disk."""

import statistics
import time
from pathlib import Path

from lab import Peer, sa, sources
from lab.store import Store, kill
from rig import (MSDP_PORT, SPEAKER, TALKER, medians, report, report_times, resident_bytes, run,
                 start_msdpd)

MILLION = 1_000_000
LONG_HOLD = "ip msdp sa-hold-time 3600\n"


def flood(lab, with_history):
    start_msdpd(lab, Store(lab).line if with_history else "")
    # The writer's passes come twice a second, so the flood must meet them at every phase.
    time.sleep(time.monotonic() * 1000 % 0.5)
    return run("load", MSDP_PORT, MILLION, 1)


def seconds_to_store(store):
    started = time.monotonic()
    store.catch_up(600)  # It takes minutes if the machine has other work.
    return time.monotonic() - started


def whole_life(lab):
    """A million entries are stored, restored after a kill, and cleared."""
    store = Store(lab)
    daemon = start_msdpd(lab, store.line + LONG_HOLD)
    before = resident_bytes(daemon)
    run("load", MSDP_PORT, MILLION, 1)
    storing = seconds_to_store(store)
    store.catch_up()
    memory, busy = (resident_bytes(daemon) - before) / MILLION, daemon.processor_seconds()
    time.sleep(3)
    busy = (daemon.processor_seconds() - busy) / 3
    kill(daemon)

    started = time.monotonic()
    daemon = start_msdpd(lab, store.line + LONG_HOLD)
    restoring = time.monotonic() - started
    assert daemon.get("stats")["sa_count"] == MILLION
    seconds_to_store(store)
    daemon.ctl("clear sa-cache")
    ending = seconds_to_store(store)
    daemon.stop()
    assert store.rows("SELECT count(began_sa), count(ended_sa) FROM lifetimes") == [(MILLION,) * 2]
    return storing, memory, busy, restoring, ending, store.bytes() / MILLION


def written_bytes(daemon):
    lines = Path(f"/proc/{daemon.popen.pid}/io").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("write_bytes:"))


def steady(lab, entries=100_000, period=2, rounds=10):
    daemon = start_msdpd(lab, Store(lab).line)
    peer, message = Peer.connect(lab, TALKER, SPEAKER), sa(TALKER, sources(entries))
    started, written = time.monotonic(), []
    for turn in range(3 + rounds + 1):
        time.sleep(max(started + turn * period - time.monotonic(), 0))
        written.append(written_bytes(daemon))
        peer.send(message)
    amount = written[-1] - written[3]
    return amount / rounds / period, amount / rounds / entries


def cost_of_history():
    turns = [[medians(flood, side, runs=1)[0] for side in (False, True)] for _ in range(15)]
    report_times("history: plain time / with history", *map(statistics.median, zip(*turns)),
                 at_least=0.7)
    storing, memory, busy, restoring, ending, size = medians(whole_life, runs=3)
    report("history: seconds to store 1,000,000", "", storing)
    report("history: seconds to store their ends", "", ending)
    report("history: seconds to restore 1,000,000", "", restoring, at_most=3)
    report("history: bytes of memory an entry", "", memory)
    report("history: % of a core at 1,000,000, idle", "", busy * 100)
    report("history: bytes on disk a lifetime", "", size)
    each_second, each_refresh = medians(steady, runs=1)
    report("history: 100,000 steady, bytes written a second", "", each_second)
    report("history: bytes written a refresh", "", each_refresh)
