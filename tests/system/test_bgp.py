"""Peer-RPF by the routes of real BGP speakers, over BMP."""

import contextlib
import re
import socket
import subprocess
import threading

import pytest

from lab import ROOT, Msdpd, Peer, bmp, keepalive, sa, sources, wait_for
from lab.base import Process, reference, tool
from lab.frr import Frr
from lab.snmp import Snmpd

A, B = "127.0.0.1", "127.0.0.2"
LISTEN = "bmp listen 127.0.0.1:11019\n"


def documented(language):
    """The router's side, as docs/rpf.md gives it."""
    return re.search(rf"^```{language}\n(.*?)^```", (ROOT / "docs/rpf.md").read_text(),
                     re.M | re.S)[1]


def bgpd_config(asn, router_id, neighbours, networks, family="unicast"):
    """`neighbours` maps an address to its AS."""
    lines = [f"router bgp {asn}", f"bgp router-id {router_id}", "no bgp ebgp-requires-policy",
             "no bgp network import-check"]
    for address, remote in neighbours.items():
        lines += [f"neighbor {address} remote-as {remote}", f"neighbor {address} timers connect 1"]
    lines += [f"address-family ipv4 {family}", *(f"network {network}" for network in networks)]
    for address in neighbours:
        lines += [f"neighbor {address} activate", f"neighbor {address} next-hop-self"]
    return "\n".join(lines) + "\nexit-address-family\n"


def with_bmp(config):
    return config + documented("frr").split("\n", 1)[1]


def route_to(daemon, rp):
    return daemon.get(f"rpf/{rp}")["route"] or {}


def rules(daemon, rp):
    return [peer["rule"] for peer in daemon.get(f"rpf/{rp}")["peers"]]


@pytest.mark.waits(20)
@pytest.mark.once
def test_six_rps_in_three_ases_with_frr(lab):
    """3Com's example. Link n-m is 10.n.m.0/24, and RP n is 172.16.0.n."""
    asn = {1: 64501, 2: 64502, 3: 64502, 4: 64502, 5: 4200000003, 6: 4200000003}
    links = [(1, 2), (2, 3), (2, 4), (3, 4), (4, 5), (4, 6), (5, 6)]
    hosts = {n: lab.new_host() for n in asn}
    peers = {n: {} for n in asn}
    for n, m in links:
        lab.wire(hosts[n], f"10.{n}.{m}.{n}/24", hosts[m], f"10.{n}.{m}.{m}/24")
        peers[n][f"10.{n}.{m}.{m}"], peers[m][f"10.{n}.{m}.{n}"] = asn[m], asn[n]

    def config(n, sending):
        lines = [LISTEN, f"ip msdp originator-id 172.16.0.{n}"]
        for address, remote in peers[n].items():
            lines.append(f"ip msdp peer {address}")
            lines += [f"ip msdp mesh-group as2 {address}"] * (remote == asn[n] == 64502)
        lines += ["ip msdp default-peer 10.4.5.4"] * (n == 5)
        return "\n".join(lines + [f"ip msdp local-source 192.0.2.{n} 225.1.1.1"] * sending)

    rp = {n: Msdpd(lab, config(n, False), host=hosts[n]) for n in asn}
    frr = {n: Frr(lab, hosts[n], bgpd=with_bmp(bgpd_config(asn[n], f"172.16.0.{n}", peers[n],
                                                           [f"172.16.0.{n}/32"])))
           for n in asn}
    wait_for(lambda: all(route_to(rp[n], f"172.16.0.{m}").get("source") == "bgp"
                         for n in asn for m in asn if m != n), 90)
    for n in asn:
        wait_for(lambda: rp[n].get("stats")["established_peer_count"] == len(peers[n]))
    wait_for(lambda: rules(rp[6], "172.16.0.1") == ["next-as", "not-rpf-peer"])
    wait_for(lambda: rules(rp[6], "172.16.0.5") == ["not-rpf-peer", "bgp-advertiser"])
    assert rules(rp[1], "172.16.0.6") == ["only-peer"]
    assert rules(rp[2], "172.16.0.1") == ["next-as", "mesh-group", "mesh-group"]
    assert rules(rp[5], "172.16.0.1")[0] == "default-peer"
    assert route_to(rp[6], "172.16.0.1")["as_path"] == "64502 64501"

    for n in asn:
        rp[n].reload(config(n, True))
    for n in asn:
        rp[n].wait_for_sa_count(6)
        assert [e["origin_as"] for e in rp[n].get("sa-cache")["entries"]] == list(asn.values())
    wait_for(lambda: rp[6].get("rejected?rp=172.16.0.1&peer=10.5.6.5")["entries"])

    frr[6].command("bgpd", "configure", "router bgp", "neighbor 10.4.6.4 shutdown")
    wait_for(lambda: rules(rp[6], "172.16.0.1") == ["not-rpf-peer", "bgp-advertiser"])


