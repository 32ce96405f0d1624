"""The routes for what each peer sent and is sent, for comparing peers, and for the verdict."""

import csv
import io

import pytest

from lab import Msdpd, Peer, sa, sources, wait_for
from lab.frr import Frr

A, B, C, D = "127.0.0.1", "127.0.0.2", "127.0.0.3", "127.0.0.4"
SOURCE, GROUP, SCOPED = "192.0.2.1", "233.252.0.1", "239.1.1.1"
MANY = sources(600)


def listed(daemon, path, limit=7):
    """Every row, by way of small pages."""
    path += f"{'&' if '?' in path else '?'}limit={limit}"
    page = daemon.get(path)
    rows = page["entries"]
    while page["next"]:
        page = daemon.get(f"{path}&after={page['next']}")
        rows += page["entries"]
    return rows


def exported(daemon, path):
    connection = daemon.connect()
    connection.request("GET", f"/api/v1/{path}&format=csv&include=group_name")
    text = connection.getresponse().read().decode()
    connection.close()
    return list(csv.DictReader(io.StringIO(text)))


def picked(rows, *keys):
    return [tuple(row[key] for key in keys) for row in rows]


def check_received(daemon):
    path = f"peers/{A}/received"
    assert sorted(picked(listed(daemon, path, 250), "source", "group")) \
        == sorted([*MANY, (SOURCE, GROUP), (SOURCE, SCOPED)])
    assert picked(listed(daemon, f"{path}?accepted=false"), "group", "reason", "list", "sequence") \
        == [(SCOPED, "sa-filter", "101", 10)]
    assert picked(listed(daemon, f"{path}?name=prices"), "accepted", "reason", "group_name") \
        == [(True, "peer-is-rp", "=Prices")]
    assert listed(daemon, f"{path}?peer={B}") == []
    assert daemon.get(path)["complete"] is daemon.get("rejected")["complete"] is True
    assert picked(listed(daemon, "rejected", 1), "group", "peer") \
        == [(GROUP, B), (SCOPED, A), (SCOPED, B)]
    rows = exported(daemon, f"{path}/export?accepted=true")
    assert len(rows) == len(MANY) + 1 and rows[-1]["group_name"] == "'=Prices"


def check_advertised(daemon):
    path = f"peers/{B}/advertised"
    assert picked(listed(daemon, f"{path}?sent=false", 250), "reason", "list", "sequence") \
        == [("sa-filter", "102", None)] * len(MANY) + [("from-monitor-group", None, None)] * 2
    assert picked(listed(daemon, f"{path}?sent=true", 1), "group", "sent", "reason", "sequence") \
        == [(GROUP, True, None, 10)]
    assert sorted(picked(exported(daemon, f"{path}/export?group=225.0.0.0/8&sent=false"),
                         "source", "group")) == sorted(MANY)
    assert picked(listed(daemon, f"peers/{A}/advertised?group={GROUP}"), "reason") \
        == [("came-from-peer",)]
    assert picked(listed(daemon, f"peers/{C}/advertised?group={GROUP}"), "reason") \
        == [("monitor-group",)]


def check_compare(daemon):
    group, = daemon.get("monitor-groups")["monitor_groups"]
    assert (group["name"], picked(group["members"], "address", "state")) \
        == ("rps", [(C, "established"), (D, "established")])
    assert picked([daemon.peer(C)["settings"]], "monitor_groups", "sa_rate_limit") \
        == [(["rps"], 50)]
    difference = ("234.0.0.2", [C], [D])
    keys = "group", "announced_by", "missing_from"
    for query in ("monitor_group=rps", f"peers={D},{C},{D}"):
        assert picked(listed(daemon, f"compare?{query}"), *keys) == [difference]
        assert picked(listed(daemon, f"compare?{query}&all=true", 1), *keys) \
            == [("234.0.0.1", [C, D], []), difference]
    assert sorted(picked(listed(daemon, f"compare?peers={A},{B}", 250), "source", "group")) \
        == sorted(MANY)
    assert picked(exported(daemon, "compare/export?monitor_group=rps&all=true"), *keys) \
        == [("234.0.0.1", f"{C} {D}", ""), ("234.0.0.2", C, D)]


