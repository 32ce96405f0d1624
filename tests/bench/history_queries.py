"""Questions to a store of 10 million lifetimes, which SQL makes up in the writer's format."""

import http.client
import json
import os
import socket
import statistics
import time
from datetime import datetime, timezone

from lab.store import Store
from rig import network, report

LIFETIMES = int(os.environ.get("MSDPD_BENCH_LIFETIMES", "10000000"))
DAY = 86_400_000
CONFIG = "history keep 90 max-size 8192"
GROUP, RARE_GROUP, SOURCE = "225.0.19.136", "225.0.39.16", "100.0.19.136"

# Nine tenths come evenly over 89 days, in 10,000 groups, and last from 2 minutes to 6 days. The
# rest are a storm of 100 seconds in the middle, whose entries expire together. A beginning and an
# end each take a sequence number, so a bucket's range of ids has 16,384 lifetimes. The oldest gets
# a group of its own, so that a search for it has to look into every bucket.
FILL = """
    PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -400000;
    DROP INDEX lifetimes_by_key; DROP INDEX lifetimes_by_began; DROP INDEX lifetimes_by_ended;
    WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {count}),
    placed AS (SELECT n, n * 2654435761 % 4294967296 AS hash,
        n BETWEEN {first} AND {first} + {storm} AS in_storm,
        min(max(n - {first}, 0), {storm}) AS into_storm FROM numbers),
    dated AS (SELECT n, hash, in_storm, iif(in_storm, 8, 8 + hash / 65536 % 12) AS class,
        {start} + (n - into_storm) * {step} + into_storm * 100000 / {storm} AS began FROM placed)
    INSERT INTO lifetimes SELECT 2 * n + 32768, 1, ((2 * n + 32768) >> 15) * 32 + class,
        (225 << 24) + iif(in_storm, 65536 + hash / 512, hash % 10000), (100 << 24) + n % 1000003,
        (10 << 24) + 1 + n % 50, (10 << 24) + 1, began, 2 * n, 0, NULL,
        min(began + (1000 << class) - 1000, {end}), 2 * n + 32769, 2 * n + 1, 0, 'expired'
        FROM dated;
    UPDATE lifetimes SET grp = (225 << 24) + 10000 WHERE id = 32770;
    {indexes};
    INSERT INTO buckets SELECT bucket, min(began), max(began), min(ended), max(ended)
        FROM lifetimes GROUP BY bucket;
    UPDATE runs SET began = {start}, next_sequence = 2 * {count} + 32770,
        sa_events = 2 * {count} + 1;
    PRAGMA journal_mode = WAL"""


def fill(store):
    """Returns the date of the storm."""
    store.start(CONFIG).stop()
    indexes = store.rows("SELECT sql FROM sqlite_schema WHERE name LIKE 'lifetimes_by_%'")
    end = store.value("SELECT began FROM runs")
    start, storm = end - 89 * DAY, LIFETIMES // 10
    step, first = (89 * DAY - 200_000) // (LIFETIMES - storm), (LIFETIMES - storm) // 2
    store.change(FILL.format(count=LIFETIMES, first=first, storm=storm, start=start, end=end,
                             step=step, indexes=";".join(sql for sql, in indexes)))
    return start + first * step


def rfc3339(date):
    return datetime.fromtimestamp(date / 1000, timezone.utc).strftime("%Y-%m-%dT%H:%M:%SZ")


def time_request(connection, path, key):
    start = time.perf_counter()
    connection.request("GET", f"/api/v1/{path}")
    body = connection.getresponse().read()
    seconds = time.perf_counter() - start
    assert json.loads(body).get(key), body
    return seconds


def querying():
    results = []
    with network() as lab:
        store = Store(lab)
        began = time.perf_counter()
        storm = fill(store)
        results.append((f"Making a store of {LIFETIMES:,} lifetimes", "s",
                        time.perf_counter() - began))
        daemon = store.start(CONFIG)
        connection = http.client.HTTPConnection("localhost")
        connection.sock = lab.cleanup.enter_context(socket.socket(socket.AF_UNIX))
        connection.sock.connect(str(daemon.socket_path))
        since = f"since={rfc3339(storm - 50 * DAY)}"
        for work, path, key, target in (
            ("One group's history", f"history?group={GROUP}&{since}", "events", 100),
            ("The same for a rare group", f"history?group={RARE_GROUP}&{since}", "events", 100),
            ("A page of the past cache", f"sa-cache?at={rfc3339(storm - DAY)}", "entries", 100),
            ("The same in a storm", f"sa-cache?at={rfc3339(storm + 101_000)}", "entries", 100),
            ("A page of all events", f"history?until={rfc3339(storm)}", "events", None),
            ("One group's timeline", f"timeline?group={GROUP}&{since}", "lifetimes", None),
            ("One source's history, in any group", f"history?source={SOURCE}&{since}", "events",
             None),
        ):
            seconds = statistics.median(time_request(connection, path, key) for _ in range(5))
            results.append((work, "ms", seconds * 1000, target))
    for result in results:
        report(*result)
