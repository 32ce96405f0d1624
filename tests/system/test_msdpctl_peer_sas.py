"""msdpctl on what each peer sent, in the network that docs/troubleshooting.md describes."""

import json
import re
import subprocess

import pytest

from lab import BUILD, ROOT, Msdpd, Peer, sa, wait_for
from lab.fake_api import serve

UP, DOWN, RP1, RP2, RP3 = "198.51.100.1", "203.0.113.1", "10.0.0.1", "10.0.0.2", "10.0.0.3"
HERE, GROUP = "203.0.113.100", "233.252.0.1"
CONFIG = f"""
    access-list 101 deny ip any 239.0.0.0 0.255.255.255
    access-list 101 permit ip any any
    access-list 102 deny ip host 192.0.2.1 any
    access-list 102 permit ip any any
    ip msdp sa-filter in {UP} list 101
    ip msdp sa-filter out {DOWN} list 102
    ip msdp monitor-group rps {RP1}
    ip msdp monitor-group rps {RP2}
    ip msdp monitor-group edge {RP3}
    ip msdp sa-rate-limit {RP1} 50
    ip msdp local-source 192.0.2.9 233.252.0.9
    group-name 233.252.0.9 Test feed
""" + "".join(f"ip msdp peer {peer} connect-source {HERE}\n" for peer in (UP, DOWN, RP1, RP2, RP3))


def start(lab):
    lab.host.ip(*(f"address add {address}/32 dev lo" for address in (UP, DOWN, RP1, RP2, HERE)))
    daemon = Msdpd(lab, CONFIG)
    observed = [("192.0.2.7", "233.252.0.7"), ("192.0.2.8", "233.252.0.7")]
    peers = {address: Peer.connect(lab, address, HERE) for address in (UP, DOWN, RP1, RP2)}
    peers[UP].send(sa(UP, [("192.0.2.1", GROUP), ("192.0.2.2", GROUP), ("192.0.2.1", "239.1.1.1")]))
    peers[RP1].send(sa(RP1, observed))
    peers[RP2].send(sa(RP1, observed[:1]))
    wait_for(lambda: daemon.get("stats")["counters"]["in_sas"] == 3)
    return daemon


