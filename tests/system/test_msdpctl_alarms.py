"""msdpctl's commands for alarms, watches and group names."""

import json
import re
import subprocess

import pytest

from lab import BUILD, Msdpd, Peer, sa, sources, wait_for
from lab.fake_api import serve

pytestmark = pytest.mark.once

A = "127.0.0.1"
ODD = '="Zürich" <b>A</b> | 5%&x=1 ! #'
NAMES = f"""
    group-name 239.1.0.0/16 Market data
    group-name 239.1.1.1 {ODD}
    group-name 239.2.0.1 東京
    group-name 239.2.0.2 {"long " * 25}
"""
PAIRS = [("192.0.2.1", "239.1.1.1"), ("192.0.2.1", "239.1.1.2"), ("192.0.2.2", "239.1.1.2"),
         ("192.0.2.1", "239.1.1.3"), ("192.0.2.1", "239.2.0.1"), ("192.0.2.1", "239.2.0.2"),
         ("192.0.2.1", "239.3.0.1")]


@pytest.fixture
def site(lab):
    daemon = Msdpd(lab, NAMES, peers=[A])
    peer = Peer.connect(lab, A)
    peer.send(sa(A, PAIRS) + sa("10.0.0.1", PAIRS[1:2]))
    daemon.wait_for_sa_count(len(PAIRS) + 1)
    return daemon, peer


def test_listings_end_in_the_name_and_can_be_searched_by_it(site):
    daemon, _ = site
    title, row, _ = daemon.ctl("show sa-cache name 5%&X=1").splitlines()
    assert row[title.index("Group name"):] == ODD and row.split()[7] == A
    assert daemon.ctl("show sa-cache name market 192.0.2.2").endswith("Market data\n1 entry\n")
    assert [line.split()[-1] for line in daemon.ctl("show sa-cache 239.3.0.1").splitlines()] == [
        "Peer", A, "entry"]
    daemon.ctl("source add 192.0.2.9 239.1.9.9")
    assert daemon.ctl("show local-sources name data").endswith("  Market data\n1 entry\n")
    assert "1 to 127 bytes" in daemon.ctl("clear sa-cache name " + "x" * 128, status=2)
    assert "needs a value" in daemon.ctl("clear sa-cache name", status=2)


def test_a_baseline_loads_is_quiet_and_raises_when_a_source_stops(site):
    daemon, peer = site
    lines = daemon.ctl("baseline")
    assert lines.splitlines() == [
        "watch zurich-b-a-b-5-x-1 group 239.1.1.1 source 192.0.2.1",
        "watch market-data-239.1.1.2 group 239.1.1.2 min 2",
        "watch market-data-239.1.1.3 group 239.1.1.3 source 192.0.2.1",
        "watch group-239.2.0.1 group 239.2.0.1 source 192.0.2.1",
        f"watch {'long-' * 8}lo group 239.2.0.2 source 192.0.2.1",
        "watch group-239.3.0.1 group 239.3.0.1 source 192.0.2.1"]
    daemon.reload(NAMES + lines, [A])
    wait_for(lambda: daemon.ctl("show watches").count(" present ") == 6)
    assert daemon.ctl("check alarms") == "MSDP OK - no alarms | critical=0;;0;0 warning=0;0;;0\n"
    assert daemon.ctl("show alarms").endswith("\n0 alarms\n")
    assert daemon.ctl("baseline") == lines

    def only_one_is_missing():
        peer.send(sa(A, PAIRS[:2] + PAIRS[3:]))
        return [alarm["watch"] for alarm in daemon.get("alarms")["alarms"]] == [
            "market-data-239.1.1.2"]
    daemon.reload(NAMES + lines.replace("min 2", "min 2 overdue 1"), [A])
    wait_for(only_one_is_missing)
    assert re.fullmatch(r"MSDP CRITICAL - 1 critical, 0 warning\. .*market-data-239.1.1.2.* "
                        r"\| critical=1;;0;0 warning=0;0;;0\n", daemon.ctl("check alarms", 2))
    assert re.search(r"\ncritical +watch-missing .*\n +Run 'msdpctl .*\n1 alarm\n",
                     daemon.ctl("show alarms"))
    assert re.search(r"\nmarket-data-239.1.1.2 +missing +[01] +2\+ .* always +Market data\n",
                     daemon.ctl("show watches"))
    for key in ("alarms", "watches"):
        printed = json.loads(daemon.ctl(f"--json show {key}"))
        assert [row["since"] for row in printed[key]] == [
            row["since"] for row in daemon.get(key)[key]]


