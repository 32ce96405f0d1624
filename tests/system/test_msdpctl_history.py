"""msdpctl on the past: events, the cache at a time, timelines, samples and the store."""

import datetime
import json
import re
import subprocess
import time
import urllib.parse

import pytest

from lab import BUILD, Peer, sa
from lab.fake_api import serve
from lab.store import Store

A, SOURCE, GROUP, OTHER = "127.0.0.1", "192.0.2.1", "233.252.0.1", "233.252.0.2"
CONFIG = f"watch feed group {GROUP}\ngroup-name {GROUP} since\n"
GAP = {"since": None, "until": "then", "reason": "size-limit", "detail": "It\x1b was full."}


def now():
    """A time with a margin on each side, since the daemon's dates are good to the millisecond."""
    time.sleep(0.05)
    moment = datetime.datetime.now(datetime.UTC).isoformat(timespec="milliseconds")
    time.sleep(0.05)
    return moment.replace("+00:00", "Z")


@pytest.mark.waits(2)
def test_the_past_is_shown_with_its_gaps(lab):
    store = Store(lab)
    daemon = store.start(CONFIG, [A])
    start = now()
    Peer.connect(lab, A).send(sa(A, [(SOURCE, GROUP), (SOURCE, OTHER)]))
    daemon.wait_for_sa_count(2)
    both = now()
    daemon.ctl(f"clear sa-cache {OTHER}")
    end = now()
    assert daemon.stop() == 0
    stopped = now()
    daemon = store.start(CONFIG, [A])
    store.catch_up()

    cache = daemon.ctl(f"--format ios show ip msdp sa-cache at {both}")
    assert re.search(rf"{OTHER} +{A} +{A} .*Z +cleared\n2 entries\n$", cache)
    assert daemon.ctl(f"show sa name since at {end}").endswith("since\n1 entry\n")
    assert daemon.ctl(f"show sa-cache at {start}").endswith("\n0 entries\n")
    for moment, cause in ((stopped, "not running"), ("3d", "history")):
        refusal = daemon.ctl(f"show sa-cache at {moment}", status=1)
        assert cause in refusal and "entries\n" not in refusal

    events = daemon.ctl(f"show history {OTHER} since 2h")
    assert re.findall(r"Z +(sa-\w+)", events) == ["sa-removed", "sa-added"]
    assert re.search(r"(?m)^Gap from .* \(stopped\): ", events)
    assert "\n1 event\n" in daemon.ctl("show history type peer-up")
    period = f"since {start} until {end}"
    query = f"since={start}&until={end}"
    for words, path in ((f"history {period}", f"history?{query}"),
                        (f"sa-cache {GROUP} at {both}", f"sa-cache?group={GROUP}&at={both}"),
                        (f"timeline watch feed {period}", f"timeline?watch=feed&{query}")):
        shown, answer = json.loads(daemon.ctl(f"--json show {words}")), daemon.get(path)
        assert shown.keys() == answer.keys()
        assert all(len(shown[key]) == len(answer[key]) for key in shown if key in (
            "events", "entries", "lifetimes", "spans"))
    timeline = daemon.ctl(f"show timeline {SOURCE} {OTHER} since {start}")
    assert re.findall(r"(?m)\d  ([a-z]+)$", timeline) \
        == ["absent", "present", "absent", "unknown", "absent"]
    assert 0 < float(re.search(r"Availability ([\d.]+)%", timeline)[1]) < 100
    assert "Availability 100.0000%" in daemon.ctl(f"show timeline {GROUP} since {both}")

    output = subprocess.check_output(
        [BUILD / "msdpctl", "-s", daemon.socket_path, "shell"], text=True,
        input="sh ip msdp store\nshow timeline watch ?\nshow samples since 1h ?\nshow sam since 1h")
    for words in ("State           ok", "90 days", "  feed\n", "  until\n", "Gap before "):
        assert words in output
    for words, status, message in (
            ("history since 1h until 2h", 1, "must not be after"),
            ("sa-cache at 2999-01-01", 1, "future"), ("timeline watch x", 1, "no watch 'x'"),
            ("timeline since 1h", 2, "watch NAME"), ("sa-cache 64500 at 1s", 2, "AS"),
            ("history at 1h", 2, "takes no 'at'"), ("history since", 2, "needs a time"),
            ("history since 1h since 2h", 2, "twice"), (f"samples {GROUP}", 2, "not one of")):
        assert message in daemon.ctl(f"show {words}", status)


@pytest.mark.once
def test_each_form_of_time(lab, monkeypatch):
    monkeypatch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
    ctl = serve(lab, lambda path: (200, {"entries": [], **dict(urllib.parse.parse_qsl(path))}))

    def sent(words):
        return json.loads(ctl(f"--json show sa-cache at {words} {GROUP}")[1])["at"]
    for words, moment in (("2026-03-01 09:30", "2026-03-01T08:30:00Z"),
                          ("2026-07-01T9:30:15", "2026-07-01T07:30:15Z"),
                          ("2026-03-29 03:00", "2026-03-29T01:00:00Z"),
                          ("2024-02-29", "2024-02-28T23:00:00Z"),
                          ("2026-03-29T02:30:00.25+05:30", "2026-03-29T02:30:00.25+05:30")):
        assert sent(words) == moment
    for words, age in (("now", 0), ("90s", 90), ("1h30m", 5400), ("3d", 259200), ("1w", 604800)):
        before = time.time() - 0.001
        moment = datetime.datetime.fromisoformat(sent(words)).timestamp()
        assert before <= moment + age <= time.time()
    for words, message in (("2026-03-29 02:30", "clocks skip"), ("2026-02-29", "does not exist"),
                           ("2026-03-01 24:00", "does not exist"), ("9999w", "before 1970"),
                           ("2026-10-25 02:30", "2026-10-25T00:30:00Z or 2026-10-25T01:30:00Z"),
                           *((bad, "is not a time") for bad in (
                               "2", "h", "2y", "1.5h", "09:30", "2026-03-01 9:3", "9" * 30 + "s"))):
        status, output = ctl(f"show history since {words}")
        assert status == 2 and message in output


@pytest.mark.once
def test_gaps_extremes_and_older_daemons(lab):
    sample = {"sa_count": 5, "min_sa_count": 0, "max_sa_count": 9, "established_peer_count": 2,
              "min_established_peer_count": 1, "added_per_second": 0.1}
    ctl = serve(lab, lambda path: (200, {"entries": [], "samples": [sample], "complete": False,
                                         "gaps": [GAP]}))
    assert ctl("show sa-cache at 1h")[1].splitlines()[2:] == [
        "No entry is on record, but the record has gaps.",
        "Gap before then (size-limit): It  was full.",
        "This list is not complete: the cache may have had more entries."]
    assert re.search(r"5 \(0-9\) +2 \(min 1\) .* 0.10 ", ctl("show samples")[1])
    older = serve(lab, lambda path: (200, {}) if path == "stats"
                  else (400, {"detail": "unknown parameter 'since'"}))
    for words in ("history since 1h", "sa-cache at 1h", "samples since 1h", "store", "debugging"):
        status, output = older(f"show {words}")
        assert status == 1 and "older than msdpctl" in output
