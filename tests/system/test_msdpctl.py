"""msdpctl against a live daemon."""

import json
import os
import re
import socket
import subprocess

import pytest

from lab import BUILD, ROOT, US, Msdpd, Peer, keepalive, sa, sources, wait_for
from lab.access import GUARDED, TOKEN, make_certificate, tls_lines

A, B = "127.0.0.1", "127.0.0.2"
CONFIG = f"""
    rest listen 127.0.0.1:8639
    ip msdp peer {A} remote-as 64512
    ip msdp description {A} customer a
    ip msdp sa-filter in {A} list 100 rp-route-map rps
    ip msdp sa-filter out {A}
    ip msdp sa-limit {A} 20000
    ip msdp sa-request {A}
    access-list 100 deny ip any host 239.9.9.9
    access-list 100 permit ip any any
    route-map rps permit 10
    ip msdp local-source 192.0.2.9 233.252.0.9
"""


@pytest.fixture
def site(lab):
    daemon = Msdpd(lab, CONFIG, peers=[A, B])
    peer = Peer.connect(lab, A)
    peer.send(sa(A, [("192.0.2.1", f"239.1.1.{n}") for n in (1, 2)] + [("192.0.2.1", "239.9.9.9")]))
    daemon.wait_for_sa_count(3)
    return daemon, peer


def rows(text):
    """The words of each line, with times as T."""
    return [["T" if word.count(":") == 2 else word for word in line.split()]
            for line in text.splitlines()]


@pytest.mark.quick
def test_the_show_commands_have_the_facts(site):
    ctl = site[0].ctl
    assert rows(ctl("show summary"))[1:] == [
        [A, "64512", "established", "T", "0", "2", "customer", "a"],
        [B, "-", "listen", "T", "0", "0", "-"]]
    assert rows(ctl("show sa-cache"))[1:] == [
        ["192.0.2.9", "233.252.0.9", US, "-", "T", "-", "no", "local"],
        *(["192.0.2.1", f"239.1.1.{n}", A, "64512", "T", "T", "no", A] for n in (1, 2)),
        ["3", "entries"]]
    assert [row for row in rows(ctl("show count")) if row and row[0] not in ("Peer", "Origin")] == [
        [A, "2", "1", "2"], ["local", "1", "1", "1"], ["64512", "2", "1", "2"],
        ["-", "1", "1", "1"], ["Total", "entries:", "3"]]
    assert rows(ctl("show rejected"))[1] == ["192.0.2.1", "239.9.9.9", A, A, "1", "T", "sa-filter"]
    assert rows(ctl(f"show rpf {A}"))[-2:] == [
        [A, "established", "64512", "-", "yes", "peer-is-rp"],
        [B, "listen", "-", "-", "no", "no-route"]]
    assert rows(ctl("show lists"))[1] == "access-list 100 10 1 deny ip any host 239.9.9.9".split()
    assert rows(ctl("show local-sources"))[1] == ["192.0.2.9", "233.252.0.9", "yes", "T", "config"]
    assert ctl("show config") == subprocess.check_output(
        [BUILD / "msdpd", "-nv", "-f", site[0].config_path], text=True)

    peer = " ".join(ctl(f"show peer {A}").split())
    for fact in (f"Peer {A}, AS 64512 (configured)", "established for 00:", "0 resets",
                 f"connect-source {US}", "SA filter in list 100 rp-route-map rps",
                 "SA filter out denies all", "SA-Request filter none", "TTL threshold 1",
                 "SAs learned 2 (limit 20000)", "TCP MD5 no", "0 bytes in, 0 entries out",
                 "Counters since 2", "Messages 1 1", "filtered 1 1", "rate-limited 0"):
        assert fact in peer
    assert ctl("show peer").count("Counters") == 2


