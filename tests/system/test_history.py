"""Questions about the past, through the API of a real daemon."""

import csv
import io
import time
from datetime import datetime, timedelta, timezone

import pytest

from lab import Msdpd, Peer, sa, wait_for
from lab.store import Store, kill
from lab.streams import Events, open_stream

A = "127.0.0.1"
GROUP, OTHER_GROUP = "233.252.0.1", "233.252.0.2"
STAYS, GOES, LATE = "192.0.2.1", "192.0.2.2", "192.0.2.3"
LONG_AGO = "2001-01-01T00:00:00Z"


def now(hours=0):
    """An instant that no event shares. Its + is not escaped, and so arrives as a space."""
    time.sleep(0.02)
    text = datetime.now(timezone(timedelta(hours=hours))).isoformat(timespec="milliseconds")
    time.sleep(0.02)
    return text


def sources_at(daemon, instant, query=""):
    return [entry["source"] for entry in daemon.get(f"sa-cache?at={instant}{query}")["entries"]]


def paged(daemon, path, key, limit, page=None):
    page = page or daemon.get(f"{path}&limit={limit}")
    rows = page[key]
    while page["next"]:
        page = daemon.get(f"{path}&limit={limit}&after={page['next']}")
        rows += page[key]
    return rows


def reasons(answer):
    return [gap["reason"] for gap in answer["gaps"]]


def states(timeline):
    return [span["state"] for span in timeline["spans"]]


def announce_and_clear(lab, daemon):
    """Returns an instant before both sources, one with both, and one after GOES has gone."""
    empty = now()
    Peer.connect(lab, A).send(sa(A, [(STAYS, GROUP), (GOES, OTHER_GROUP)]))
    daemon.wait_for_sa_count(2)
    both = now(hours=5.5)
    assert daemon.request("DELETE", f"sa-cache?source={GOES}")[0] == 200
    return empty, both, now(hours=-8)


@pytest.mark.threads
def test_every_question_is_answered_across_a_kill(lab):
    store = Store(lab)
    config = f"group-name {OTHER_GROUP} =Prices"
    daemon = store.start(config, peers=[A])
    empty, both, one = announce_and_clear(lab, daemon)
    expected = {empty: [], both: [STAYS, GOES], one: [STAYS]}
    assert {instant: sources_at(daemon, instant) for instant in expected} == expected
    before = daemon.get("history")["events"]
    first_page = daemon.get("history?limit=1")
    store.catch_up()
    kill(daemon)
    down = now()

    daemon = store.start(config, peers=[A])
    Peer.connect(lab, A).send(sa(A, [(LATE, GROUP)]))
    daemon.wait_for_sa_count(2)
    expected[now()] = [STAYS, LATE]
    assert {instant: sources_at(daemon, instant) for instant in expected} == expected
    assert sources_at(daemon, both, "&name=prices") == [GOES]
    assert [row["end_reason"] for row in paged(daemon, f"sa-cache?at={both}", "entries", 1)] \
        == [None, "cleared"]
    export = open_stream(lab, daemon, f"sa-cache/export?at={both}&format=csv&include=group_name")
    rows = list(csv.DictReader(io.StringIO(export.read().decode())))
    assert [(row["source"], row["peer"], row["group_name"]) for row in rows] \
        == [(STAYS, A, ""), (GOES, A, "'=Prices")]
    assert list(rows[0])[:-3] == list(daemon.get("sa-cache")["entries"][0])[:-1]
    for path in ("sa-cache", "sa-cache/export"):
        for instant, reason in ((down, "killed"), (LONG_AGO, "before-history")):
            status, problem = daemon.request("GET", f"{path}?at={instant}")
            assert (status, reasons(problem)) == (404, [reason])

    history = daemon.get("history")
    assert history["events"][-len(before):] == before and reasons(history) == ["killed"]
    assert history["events"][0]["source"] == LATE
    assert paged(daemon, f"history?since={LONG_AGO}", "events", 2) == history["events"]
    assert paged(daemon, "history?", "events", 1, first_page) == before
    between = daemon.get(f"history?since={both}&until={one}")
    assert ([event["type"] for event in between["events"]], between["gaps"]) == (["sa-removed"], [])

    stream = Events(lab, daemon, last_id=before[-1]["id"])
    missed = history["events"][-2::-1]
    assert [stream.read()["id"] for _ in missed] == [event["id"] for event in missed]

    timeline = daemon.get(f"timeline?source={STAYS}&since={both}")
    assert (states(timeline), timeline["availability"]) == (["present", "unknown", "present"], 1)
    timeline = daemon.get(f"timeline?source={GOES}")
    assert states(timeline) == ["unknown", "absent", "present", "absent", "unknown", "absent"]
    assert 0 < timeline["availability"] < 1 and reasons(timeline) == ["before-history", "killed"]
    assert [(row["source"], row["rp"], row["peer"])
            for row in paged(daemon, f"timeline?group={GROUP}", "lifetimes", 1)] \
        == [(LATE, A, A), (STAYS, A, A)]

    why = daemon.get(f"why?source={GOES}")
    assert (why["verdict"], why["departure"]["reason"]) == ("no-longer-known", "cleared")
    assert why["since"] == between["events"][0]["time"]
    assert "nothing is known" in daemon.get("why?group=225.1.1.1")["sentences"][1]
    assert states(daemon.get(f"timeline?peer={A}&since={both}&until={one}")) == ["present"]
    assert reasons(daemon.get(f"samples?since={empty}")) == ["killed"]
    assert daemon.get("stats")["history"]["state"] == "ok"


