"""Questions about the past in the dashboard, in headless Chromium."""

import csv
import datetime
import time

import pytest
from selenium.webdriver.common.keys import Keys

from lab import Msdpd, Peer, sa, sources, wait_for
from lab.browser import Browser
from lab.store import Store

pytestmark = pytest.mark.once

A, SOURCE, GROUP = "127.0.0.1", "192.0.2.1", "233.252.0.1"
NAME = "<b>prices</b>&amp;"
CONFIG = f"""rest listen 127.0.0.1:8639
group-name {GROUP} {NAME}
watch prices group {GROUP}
alarm peer-down off
"""
INDIA = datetime.timezone(datetime.timedelta(hours=5, minutes=30))
CHART = "Chart.getChart(document.querySelector('canvas'))"


def whole_second():
    """Lets one pass in which nothing is done, and returns it."""
    second = int(time.time()) + 1
    wait_for(lambda: time.time() > second + 1)
    return datetime.datetime.fromtimestamp(second, datetime.timezone.utc)


def utc(moment):
    return moment.strftime("%Y-%m-%dT%H:%M:%SZ")


def make_history(lab, store):
    """Returns the daemon, and a time in each part of the source's story."""
    times = {}
    daemon = store.start(CONFIG, [A])
    peer = Peer.connect(lab, A)
    peer.send(sa(A, [(SOURCE, GROUP), *sources(220)]))
    daemon.wait_for_sa_count(221)
    times["present"] = whole_second()
    daemon.request("DELETE", f"sa-cache?group={GROUP}")
    times["absent"] = whole_second()
    peer.send(sa(A, [(SOURCE, GROUP)]))
    daemon.wait_for_sa_count(221)
    wait_for(lambda: daemon.get("samples")["samples"])
    daemon.stop()
    times["stopped"] = whole_second()
    # The store joins the samples of each ten seconds, and the chart needs one on either side.
    wait_for(lambda: time.time() // 10 > (times["stopped"].timestamp() - 1) // 10)
    daemon = store.start(CONFIG, [A])
    times["back"] = whole_second()
    return daemon, times


def choose(browser, **times):
    """Fills in the form in the browser's time zone. The keys to type would depend on its locale."""
    browser.click("Other…")
    for name, moment in times.items():
        browser.evaluate(f"document.querySelector('[name={name}]').value = arguments[0]",
                         moment.astimezone(INDIA).strftime("%Y-%m-%dT%H:%M:%S"))
    browser.click("Show")


def drawn_states(browser, moment, timeline):
    """What the bar shows at this time."""
    since, until = (datetime.datetime.fromisoformat(timeline[end]) for end in ("since", "until"))
    share = (moment + datetime.timedelta(seconds=0.5) - since) / (until - since)
    return browser.evaluate(
        "[...document.querySelectorAll('.whole > rect')].filter(({x, width}) =>"
        " [arguments[0] - x.baseVal.valueInSpecifiedUnits].some(at =>"
        " at >= 0 && at < width.baseVal.valueInSpecifiedUnits)).map(box => box.classList[0])",
        100 * share)


def check_the_timeline(browser, daemon, times):
    browser.open("watches")
    browser.driver.get(wait_for(lambda: browser.evaluate("document.querySelector('.past')?.href")))
    browser.wait_for_text("[aria-label='From whom']", "2 lifetimes", NAME, A, "operator cleared it")
    browser.click("Timeline")
    browser.wait_for_text("[aria-label='Or choose a watch']", "prices")
    browser.type("[name=group]", GROUP, Keys.ENTER)
    browser.wait_for_text("h2", "From whom")
    choose(browser, since=times["present"], until=times["back"])
    query = f"group={GROUP}&since={utc(times['present'])}&until={utc(times['back'])}"
    wait_for(lambda: browser.route() == f"timeline?{query}")
    timeline = daemon.get(f"timeline?{query}")
    browser.wait_for_text("h2", times["present"].astimezone(INDIA).strftime("%H:%M:%S to"))
    shown = browser.texts(".tile strong")[0]
    assert 0 <= 100 * timeline["availability"] - float(shown.rstrip("%")) + 1e-9 < 0.001
    browser.wait_for_text(".gaps", timeline["gaps"][0]["detail"])
    for part, state in (("present", "present"), ("absent", "absent"), ("stopped", "unknown")):
        assert drawn_states(browser, times[part], timeline) == [state]
    assert browser.evaluate("document.querySelector('main b')") is None
    browser.resize(360, 740)
    assert browser.fits()
    browser.resize(1280, 800)
    stopped = utc(times["stopped"])
    browser.go(f"timeline?group={GROUP}&since={stopped}&until={stopped}")
    browser.wait_for_text(".tiles", "Availability Unknown", "Absent 0 s")


def check_the_cache(browser, times):
    browser.go(f"cache?group={GROUP}")
    choose(browser, at=times["present"])
    browser.wait_for_text("tr", SOURCE, A, "An operator cleared it")
    browser.wait_for_text(".notice", "not as it is now")
    assert browser.route() == f"cache?group={GROUP}&at={utc(times['present'])}"
    browser.go(f"cache?at={utc(times['absent'])}")
    browser.click("Export CSV")
    export = browser.downloads / "sa-cache.csv"
    wait_for(lambda: export.exists() and export.stat().st_size)
    rows = list(csv.DictReader(export.read_text().splitlines()))
    assert {(row["source"], row["group"]) for row in rows} == set(sources(220))
    browser.click("Next")
    wait_for(lambda: browser.texts("td[data-title=Group]") == [r["group"] for r in rows[100:200]])


def check_the_events(browser, times):
    browser.go("events")
    choose(browser, since=times["present"], until=times["absent"])
    wait_for(lambda: browser.texts(".events .badge") == ["SA removed"])
    assert "Pause" not in browser.texts("button") and browser.texts(".gaps") == []
    browser.go("events?since=1h&type=sa-added")
    browser.click("Next")
    wait_for(lambda: len(browser.texts(".events li")) == 22)


def check_the_charts(browser, times):
    browser.go("?minutes=15")
    browser.wait_for_text("[aria-current=true]", "15 min")
    browser.wait_for_text("[aria-label=History]", "Stored", "90 days", "of at most 1,024 MiB")
    stopped = times["stopped"].timestamp() * 1000

    def around_the_stop():
        points = browser.evaluate(f"{CHART}.data.datasets[0]?.data") or []
        before = [at for at, point in enumerate(points)
                  if point["y"] is not None and point["x"] < stopped]
        return before and [point["y"] for point in points[before[-1] + 1:]][:2]
    wait_for(lambda: around_the_stop() == [None, 221])
    assert browser.evaluate(f"{CHART}.scales.x.max - {CHART}.scales.x.min") \
        == pytest.approx(15 * 60000, abs=20000)


@pytest.mark.waits(25)
def test_the_dashboard_answers_questions_about_the_past(lab):
    daemon, times = make_history(lab, Store(lab))
    browser = Browser(lab, "http://127.0.0.1:8639/")
    browser.devtools("Emulation.setTimezoneOverride", timezoneId="Asia/Kolkata")
    check_the_timeline(browser, daemon, times)
    check_the_cache(browser, times)
    check_the_events(browser, times)
    check_the_charts(browser, times)
    assert browser.complaints() == []

    browser.go(f"cache?at={utc(times['stopped'])}")
    browser.wait_for_text("[role=alert]", "not running")
    assert browser.texts("table, .empty") == []
    for route in ("cache?at=noon", "events?since=noon", "?since=noon",
                  "timeline?watch=prices&until=0"):
        browser.go(route)
        browser.wait_for_text("[role=alert]", "RFC 3339")

    daemon.stop()
    daemon = Msdpd(lab, CONFIG)
    for route in ("", "timeline?watch=prices", "cache?at=1h", "events?since=1h"):
        browser.go(route)
        browser.wait_for_text("main", "add state-directory PATH to msdpd.conf")
    daemon.reload(f"{CONFIG}state-directory {lab.directory}/missing\nalarm storage-failed off")
    problem = wait_for(lambda: daemon.get("stats")["history"]["problem"])
    browser.wait_for_text(".notice.bad", "store is failing", problem)
    browser.go("")
    browser.wait_for_text("[aria-label=History]", "Failing", problem)
    browser.wait_for_text(".banner", "store is failing")
    assert all("Failed to load resource" in line for line in browser.complaints())
