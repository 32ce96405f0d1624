"""The HTTP API, through curl."""

import datetime
import json
import socket
import subprocess
import time
from ipaddress import ip_address, ip_network

import pytest

from lab import US, Msdpd, Peer, sa, sources, wait_for
from lab.compatible import mask_json

A, B = "127.0.0.1", "127.0.0.2"
TCP = "rest listen 127.0.0.1:8639\n"


def curl(path, *options, base="http://127.0.0.1:8639"):
    """(status, content type, body)"""
    text = subprocess.check_output(
        ["curl", "-sS", "--noproxy", "*", "--globoff", "--path-as-is", "--max-time", "30", "-w",
         "%{http_code} %{content_type}", *options, base + path], text=True)
    body, _, last = text.rpartition("\n")
    status, content_type = last.split()
    return int(status), content_type, json.loads(body)


def keys(value):
    return {key: keys(item) for key, item in value.items() if not key.startswith("last_")} \
        if isinstance(value, dict) else None


def test_tcp_and_the_control_socket_give_the_same_answers(lab):
    """But for times: a duration grows, and a date is worked out from the clock for each answer."""
    daemon = Msdpd(lab, TCP, peers=[A])
    for path in ("/healthz", "/api/v1/peers", f"/api/v1/peers/{A}", "/api/v1/sa-cache"):
        answer = curl(path)
        assert answer[:2] == (200, "application/json")
        other = curl(path, "--unix-socket", daemon.socket_path, base="http://msdpd")
        assert (*answer[:2], mask_json(answer[2])) == (*other[:2], mask_json(other[2]))
    assert curl("/healthz")[2] == {"status": "ok"}
    assert curl("/api/v1/sa-cache")[2] == {"entries": [], "next": None}


def test_a_peer_shows_its_settings_timers_and_counters(lab):
    text = 'Zürich "core" <b>\\'
    Msdpd(lab, f"{TCP}ip msdp description {A} {text}\nip msdp keepalive {A} 20 50\n"
               f"ip msdp mesh-group m {A}\nip msdp peer {A} remote-as 64500", peers=[A, B])
    before = time.time()
    connection = Peer.connect(lab, A)
    connection.send(sa(A, sources(300)))
    wait_for(lambda: curl("/api/v1/stats")[2]["sa_count"] == 300)

    peer, idle = curl("/api/v1/peers")[2]["peers"]
    assert keys(peer) == keys(idle) and list(peer) == list(idle)
    assert (idle["state"], idle["uptime_seconds"], idle["last_change"]) == ("listen", None, None)
    assert (peer["state"], peer["sa_count"], peer["description"]) == ("established", 300, text)
    assert (peer["local_address"], peer["local_port"]) == (US, 639)
    assert peer["remote_port"] == connection.socket.getsockname()[1]
    assert {"remote_as": 64500, "mesh_groups": ["m"], "keepalive_seconds": 20,
            "hold_seconds": 50}.items() <= peer["settings"].items()
    assert 49 - (time.time() - before) <= peer["timers"]["hold_in_seconds"] <= 50
    assert {"in_sas": 2, "in_sa_entries": 300, "out_sas": 0}.items() <= peer["counters"].items()
    changed = datetime.datetime.fromisoformat(peer["last_change"]).timestamp()
    assert before - 2 <= changed <= time.time() + 2


@pytest.fixture
def rows(lab):
    """(source, group, RP, peer) of a filled cache, in the API's order."""
    daemon = Msdpd(lab, f"{TCP}ip msdp mesh-group m {B}\nip msdp local-source 100.0.0.1 225.0.0.0",
                   peers=[A, B])
    Peer.connect(lab, A).send(sa(A, sources(2000)))
    Peer.connect(lab, B).send(sa("172.16.0.1", sources(500)))
    daemon.wait_for_sa_count(2501)
    made = [(*entry, A, A) for entry in sources(2000)] + [("100.0.0.1", "225.0.0.0", US, None)]
    made += [(*entry, "172.16.0.1", B) for entry in sources(500)]
    return sorted(made, key=lambda row: [ip_address(row[i]) for i in (1, 0, 2)])


def pages(query):
    result, after = [], ""
    while after is not None:
        page = curl(f"/api/v1/sa-cache?{query}{after}")[2]
        result.append([(e["source"], e["group"], e["rp"], e["peer"]) for e in page["entries"]])
        after = page["next"] and f"&after={page['next']}"
    return result


def test_paging_gives_every_entry_once_in_order(rows):
    for query, sizes in (("", [1000, 1000, 501]), ("limit=10000", [2501]), ("limit=2501", [2501]),
                         ("limit=2500", [2500, 1])):
        result = pages(query)
        assert [len(page) for page in result] == sizes
        assert sum(result, []) == rows