def test_filters_select_and_json_pages_are_joined(site):
    daemon, peer = site
    peer.send(sa(A, sources(12000)))
    daemon.wait_for_sa_count(12003)
    for words, count in (("", 12003), ("239.1.1.1", 1), ("192.0.2.1", 2), ("239.0.0.0/8", 2),
                         ("64512", 12002), ("192.0.2.0/24 64512", 2), (f"rp {US}", 1),
                         (f"peer {B}", 0)):
        assert len(json.loads(daemon.ctl(f"--json show sa-cache {words}"))["entries"]) == count
    assert json.loads(daemon.ctl("show count 64512 --json"))["ases"] == [
        {"as": 64512, "sa_count": 12002, "source_count": 12001, "group_count": 12002}]
    assert json.loads(daemon.ctl(f"--json show peer {A}"))["sa_count"] == 12002


def test_words_may_be_shortened_and_slips_are_explained(site):
    ctl = site[0].ctl
    assert rows(ctl("sh su")) == rows(ctl("SHOW ip msdp summary")) == rows(ctl("show summary"))
    for words, status, message in (
        ("show s", 2, "'s' is ambiguous; it could be one of: summary, sa-cache"),
        (f"sh {A}", 2, "is not one of: summary, peer"),
        ("clear", 2, "go on with one of: peer, statistics, sa-cache"),
        ("shutdown", 2, "usage: msdpctl shutdown PEER"),
        ("clear sa-cache 239.1.1", 2, "neither an IPv4 address nor a known name"),
        ("clear sa-cache 239.1.1.1 239.1.1.2", 2, "the group is given twice"),
        ("clear sa-cache rp", 2, "'rp' needs a value"),
        ("clear peer 0.0.0.0", 1, "0.0.0.0 cannot be the peer"),
        ("clear peer 10.0.0.1", 1, "10.0.0.1 is not a peer"),
        ("show peer nobody", 1, "nobody is not a peer"),
        ("source add 239.1.1.1 192.0.2.1", 1, "239.1.1.1 cannot be the source"),
        ("source del 192.0.2.9 233.252.0.9", 1, "is in the configuration file"),
    ):
        assert message in ctl(words, status)
    assert site[0].get("stats")["sa_count"] == 3 and site[0].peer(A)["state"] == "established"


def test_a_url_serves_show_and_refuses_commands(lab, site):
    def run(*words):
        return subprocess.run([BUILD / "msdpctl", *words], capture_output=True, text=True)
    assert "customer a" in run("-u", "http://127.0.0.1:8639/", "show", "summary").stdout
    assert "only on the control socket" in run("-u", "127.0.0.1:8639", "clear", "peer").stderr
    missing = run("-s", lab.path("none"), "show", "summary")
    assert missing.returncode == 1 and "No such file" in missing.stderr


def run_with_token(token, *words):
    result = subprocess.run([BUILD / "msdpctl", *words], text=True, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, env={**os.environ, "MSDPD_TOKEN": token})
    assert TOKEN not in result.stdout and "Sanitizer" not in result.stdout
    return result.returncode, result.stdout


def test_the_token_comes_from_the_environment_and_a_refusal_is_explained(lab):
    Msdpd(lab, GUARDED, peers=[A])
    for token, words, status, message in (
        (TOKEN, "show summary", 0, "listen"), (TOKEN, "check", 2, "0 of 1 peers up"),
        ("", "show summary", 1, "put its 'rest token' in MSDPD_TOKEN"),
        (TOKEN + "x", "show summary", 1, "the token in MSDPD_TOKEN is not"),
        (TOKEN + "\r\nX: y", "show summary", 2, "holds a line break"),
        ("", "check", 3, "MSDP UNKNOWN - msdpd needs a token"),
    ):
        found, output = run_with_token(token, "-u", "127.0.0.1:8639", *words.split())
        assert found == status and message in output, output


def test_https_trusts_the_named_certificate_alone(lab):
    (ours, key), (other, _) = make_certificate(lab), make_certificate(lab)
    Msdpd(lab, tls_lines(ours, key), peers=[A])
    for options, status, message in (
        (f"-u https://127.0.0.1:8639 --cacert {ours}", 0, "listen"),
        (f"-u https://127.0.0.1:8639 --cacert {other}", 1, "certificate"),
        (f"-u https://localhost:8639 --cacert {ours}", 1, "localhost'"),
        (f"-u https://127.0.0.1:8639 --cacert {ours}.none", 1, f"{ours}.none"),
        ("-u https://127.0.0.1:8639", 1, "--cacert FILE names the certificate"),
        ("-u http://127.0.0.1:8639", 1, "use https://"),
        (f"-u 127.0.0.1:8639 --cacert {ours}", 2, "needs -u with an https:// URL"),
    ):
        found, output = run_with_token(TOKEN, *options.split(), "show", "summary")
        assert found == status and message in output, output
        assert run_with_token(TOKEN, *options.split(), "check")[0] == (3 if status else 2)