@pytest.fixture
def upstream(lab):
    """An FRR in AS 64501 at 10.0.0.1, for a router in AS 64500 at 10.0.0.2."""
    host = lab.new_host()
    lab.wire(host, "10.0.0.1/24", lab.host, "10.0.0.2/24")
    neighbours = {"10.0.0.2": 64500}
    config = bgpd_config(64501, "10.0.0.1", neighbours, ["172.16.0.0/16"]) \
        + bgpd_config(64501, "10.0.0.1", neighbours, ["172.17.0.0/16"], "multicast")
    return Frr(lab, host, bgpd=config)


def check_router(daemon, upstream, view):
    expected = {"next_hops": ["10.0.0.1"], "advertiser": "10.0.0.1", "as_path": "64501"}
    wait_for(lambda: route_to(daemon, "172.16.0.1")
             == {"source": "bgp", "prefix": "172.16.0.0/16", **expected}, 60)
    wait_for(lambda: route_to(daemon, "172.17.0.1")
             == {"source": "multicast-bgp", "prefix": "172.17.0.0/16", **expected})
    feed, = daemon.get("stats")["bmp"]["feeds"]
    assert (feed["as"], feed["neighbor_count"], feed["unicast_view"]) == (64500, 1, view)
    assert (daemon.peer("10.0.0.1")["as"], daemon.peer("10.0.0.1")["bgp"]) == (64501, "external")

    upstream.command("bgpd", "configure", "router bgp", "no network 172.16.0.0/16")
    wait_for(lambda: not route_to(daemon, "172.16.0.1"))
    upstream.processes["bgpd"].stop()
    wait_for(lambda: not route_to(daemon, "172.17.0.1") and not daemon.peer("10.0.0.1")["bgp"])
    assert daemon.get("stats")["bmp"]["last_error"] is None and "malformed" not in daemon.log()


@pytest.mark.waits(10)
def test_frr_feeds_both_families_and_reconnects(lab, upstream):
    neighbours = {"10.0.0.1": 64501}
    config = bgpd_config(64500, "10.0.0.2", neighbours, [], "multicast")
    first = Msdpd(lab, LISTEN)
    Frr(lab, lab.host, bgpd=with_bmp(config))
    wait_for(lambda: route_to(first, "172.16.0.1").get("source") == "bgp", 60)
    first.stop()
    check_router(Msdpd(lab, LISTEN + "ip msdp peer 10.0.0.1"), upstream, "post-policy")


@pytest.mark.once
@pytest.mark.waits(10)
def test_frr_with_local_as_and_only_pre_policy_routes(lab, upstream):
    config = bgpd_config(64999, "10.0.0.2", {"10.0.0.1": 64501}, []) + """
        neighbor 10.0.0.1 local-as 64500
        address-family ipv4 unicast
        neighbor 10.0.0.1 soft-reconfiguration inbound
        exit-address-family
    """
    first = Msdpd(lab, LISTEN)
    Frr(lab, lab.host, bgpd=with_bmp(config).replace("post-policy", "pre-policy"))
    wait_for(lambda: route_to(first, "172.16.0.1").get("as_path") == "64501", 60)
    first.stop()
    # Only a table dump ends with an End-of-RIB for every view.
    daemon = Msdpd(lab, LISTEN)
    wait_for(lambda: route_to(daemon, "172.16.0.1").get("as_path") == "64501")
    assert daemon.get("stats")["bmp"]["feeds"][0]["unicast_view"] == "pre-policy"


@pytest.mark.waits(10)
def test_gobgp_feeds_its_loc_rib(lab, upstream):
    daemon = Msdpd(lab, LISTEN + "ip msdp peer 10.0.0.1")
    config = lab.write("gobgpd.toml", documented("toml") + """
        [global.config]
        as = 64500
        router-id = "10.0.0.2"
        [[neighbors]]
        [neighbors.config]
        neighbor-address = "10.0.0.1"
        peer-as = 64501
        [[neighbors.afi-safis]]
        [neighbors.afi-safis.config]
        afi-safi-name = "ipv4-unicast"
        [[neighbors.afi-safis]]
        [neighbors.afi-safis.config]
        afi-safi-name = "ipv4-multicast"
    """)
    Process(lab, "gobgpd", [tool("usr/bin/gobgpd"), "-f", config, "--pprof-disable",
                            "--api-hosts", "127.0.0.1:50051"])
    check_router(daemon, upstream, "loc-rib")


def feed_from(lab, address):
    return lab.cleanup.enter_context(
        socket.create_connection(("127.0.0.1", 11019), 30, (address, 0)))


@contextlib.contextmanager
def replayed(lab, daemon, stream):
    """Gives the feed's state once all of the stream is read, and closes the feed afterwards."""
    def feeds():
        return daemon.get("stats")["bmp"]["feeds"]
    with feed_from(lab, "127.0.0.7") as router:
        router.sendall(stream + bmp.initiation(b"end"))
        yield wait_for(lambda: [feed for feed in feeds() if feed["name"] == "end"])[0]
    wait_for(lambda: not feeds())


