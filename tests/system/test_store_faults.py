"""A disk that is full, read-only, missing or slow, and stores that msdpd must not use."""

import ctypes
import random
import shutil
import signal
import sqlite3
import time

import pytest

from lab import BUILD, Peer, sa, sources, wait_for
from lab.base import checked, libc
from lab.store import Store, alarms, kill, wait_for_healing, wait_for_storage_alarm

A, B = "127.0.0.1", "127.0.0.2"
MS_RDONLY, MS_REMOUNT, MNT_DETACH = 1, 32, 2


def mount(store, flags, size="4m"):
    checked(libc.mount(b"tmpfs", bytes(store.directory), b"tmpfs", ctypes.c_ulong(flags),
                       f"size={size}".encode()))
    if not flags & MS_REMOUNT:
        store.lab.cleanup.callback(libc.umount2, bytes(store.directory), MNT_DETACH)


def flood_through(lab, daemon, count):
    """Shows that the protocol works, and returns the two peers."""
    peers = Peer.connect(lab, A), Peer.connect(lab, B)
    peers[0].send(sa(A, sources(count)))
    assert len(peers[1].read_entries(count)) == count
    daemon.wait_for_sa_count(count)
    return peers


def expect_healing(daemon, store, count):
    wait_for_healing(daemon)
    store.catch_up()
    assert store.value("SELECT count(*) FROM lifetimes WHERE ended IS NULL") == count
    assert store.value("SELECT count(*) FROM events WHERE type = 'peer-up'") == 2
    store.check()


@pytest.mark.threads
def test_a_disk_that_fills_costs_nothing_if_it_heals_in_time(lab):
    store = Store(lab)
    mount(store, 0, "512k")
    daemon = store.start(peers=[A, B])
    flood_through(lab, daemon, 10_000)
    alarm = wait_for_storage_alarm(daemon, "the disk is full")
    assert str(store.directory) in alarm["summary"]
    wait_for_storage_alarm(daemon, ", with 1000")
    mount(store, MS_REMOUNT, "16m")
    expect_healing(daemon, store, 10_000)
    assert store.rows("SELECT * FROM gaps") == []
    daemon.wait_for_log("cleared (storage-failed")
    assert daemon.log().count("raised (storage-failed") == 1


@pytest.mark.once
def test_what_a_fault_has_cost_is_counted(lab):
    store = Store(lab)
    mount(store, MS_RDONLY)
    daemon = store.start(peers=[A])
    wait_for_storage_alarm(daemon, "Read-only file system")

    def overflows_the_event_log():
        for _ in range(200):
            Peer.connect(lab, A).close()
        return daemon.get("stats")["history"]["waiting_events"] > 4500
    wait_for(overflows_the_event_log, 120)
    wait_for(lambda: daemon.peer(A)["state"] != "established")
    mount(store, MS_REMOUNT)
    wait_for_healing(daemon)
    store.catch_up()
    (reason, lost), = store.rows("SELECT reason, count FROM gaps")
    assert reason == "disk-fault" and lost > 0
    assert store.rows("SELECT min(other), max(other) - count(*) FROM events") == [(lost + 1, lost)]
    daemon.wait_for_log(f"{lost} records were lost")


def test_a_directory_that_is_missing_or_goes_away_is_taken_up_when_it_comes(lab):
    store = Store(lab, lab.path("later"))
    daemon = store.start(peers=[A, B])
    flood_through(lab, daemon, 100)
    for _ in range(2):
        wait_for_storage_alarm(daemon, "No such file or directory")
        assert not store.directory.exists()
        store.directory.mkdir()
        expect_healing(daemon, store, 100)
        shutil.rmtree(store.directory)


def test_a_limit_on_the_size_of_files_is_only_a_fault(lab):
    daemon = Store(lab).start(peers=[A, B], prefix=["prlimit", "--fsize=300000"])
    flood_through(lab, daemon, 10_000)
    wait_for_storage_alarm(daemon, "History cannot be written")


@pytest.mark.once
@pytest.mark.waits(15)
def test_a_disk_that_hangs_holds_up_neither_start_nor_sessions_nor_reload_nor_stop(lab):
    store, hanging = Store(lab), lab.write("hanging", "")
    daemon = store.start(peers=[A, B], prefix=["env", f"LD_PRELOAD={BUILD}/slow_disk.so",
                                               f"SLOW_DISK={hanging}"])
    assert "starting without the store" in daemon.log()
    flood_through(lab, daemon, 1000)
    daemon.reload(store.line + "history keep 5", [A, B])
    wait_for_storage_alarm(daemon, "too slow")
    hanging.unlink()
    expect_healing(daemon, store, 1000)
    hanging.touch()
    assert daemon.stop() == 0 and "without waiting any longer" in daemon.log()
    store.check()


