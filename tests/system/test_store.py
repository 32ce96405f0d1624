"""What the store keeps, its limits, and its format."""

import re
import shutil
import subprocess
import time

import pytest

from lab import ROOT, Msdpd, Peer, sa, sources, wait_for
from lab.store import Store, alarms
from lab.streams import Events

A, B = "127.0.0.1", "127.0.0.2"
SOURCE, GROUP, RP = "192.0.2.1", "233.252.0.1", "198.51.100.1"
MESH = f"ip msdp mesh-group m {A}\nip msdp mesh-group m {B}\n"
DAY = 86_400_000


@pytest.mark.threads
def test_lifetimes_events_and_samples_are_stored_privately(lab):
    store = Store(lab)
    config = (f"{MESH}ip msdp sa-hold-time 3\nip msdp local-source {SOURCE} 233.252.0.9\n"
              "ip msdp peer 127.0.0.3 connect-source 127.0.0.100\n"
              "ip msdp password peer 127.0.0.3 swordfish\n")
    daemon = Msdpd(lab, config, [A, B], prefix=["env", f"STATE_DIRECTORY={store.directory}:/other"])
    first, second = Peer.connect(lab, A), Peer.connect(lab, B)
    first.send(sa(RP, [(SOURCE, GROUP), (SOURCE, "233.252.0.2")]))
    daemon.wait_for_sa_count(3)
    store.catch_up()
    second.send(sa(RP, [(SOURCE, GROUP)]))
    daemon.wait_for_sa_count(1)
    daemon.reload(config + "password swordfish", [A, B], expect="reload failed")
    store.catch_up()
    assert store.rows("SELECT vrf, grp, source, rp, peer, reason FROM sources ORDER BY id") == [
        ("default", "233.252.0.9", SOURCE, "127.0.0.100", "0.0.0.0", None),
        ("default", GROUP, SOURCE, RP, A, "peer-changed"),
        ("default", "233.252.0.2", SOURCE, RP, A, "expired"),
        ("default", GROUP, SOURCE, RP, B, "expired")]
    stored = store.rows("SELECT printf('%x-%x-%x', token, sa, other), type FROM events"
                        " JOIN runs ON runs.id = run ORDER BY events.id DESC")
    assert stored == [(event["id"], event["type"]) for event in daemon.get("history")["events"]
                      if not event["type"].startswith("sa-")]
    assert store.rows("SELECT type FROM active_alarms") == [("reload-failed",)]
    assert store.rows("SELECT DISTINCT step FROM samples") == [(10,), (300,), (3600,)]
    for path in store.directory.iterdir():
        assert path.stat().st_mode & 0o777 == 0o600 and b"swordfish" not in path.read_bytes()
    store.check()


@pytest.mark.once
@pytest.mark.waits(8)
def test_steady_refreshes_write_only_the_heartbeat(lab):
    store = Store(lab)
    daemon = store.start(peers=[A])
    peer, message = Peer.connect(lab, A), sa(A, sources(5000))
    started, predictions = time.monotonic(), []
    for second in range(8):
        time.sleep(max(started + second - time.monotonic(), 0))
        peer.send(message)
        predictions.append(store.rows("SELECT sum(refreshed), count(*) FROM refreshes")[0])
    assert daemon.get("stats")["sa_count"] == predictions[-1][1] == 5000
    # A busy machine may hold up a round, which is then no longer steady.
    assert len(set(predictions[3:])) <= 3


def test_history_that_is_turned_on_late_finds_all_sources_and_says_what_it_missed(lab):
    store, count = Store(lab), 70_000
    daemon = Msdpd(lab, peers=[A])
    Peer.connect(lab, A).send(sa(A, sources(count)))
    daemon.wait_for_sa_count(count)
    daemon.reload(store.line, [A])
    wait_for(lambda: (store.directory / "history.db-wal").exists() and store.bytes() > 1 << 20)
    store.catch_up()
    assert store.rows("SELECT count(*), count(began_sa) FROM lifetimes") == [(count, 65_536)]
    assert store.rows("SELECT reason, missing, count FROM gaps") == [
        ("overrun", "events", count - 65_536)]

    # Now that the writer follows the log, a purge that overruns the ring loses nothing.
    daemon.reload(store.line, [B])
    store.catch_up()
    assert store.rows("SELECT reason, count(ended_sa) FROM lifetimes GROUP BY 1") == [
        ("peer-removed", count)]
    daemon.reload("", [B])
    wait_for(lambda: store.value("SELECT stopped FROM runs"))
    store.check()


@pytest.mark.threads
def test_a_reload_moves_the_history_to_another_directory_and_back(lab):
    first, second = Store(lab), Store(lab)
    daemon = first.start(peers=[A])
    Peer.connect(lab, A).send(sa(A, [(SOURCE, GROUP)]))
    daemon.wait_for_sa_count(1)
    daemon.reload(second.line, [A])
    wait_for(lambda: (second.directory / "history.db-wal").exists() and second.bytes() > 100_000)
    daemon.ctl("clear sa-cache")
    second.catch_up()
    assert first.rows("SELECT stopped, reason FROM runs, lifetimes") == [(1, None)]
    daemon.reload(first.line, [A])
    first.catch_up()
    for store in (first, second):
        assert store.rows("SELECT grp, reason FROM sources") == [(GROUP, "cleared")]
        store.check()


