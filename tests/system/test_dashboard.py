"""The dashboard, in headless Chromium against a live daemon."""

import csv
import json
import re

import pytest
from selenium.webdriver.common.keys import Keys

from lab import ROOT, US, Msdpd, Peer, sa, sources, wait_for
from lab.browser import Browser

pytestmark = pytest.mark.once

A, B, DOWN = "127.0.0.1", "127.0.0.2", "127.0.0.3"
SOURCE, GROUP = "192.0.2.1", "233.252.0.1"
TOKEN = "sixteen-or-more-characters"
TCP = "rest listen 127.0.0.1:8639\n"
NETWORK = f"""{TCP}
ip msdp description {A} upstream
ip msdp mesh-group core {B}
ip msdp mesh-group core {DOWN}
ip msdp sa-limit {B} 2
ip msdp sa-filter in {A} list 120
access-list 120 deny ip any 239.0.0.0 0.255.255.255
access-list 120 permit ip any any
"""
# Each view, with something that it shows only once its data has come.
VIEWS = {"": "Top sources", "peers": "upstream", f"peers/{A}": "239.0.0.0", "cache": GROUP,
         "cache?show=refused": "sa-filter", f"why?q={GROUP}": "Peer-RPF", "events": "SA added",
         "alarms": "limit-reached", "watches": "No watch is configured",
         f"peers/{A}?show=refused": "sequence 10", f"peers/{B}?show=advertised": "came-from-peer",
         f"compare?peers={A},{B}": "5 sources differ"}


@pytest.fixture
def browser(lab):
    made = Browser(lab, "http://127.0.0.1:8639/")
    yield made
    assert made.complaints() == []


def expect_failed_requests(browser):
    """Takes them off the console, where there must be nothing else."""
    browser.driver.get("about:blank")
    complaints = browser.complaints()
    assert complaints and all("Failed to load resource" in line for line in complaints), complaints


def start_network(lab, config=""):
    """A has one entry cached and one filtered, and B is at its limit. Returns the daemon and A."""
    daemon = Msdpd(lab, NETWORK + config, peers=[A, B, DOWN])
    upstream = Peer.connect(lab, A)
    upstream.send(sa(A, [(SOURCE, "239.1.1.1"), (SOURCE, GROUP)]))
    Peer.connect(lab, B).send(sa(B, [("198.51.100.1", f"233.252.1.{n}") for n in (1, 2, 3)]))
    wait_for(lambda: len(daemon.get("rejected")["entries"]) == 2 and len(daemon.cache()) == 3)
    return daemon, upstream


def ask(browser, question, *answer):
    browser.type(".question input", question, Keys.ENTER)
    return browser.wait_for_text(".banner", *answer)


def test_every_view_opens_by_its_url_and_fits_a_phone(lab, browser):
    start_network(lab, f"ip msdp description {B} {'w' * 255}")
    browser.resize(360, 740)
    for route, text in VIEWS.items():
        browser.open(route)
        browser.wait_for_text("main", text)
        wait_for(lambda: not browser.texts(".loading"))
        assert browser.driver.title.endswith(browser.texts("main h1")[0] + " · msdpd")
        assert len(browser.texts(".bar [aria-current=page]")) == 1
        assert browser.fits(), route
    browser.open("constructor")
    browser.wait_for_text("h1", "No such page")


def test_the_overview_names_what_is_wrong_and_charts_the_cache(lab, browser):
    daemon, _ = start_network(lab, "alarm peer-down for 1")
    browser.open()
    wait_for(lambda: len(daemon.get("alarms")["alarms"]) == 2)
    alarms = {alarm["peer"]: alarm for alarm in daemon.get("alarms")["alarms"]}
    assert {peer: alarm["type"] for peer, alarm in alarms.items()} \
        == {DOWN: "peer-down", B: "limit-reached"}
    browser.wait_for_text(".banner.bad", "2 things",
                          *(alarm["advice"] for alarm in alarms.values()))
    browser.wait_for_text(".tile", "Peers 2 / 3")
    browser.wait_for_text("[aria-label='Top sources']", f"198.51.100.1 2 {SOURCE} 1")
    browser.wait_for_text("[aria-label=Limits]", f"{B} 2 of 2", "3 of 2,000,000")
    wait_for(lambda: browser.evaluate(
        "Chart.getChart(document.querySelector('canvas')).data.datasets[0]?.data.at(-1)?.y") == 3)
    assert browser.evaluate("[...document.querySelectorAll('canvas')]"
                            ".every(chart => chart.offsetHeight <= chart.parentNode.offsetHeight)")

    daemon.reload(TCP, peers=[A, B])
    browser.wait_for_text(".banner.good", "All is well")
    daemon.reload(f"{TCP}nonsense", expect="nonsense")
    browser.wait_for_text(".banner.warn", "reload")


