"""What each peer sent, comparisons and long peer lists in the dashboard, in headless Chromium."""

import csv

import pytest
from selenium.webdriver.common.keys import Keys

from lab import Msdpd, Peer, sa, sources, wait_for
from lab.browser import Browser

pytestmark = pytest.mark.once

A, B = "127.0.0.1", "127.0.0.2"
RPS = [f"127.0.0.{n}" for n in range(11, 31)]
ABSENT = [f"127.0.{n // 200 + 1}.{n % 200 + 1}" for n in range(278)]
SOURCE, GROUP, LACKED = "192.0.2.1", "233.252.0.1", "233.252.9.9"
MARKUP = "<b>rp</b>&amp;"
CONFIG = f"""rest listen 127.0.0.1:8639
snmp listen 127.0.0.1:1161
snmp-server community public
ip msdp rpf huawei
ip msdp description {A} upstream
ip msdp description {RPS[6]} {MARKUP}
ip msdp sa-rate-limit {A} 500
ip msdp sa-filter in {A} list 120
access-list 120 deny ip any 239.0.0.0 0.255.255.255
access-list 120 permit ip any any
ip msdp sa-filter out {B} list 121
access-list 121 permit ip any 225.0.0.0 0.255.255.255
alarm peer-down off
ip msdp received-limit 1000
""" + "".join(f"ip msdp monitor-group rps {rp}\n" for rp in RPS) + "".join(
    f"ip msdp keepalive {peer} 600 900\n" for peer in [A, B, *RPS]) + "".join(
    f"ip msdp shutdown {peer}\n" for peer in ABSENT[:-1])


def start_network(lab):
    """Has 300 peers, of which one is down. Of the 20 RPs, the seventh lacks a source."""
    daemon = Msdpd(lab, CONFIG, peers=[*ABSENT, A, B, *RPS])
    peers = {address: Peer.connect(lab, address) for address in [A, B, *RPS]}
    peers[A].send(sa(A, [(SOURCE, GROUP), (SOURCE, "239.1.1.1"), *sources(120)]))
    for rp in RPS:
        groups = ["233.252.1.1", "233.252.1.2", *([LACKED] if rp != RPS[6] else [])]
        peers[rp].send(sa(RPS[0], [("192.0.2.9", group) for group in groups]))
    daemon.wait_for_sa_count(124)
    return daemon, peers


def wait_for_column(browser, title, expected):
    wait_for(lambda: browser.texts(f"td[data-title='{title}']") == expected)


def check_why(browser, daemon):
    browser.open(f"why?q={GROUP}")
    why = daemon.get(f"why?group={GROUP}")
    assert why["verdict"] == "not-sent"
    browser.wait_for_text(f".banner.{why['tone']}", why["title"], *why["sentences"][1:])
    guide_rule = why["copies"][0]["guide_rule"]
    browser.wait_for_text('[aria-label="Each peer\'s copy"] tr', "upstream", "accepted", guide_rule)
    browser.wait_for_text("[aria-label^=Peer-RPF] tr", "upstream", guide_rule)
    browser.wait_for_text("[aria-label^=Whom] tr", B, "not sent", "No line of list 121 matches")
    browser.click("Show all 300")
    wait_for(lambda: len(browser.texts("td[data-title=To]")) == 300)
    browser.go(f"why?q={LACKED}")
    browser.wait_for_text("[aria-label='Members that lack it'] td", RPS[6])


def check_the_lists_of_a_peer(browser, daemon):
    browser.go(f"peers/{A}")
    browser.wait_for_text(".facts div", "Rate limit 500 new entries a second")
    browser.click("Accepted")
    groups = [row["group"] for row in daemon.get(f"peers/{A}/received?accepted=true")["entries"]]
    wait_for_column(browser, "Group", groups[:100])
    browser.click("Next")
    wait_for_column(browser, "Group", groups[100:])
    browser.type("[name=group]", "233.0.0.0/8", Keys.ENTER)
    wait_for_column(browser, "Group", [GROUP])
    browser.click("Refused")
    browser.wait_for_text("tr", "239.1.1.1", "inbound filter denies it", "List 120, sequence 10")
    assert browser.texts(".notice") == []
    browser.click("Export CSV")
    export = browser.downloads / f"peers-{A}-received.csv"
    wait_for(lambda: export.exists() and export.stat().st_size)
    row, = csv.DictReader(export.read_text().splitlines())
    assert row["group"] == "239.1.1.1"
    browser.go(f"peers/{B}?show=advertised")
    browser.click("Not sent")
    wait_for_column(browser, "Group", [GROUP, "233.252.1.1", "233.252.1.2", LACKED])