@pytest.mark.threads
def test_unconfigured_routers_and_malformed_feeds_are_closed_with_a_cause(lab):
    daemon = Msdpd(lab, LISTEN + "bmp router 127.0.0.7\nbmp router 127.0.0.8")
    assert feed_from(lab, "127.0.0.9").recv(1) == b""
    daemon.wait_for_log("bmp 127.0.0.9: refused")
    bad, good = feed_from(lab, "127.0.0.7"), feed_from(lab, "127.0.0.8")
    good.sendall(bmp.initiation())
    bad.sendall(bmp.initiation() + b"GET / HTTP/1.0\r\n")
    assert bad.recv(1) == b""
    daemon.wait_for_log("bmp 127.0.0.7: feed closed: this is not BMP version 3")
    wait_for(lambda: [(feed["router"], feed["name"], feed["in_use"]) for feed
                      in daemon.get("stats")["bmp"]["feeds"]] == [("127.0.0.8", "r1", True)])
    daemon.reload()
    assert good.recv(1) == b""
    assert subprocess.check_output(["ss", "-Hltn"]) == b""


def test_what_real_routers_send_gives_the_route_and_keeps_the_feed(lab):
    daemon = Msdpd(lab, LISTEN)
    for name in ("end-of-rib-for-every-view", "route-refresh", "empty-open", "own-as-in-loc-rib",
                 "peer-up-for-each-family", "bad-attribute-elsewhere", "labelled-unicast"):
        # The first byte is for the fuzz target.
        with replayed(lab, daemon, (ROOT / "tests/fuzz/corpus/bmp" / name).read_bytes()[1:]):
            route = route_to(daemon, "198.51.100.1")
            assert (route["next_hops"], route["as_path"]) == (["192.0.2.1"], "64501"), name
    daemon.wait_for_log("neighbor 192.0.2.2 in AS 64502: MULTI_EXIT_DISC is malformed")


@pytest.mark.parametrize("name, asn, view, rp, as_path", [
    ("pmacct-frr-peer-down", 4226809914, "loc-rib", "203.0.113.19", "64496 4226809875"),
    ("pmacct-iosxr-peer-down", 4226809946, "loc-rib", "203.0.113.19", "64496 4226809875"),
    ("netgauze-mixed-capabilities", 64496, "pre-policy", "203.0.113.19", "4226809875"),
])
@pytest.mark.once
def test_captured_feeds_have_nothing_malformed(lab, name, asn, view, rp, as_path):
    stream = reference(f"bmp/{name}.bmp").read_bytes()
    daemon = Msdpd(lab, LISTEN)
    with replayed(lab, daemon, stream) as feed:
        assert (feed["as"], feed["unicast_view"]) == (asn, view)
        assert route_to(daemon, rp)["as_path"] == as_path
    assert "malformed" not in daemon.log()


@pytest.mark.threads
def test_the_mib_shows_the_live_rpf_peer_and_failures(lab):
    snmpd = Snmpd(lab).start()
    daemon = Msdpd(lab, LISTEN + snmpd.line, peers=[A, B])
    a, b, feed = Peer.connect(lab, A), Peer.connect(lab, B), feed_from(lab, "127.0.0.7")
    feed.sendall(bmp.peer_up(A, 1, 9) + bmp.peer_up(B, 2, 9) + bmp.announce(A, [1, 5], b"\x08\xac"))
    wait_for(lambda: route_to(daemon, "172.16.0.1"))
    for peer in (a, b):
        peer.send(sa("172.16.0.1", sources(300)))
    column = ".6.1.5.225.0.0.0.100.0.0.0.172.16.0.1"
    wait_for(lambda: snmpd.get(f".5.1.4.{B}") == "Counter32: 2")
    wait_for(lambda: snmpd.get(column) == f"IpAddress: {A}")
    feed.sendall(bmp.announce(B, [2], b"\x08\xac"))
    wait_for(lambda: snmpd.get(column) == f"IpAddress: {B}")
    feed.close()
    wait_for(lambda: snmpd.get(column) == "IpAddress: 0.0.0.0")
    assert snmpd.get(f".5.1.4.{A}") == "Counter32: 0"


@pytest.mark.once
def test_a_million_prefixes_load_and_go_while_keepalives_go_out_on_time(lab):
    table = bmp.peer_up(B, 64501, 64500) + bmp.full_table(B, 64501, 1000000)
    daemon = Msdpd(lab, f"{LISTEN}ip msdp keepalive {A} 1 30", peers=[A])
    peer, feed = Peer.connect(lab, A), feed_from(lab, "127.0.0.7")
    threading.Thread(target=feed.sendall, args=[table]).start()

    def alive_and(condition):
        # Within the shortest hold time, but of the daemon's own time, since the host may be busy.
        before = daemon.processor_seconds()
        peer.send(keepalive())
        assert peer.read() == keepalive() and daemon.processor_seconds() - before < 3
        return condition(daemon.get("stats")["bmp"])
    wait_for(lambda: alive_and(
        lambda state: [feed["path_count"] for feed in state["feeds"]] == [1000000]), 120)
    assert route_to(daemon, "31.66.63.1")["as_path"] == "64501 3356 224999"
    assert daemon.get("stats")["bmp"]["table_bytes"] < 40 * 1000000
    feed.close()
    wait_for(lambda: alive_and(lambda state: state["table_bytes"] == 0))