def test_without_chart_js_the_overview_says_so_and_works(lab, browser):
    Msdpd(lab, TCP)
    browser.devtools("Network.enable")
    browser.devtools("Network.setBlockedURLs", urls=["*/chart.js"])
    browser.open()
    browser.wait_for_text("main", "libjs-chart.js", "No peers yet", "The cache is empty")
    assert all("chart.js" in line for line in browser.complaints())


def test_peers_are_drawn_by_state_and_each_has_a_page_with_its_resets(lab, browser):
    _, upstream = start_network(lab)
    browser.open("peers")
    browser.wait_for_text("tr", DOWN, "listen", "Waiting for it to connect", "core")
    browser.wait_for_text("tr:nth-child(2)", B, "At a limit")
    assert browser.texts(".topology .mesh") == ["mesh core"]
    assert browser.texts(".node.bad text") == [DOWN, "listen"]
    browser.click(A)
    browser.wait_for_text(".banner.good", "Up for", "upstream")
    assert browser.route() == f"peers/{A}"
    browser.wait_for_text("tr", "SA entries 2")
    assert browser.wait_for_text("tr", "access-list 120", "deny").endswith(" 1")

    upstream.send(b"\x01\x00\x02")
    browser.wait_for_text(".banner.bad", "Down for", "malformed message")
    browser.wait_for_text(".events li", "Peer down", "malformed message")
    browser.go(f"peers/{B}")
    browser.wait_for_text(".banner.bad", "Up for", "Critical", "sa-limit")
    browser.open("peers/192.0.2.99")
    browser.wait_for_text("[role=alert]", "192.0.2.99 is not a peer")
    expect_failed_requests(browser)


def test_why_tells_what_is_known_and_why_the_rest_is_not(lab, browser):
    daemon, upstream = start_network(lab)
    upstream.send(sa("203.0.113.9", [("192.0.2.9", "233.252.0.9")]))
    wait_for(lambda: daemon.get("rejected?group=233.252.0.9")["entries"])
    browser.open("why")
    ask(browser, GROUP, "Known: 1 entry", "has been known for",
        f"RP {A} by way of peer {A} (upstream)")
    assert browser.route() == f"why?q={GROUP}"
    browser.wait_for_text("tr", A, "accepted", "The peer is the RP itself")
    ask(browser, f"({SOURCE}, 239.1.1.1)", "Refused", "inbound filter denies it")
    ask(browser, SOURCE, "Partly known", f"{GROUP} has been known", "239.1.1.1 with RP")
    ask(browser, "233.252.1.3", "Refused", "Raise ip msdp sa-limit")
    ask(browser, "203.0.113.9", "Refused", "192.0.2.9", "no route to the RP")
    ask(browser, "233.252.9.0/24", "Not known", f"a peer that is down: {DOWN}")

    upstream.close()
    daemon.wait_for_state(A, "listen")
    ask(browser, GROUP, "Known", "has no session", "expires in")
    daemon.request("DELETE", f"sa-cache?group={GROUP}")
    ask(browser, f"{SOURCE} {GROUP}", "No longer known", "An operator cleared it")
    browser.wait_for_text(".events", "SA removed", "SA added")
    browser.type(".question input", "233.252.0.256", Keys.ENTER)
    browser.wait_for_text("[role=alert]", "is not a group, a source or an RP")