def check_why(daemon):
    why = daemon.get(f"why?group={GROUP}&source={SOURCE}")
    assert picked([why], "verdict", "tone", "title", "group_name", "complete", "truncated") \
        == [("known", "good", "Known: 1 entry", "=Prices", True, False)]
    assert picked(why["copies"], "peer", "accepted") == [(A, True), (B, False)]
    assert [row["to"] for row in why["advertised"] if row["sent"]] == [B]
    for question, subject, verdict in (
            (f"({SOURCE},%20{SCOPED})", (SCOPED, SOURCE, None), "refused"),
            (f"(*,{GROUP})", (GROUP, None, None), "known"),
            (f"{GROUP}+{A}", (GROUP, None, A), "known"),
            (f"{SOURCE}+{GROUP}+{B}", (GROUP, SOURCE, B), "not-known"),
            (SOURCE, (None, SOURCE, None), "partly-known"),
            ("225.0.0.0/8", ("225.0.0.0/8", None, None), "not-sent")):
        assert picked([daemon.get(f"why?q={question}")], "group", "source", "rp", "verdict") \
            == [(*subject, verdict)]
    assert picked(daemon.get("why?group=234.0.0.2")["differences"], "monitor_group",
                  "missing_from") == [("rps", [D])]


def check_errors(daemon):
    for path, status, words in (
            ("peers/10.9.9.9/received", 404, "is not a peer"),
            ("peers/10.9.9/advertised/export", 400, "not an IPv4 address"),
            (f"peers/{A}/received?accepted=yes", 400, "true or false"),
            (f"peers/{A}/advertised?after=1", 400, "'after'"),
            ("compare", 400, "either"),
            (f"compare?monitor_group=rps&peers={A},{B}", 400, "either"),
            ("compare?monitor_group=none", 404, "no monitor group 'none'"),
            (f"compare?peers={A},{A}", 400, "two or more"),
            (f"compare?peers={A},{B},", 400, "not an IPv4 address"),
            (f"compare?peers={A},10.9.9.9", 404, "10.9.9.9 is not a peer"),
            ("compare?monitor_group=rps&limit=0", 400, "'limit'"),
            ("compare/export?monitor_group=rps&format=xml", 400, "'format'"),
            ("why", 400, "give any of"),
            (f"why?group={SOURCE}&source={GROUP}", 400, "must be multicast"),
            (f"why?source={GROUP}", 400, "cannot be multicast"),
            (f"why?q={GROUP}+{SCOPED}", 400, "not a group, a source or an RP"),
            ("why?q=*", 400, "not a group, a source or an RP")):
        answer = daemon.request("GET", path)
        assert answer[0] == status and words in answer[1]["detail"], (path, answer)


def test_the_routes_tell_what_each_peer_sent_and_is_sent(lab):
    daemon = Msdpd(lab, f"""
        access-list 101 deny ip any 239.0.0.0 0.255.255.255
        access-list 101 permit ip any any
        access-list 102 permit ip any host {GROUP}
        ip msdp sa-filter in {A} list 101
        ip msdp sa-filter out {B} list 102
        ip msdp monitor-group rps {C}
        ip msdp monitor-group rps {D}
        ip msdp sa-rate-limit {C} 50
        group-name {GROUP} =Prices""", peers=[A, B, C, D])
    both = [(SOURCE, GROUP), (SOURCE, SCOPED)]
    observed = [(SOURCE, "234.0.0.1"), (SOURCE, "234.0.0.2")]
    messages = {A: sa(A, MANY + both), B: sa(A, both), C: sa("10.0.0.1", observed),
                D: sa("10.0.0.1", observed[:1])}
    for address, message in messages.items():
        Peer.connect(lab, address).send(message)
    wait_for(lambda: [peer["counters"]["in_sas"] for peer in daemon.get("peers")["peers"]]
             == [3, 1, 1, 1])
    for check in (check_received, check_advertised, check_compare, check_why, check_errors):
        check(daemon)
    assert daemon.get("config/file") == {"path": str(daemon.config_path)}