def test_a_baseline_keeps_its_filter_and_avoids_running_names(site):
    daemon, _ = site
    daemon.reload(NAMES + "watch market-data group 239.9.9.9", [A])
    line = f"watch market-data-2 group 239.1.1.2 source 192.0.2.0/24 rp {A} min 2"
    assert daemon.ctl(f"baseline 239.1.1.2 192.0.2.0/24 rp {A}") == line + "\n"
    assert json.loads(daemon.ctl(f"--json baseline 239.1.1.2 192.0.2.0/24 rp {A}"))["watches"] == [
        {"name": "market-data-2", "group": "239.1.1.2", "group_name": "Market data", "min": 2,
         "line": line}]
    assert daemon.ctl("baseline 238.0.0.0/8").startswith("! No entry")


def test_a_baseline_is_whole_up_to_the_limit_of_watches(lab):
    daemon = Msdpd(lab, peers=[A])
    peer = Peer.connect(lab, A)
    peer.send(sa(A, sources(20000)))
    daemon.wait_for_sa_count(20000)
    daemon.reload(daemon.ctl("baseline"), [A])
    assert daemon.ctl("show watches").endswith("\n20000 watches\n")
    peer.send(sa(A, PAIRS[:1]))
    daemon.wait_for_sa_count(20001)
    assert daemon.ctl("baseline", 1).startswith("msdpctl: more than 20000 groups match")
    assert "there would be more than 20000" in daemon.ctl("baseline 239.1.1.1", 1)


def serve_routes(lab, routes):
    routes = {"/healthz": {}, "stats": {}, "peers": {"peers": []}} | routes
    return serve(lab, lambda path: (200, routes[path.partition("?")[0]])
                 if path.partition("?")[0] in routes else (404, {"detail": "there is no route"}))


def test_a_baseline_leaves_out_what_is_no_longer_refreshed(lab):
    entries = [{"group": "239.1.1.1", "source": f"192.0.2.{age}", "uptime_seconds": 60 + age,
                "first_seen": "2020-01-01T23:59:30Z", "last_seen": "2020-01-02T00:00:30Z"}
               for age in (61, 95)]
    ctl = serve_routes(lab, {"watches": {}, "config": {}, "sa-cache": {"entries": entries}})
    assert ctl("baseline") == (0, "watch group-239.1.1.1 group 239.1.1.1 source 192.0.2.61\n"
                                  "! Entries left out because they are no longer refreshed: 1\n")


def test_the_worst_alarm_decides_and_its_text_stays_text(lab):
    text = "a|b=1\nc\x1b[2J\x9b1m\u202ed\u2028é"
    alarms = [{"severity": "warning", "summary": text, "advice": text}] * 500
    ctl = serve_routes(lab, {"alarms": {"alarms": alarms}})
    status, line = ctl("check alarms")
    assert status == 1 and line.count("|") == 1 and line[:-1].isprintable() and len(line) < 1024
    assert f"lists {500 - line.count('é')} more." in line
    assert ctl("show alarms")[1].count("a|b=1 c [2J 1m d é\n") == 1000
    alarms.append({"severity": "critical", "summary": "The last"})
    status, line = ctl("check alarms")
    assert status == 2 and line.startswith("MSDP CRITICAL - 1 critical, 500 warning. The last. a")


def test_no_list_of_alarms_is_never_ok(lab):
    older = serve_routes(lab, {})
    for words, status in (("show alarms", 1), ("show watches", 1), ("baseline", 1),
                          ("check alarms", 3)):
        result = older(words)
        assert result[0] == status and "older than msdpctl" in result[1]
    assert serve_routes(lab, {"alarms": {}})("check alarms")[0] == 3
    stuck = serve(lab, lambda path: (503, {"detail": "stuck"}) if path == "/healthz"
                  else (200, {"alarms": []}))
    assert stuck("check alarms") == (2, "MSDP CRITICAL - stuck\n")
    assert stuck("show alarms") == (1, "msdpctl: stuck\n")
    absent = subprocess.run([BUILD / "msdpctl", "-s", lab.path("none"), "check", "alarms"],
                            capture_output=True, text=True)
    assert absent.returncode == 2 and absent.stdout.startswith("MSDP CRITICAL - cannot reach")


def test_a_peer_named_alarms_is_still_checked(lab):
    peer = {"address": A, "host_name": "alarms", "state": "established"}
    ctl = serve_routes(lab, {"peers": {"peers": [peer]}, f"peers/{A}": peer})
    assert ctl("check alarms") == ctl(f"check {A}")
    assert ctl("check alarms entries 1: 1:")[0] == 2
