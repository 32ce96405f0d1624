"""Reading the daemon, by any route, changes nothing in it."""

import json

import pytest
from lab import ROOT, Msdpd, Peer, sa, wait_for
from lab.snmp import MSDP, Snmpd

A, B, C = "127.0.0.1", "127.0.0.2", "127.0.0.3"
RP, OTHER_RP = "10.1.1.1", "10.2.2.2"
ENTRY = ("192.0.2.1", "233.252.0.1")
# Nothing here is periodic, so no count moves by itself.
CONFIG = f"""
    ip msdp default-peer {A} prefix-list rps
    ip prefix-list rps permit 10.0.0.0/8
    ip msdp sa-filter in {A} list 100 rp-route-map m
    ip msdp sa-filter out {B} list 100
    ip msdp keepalive {A} 600 900
    ip msdp keepalive {B} 600 900
    access-list 100 permit ip any any log
    route-map m permit 10
     match ip address prefix-list rps
    ip msdp shutdown {C}
    watch feed group {ENTRY[1]} overdue 900
    group-name {ENTRY[1]} Feed
"""
TRACEROUTES = "/api/v1/traceroutes"
STREAMS = ("/api/v1/events", "/api/v1/log")
QUERIES = {"/api/v1/counts": ["?by=as", "?by=peer", "?by=rp", "?by=group", "?by=source"],
           "/api/v1/sa-cache": ["", "?name=feed"], TRACEROUTES: ["?id=1"],
           "/api/v1/compare": [f"?peers={A},{B}"], "/api/v1/compare/export": [f"?peers={A},{B}"],
           "/api/v1/timeline": [f"?group={ENTRY[1]}", "?watch=feed"],
           "/api/v1/why": [f"?group={ENTRY[1]}", f"?q={OTHER_RP}"]}
SHOWS = ["summary", "peer", "sa-cache", "count", f"rpf {OTHER_RP}", "rejected", "local-sources",
         "receivers", "pim", "lists", "config"]


def state_of(daemon):
    stats = daemon.get("stats")
    return {"lists": daemon.get("lists"), "routes": stats["routes"], "counters": stats["counters"],
            "peers": [peer["counters"] for peer in daemon.get("peers")["peers"]],
            "history": daemon.get("history"), "cache": daemon.cache(),
            "refusals": [entry["count"] for entry in daemon.get("rejected")["entries"]],
            "log": daemon.log()}


def get_every_route(daemon):
    paths = json.loads((ROOT / "rest/openapi.json").read_text())["paths"]
    routes = [path + query for path, methods in paths.items() if "get" in methods
              for query in QUERIES.get(path, [""])]
    routes.append(f"/api/v1/peers/{B}/advertised")  # B has the outbound filter.
    assert len(routes) >= 20
    for route in routes:
        connection = daemon.connect()
        connection.request("GET", route.format(address=A, rp="10.3.3.3"))
        answer = connection.getresponse()
        assert answer.status == (404 if route.startswith(TRACEROUTES) else 200), route
        if route not in STREAMS:
            answer.read()
        connection.close()


@pytest.mark.once
def test_no_get_show_or_walk_changes_a_count_or_the_log(lab):
    snmpd = Snmpd(lab).start()
    daemon = Msdpd(lab, CONFIG + snmpd.line, peers=[A, B, C])
    upstream = Peer.connect(lab, A)
    upstream.send(sa(RP, [ENTRY]))
    daemon.wait_for_sa_count(1)
    # A new session makes the decision for the cached RP stale, so that a reader needs a new one.
    downstream = Peer.connect(lab, B)
    downstream.read_entries(1)
    wait_for(lambda: RP in snmpd.run("snmpwalk", MSDP).stdout)
    daemon.reload(CONFIG + snmpd.line, peers=[A, B, C])

    lookups = daemon.get("stats")["routes"]["lookups"]
    before = state_of(daemon)
    get_every_route(daemon)
    for words in SHOWS:
        daemon.ctl(f"show {words}")
    assert RP in snmpd.run("snmpbulkwalk", MSDP).stdout
    assert state_of(daemon) == before

    # Nor has the reading of this RP used up the look-up that its first SA counts.
    upstream.send(sa(OTHER_RP, [ENTRY]))
    daemon.wait_for_sa_count(2)
    assert daemon.get("stats")["routes"]["lookups"] == lookups + 1