def test_members_that_cannot_be_heard_and_the_rule_of_a_guide_are_named(lab):
    lost = "lost.test"
    members = "".join(f"ip msdp monitor-group rps {member}\n" for member in (C, D, lost))
    daemon = Msdpd(lab, f"ip msdp rpf cisco\n{members}", peers=[A, B, C, D, lost],
                   files={"/etc/nsswitch.conf": lab.write("nsswitch", "hosts: files\n")})
    for address, groups in ((A, [GROUP]), (B, [GROUP, SCOPED]), (C, [GROUP])):
        Peer.connect(lab, address).send(sa(A, [(SOURCE, group) for group in groups]))
    wait_for(lambda: all(daemon.peer(address)["counters"]["in_sas"] for address in (A, B, C)))

    why = daemon.get(f"why?group={GROUP}")
    assert picked(why["copies"], "peer", "guide_rule") \
        == [(A, "Cisco exemption for the RP"), (B, "Cisco rule 3"), (C, None)]
    assert why["sentences"][0].endswith("under Cisco exemption for the RP.")
    assert f"A member without a session may have it all the same: {D}." in why["sentences"]
    assert "It fails Cisco rule 3." in daemon.get(f"why?group={SCOPED}")["sentences"]

    assert picked(daemon.get("compare?monitor_group=rps")["peers"], "address", "state") \
        == [(C, "established"), (D, "listen"), (lost, "inactive")]
    assert daemon.get(f"peers/{lost}/received")["entries"] == []
    for path in (f"peers/{lost}/advertised", f"peers/{lost}/advertised/export",
                 f"compare?peers={A},{lost}", f"timeline?peer={lost}"):
        status, problem = daemon.request("GET", path)
        assert status == 409 and f"{lost} has no address" in problem["detail"], path


def start_rp(lab, number):
    """An FRR RP with two peers: the observer, and the RP of another domain, which is returned."""
    router, domain = lab.new_host(), lab.new_host()
    lab.wire(domain, f"10.0.{number}.1/24", router, f"10.0.{number}.2/24")
    lab.wire(lab.host, f"10.1.{number}.1/24", router, f"10.1.{number}.2/24")
    frr = Frr(lab, router, pimd=f"ip msdp peer 10.0.{number}.1 source 10.0.{number}.2\n"
                                f"ip msdp peer 10.1.{number}.1 source 10.1.{number}.2\n")
    wait_for(lambda: [peer["state"] for peer in frr.show("pimd", "ip msdp peer").values()]
             == ["listen"] * 2)
    with domain.entered():
        return frr, Peer.connect(lab, f"10.0.{number}.1", to=f"10.0.{number}.2")


@pytest.mark.once
@pytest.mark.waits(10)
def test_an_observer_finds_the_frr_rp_that_lacks_a_source(lab):
    rps = {number: start_rp(lab, number) for number in (1, 2, 3)}
    members = [f"10.1.{number}.2" for number in rps]
    observer = Msdpd(lab, "alarm peers-disagree for 2\n" + "".join(
        f"ip msdp peer {member}\nip msdp monitor-group rps {member}\n" for member in members))
    for member in members:
        observer.wait_for_state(member, "established")
    everywhere, lacked = (SOURCE, GROUP), ("192.0.2.2", GROUP)

    def announce_and_read_alarms():
        for number, (_, upstream) in rps.items():
            upstream.send(sa(f"10.0.{number}.1", [everywhere] + [lacked] * (number != 3)))
        return observer.get("alarms")["alarms"]

    alarm, = wait_for(announce_and_read_alarms)
    assert (alarm["type"], alarm["peer"]) == ("peers-disagree", members[2])
    assert picked(observer.get("compare?monitor_group=rps")["entries"], "source", "group",
                  "announced_by", "missing_from") == [(*lacked, members[:2], members[2:])]
    why = observer.get(f"why?group={GROUP}")
    assert (why["verdict"], why["alarms"][0]["id"]) == ("peers-disagree", alarm["id"])

    assert list(rps[3][0].show("pimd", "ip msdp sa")[GROUP]) == [SOURCE]
    assert observer.get("stats")["counters"]["out_sas"] == 0
    for number, (frr, _) in rps.items():
        assert frr.show("pimd", f"ip msdp peer 10.1.{number}.1")[f"10.1.{number}.1"]["saRcvd"] == 0

    rps[3][1].send(sa("10.0.3.1", [lacked]))
    wait_for(lambda: observer.get("compare?monitor_group=rps")["entries"] == [])