def test_why_tells_of_an_expired_entry_and_of_a_source_that_is_not_announced(lab, browser):
    daemon = Msdpd(lab, f"{TCP}ip msdp sa-hold-time 1\nip msdp redistribute\n"
                        "ip msdp local-source 192.0.2.7 233.252.0.7", peers=[A])
    Peer.connect(lab, A).send(sa(A, [(SOURCE, GROUP)]))
    wait_for(lambda: daemon.get("stats")["sas_expired"])
    browser.open("why")
    ask(browser, GROUP, "No longer known", "No peer refreshed it", f"by way of peer {A}")
    ask(browser, "192.0.2.7", "Not announced", "redistribute filter")


def test_every_documented_reason_has_plain_words(lab, browser):
    def names(page, heading):
        table = (ROOT / "docs" / page).read_text().partition(heading)[2].partition("\n\n")[0]
        found = [name for row in table.splitlines()[2:]
                 for name in re.findall("`(.+?)`", row.split("|")[1])]
        assert found
        return found
    rules = names("rpf.md", "| Rule |") + names("protocol.md", "`/api/v1/rejected`.\n\n")
    resets = names("protocol.md", "| Reason |")
    schemas = json.loads((ROOT / "rest/openapi.json").read_text())["components"]["schemas"]
    rules += schemas["Received"]["properties"]["reason"]["enum"]
    alarms = schemas["Alarm"]["properties"]["type"]["enum"]
    Msdpd(lab, TCP)
    browser.open()
    sentences = browser.evaluate(
        "import('./lib/words.js').then(words => [...arguments[0].map(words.ruleWords),"
        " ...arguments[1].map(reason => words.resetWords({reason})),"
        " ...arguments[2].map(words.alarmWords)])", rules, resets, alarms)
    assert [name for name, words in zip(rules + resets + alarms, sentences)
            if " " not in words] == []


def test_markup_in_a_description_or_a_url_stays_text(lab, browser):
    text = '<img src=x onerror=alert(1)><b>"&amp;'
    Msdpd(lab, f"{TCP}ip msdp description {A} {text}", peers=[A])
    for route in ("", "peers", f"peers/{A}", f"why?q={GROUP}", "why?q=" + text.replace("&", "%26")):
        browser.open(route)
        browser.wait_for_text("main", text)
        assert browser.evaluate("document.querySelector('main img, main b')") is None


def test_the_cache_is_searched_and_exported_with_a_token(lab, browser):
    start_network(lab, f"rest token {TOKEN}")
    browser.open("cache")
    browser.wait_for_text("#unlock", "needs a token")
    assert browser.texts("main") == []
    browser.type("#unlock input", "not-the-right-token", Keys.ENTER)
    browser.wait_for_text("#unlock", "refused that token")
    browser.type("#unlock input", TOKEN, Keys.ENTER)
    browser.wait_for_text("tr", GROUP, SOURCE)

    browser.type("[name=group]", "233.252.1.0/24", Keys.ENTER)
    wait_for(lambda: browser.texts("td[data-title=Group]") == ["233.252.1.1", "233.252.1.2"])
    assert browser.route() == "cache?group=233.252.1.0/24"
    browser.click("Export CSV")
    export = browser.downloads / "sa-cache.csv"
    wait_for(lambda: export.exists() and export.stat().st_size)
    rows = csv.DictReader(export.read_text().splitlines())
    assert [(row["group"], row["peer"]) for row in rows] == [("233.252.1.1", B), ("233.252.1.2", B)]
    browser.click("Refused")
    browser.wait_for_text("tr", "233.252.1.3", "sa-limit")
    assert TOKEN not in browser.evaluate("JSON.stringify([performance.getEntries(), localStorage])")

    browser.open("events")
    browser.wait_for_text("main", "Live", "Peer up")
    expect_failed_requests(browser)