def filled(lab):
    store = Store(lab)
    daemon = store.start(peers=[A, B])
    flood_through(lab, daemon, 2000)
    daemon.stop()
    return store


def contents(store):
    return {path.name: path.read_bytes() for path in store.directory.iterdir()}


def test_damaged_stores_are_set_aside_as_they_are(lab):
    store = filled(lab)
    good, noise = store.path.read_bytes(), random.Random(1).randbytes(8192)
    store.change("DROP TABLE gaps")
    without_table = store.path.read_bytes()
    store.path.unlink()
    store.change("CREATE TABLE recipes (name)")
    damaged = [noise, good[:50], good[:len(good) // 2], good[:-20480] + noise + good[-12288:],
               without_table, store.path.read_bytes()]
    for data in damaged:
        store.path.write_bytes(data)
        daemon = store.start(peers=[A, B])
        store.catch_up()
        assert "it is kept as" in daemon.log() and daemon.cache() == [] and alarms(daemon) == []
        assert store.rows("SELECT reason, missing FROM gaps") == [("damaged", "everything")]
        daemon.stop()
    found = contents(store)
    assert [found[f"history.db.damaged-{n + 1}"] for n in range(len(damaged))] == damaged


def test_a_wal_whose_database_was_emptied_is_set_aside_too(lab):
    store = Store(lab)
    daemon = store.start()
    store.catch_up()
    kill(daemon)
    wal = contents(store)["history.db-wal"]
    store.path.write_bytes(b"")
    assert "only its WAL is left" in store.start().log()
    assert wal and contents(store)["history.db.damaged-1-wal"] == wal


def test_a_damaged_wal_is_set_aside_and_the_store_goes_on_without_it(lab):
    store = filled(lab)
    daemon = store.start(peers=[A, B])
    store.catch_up()
    kill(daemon)
    wal = bytearray(contents(store)["history.db-wal"])
    wal[17] ^= 1
    (store.directory / "history.db-wal").write_bytes(wal)
    daemon = store.start(peers=[A, B])
    assert "newest part is damaged" in daemon.log() and len(daemon.cache()) == 2000
    assert contents(store)["history.db.damaged-1-wal"] == wal


def test_what_is_no_plain_file_is_left_alone(lab):
    store = Store(lab)
    store.path.symlink_to(store.directory / "target")
    daemon = store.start()
    wait_for_storage_alarm(daemon, "not a plain file")
    assert list(store.directory.iterdir()) == [store.path]
    store.path.unlink()
    wait_for_healing(daemon)


@pytest.mark.waits(10)
def test_a_long_read_does_not_take_the_files_over_the_size_limit(lab):
    store = Store(lab)
    daemon = store.start("history keep 90 max-size 2\n", [A])
    store.catch_up()
    reader = sqlite3.connect(store.path, isolation_level=None)
    reader.executescript("BEGIN; SELECT count(*) FROM runs")
    peer = Peer.connect(lab, A)
    for _ in range(6):
        peer.send(sa(A, sources(3000)))
        daemon.wait_for_sa_count(3000)
        daemon.ctl("clear sa-cache")
    wait_for_storage_alarm(daemon, "a long read")
    size = store.bytes()
    time.sleep(6)  # for another attempt
    assert store.bytes() == size <= 2 << 20
    reader.close()
    wait_for_healing(daemon)
    store.check()


def test_a_newer_store_is_left_alone(lab):
    store = filled(lab)
    store.change("PRAGMA user_version = 1000")
    before = contents(store)
    daemon = store.start(peers=[A, B])
    wait_for_storage_alarm(daemon, "version 1000")
    assert daemon.cache() == [] and daemon.stop() == 0 and contents(store) == before


def test_a_second_daemon_waits_for_the_store_and_so_does_one_that_is_locked_out(lab):
    store = Store(lab)
    first = store.start("ip msdp local-source 192.0.2.1 233.252.0.1\n"
                        "ip msdp originator-id 127.0.0.9")
    store.catch_up()
    second = store.start(peers=[A, B])
    flood_through(lab, second, 10)
    first.signal(signal.SIGSTOP)
    wait_for_storage_alarm(second, "another msdpd")
    first.signal(signal.SIGCONT)
    assert store.value("SELECT count(*) FROM runs") == 1 and alarms(first) == []
    first.stop()
    expect_healing(second, store, 10)

    other_program = sqlite3.connect(store.path, isolation_level=None)
    other_program.execute("BEGIN IMMEDIATE")
    wait_for_storage_alarm(second, "another program")
    other_program.close()
    expect_healing(second, store, 10)
