"""Each VRF's history and warm restart. The VRFs have no devices, so their sources are local."""

import contextlib
import shutil
import sqlite3

import pytest

from lab import ROOT, wait_for
from lab.store import Store, alarms, kill, wait_for_healing, wait_for_storage_alarm
from test_store import move_to_today

SOURCE = "192.0.2.1"
GROUPS = {"default": "233.252.0.1", "red": "233.252.0.2", "blue": "233.252.0.3"}


def config(*names):
    return "".join(f"ip msdp vrf {name} originator-id 198.51.100.1\n"
                   f"ip msdp vrf {name} local-source {SOURCE} {GROUPS[name]}\n"
                   f"watch quiet vrf {name} group 233.252.0.77 overdue 1\n" for name in names)


def watch_alarms(daemon):
    return {alarm["vrf"]: (alarm["id"], alarm["since"])
            for alarm in alarms(daemon, "watch-missing")}


def of_vrf(store, name, columns, table):
    return store.rows(f"SELECT {columns} FROM {table} JOIN vrfs ON vrfs.id = vrf WHERE name = ?"
                      f" ORDER BY {table}.id", name)


def assert_closed(store, name):
    assert of_vrf(store, name, "stopped", "runs")[-1] == (2,)
    assert set(of_vrf(store, name, "ended NOT NULL", "lifetimes")) == {(1,)}
    assert of_vrf(store, name, "type", "active_alarms") == []
    events = of_vrf(store, name, "type, alarm_id", "events")
    raised = {number for kind, number in events if kind == "alarm-raised"}
    assert raised and raised == {number for kind, number in events if kind == "alarm-cleared"}


@pytest.mark.threads
def test_vrfs_keep_their_own_history_across_restarts_and_reloads(lab):
    store = Store(lab)
    daemon = store.start(config(*GROUPS))
    before = wait_for(lambda: len(found := watch_alarms(daemon)) == 3 and found)
    store.catch_up()
    last_id = store.value("SELECT max(id) FROM active_alarms")
    kill(daemon)

    daemon = store.start(config("default", "red"))
    del before["blue"]
    assert watch_alarms(daemon) == before and "watch-missing" not in daemon.log()
    store.catch_up()
    assert_closed(store, "blue")

    daemon.reload(store.line + config("default", "blue"))
    assert wait_for(lambda: watch_alarms(daemon).get("blue"))[0] > last_id
    store.catch_up()
    assert_closed(store, "red")

    daemon.reload(store.line + config(*GROUPS))
    ids = []
    for name, runs, gaps in [("default", 2, ["killed"]), ("red", 3, ["killed", "not-configured"]),
                             ("blue", 2, ["killed", "not-configured"])]:
        answer = daemon.get(f"history?vrf={name}&type=sa-added")
        assert [event["group"] for event in answer["events"]] == [GROUPS[name]] * runs
        assert [gap["reason"] for gap in answer["gaps"]] == gaps
        ids += [event["id"] for event in answer["events"]]
    assert len(set(ids)) == len(ids) and not alarms(daemon, "storage-failed")
    store.check()


@pytest.mark.once
def test_a_learned_entry_comes_back_to_its_vrf_though_the_device_is_missing(lab):
    store, peer = Store(lab), "198.51.100.2"
    daemon = store.start(config("red"))
    store.catch_up()
    daemon.stop()
    # Without a device nothing can be learned, so the local source is made to look as if it were.
    store.change("UPDATE lifetimes SET peer = 0xc6336402, rp = 0xc6336402")
    daemon = store.start(f"ip msdp vrf red peer {peer}\nip msdp vrf blue peer {peer}\n", [peer])
    assert daemon.cache("vrf=red") == [(SOURCE, GROUPS["red"], peer)]
    assert daemon.cache("vrf=blue") == daemon.cache() == []
    store.catch_up()
    assert store.rows("SELECT vrf, reason FROM sources") == [("red", None)]


@pytest.mark.once
def test_a_version_2_store_opens_whole(lab):
    store = Store(lab)
    shutil.copy(ROOT / "tests/store/version-2.db", store.path)
    move_to_today(store)
    kept = ["SELECT id, vrf, grp, source, rp, began FROM sources", "SELECT * FROM events",
            "SELECT vrf, step, slot FROM samples", "SELECT vrf, token, began FROM runs"]
    before = [set(store.rows(sql)) for sql in kept]
    ids = dict(store.rows("SELECT name, active_alarms.id FROM active_alarms"
                          " JOIN vrfs ON vrfs.id = vrf WHERE type = 'watch-missing'"))
    daemon = store.start(config("default", "red"))
    store.catch_up()
    assert len(ids) == 2 and {name: found[0] for name, found in watch_alarms(daemon).items()} == ids
    assert all(rows and rows <= set(store.rows(sql)) for rows, sql in zip(before, kept))
    store.check()


@pytest.mark.once
def test_what_was_removed_for_its_age_is_a_gap_in_every_vrf(lab):
    store = Store(lab)
    daemon = store.start(config("default", "red"))
    store.catch_up()
    # As after a run that has lasted longer than the days that are kept.
    store.change("INSERT INTO gaps SELECT 0, 1, 0, max(ended), 'before-history', 'everything', NULL"
                 " FROM runs")
    since = store.value("SELECT strftime('%Y-%m-%dT%H:%M:%fZ', (ended - 2) / 1000.0, 'unixepoch')"
                        " FROM gaps WHERE id = 0")
    default, red = (daemon.get(f"history?vrf={name}&since={since}")["gaps"]
                    for name in ("default", "red"))
    assert [gap["reason"] for gap in red] == ["before-history"] and red == default


@pytest.mark.threads
def test_a_vrf_comes_and_goes_while_the_disk_fails(lab):
    store = Store(lab)
    many = "".join(f"ip msdp vrf red local-source {SOURCE} 233.252.1.{n}\n" for n in range(200))
    daemon = store.start(config("default", "red") + many)
    wait_for(lambda: len(watch_alarms(daemon)) == 2)
    store.catch_up()
    with contextlib.closing(sqlite3.connect(store.path, isolation_level=None)) as other_program:
        other_program.execute("BEGIN IMMEDIATE")
        wait_for_storage_alarm(daemon, "another program")
        for _ in range(2):
            daemon.reload(store.line + config("default"))
            daemon.reload(store.line + config("default", "red"))
        # The events that the first red had stored do not make up for those of the others.
        assert 5 <= daemon.get("stats")["history"]["waiting_events"] < 50
        assert [gap["reason"] for gap in daemon.get("history?vrf=red")["gaps"]] == ["disk-fault"]
    wait_for_healing(daemon)
    store.catch_up()
    assert of_vrf(store, "red", "stopped", "runs") == [(2,), (2,), (0,)]
    assert of_vrf(store, "red", "reason", "gaps") == [("not-configured",)] * 2
    assert of_vrf(store, "red", "reason", "lifetimes") == [("vrf-removed",)] * 202 + [(None,)]
    store.check()
