"""VRFs in the API and the metrics. No VRF has a device here, so each has local sources alone."""

import http.client
import json
import re
import socket
from pathlib import Path

import pytest

from lab import ROOT, Msdpd, wait_for
from lab.prometheus import fetch, promtool, samples
from lab.streams import Events, open_stream

A, SOURCE = "127.0.0.2", "192.0.2.1"
METRICS = "http://127.0.0.1:8639/metrics"


def vrf_lines(name, groups):
    """A VRF with the peer A, and one local source for each group."""
    lines = [f"peer {A}", "originator-id 192.0.2.100",
             *(f"local-source {SOURCE} {group}" for group in groups)]
    return "".join(f"ip msdp vrf {name} {line}\n" for line in lines)


BASE = ("rest listen 127.0.0.1:8639\nalarm peer-down off\n"
        + vrf_lines("blue", ["233.252.1.1"]) + vrf_lines("default", ["233.252.0.1"]))
RED = vrf_lines("red", ["233.252.2.1", "233.252.2.2"])
WATCHES = ("watch lost vrf red group 233.252.9.9 overdue 1\n"
           "watch gone group 233.252.9.9 overdue 1 severity warning\n")


def groups(daemon, query):
    return [group for _, group, _ in daemon.cache(query)]


def refusal(daemon, path, method="GET"):
    status, problem = daemon.request(method, path)
    return status, problem.get("detail")


def check_every_route_looks_for_the_vrf(daemon):
    without = set()
    for path, methods in json.loads((ROOT / "rest/openapi.json").read_text())["paths"].items():
        for method in methods if path.startswith("/api/v1/") else ():
            target = re.sub("{.*}", A, path[8:]) + "?vrf=green"
            if refusal(daemon, target, method.upper()) != (404, "there is no VRF green"):
                without.add(path[8:])
    assert without == {"config", "config/file", "log", "openapi.json", "reload", "vrfs"}
    for name in ("re", "RED", "red%00", "red" * 100, "%ff"):
        assert refusal(daemon, f"peers?vrf={name}")[0] == 404
    for query in ("vrf=", "vrf=red&vrf=blue"):
        assert refusal(daemon, f"peers?{query}")[0] == 400


def check_lists(daemon):
    rows = daemon.get("vrfs")["vrfs"]
    assert [(row["name"], row["state"], bool(row["problem"]), row["peers"], row["established"],
             row["sa_count"], row["alarms"], row["worst_severity"]) for row in rows] == [
        ("default", "up", False, 1, 0, 1, 1, "warning"), ("blue", "down", True, 1, 0, 1, 0, None),
        ("red", "down", True, 1, 0, 2, 1, "critical")]
    for key in ("vrfs", "alarms"):
        pages = [daemon.get(f"{key}?limit=1")]
        while pages[-1]["next"]:
            pages.append(daemon.get(f"{key}?limit=1&after={pages[-1]['next']}"))
        assert [page[key] for page in pages] == [[row] for row in daemon.get(key)[key]]
    for query, expected in (("", {("red", "lost"), ("default", "gone")}), ("vrf=blue", set()),
                            ("vrf=default", {("default", "gone")})):
        assert {(alarm["vrf"], alarm["watch"])
                for alarm in daemon.get(f"alarms?{query}")["alarms"]} == expected


def check_metrics():
    text = fetch(METRICS)
    promtool("check", "metrics", text=text)
    family = None
    for line in text.splitlines():
        family = line.split()[2] if line.startswith("# HELP") else family
        assert re.match(rf"(# \w+ )?{family}[ {{]", line)
    found = samples(text)
    assert [found[("msdpd_sa_cache_entries", *vrf)] for vrf in ((), ["blue"], ["red"])] == [1, 1, 2]
    assert f'msdpd_peer_up{{peer="{A}"}} 0\nmsdpd_peer_up{{peer="{A}",vrf="blue"}} 0\n' in text
    assert {key[1]: up for key, up in found.items() if key[0] == "msdpd_vrf_up"} \
        == {"blue": 0, "red": 0}
    assert not re.findall("(?m)^.*(?:build|uptime|md5_dr|agentx|snmp|traps|reload).*vrf=", text)
    assert set(samples(fetch(f"{METRICS}?vrf=red"))) == {key for key in found if key[-1] == "red"}