@pytest.mark.threads
def test_the_actions_take_effect(lab, site):
    daemon, peer = site
    other = Peer.connect(lab, B)
    other.read_entries(3)
    assert daemon.ctl("source add 192.0.2.7 233.252.0.7") == "announcing (192.0.2.7, 233.252.0.7)\n"
    assert other.read_entries(1) == [("192.0.2.7", "233.252.0.7", US)]
    daemon.ctl("source del 192.0.2.7 233.252.0.7")
    assert daemon.ctl("clear sa-cache 239.1.1.1") == "removed 1 of 3 entries\n"

    daemon.ctl("request 239.5.5.5")
    assert peer.read_kind(2)[4:] == bytes([239, 5, 5, 5])

    assert "always logged" in daemon.ctl("debug ip msdp resets")
    daemon.ctl(f"debug {A}")
    other.send(keepalive())
    peer.send(keepalive())
    daemon.wait_for_log(f"debug: peer {A}: KeepAlive")
    daemon.ctl("no debug")
    assert f"debug: peer {B}" not in daemon.log() and not daemon.peer(A)["settings"]["debug"]

    daemon.ctl(f"clear peer {A}")
    assert peer.read() is None and daemon.peer(A)["counters"]["in_sas"] == 0
    for address in (A, B):
        daemon.ctl(f"shutdown {address}")
    other.wait_until_closed()
    daemon.ctl(f"no shutdown {B}")
    Peer.connect(lab, B)


@pytest.mark.threads
def test_reload_tells_the_client_why_it_failed_and_changes_nothing(lab, site):
    daemon = site[0]
    before = daemon.ctl("show config")
    daemon.write_config(CONFIG + f"ip msdp sa-filter in {B} list nowhere", [A, B])
    assert ":13: the access list nowhere is not defined" in daemon.ctl("reload", 1)
    with socket.create_server((US, 6390)):
        daemon.write_config("ip msdp port 6390", [A])
        assert f":1: cannot listen on {US}:6390" in daemon.ctl("reload", 1)
        daemon.write_config(f"control-socket {lab.directory}/new\nrest listen 127.0.0.1:8640\n"
                            f"bmp listen {US}:6390", [A])
        assert ":3: cannot listen for BMP" in daemon.ctl("reload", 1)
    assert not (lab.directory / "new").exists()
    socket.create_connection(("127.0.0.1", 8639)).close()
    assert daemon.ctl("show config") == before and daemon.peer(A)["last_reset"] is None

    moved = lab.path("moved.sock")
    daemon.write_config(f"ip msdp sa-hold-time 10\ncontrol-socket {moved}", [A])
    answer = daemon.ctl("reload")
    assert ":1: warning: with an SA hold time" in answer and "reloaded" in answer
    daemon.socket_path = moved
    assert "sa-hold-time 10" in daemon.ctl("show config")


def test_traceroute_crosses_real_daemons(lab):
    def speaker(n, neighbours, more=""):
        return Msdpd(lab, more + "".join(
            f"ip msdp peer 127.0.1.{m} connect-source 127.0.1.{n}\n" for m in neighbours))
    end, middle = speaker(3, [2]), speaker(2, [1, 3])
    speaker(1, [2], "ip msdp local-source 192.0.2.1 233.252.0.1\n")
    end.wait_for_sa_count(1)
    assert rows(end.ctl("traceroute 192.0.2.1 233.252.0.1 127.0.1.1"))[1:] == [
        ["127.0.1.3", "no", "0", "min", "0", "no-error"],
        ["127.0.1.2", "no", "0", "min", "0", "no-error"],
        ["127.0.1.1", "yes", "0", "min", "0", "hit-src-rp"]]
    lost = json.loads(end.ctl("--json trace 192.0.2.1 233.252.0.1 10.9.9.9", 1))
    assert [hop["result"] for hop in lost["hops"]] == ["no-error", "no-neighbor"]
    wait_for(lambda: middle.get("stats")["counters"]["out_traceroutes"] == 3)