def test_filters_take_an_address_or_a_prefix_and_combine(rows):
    columns = {"source": 0, "group": 1, "rp": 2, "peer": 3}
    for query in ("group=225.0.0.0", "group=225.0.128.0/18", "source=100.0.1.0/24",
                  "source=100.0.0.7", "rp=172.16.0.0%2F12", f"peer={A}", "peer=0.0.0.0",
                  f"group=225.0.64.9/18&source=100.0.1.0/24&peer={B}"):
        wanted = dict(part.split("=") for part in query.replace("%2F", "/").split("&"))
        expected = [row for row in rows if all(
            ip_address(row[columns[name]] or "0.0.0.0") in ip_network(value, strict=False)
            for name, value in wanted.items())]
        assert expected and sum(pages(f"{query}&limit=300"), []) == expected
    assert pages("group=226.0.0.0/8") == [[]]


@pytest.mark.quick
def test_a_bad_request_gets_a_problem_document(lab):
    Msdpd(lab, TCP, peers=[A])
    cache = "/api/v1/sa-cache?"
    for path, options, status, detail in (
        (cache + "grop=225.1.1.1", [], 400, "unknown parameter 'grop'; this route takes group,"),
        (cache + "%ff%fe=1", [], 400, "unknown parameter '??'"),
        (cache + "group=225.1.1", [], 400, "'group' must be an IPv4 address or prefix"),
        (cache + "rp=10.0.0.0/33", [], 400, "'rp' must be"),
        (cache + "group=225.1.1.1%00x", [], 400, "'group' must be"),
        (cache + "group", [], 400, "'group' needs a value"),
        (cache + "source=", [], 400, "'source' needs a value"),
        (cache + "limit=1&limit=2", [], 400, "'limit' is given twice"),
        (cache + "limit=0", [], 400, "from 1 to 10000"),
        (cache + "limit=10001", [], 400, "from 1 to 10000"),
        (cache + "limit=-1", [], 400, "from 1 to 10000"),
        (cache + "after=abc", [], 400, "'after' must be"),
        ("/api/v1/config?x=1", [], 400, "this route takes none"),
        ("/api/v1/peers/no!name", [], 400, "'no!name' is not an IPv4 address"),
        ("/api/v1/peers/nonsense", [], 400, "'nonsense' is not an IPv4 address"),
        ("/api/v1/peers/10.0.0.1", [], 404, "10.0.0.1 is not a peer"),
        ("/healthz%00x", [], 404, "there is no route"),
        ("/api/v1/../../etc/passwd", [], 404, "there is no route"),
        ("/api/v1/peers", ["-X", "DELETE"], 405, "does not take that method"),
        ("/api/v1/peers", ["-d", "x=1"], 405, "does not take that method"),
        ("/api/v1/sa-requests?group=225.1.1.1", ["-X", "POST"], 405, "only on the control socket"),
        ("/api/v1/peers", ["-H", "Host: rebound.example"], 403, "the Host must be"),
        ("/api/v1/peers", ["-H", "Host: 127.0.0.1.example"], 403, "the Host must be"),
    ):
        answer = curl(path, *options)
        assert answer[:2] == (status, "application/problem+json"), path
        assert answer[2]["status"] == status and answer[2]["title"]
        assert detail in answer[2]["detail"]


def test_connections_are_reused_and_idle_ones_block_no_one(lab):
    Msdpd(lab, TCP)
    for _ in range(100):
        lab.cleanup.enter_context(socket.create_connection(("127.0.0.1", 8639)))
    url = "http://localhost:8639/healthz"
    text = subprocess.check_output(["curl", "-sS", "--noproxy", "*", "-w", "%{num_connects}\n", url,
                                    url], text=True)
    assert text.split() == ['{"status":"ok"}', "1", '{"status":"ok"}', "0"]


@pytest.mark.threads
def test_a_reload_moves_the_api(lab):
    daemon = Msdpd(lab, TCP)
    moved = lab.path("moved.sock")
    daemon.reload(f"rest listen 0.0.0.0:8639\nrest allow-unauthenticated\ncontrol-socket {moved}")
    assert curl("/healthz", "-H", "Host: rp.example", base="http://127.0.0.9:8639")[0] == 200
    assert curl("/healthz", "--unix-socket", moved)[0] == 200
    assert not daemon.socket_path.exists()


@pytest.mark.threads
def test_an_sa_request_fetches_a_group_from_the_peer(lab):
    daemon = Msdpd(lab, f"ip msdp sa-request {A}", peers=[A])
    assert daemon.request("POST", "sa-requests?group=225.1.1.1")[0] == 409
    peer = Peer.connect(lab, A)
    assert daemon.request("POST", "sa-requests?group=10.1.1.1")[0] == 400
    assert daemon.request("POST", "sa-requests?group=225.1.1.1")[0] == 200
    assert peer.read() == b"\x02\x00\x08\x00\xe1\x01\x01\x01"
    peer.send(sa(A, [("192.0.2.1", "225.1.1.1")], kind=3))
    daemon.wait_for_sa_count(1)
    assert daemon.get("sa-cache")["entries"][0]["confirmed"] is False