@pytest.mark.waits(10)
def test_a_storm_gives_way_to_the_size_limit_and_the_gaps_count_it(lab):
    store = Store(lab)
    daemon = store.start("history keep 90 max-size 2\n", [A])
    peer = Peer.connect(lab, A)
    peer.send(sa(A, [(SOURCE, GROUP)]))
    time.sleep(4)  # so that it is in a longer class than the storms
    daemon.ctl("clear sa-cache")
    storms, size = 8, 4000
    for _ in range(storms):
        peer.send(sa(A, sources(size)))
        daemon.wait_for_sa_count(size)
        daemon.ctl("clear sa-cache")
    store.catch_up()
    assert store.bytes() <= 2 << 20 and not alarms(daemon, "storage-failed")
    assert store.rows("SELECT reason FROM sources WHERE grp = ?", GROUP) == [("cleared",)]
    assert store.value("SELECT count(*) FROM events WHERE type = 'peer-up'") == 1
    (reason, missing, count), = store.rows(
        "SELECT reason, missing, sum(count) FROM gaps GROUP BY 1, 2")
    assert (reason, missing) == ("size-limit", "lifetimes")
    assert count + store.value("SELECT count(*) FROM lifetimes") >= storms * size + 1 > count > 0
    store.check()


def version_1(lab):
    """A copy of the store that every build must open. tests/store/README.md says what it holds."""
    store = Store(lab)
    shutil.copy(ROOT / "tests/store/version-1.db", store.path)
    return store


def move_to_today(store, days_ago=0):
    shift = int(time.time() * 1000) - store.value("SELECT max(ended) FROM runs") - days_ago * DAY
    store.change(f"""
        UPDATE runs SET began = began + {shift}, ended = ended + {shift};
        UPDATE gaps SET began = began + {shift}, ended = ended + {shift};
        UPDATE lifetimes SET began = began + {shift}, ended = ended + {shift};
        UPDATE buckets SET first_began = first_began + {shift}, last_began = last_began + {shift},
                           first_ended = first_ended + {shift}, last_ended = last_ended + {shift};
        UPDATE events SET time = time + {shift};
        UPDATE samples SET time = time + {shift}, slot = slot + {shift} / 1000 / step;""")


def test_a_version_1_store_opens_whole_and_the_manuals_queries_work_on_it(lab):
    store = version_1(lab)
    move_to_today(store, days_ago=1)
    kept = {
        "sources": "SELECT id, vrf, grp, source, rp, peer, began FROM sources",
        "ended": "SELECT id, ended, reason FROM lifetimes WHERE ended NOT NULL",
        "events": "SELECT id, run, sa, other, time, type, peer, reason, detail FROM events",
        "samples": "SELECT step, time, sa_count, entries_in FROM samples",
        "gaps": "SELECT began, ended, reason FROM gaps",
        "runs": "SELECT token, began, ended FROM runs"}
    before = {name: set(store.rows(sql)) for name, sql in kept.items()}
    assert all(before.values())
    first_id = store.value("SELECT printf('%x-0-0', token) FROM runs ORDER BY id")
    alarm = store.rows("SELECT id, type FROM active_alarms")
    daemon = store.start("watch quiet group 233.252.0.77", [A, B])
    store.catch_up()
    assert all(before[name] <= set(store.rows(sql)) for name, sql in kept.items())
    assert [(found["id"], found["type"]) for found in alarms(daemon)] == alarm
    events = Events(lab, daemon, "type=sa-added", first_id)
    assert [events.read()["group"] for _ in range(3)] == [f"233.252.0.{n}" for n in (9, 1, 2)]
    assert store.path.stat().st_mode & 0o777 == 0o600
    store.check()

    commands = re.findall(r"^sudo -u msdpd (sqlite3 [^\"]*\"[^\"]*\")$",
                          (ROOT / "docs/history.md").read_text(), re.M | re.S)
    assert len(commands) >= 4
    for command in commands:
        command = command.replace("/var/lib/msdpd", str(store.directory))
        result = subprocess.run(command, shell=True, check=True, capture_output=True)
        assert result.stdout or "VACUUM" in command, command
    backup = Store(lab)
    shutil.move(store.directory / "backup.db", backup.path)
    backup.start()
    backup.catch_up()
    assert before["sources"] <= set(backup.rows(kept["sources"]))


def test_what_is_older_than_the_days_to_keep_is_removed(lab):
    store = version_1(lab)
    move_to_today(store, days_ago=3)
    old = ("SELECT (SELECT count(*) FROM events WHERE run <= 2), count(*) FROM sources"
           " WHERE ended < date('now', '-1 day')")
    before = store.rows(old)
    daemon = store.start("history keep 4")
    wait_for(lambda: store.value("SELECT count(*) FROM samples WHERE step = 10 AND time < ?",
                                 time.time() * 1000 - DAY) == 0)
    assert store.rows(old)[0] >= before[0] > (0, 0)
    daemon.reload(store.line + "history keep 2")
    wait_for(lambda: store.rows(old) == [(0, 0)]
             and store.rows("SELECT reason FROM gaps") == [("before-history",), ("stopped",)])
    store.check()
