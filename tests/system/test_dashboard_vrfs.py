"""VRFs in the dashboard, in headless Chromium. No VRF has a device here, so all are down."""

import pytest
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from lab import Msdpd, wait_for
from lab.browser import Browser

pytestmark = pytest.mark.once

A, RED, OURS, THEIRS = "127.0.0.2", "r+é", "233.252.0.1", "233.252.1.1"
IN_RED = "vrf=r%2B%C3%A9"


def speaker(vrf, group):
    return (f"ip msdp vrf {vrf} originator-id 192.0.2.100\n"
            f"ip msdp vrf {vrf} local-source 192.0.2.1 {group}\n")


ALONE = "rest listen 127.0.0.1:8639\n" + speaker("default", OURS)
BOTH = f"{ALONE}{speaker(RED, THEIRS)}ip msdp vrf {RED} peer {A}\nalarm peer-down off\n"


def choose(browser, name):
    Select(browser.driver.find_element(By.CSS_SELECTOR, "#vrf select")).select_by_value(name)


def test_the_views_follow_the_selector_and_the_verdict_covers_all_vrfs(lab):
    daemon = Msdpd(lab, ALONE)
    browser = Browser(lab, "http://127.0.0.1:8639/")
    browser.open()
    browser.wait_for_text("#speaker", "192.0.2.100")
    browser.wait_for_text("[aria-label='Top groups']", OURS)
    assert browser.texts("#vrf") == []

    daemon.reload(BOTH)
    problem = wait_for(lambda: daemon.get("vrfs")["vrfs"][1]["problem"])
    browser.wait_for_text(".banner.idle", f"VRF {RED}", problem)
    browser.wait_for_text("#vrf", "1 in trouble")
    choose(browser, RED)
    browser.wait_for_text("#vrf-notice", problem)
    assert OURS not in browser.wait_for_text("[aria-label='Top groups']", "233.")
    browser.click("SA cache")
    wait_for(lambda: browser.texts("td[data-title=Group]") == [THEIRS])
    assert browser.route() == f"cache?{IN_RED}"
    assert browser.evaluate("[...document.querySelectorAll('.bar a, main a[href]')]"
                            ".every(link => link.href.includes(arguments[0]))", IN_RED)
    browser.click("Export CSV")
    export = browser.downloads / f"sa-cache-{RED}.csv"
    wait_for(lambda: export.exists() and THEIRS in export.read_text())
    choose(browser, "default")
    wait_for(lambda: browser.texts("td[data-title=Group]") == [OURS])
    assert browser.route() == "cache"

    daemon.reload(f"{BOTH}watch feed vrf {RED} group 233.252.9.9 overdue 1")
    alarm, = wait_for(lambda: daemon.get("alarms")["alarms"])
    browser.resize(360, 740)
    for route, selector in (("vrfs", "tr"), ("alarms", "td[data-title=VRF]"), ("", ".banner.bad")):
        browser.go(route)
        browser.wait_for_text(selector, RED)
        assert browser.fits()
    wait_for(lambda: browser.driver.title.startswith("CRITICAL (1)"))
    browser.click(alarm["summary"])
    browser.wait_for_text(".watch.missing", "feed")
    assert browser.complaints() == []

    daemon.reload(ALONE)
    browser.wait_for_text("#vrf-notice", "There is no VRF", RED)
    assert browser.texts("main, #vrf, #outage:not(:empty)") == []
    browser.click("Go to the default VRF")
    browser.wait_for_text("[aria-label='Top groups']", OURS)
