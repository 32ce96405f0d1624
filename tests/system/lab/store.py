"""A state directory, read as an operator would with SQLite."""

import contextlib
import sqlite3
import time

from .base import wait_for
from .daemon import Msdpd


class Store:
    def __init__(self, lab, directory=None):
        self.lab = lab
        self.directory = directory or lab.path("state")
        self.path = self.directory / "history.db"
        self.line = f"state-directory {self.directory}\n"
        if not directory:
            self.directory.mkdir()

    def start(self, config="", peers=(), **options):
        return Msdpd(self.lab, self.line + config, peers, **options)

    def rows(self, sql, *values):
        uri = f"file:{self.path}?mode=ro"
        with contextlib.closing(sqlite3.connect(uri, uri=True)) as database:
            return database.execute(sql, values).fetchall()

    def value(self, sql, *values):
        return self.rows(sql, *values)[0][0]

    def change(self, script):
        with contextlib.closing(sqlite3.connect(self.path)) as database:
            database.executescript(script)

    def catch_up(self, seconds=30):
        """Waits until all that has happened so far is stored."""
        now = time.time() * 1000
        wait_for(lambda: (self.value("SELECT max(ended) FROM runs") or 0) > now + 2, seconds)

    def bytes(self):
        return sum(path.stat().st_size for path in self.directory.iterdir())

    def check(self):
        """SQLite's own check, and what the format promises."""
        assert self.rows("PRAGMA integrity_check") == [("ok",)]
        assert self.rows("""
            SELECT l.id FROM lifetimes l LEFT JOIN buckets b ON b.id = bucket
            WHERE b.id IS NULL OR bucket / 32 != l.id >> 15 OR (bucket % 32 = 31) != (ended IS NULL)
               OR began NOT BETWEEN first_began AND last_began OR ended < began
               OR ended NOT BETWEEN first_ended AND last_ended
               OR (ended IS NULL) != (reason IS NULL)
            UNION ALL SELECT id FROM buckets WHERE id NOT IN (SELECT bucket FROM lifetimes)
            UNION ALL SELECT min(id) FROM lifetimes WHERE ended IS NULL
                      GROUP BY vrf, grp, source, rp HAVING count(*) > 1
            UNION ALL SELECT lifetime FROM refreshes LEFT JOIN lifetimes ON id = lifetime
                      WHERE id IS NULL OR ended NOT NULL""") == []


def kill(daemon):
    """With SIGKILL. The test's end then expects no clean exit of it."""
    daemon.popen.kill()
    daemon.popen.wait()
    daemon.stop = lambda: 0


def alarms(daemon, kind=None):
    return [alarm for alarm in daemon.get("alarms")["alarms"] if kind in (None, alarm["type"])]


def wait_for_storage_alarm(daemon, text):
    return wait_for(lambda: [alarm for alarm in alarms(daemon, "storage-failed")
                             if text in alarm["summary"]])[0]


def wait_for_healing(daemon):
    wait_for(lambda: not alarms(daemon, "storage-failed"))