def check_the_comparison(browser, peers):
    browser.go(f"peers/{RPS[0]}")
    browser.click("rps")
    browser.wait_for_text(".banner.warn", "1 source differs", f"{RPS[6]} ({MARKUP}) lacks 1 source")
    wait_for_column(browser, "Group", [LACKED, "233.252.1.1", "233.252.1.2"])
    assert browser.texts(".differs .member") == ["✓"] * 6 + ["✕"] + ["✓"] * 13
    assert browser.fits() and browser.evaluate("document.querySelector('main b')") is None
    browser.resize(360, 740)
    wait_for_column(browser, "Missing from", [RPS[6], "None", "None"])
    assert browser.fits()
    browser.resize(1280, 800)

    browser.driver.find_element("css selector", "summary").click()
    for rp in RPS[:2]:
        browser.driver.find_element("css selector", f"[value='{rp}']").click()
    browser.click("Compare these")
    browser.wait_for_text(".banner.good", "All 2 peers announce the same sources")
    assert browser.route() == f"compare?peers={RPS[0]},{RPS[1]}"
    browser.go("peers")
    peers[RPS[1]].close()
    browser.wait_for_text("tr", RPS[1], "closed the connection")
    browser.driver.back()
    browser.wait_for_text(".banner.warn", "No difference is seen", f"no session with {RPS[1]}")


def check_the_peer_list(browser):
    browser.go("peers")
    browser.wait_for_text("[aria-label=Sessions]", "21 of 300 up", "1 of 6")
    assert browser.texts("td[data-title=Peer]")[:2] == [RPS[1], ABSENT[-1]]
    browser.click("Peer")
    wait_for_column(browser, "Peer", [A, B, *RPS, *ABSENT[:28]])
    browser.click("Last")
    wait_for_column(browser, "Peer", ABSENT[228:])
    browser.click("Cached")
    wait_for(lambda: browser.texts("td[data-title=Peer]")[:1] == [A])
    browser.type("main [name=q]", "Monitor DOWN", Keys.ENTER)
    wait_for_column(browser, "Peer", [RPS[1]])
    assert browser.route() == "peers?q=Monitor+DOWN&sort=-cached"


def check_a_storm_of_refusals(browser, daemon, peers):
    peers[A].send(sa("203.0.113.1", sources(2000)))
    wait_for(lambda: not daemon.get(f"peers/{A}/received?accepted=false&limit=1")["complete"])
    for route in (f"peers/{A}?show=refused", "cache?show=refused", f"compare?peers={A},{B}"):
        browser.go(route)
        browser.wait_for_text(".notice, .banner", "is not complete")


def test_the_dashboard_shows_what_each_of_300_peers_sent(lab):
    daemon, peers = start_network(lab)
    browser = Browser(lab, "http://127.0.0.1:8639/")
    check_why(browser, daemon)
    check_the_lists_of_a_peer(browser, daemon)
    check_the_comparison(browser, peers)
    check_the_peer_list(browser)
    check_a_storm_of_refusals(browser, daemon, peers)
    browser.go("")
    browser.wait_for_text("[aria-label=SNMP]", "On its own port", "0 answered")
    daemon.reload(f"{CONFIG}ip msdp monitor-group rps rp.invalid",
                  peers=[*ABSENT, A, B, *RPS, "rp.invalid"])
    browser.go("compare")
    browser.wait_for_text(".banner", "without an address is not compared: rp.invalid")
    assert browser.complaints() == []
