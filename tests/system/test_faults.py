"""A host that runs out of descriptors or memory, blocks the log or changes its clock."""

import contextlib
import os
import re
import resource
import socket
import time
from datetime import datetime
from pathlib import Path

import pytest

from lab import US, Peer, keepalive, sa, sources, tlv, wait_for
from lab.healthy import LISTENER, TALKER, Healthy
from lab.snmp import Snmpd
from lab.streams import Events

pytestmark = pytest.mark.threads

LOW, HIGH = "127.0.0.1", "127.0.0.200"


@contextlib.contextmanager
def limited(daemon, kind, most):
    before = resource.prlimit(daemon.popen.pid, kind)
    resource.prlimit(daemon.popen.pid, kind, (most, before[1]))
    try:
        yield
    finally:
        resource.prlimit(daemon.popen.pid, kind, before)


@pytest.mark.waits(10)
def test_without_descriptors_sessions_go_on_and_new_connections_wait(lab):
    snmpd = Snmpd(lab)
    healthy = Healthy(lab, snmpd.line, peers=[LOW, HIGH])
    daemon = healthy.daemon
    events = Events(lab, daemon, "type=reload")
    with limited(daemon, resource.RLIMIT_NOFILE, 3):
        snmpd.start()
        active = Peer(lab, socket.create_connection((US, 639), 30, (LOW, 0)))
        client = lab.cleanup.enter_context(contextlib.closing(daemon.connect()))
        client.request("GET", "/healthz")
        daemon.wait_for_log("cannot accept connections for now")
        daemon.reload(expect="reload failed")
        assert events.read()["reason"] == "failed"

        # A thread that spins on a waiting connection would use all of these three seconds.
        before = daemon.processor_seconds()
        healthy.wait_for_keepalives(4)
        assert daemon.processor_seconds() - before < 0.5
        healthy.check_flooding()
    assert active.read() == keepalive()
    assert client.getresponse().status == 200
    Peer.accept(lab, HIGH)
    snmpd.wait_for_subagent()
    healthy.check()


def status_of(client, path):
    client.request("GET", f"/api/v1/{path}")
    answer = client.getresponse()
    answer.read()
    return answer.status


@pytest.mark.once
def test_without_memory_new_entries_are_refused_and_the_old_ones_stay(lab):
    # The rest of a partial write needs memory too, so the storm is kept from the healthy peers.
    healthy = Healthy(lab, "".join(f"ip msdp mesh-group with-{peer} {member}\n"
                                   for peer in (TALKER, LISTENER) for member in (peer, LOW)), [LOW])
    daemon, noisy = healthy.daemon, Peer.connect(lab, LOW)
    entries = sources(100000)
    # So does a message that comes in pieces, unless a longer one has come before.
    noisy.send(tlv(99, bytes(65000)) * 4)
    wait_for(lambda: daemon.peer(LOW)["counters"]["ignored_messages"] == 4)
    # A new connection may find no room for its thread, and so reach no handler.
    client = lab.cleanup.enter_context(contextlib.closing(daemon.connect()))
    assert status_of(client, "stats") == 200
    status = Path(f"/proc/{daemon.popen.pid}/status").read_text()
    # Unlike RLIMIT_AS, this also holds for the space that malloc has set aside for threads.
    with limited(daemon, resource.RLIMIT_DATA, int(re.search(r"VmData:\s*(\d+)", status)[1]) << 10):
        storm = sa(LOW, entries)
        noisy.send(storm)
        daemon.wait_for_log("no-memory")
        statuses = {status_of(client, path) for path in (
            "sa-cache?limit=10000", "history?limit=10000", "counts?by=group", "rejected")}
        assert 503 in statuses and statuses <= {200, 503}
        healthy.wait_for_keepalives(1)
    wait_for(lambda: daemon.peer(LOW)["counters"]["in_sa_entries"] == len(entries))
    refused = daemon.get("stats")["refused_entries"]["no-memory"]
    assert refused > 0 and daemon.peer(LOW)["sa_count"] == len(entries) - refused
    noisy.send(storm)
    daemon.wait_for_sa_count(len(healthy.entries) + len(entries))
    assert daemon.peer(LOW)["last_reset"] is None
    healthy.check()


def test_a_blocked_log_costs_lines_and_says_how_many(lab):
    reading, writing = os.pipe()
    log = lab.cleanup.enter_context(open(reading, "rb"))
    healthy = Healthy(lab, peers=[LOW], stderr=writing)
    os.close(writing)
    daemon, chatty = healthy.daemon, Peer.connect(lab, LOW)
    assert daemon.request("POST", f"debug?peer={LOW}")[0] == 200
    sent, text = 0, b""
    for _ in range(2):
        for _ in range(8):
            chatty.send(keepalive() * 5000)
            sent += 5000
            wait_for(lambda: daemon.peer(LOW)["counters"]["in_keepalives"] == sent)
        healthy.check()
        # Enough for the daemon to start on its next buffer, and be blocked again.
        text += log.read(600000)
    os.set_blocking(reading, False)

    def accounted_for():
        nonlocal text
        text += log.read() or b""
        lost = sum(map(int, re.findall(rb" (\d+) log lines were dropped", text)))
        return lost > 0 and text.count(b"KeepAlive\n") + lost in range(sent, sent + 10)
    wait_for(accounted_for)


@pytest.mark.once
def test_a_jump_of_the_wall_clock_moves_dates_and_no_timer(lab):
    library = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"))
    offset = lab.write("offset", "+0")
    snmpd = Snmpd(lab).start()
    healthy = Healthy(lab, snmpd.line, prefix=[
        "env", f"LD_PRELOAD={library}", f"FAKETIME_TIMESTAMP_FILE={offset}", "FAKETIME_NO_CACHE=1",
        "FAKETIME_DONT_FAKE_MONOTONIC=1"])
    daemon = healthy.daemon
    snmpd.wait_for_subagent()
    established = snmpd.get(f".5.1.16.{TALKER}")
    for days in (400, -400):
        lab.write("next", f"{days:+}d").replace(offset)
        healthy.wait_for_keepalives(2)
        healthy.check()
        entry = daemon.get("sa-cache?limit=1")["entries"][0]
        seen = datetime.fromisoformat(entry["first_seen"]).timestamp()
        assert round((seen - time.time()) / 86400) == days
        assert entry["uptime_seconds"] + entry["expires_in_seconds"] in (209, 210)
        assert snmpd.get(f".5.1.16.{TALKER}") == established
    assert daemon.get("stats")["agentx"]["connections"] == 1