def test_bash_completes_words_and_peers(site):
    def complete(*words):
        script = f"""source {ROOT}/agent/client/completion/msdpctl
            COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _msdpctl; echo "${{COMPREPLY[*]}}" """
        return subprocess.check_output(["bash", "-c", script, "bash", BUILD / "msdpctl", "-s",
                                        site[0].socket_path, *words], text=True).split()
    assert complete("re") == ["request", "reload"]
    assert complete("sh", "r") == ["rpf", "rejected", "receivers"]
    assert complete("--json", "no", "shut", "") == [A, B]
    assert complete("--j") == ["--json"]
    assert complete("import", "--from", "ios-x") == ["ios-xe", "ios-xr"]
    assert complete("import", "--vrf", "a", f"{ROOT}/READ") == [f"{ROOT}/README.md"]
    assert complete("check", "") == ["down", "entries", "usage", "uptime", "alarms", A, B]
    assert complete("check", A, "down", "0", "1", "u") == ["usage", "uptime"]
    assert complete("check", "down", "0", "") == []
    assert complete("bogus", "") == []
    assert complete("help", "clear", "s") == ["statistics", "sa-cache"]


def test_an_ipv6_url_works(lab):
    Msdpd(lab, "rest listen [::1]:8639", peers=[A])
    for url in ("http://[::1]:8639", "[::1]:8639/"):
        assert "listen" in run_with_token("", "-u", url, "show", "summary")[1]
    assert "http://[2001:db8::1]:8639" in run_with_token("", "-u", "::1", "show", "summary")[1]


@pytest.mark.once
def test_each_command_has_a_help_text_that_needs_no_daemon():
    def run(*words):
        return subprocess.check_output([BUILD / "msdpctl", *words], text=True)
    overview = run("help")
    assert overview == run("--help")
    usages = re.findall(r"(?m)^  ([a-z].{34}) ", overview)
    texts = set()
    for usage in map(str.strip, usages):
        words = [word for word in usage.split() if word.islower()]
        output = run("help", *words)
        assert output == run(*words, "--help")
        title, text, *_ = output.split("\n\n")
        assert title == f"usage: msdpctl {usage}" and re.fullmatch(r"(?s)[A-Z].{40,}\.\n?", text)
        assert max(map(len, text.splitlines())) < 80
        texts.add(text)
    assert len(texts) == len(usages) >= 26
    assert [line.split()[1] for line in run("help", "clear").splitlines()] == [
        "peer", "statistics", "sa-cache"]


@pytest.mark.threads
def test_the_lists_are_whole_or_in_pages_that_outlast_a_reload(lab):
    def lines(sequences):
        return "route-map a&b permit 0\n" + "".join(
            f"ip prefix-list p seq {n} permit 10.0.0.0/8\n" for n in sequences)

    def keys(answer):
        return [(rule["list"], rule["sequence"]) for rule in answer["entries"]]

    daemon = Msdpd(lab, lines(range(1, 10002)))
    whole = daemon.get("lists")
    assert keys(whole) == [*(("p", n) for n in range(1, 10002)), ("a&b", 0)] and not whole["next"]
    assert json.loads(daemon.ctl("--json show lists")) == whole
    after = daemon.get("lists?limit=3")["next"]
    assert len(daemon.get(f"lists?after={after}")["entries"]) == 1000
    daemon.reload(lines([4, 5]) + "access-list 1 permit any")
    page = daemon.get(f"lists?limit=3&after={after}")
    assert keys(page) == [("p", 4), ("p", 5), ("a&b", 0)] and page["next"] is None
    for query in ("limit=0", "after=1", f"after={after}0", f"after={after}00",
                  f"after=9{after[1:]}", f"after={after}{'61' * 64}"):
        assert daemon.request("GET", f"lists?{query}")[0] == 400, query