def test_events_arrive_live_and_can_be_paused_and_filtered(lab, browser):
    Msdpd(lab, f"{TCP}alarm peer-down off", peers=[A])
    browser.open("events")
    browser.wait_for_text("main", "Live", "No event yet")
    peer = Peer.connect(lab, A)
    peer.send(sa(A, [(SOURCE, GROUP)]))
    browser.wait_for_text(".events li:first-child", f"SA added {SOURCE} → {GROUP} RP {A} from {A}")
    browser.click("Pause")
    peer.close()
    browser.wait_for_text("[role=status]", "Paused, with new events")
    assert len(browser.texts(".events li")) == 2
    browser.click("Resume")
    browser.wait_for_text(".events li:first-child", "Peer down")
    browser.click("SAs")
    wait_for(lambda: browser.texts(".events .badge") == ["SA added"])


def test_the_page_says_when_the_daemon_is_away_and_carries_on_when_it_is_back(lab, browser):
    daemon = Msdpd(lab, TCP, peers=[A])
    browser.open("events")
    browser.wait_for_text("[role=status]", "Live")
    Peer.connect(lab, A)
    browser.wait_for_text(".events", "Peer up")
    daemon.stop()
    browser.wait_for_text("#outage", "does not answer", "What you see is from")
    browser.wait_for_text(".events", "Peer up")

    Msdpd(lab, TCP, peers=[B])
    Peer.connect(lab, B)
    browser.wait_for_text(".events li:first-child", f"Peer up {B}")
    browser.wait_for_text(".events li:nth-child(2)", "Gap")
    browser.wait_for_text("#speaker", US)
    assert browser.texts("#outage") == [""]
    expect_failed_requests(browser)


def test_the_keyboard_is_enough_and_a_refresh_keeps_the_focus(lab, browser):
    _, upstream = start_network(lab)
    browser.open()
    browser.press(Keys.TAB)
    assert browser.focused() == "Skip to the content"
    browser.press(Keys.TAB, Keys.TAB, Keys.TAB, Keys.ENTER)
    browser.wait_for_text(".topology", "upstream")
    browser.press(Keys.TAB, Keys.TAB)
    assert B in browser.focused()
    upstream.close()
    browser.wait_for_text(".node.bad", A)
    browser.press(Keys.ENTER)
    browser.wait_for_text("h1", f"Peer {B}")
    browser.press("/", GROUP, Keys.ENTER)
    browser.wait_for_text(".banner", "Known: 1 entry")
    browser.driver.back()
    browser.wait_for_text("h1", f"Peer {B}")


def test_the_theme_follows_the_system_until_another_is_chosen(lab, browser):
    def is_dark():
        colour = browser.evaluate("getComputedStyle(document.body).backgroundColor")
        return int(re.search(r"\d+", colour)[0]) < 128
    Msdpd(lab, TCP)
    browser.prefer("light")
    browser.open()
    assert not is_dark()
    browser.prefer("dark")
    wait_for(is_dark)
    browser.driver.find_element("id", "theme").click()
    browser.open()
    assert not is_dark()


@pytest.mark.waits(20)
def test_a_storm_of_a_million_entries_leaves_the_feed_bounded_and_the_cache_paged(lab, browser):
    entries = sources(1000000)
    daemon = Msdpd(lab, f"{TCP}ip msdp keepalive {A} 600 900", peers=[A])
    peer = Peer.connect(lab, A)
    browser.open("events")
    browser.wait_for_text("[role=status]", "Live")
    peer.send(sa(A, entries))
    browser.wait_for_text(".events li:first-child", "{} → {}".format(*entries[-1]))
    assert len(browser.texts(".events li")) == 200

    expected = [entry["source"] for entry in daemon.get("sa-cache?limit=300")["entries"]]
    browser.open("cache")
    browser.wait_for_text("h2", "1,000,000 entries")
    for link, start in (("Next", 100), ("Next", 200), ("Previous", 100), ("First", 0)):
        browser.click(link)
        wait_for(lambda: browser.texts("td[data-title=Source]") == expected[start:start + 100])
    browser.type("[name=source]", entries[-1][0], Keys.ENTER)
    wait_for(lambda: browser.texts("td[data-title=Group]") == [entries[-1][1]])
    assert browser.evaluate("performance.getEntriesByType('resource')"
                            ".every(request => request.decodedBodySize < 500000)")
    browser.click("Overview")
    browser.wait_for_text("[aria-label='Top groups']", "of 65,536")