def test_without_a_store_memory_answers_and_bad_times_are_refused(lab):
    daemon = Msdpd(lab, peers=[A])
    empty, both, one = announce_and_clear(lab, daemon)
    assert [sources_at(daemon, instant) for instant in (empty, both, one)] \
        == [[], [STAYS, GOES], [STAYS]]
    assert [event["type"] for event in daemon.get(f"history?since={both}")["events"]] \
        == ["sa-removed"]
    newest = daemon.get("history")["events"][0]
    assert newest in daemon.get(f"history?since={newest['time']}&until={newest['time']}")["events"]
    assert daemon.get("history")["gaps"] == []
    for path in ("history", "samples"):
        for query in (f"since={LONG_AGO}", f"until={LONG_AGO}", "since=0000-01-01T00:00:00Z",
                      "since=1969-12-31t23:59:60.123456789z&until=9999-12-31T23:59:59-23:59"):
            assert reasons(daemon.get(f"{path}?{query}")) == ["not-stored"], query
    assert daemon.request("GET", f"sa-cache?at={LONG_AGO}")[0] == 404
    assert daemon.get(f"timeline?group={GROUP}&until={LONG_AGO}")["availability"] is None
    assert daemon.get("stats")["history"]["state"] == "off"

    bad = ["2h", "1700000000", "2026-03-01", "2026-03-01T09:30Z", "2026-03-01T09:30:00",
           "2026-02-29T09:30:00Z", "2026-13-01T09:30:00Z", "2026-03-01T24:00:00Z",
           "2026-03-01T09:60:00Z", "2026-03-01T09:30:61Z", "2026-03-01T09:30:00.Z",
           "2026-03-01T09:30:00-24:00", "2026-03-01T09:30:00-0100", "2026-03-01T09:30:00Zx"]
    for text in bad:
        for path in ("history?since", "samples?until", "sa-cache?at", "sa-cache/export?at"):
            status, problem = daemon.request("GET", f"{path}={text}")
            assert status == 400 and "RFC 3339" in problem["detail"], text
    for path in ("sa-cache?at=2999-01-01T00:00:00Z", f"history?since={one}&until={both}",
                 f"sa-cache?at={both}&limit=0", "history?after=1-2-3-4", "history?after=1-2-3-",
                 "timeline", f"timeline?watch=w&group={GROUP}", f"timeline?group={GROUP}&after=1",
                 f"timeline?group={GROUP}&since=2999-01-01T00:00:00Z", f"timeline?group={STAYS}",
                 f"timeline?source={GROUP}", f"history?after={newest['id'].split('-')[0]}-ffff-0"):
        assert daemon.request("GET", path)[0] == 400, path
    assert [daemon.request("GET", f"timeline?{query}")[0]
            for query in ("watch=w", "name=prices", f"peer={A}")] == [404, 404, 409]
    future = daemon.get("samples?since=9999-12-31T23:59:60-23:59")
    assert (future["since"], future["samples"]) == (future["until"], [])
    assert "not running" not in str(daemon.get("why?group=225.1.1.1")["sentences"])

    cursor = daemon.get("history?limit=1")["next"]
    kill(daemon)
    page = Msdpd(lab, peers=[A]).get(f"history?after={cursor}")
    assert (page["events"], reasons(page)) == ([], ["not-stored"])


@pytest.mark.once
def test_a_store_that_cannot_be_used_is_named_in_the_gap(lab):
    daemon = Store(lab, lab.path("not-mounted")).start(peers=[A])
    _, both, _ = announce_and_clear(lab, daemon)
    assert sources_at(daemon, both) == [STAYS, GOES]
    wait_for(lambda: daemon.get("stats")["history"]["state"] == "failed")
    assert "cannot open the directory" in daemon.get("history")["gaps"][0]["detail"]
    status, problem = daemon.request("GET", f"sa-cache?at={LONG_AGO}")
    assert status == 404 and "cannot open the directory" in problem["detail"]