def test_each_route_answers_for_the_vrf_that_is_named(lab):
    daemon = Msdpd(lab, f"{BASE}{RED}{WATCHES}snmp-server host 127.0.0.1 version 2c public")
    wait_for(lambda: len(daemon.get("alarms")["alarms"]) == 2)
    check_every_route_looks_for_the_vrf(daemon)
    check_lists(daemon)
    check_metrics()
    assert groups(daemon, "") == groups(daemon, "vrf=default") == ["233.252.0.1"]
    assert daemon.request("DELETE", f"debug?vrf=red&peer={A}")[0] == 200
    assert daemon.request("POST", f"shutdown?vrf=red&peer={A}")[0] == 200
    assert [daemon.get(f"peers/{A}?vrf={name}")["state"] == "disabled"
            for name in ("default", "blue", "red")] == [False, False, True]
    assert [refusal(daemon, f"timeline?{query}")[0] for query in (
        "vrf=red&watch=lost", "vrf=blue&watch=lost", "vrf=red")] == [200, 404, 400]
    for route in ("timeline", "history"):
        assert [SOURCE in json.dumps(daemon.get(f"{route}?group=233.252.2.1&vrf={name}"))
                for name in ("default", "blue", "red")] == [False, False, True]
    export = open_stream(lab, daemon, "sa-cache/export?vrf=blue")
    assert export.headers["Content-Disposition"] == "attachment; filename=sa-cache-blue.jsonl"
    assert [json.loads(line)["group"] for line in export] == ["233.252.1.1"]

    wait_for(lambda: daemon.get("stats?vrf=red")["snmp"]["hosts"])
    stats = daemon.get("stats?vrf=red")
    assert (stats["vrf"], stats["vrf_state"], stats["sa_count"]) == ("red", "down", 2)
    assert stats["vrf_problem"] == daemon.get("vrfs")["vrfs"][2]["problem"]


def export_by_http_1_0(lab, vrf):
    """As some reverse proxies ask. Only the end of the connection marks the end of the answer."""
    client = lab.cleanup.enter_context(socket.socket())
    client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    client.connect(("127.0.0.1", 8639))
    client.sendall(f"GET /api/v1/sa-cache/export?vrf={vrf} HTTP/1.0\r\n"
                   "Host: localhost\r\n\r\n".encode())
    answer = lab.cleanup.enter_context(client.makefile("rb"))
    assert b" 200 " in answer.readline()
    return answer


@pytest.mark.threads
def test_streams_belong_to_one_vrf_and_end_with_it(lab):
    # The export must not fit into a socket's buffer.
    Path("/proc/sys/net/ipv4/tcp_wmem").write_text("4096 16384 16384")
    many = [f"233.{n // 250}.{n % 250}.1" for n in range(4000)]
    daemon = Msdpd(lab, BASE + vrf_lines("red", many))
    streams = {name: Events(lab, daemon, f"vrf={name}&type=sa-added")
               for name in ("default", "blue", "red")}
    for number, (name, stream) in enumerate(streams.items()):
        daemon.request("POST", f"local-sources?vrf={name}&source={SOURCE}&group=234.0.0.{number}")
        assert stream.read()["group"] == f"234.0.0.{number}"
    for name in streams:
        for owner, stream in streams.items():
            for route in ("events", "history"):
                with open_stream(lab, daemon, f"{route}?vrf={name}&after={stream.last_id}") as got:
                    assert got.status == (200 if name == owner else 400)

    export = open_stream(lab, daemon, "sa-cache/export?vrf=red")
    old_client = export_by_http_1_0(lab, "red")
    daemon.reload(BASE)
    assert b"sa-added" not in streams["red"].response.read()
    with pytest.raises(http.client.IncompleteRead):
        export.read()
    with pytest.raises(ConnectionResetError):
        old_client.read()
    assert b"233.252.1.1" in export_by_http_1_0(lab, "blue").read()
    assert refusal(daemon, "events?vrf=red") == (404, "there is no VRF red")
    daemon.request("POST", f"local-sources?vrf=blue&source={SOURCE}&group=234.0.0.9")
    assert streams["blue"].read()["group"] == "234.0.0.9"

    daemon.reload(BASE + RED + vrf_lines("a+b", ["233.252.3.1"]))
    assert groups(daemon, "vrf=a+b") == groups(daemon, "vrf=a%2Bb") == ["233.252.3.1"]
    assert groups(daemon, "vrf=red") == ["233.252.2.1", "233.252.2.2"]
    again = Events(lab, daemon, "vrf=red", streams["red"].last_id)
    assert again.read()["type"] == "lost"
