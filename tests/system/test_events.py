"""The event stream, the history, the samples and the exports."""

import csv
import http.client
import io
import json

import pytest

from lab import Msdpd, Peer, sa, sources, wait_for
from lab.streams import Events, open_stream

pytestmark = pytest.mark.threads

A, B = "127.0.0.1", "127.0.0.2"
SOURCE, GROUP = "192.0.2.1", "233.252.0.1"


def test_events_tell_what_happens_in_order(lab):
    config = f"ip msdp sa-hold-time 1\nip msdp sa-limit {A} 1\n" + "".join(
        f"alarm {kind} off\n"
        for kind in ("limit-near", "limit-reached", "peer-down", "reload-failed"))
    daemon = Msdpd(lab, config, peers=[A])
    events = Events(lab, daemon)
    peer = Peer.connect(lab, A)
    peer.send(sa(A, [(SOURCE, GROUP), (SOURCE, "233.252.0.2")]))
    seen = [events.read() for _ in range(4)]
    peer.close()
    seen.append(events.read())
    daemon.reload(config, [A])
    daemon.reload("nonsense", expect="reload failed")
    seen += [events.read(), events.read()]
    assert [(event["type"], event["peer"], event["group"], event["reason"]) for event in seen] == [
        ("peer-up", A, None, None), ("sa-added", A, GROUP, None),
        ("limit-reached", A, "233.252.0.2", "sa-limit"), ("sa-expired", A, GROUP, None),
        ("peer-down", A, None, "closed-by-peer"), ("reload", None, None, "done"),
        ("reload", None, None, "failed")]
    assert daemon.get("history")["events"] == seen[::-1]


def test_a_client_resumes_without_a_gap_or_is_told_of_one(lab):
    daemon = Msdpd(lab, peers=[A])
    idle = Events(lab, daemon, "type=sa-added")
    assert idle.read_block() is None
    Peer.connect(lab, A).send(sa(A, sources(3)))
    first = Events(lab, daemon, "type=sa-added", idle.last_id).read()
    resumed = Events(lab, daemon, f"after={first['id']}")
    seen = [first, resumed.read(), resumed.read()]
    assert [(event["source"], event["group"]) for event in seen] == sources(3)

    daemon.stop()
    daemon = Msdpd(lab, f"ip msdp local-source {SOURCE} {GROUP}", peers=[A])
    restarted = Events(lab, daemon, last_id=resumed.last_id)
    assert restarted.read() == {"type": "lost", "count": None}
    assert restarted.read()["group"] == GROUP
    for query in ("after=1-2", "after=1-2-3-4", "after=1--2-3", "type=peer", "type=reload,"):
        assert daemon.request("GET", f"events?{query}")[0] == 400
        assert daemon.request("GET", f"history?{query}")[0] == 400


@pytest.mark.threads(False)  # the other streams here take the same locks
def test_a_client_that_does_not_read_through_a_storm_learns_how_much_it_lost(lab):
    daemon = Msdpd(lab, peers=[A])
    events = Events(lab, daemon, "type=sa-added,peer-down")
    peer = Peer.connect(lab, A)
    peer.send(sa(A, sources(100_000)))
    daemon.wait_for_sa_count(100_000)
    peer.close()
    told = lost = 0
    while (event := events.read())["type"] != "peer-down":
        told += event["type"] == "sa-added"
        lost += event.get("count", 0)
    assert lost > 0 and told >= 65536 and told + lost == 100_000


def test_history_is_filtered_and_paged(lab):
    daemon = Msdpd(lab, peers=[A, B])
    Peer.connect(lab, A).send(sa(A, sources(25)))
    daemon.wait_for_sa_count(25)
    Peer.connect(lab, B).send(sa(B, [(SOURCE, GROUP)]))
    daemon.wait_for_sa_count(26)

    def types(query):
        return [event["type"] for event in daemon.get(f"history?{query}")["events"]]
    assert types(f"peer={B}") == ["sa-added", "peer-up"]
    for query in (f"group={GROUP}", "source=192.0.2.0/24", f"rp={B}"):
        assert types(query) == ["sa-added"]
    assert types(f"group={GROUP}&peer={A}") == []
    page = daemon.get("history?limit=7")
    events = page["events"]
    while page["next"]:
        page = daemon.get(f"history?limit=7&after={page['next']}")
        events += page["events"]
    assert len(events) == 28 and events == daemon.get("history")["events"]


def test_streams_are_limited_and_hold_up_nothing_else(lab):
    daemon = Msdpd(lab)
    streams = [Events(lab, daemon) for _ in range(32)]
    status, problem = daemon.request("GET", "events")
    assert status == 503 and "32" in problem["detail"]
    daemon.reload()
    assert [stream.read()["type"] for stream in streams] == ["reload"] * 32
    streams[0].response.close()
    wait_for(lambda: open_stream(lab, daemon, "events").status == 200)
    assert daemon.stop() == 0


def test_samples_are_kept_from_the_start(lab):
    daemon = Msdpd(lab, f"ip msdp local-source {SOURCE} {GROUP}", peers=[A])
    sample = wait_for(lambda: daemon.get("samples")["samples"])[0]
    assert sample["sa_count"] == 1 and 0 < sample["added_per_second"] <= 1


def test_exports_have_every_entry_with_the_keys_of_the_listing(lab):
    daemon = Msdpd(lab, f"ip msdp local-source {SOURCE} {GROUP}", peers=[A])
    Peer.connect(lab, A).send(sa(A, sources(1024)))
    daemon.wait_for_sa_count(1025)
    listed = daemon.get("sa-cache?limit=10000")["entries"]

    def export(query):
        return open_stream(lab, daemon, f"sa-cache/export?{query}").read().decode()
    lines = [json.loads(line) for line in export("").splitlines()]
    rows = list(csv.DictReader(io.StringIO(export("format=csv"))))
    for exported in (lines, rows):
        assert [(row["source"], row["group"], row["rp"]) for row in exported] == daemon.cache()
    assert list(lines[0]) == [*rows[0], "group_name"] == list(listed[0])
    assert [rows[-1][key] for key in ("peer", "local", "in_sas")] == ["", "true", "0"]
    assert len(export(f"peer={A}").splitlines()) == 1024
    assert export("group=239.0.0.0/8") == ""
    assert export("group=239.0.0.0/8&format=csv") == ",".join(rows[0]) + "\r\n"
    assert daemon.request("GET", "sa-cache/export?format=xml")[0] == 400


def test_an_export_that_is_cut_short_does_not_look_whole(lab):
    daemon = Msdpd(lab, peers=[A])
    Peer.connect(lab, A).send(sa(A, sources(20000)))
    daemon.wait_for_sa_count(20000)
    response = open_stream(lab, daemon, "sa-cache/export")
    assert daemon.stop() == 0
    with pytest.raises(http.client.IncompleteRead):
        response.read()