def steady(text):
    text = re.sub(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ|\d\d:\d\d:\d\d", "T", text)
    return re.sub(r"\d+ seconds?", "T", text)


def check_walk_through(daemon):
    page = (ROOT / "docs/troubleshooting.md").read_text()
    samples = re.findall(r"(?ms)^\$ msdpctl (.*?)\n(.*?)^```", page)
    assert len(samples) == 5
    for words, output in samples:
        assert steady(daemon.ctl(words)) == steady(output)


def check_json(daemon):
    for words, path in (
            (f"show peer {UP} acc", f"peers/{UP}/received?accepted=true"),
            (f"show peer {UP} rejected-SAs", f"peers/{UP}/received?accepted=false"),
            (f"show ip msdp peer {DOWN} adv name test", f"peers/{DOWN}/advertised?name=test"),
            ("show compare rps all", "compare?monitor_group=rps&all=true"),
            (f"show compare {UP},{RP2} {GROUP}", f"compare?peers={UP},{RP2}&group={GROUP}"),
            (f"show compare {UP} {RP2} {GROUP}", f"compare?peers={UP},{RP2}&group={GROUP}"),
            (f"show compare {RP1}, {RP2} rp {RP1} all",
             f"compare?peers={RP1},{RP2}&rp={RP1}&all=true"),
            ("show monitor-groups", "monitor-groups")):
        assert json.loads(daemon.ctl(f"--json {words}")) == daemon.get(path)
    for question, verdict in (("feed", "known"), ("ip msdp why feed 192.0.2.1", "not-known"),
                              ("(192.0.2.1, 239.1.1.1)", "refused"),
                              ("192.0.2.1,239.1.1.1", "refused"),
                              (f"192.0.2.2 {GROUP} rp {UP}", "known")):
        words = question if "why" in question else f"why {question}"
        assert json.loads(daemon.ctl(f"--json {words}"))["verdict"] == verdict


def check_shell(daemon):
    typed = (f"sh ip msdp peer {UP} accepted-SAs\nsh ip msdp peer {DOWN} advertised-SAs\n"
             f"show peer {UP} ?\nshow compare ?\nip msdp why \"test feed\"\n"
             f"sh ip msdp peer {RP1}\n")
    output = subprocess.check_output([BUILD / "msdpctl", "-s", daemon.socket_path, "shell"],
                                     input=typed, text=True)
    assert re.findall(r"(?m)^([\d.]+) +([\d.]+) \(\?\)(?: RP: (.*))?$", output) == [
        (GROUP, "192.0.2.1", UP), (GROUP, "192.0.2.2", UP),
        ("233.252.0.9", "192.0.2.9", ""), (GROUP, "192.0.2.2", UP)]
    for words in ("not advertised: 3", "  rejected-sas\n", "  rps\n", "Verdict: known",
                  "Monitor groups: rps", "SA rate limit: 50"):
        assert words in output


def check_text(daemon):
    assert re.search("Monitor groups +rps\n(.*\n)* +SA rate limit +50 ",
                     daemon.ctl(f"show peer {RP1}"))
    assert daemon.ctl("show monitor-groups").split()[-4:] == ["rps", RP2, "established", "-"]
    assert f"{RP3} has no session" in daemon.ctl(f"show compare {DOWN},{RP3}")
    assert re.search(f"rps .* {RP2} +{RP1}\n", daemon.ctl("why 233.252.0.7"))
    for words, status, message in (
            (f"show peer {UP} a", 2, "ambiguous"), (f"show peer {UP} {DOWN}", 2, "not one of"),
            ("show peer 10.9.9.9 accepted-sas", 1, "is not a peer"),
            ("show compare a&b", 1, "no monitor group 'a&b'"),
            (f"show compare {UP}", 2, "two or more"), ("why 233.252.1", 2, "'233.252.1'"),
            (f"why {GROUP} peer {UP}", 2, "every peer"), ("why ff3e::1", 2, "IPv6")):
        assert message in daemon.ctl(words, status)


def test_the_commands_find_where_an_sa_stops(lab):
    daemon = start(lab)
    for check in (check_walk_through, check_json, check_shell, check_text):
        check(daemon)


@pytest.mark.once
def test_what_is_missing_is_said_and_the_daemons_text_stays_text(lab):
    text = "\x1b[2J\x9b" + "long " * 300 + "end"

    def answer(path):
        if path.startswith("why"):
            return 200, {"verdict": text, "title": text, "sentences": [text], "complete": False,
                         "copies": [{"list": text}], "alarms": [{"advice": text}]}
        if path.startswith("monitor-groups"):
            return 409, {"detail": text}
        return 200, {"entries": [{"missing_from": [UP] * 25}], "complete": "after" in path,
                     "next": None if "after" in path else "1"}
    ctl = serve(lab, answer)
    for words in (f"show peer {UP} accepted-sas", f"--format ios show peer {UP} rejected-sas",
                  "show rejected", "show compare rps", f"why {GROUP}"):
        assert "not complete" in ctl(words)[1].splitlines()[-1]
    assert json.loads(ctl("--json show compare rps")[1])["complete"] is False
    assert f"{UP} and 5 more" in ctl("show compare rps")[1]
    for words in (f"why {GROUP}", "show monitor-groups"):
        output = ctl(words)[1]
        assert "long end\n" in output and not set(output) & {"\x1b", "\x9b"}

    older = serve(lab, lambda path: (200, {}) if path in ("stats", "/healthz")
                  else (404, {"detail": f"there is no route {path}"}))
    for words in (f"show peer {UP} advertised-sas", "show compare rps", "show monitor-groups",
                  f"why {GROUP}"):
        status, output = older(words)
        assert status == 1 and "older than msdpctl" in output
