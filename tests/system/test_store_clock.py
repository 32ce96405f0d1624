"""The store under a wall clock that is wrong, and then is corrected."""

import time
from pathlib import Path

import pytest

from lab import Peer, sa, wait_for
from lab.store import Store, alarms

pytestmark = pytest.mark.once

A, SOURCE = "127.0.0.1", "192.0.2.1"
YEAR = 365 * 86400
CONFIG = "watch quiet group 233.252.0.77 overdue 1\nalarm peer-down off\n"


class Site:
    """One store, and daemons on it whose wall clock the test sets."""

    def __init__(self, lab):
        self.lab, self.store, self.clock = lab, Store(lab), lab.path("clock")
        self.daemon, self.offset, self.began = None, 0, time.time()

    def set_clock(self, offset):
        self.offset = offset
        self.lab.write("clock", f"{offset:+}").replace(self.clock)

    def start(self, offset):
        library = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"))
        assert not self.daemon or self.daemon.stop() == 0
        self.set_clock(offset)
        self.daemon = self.store.start(CONFIG, [A], prefix=[
            "env", f"LD_PRELOAD={library}", "FAKETIME_NO_CACHE=1", "FAKETIME_FORCE_MONOTONIC_FIX=0",
            "FAKETIME_DONT_FAKE_MONOTONIC=1", f"FAKETIME_TIMESTAMP_FILE={self.clock}"])
        self.catch_up()

    def catch_up(self):
        now = time.time() + self.offset
        last = "SELECT max(ended) / 1e3 FROM runs WHERE id = (SELECT max(id) FROM runs)"
        wait_for(lambda: now < (self.store.value(last) or 0) < now + 3600)

    def announce(self, group):
        count = len(self.daemon.cache())
        Peer.connect(self.lab, A).send(sa(A, [(SOURCE, group)]))
        self.daemon.wait_for_sa_count(count + 1)
        self.catch_up()

    def expect_true_dates(self, lifetimes, gaps):
        self.catch_up()
        dates = (self.began * 1000, time.time() * 1000)
        assert self.store.value("SELECT count(*) FROM lifetimes WHERE ended IS NULL"
                                " AND began BETWEEN ? AND ?", *dates) == lifetimes
        assert self.store.value("SELECT count(*) FROM gaps WHERE began >= ? AND ended <= ?",
                                *dates) == gaps
        assert dates[0] < self.store.value("SELECT began FROM runs ORDER BY id DESC") < dates[1]
        self.store.check()


@pytest.mark.waits(10)
@pytest.mark.parametrize("error", [10 * YEAR, -10 * YEAR])
def test_a_start_under_a_wrong_date_loses_nothing_and_is_corrected_with_the_clock(lab, error):
    site = Site(lab)
    site.start(0)
    site.announce("233.252.0.1")
    raised = wait_for(lambda: alarms(site.daemon))
    site.catch_up()
    kept = {table: set(site.store.rows(f"SELECT {columns} FROM {table}")) for table, columns in
            [("events", "id"), ("samples", "step, slot"), ("runs", "token")]}

    site.start(error)
    site.announce("233.252.0.2")
    assert len(site.daemon.cache()) == 2
    assert [alarm["id"] for alarm in alarms(site.daemon)] == [raised[0]["id"]]
    site.set_clock(0)
    site.expect_true_dates(lifetimes=2, gaps=1)
    assert kept["events"] <= set(site.store.rows("SELECT id FROM events"))
    assert kept["samples"] <= set(site.store.rows("SELECT step, slot FROM samples"))
    assert kept["runs"] <= set(site.store.rows("SELECT token FROM runs"))
    site.start(0)
    assert len(site.daemon.cache()) == 2


@pytest.mark.waits(8)
def test_a_wrong_date_that_is_corrected_during_a_stop_leaves_no_gap_over_the_present(lab):
    site = Site(lab)
    site.start(0)
    site.start(YEAR)
    site.announce("233.252.0.1")
    site.start(0)
    site.expect_true_dates(lifetimes=1, gaps=2)

    site.start(0)
    before = site.store.rows("SELECT began FROM lifetimes")
    for offset in (-10 * YEAR, YEAR, 0):
        site.set_clock(offset)
        site.catch_up()
    assert site.store.rows("SELECT began FROM lifetimes") == before
    site.expect_true_dates(lifetimes=1, gaps=3)
