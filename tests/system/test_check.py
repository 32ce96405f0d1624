"""`msdpctl check`, as Nagios sees it."""

import re
import signal
import subprocess

import pytest

from lab import BUILD, Msdpd, Peer, sa, sources

A, B, C = "127.0.0.1", "127.0.0.2", "127.0.0.3"
STATES = ["OK", "WARNING", "CRITICAL", "UNKNOWN"]
DATUM = r"[a-z]+=\d+[%s]?;[-@~:\d]*;[-@~:\d]*;0"
CONFIG = f"""
    ip msdp description {B} spare | forged=1
    ip msdp sa-limit {A} 100
    ip msdp sa-limit {B} 0
    ip msdp global-sa-limit 200
    ip msdp shutdown {C}
    ip msdp local-source 192.0.2.9 233.252.0.9
"""


def run(*words):
    """The state, the text and the performance data, which must have a plugin's form."""
    result = subprocess.run([BUILD / "msdpctl", *words], capture_output=True, text=True)
    match = re.fullmatch(rf"MSDP (\w+) - ([^|\n]+)(?: \| ({DATUM}(?: {DATUM})*))?\n", result.stdout)
    assert match and match[1] == STATES[result.returncode], result
    assert "Sanitizer" not in result.stderr
    return match[1], re.sub(r"\d\d:\d\d:\d\d", "T", match[2]), match[3]


def check(daemon, words=""):
    return run("-s", daemon.socket_path, "check", *words.split())


@pytest.fixture
def daemon(lab):
    return Msdpd(lab, CONFIG, peers=[A, B, C])


def test_some_peers_down_warn_and_all_are_critical(lab, daemon):
    assert check(daemon)[0] == "CRITICAL"
    Peer.connect(lab, A)
    assert check(daemon)[:2] == ("WARNING", "1 of 2 peers up, 1 shut down, 1 entries. "
                                            f"down: {B} (spare   forged=1) is down for T")
    assert [check(daemon, words)[0] for words in (A, B, C, "down 1 1", "down 0 0")] == [
        "OK", "CRITICAL", "OK", "OK", "CRITICAL"]
    peer = Peer.connect(lab, B)
    state, text, data = check(daemon)
    assert (state, text) == ("OK", "2 of 2 peers up, 1 shut down, 1 entries")
    assert re.fullmatch(
        r"established=2;;;0 down=0;0;1;0 entries=1;;;0 usage=0%;89;99;0 uptime=\d+s;;;0", data)
    peer.send(b"\1\0\2")
    peer.wait_until_closed()
    assert check(daemon)[1].endswith("is down for T after bad-tlv")


def test_a_speaker_that_is_shut_down_is_ok(lab):
    daemon = Msdpd(lab, "ip msdp shutdown", peers=[A, B])
    assert check(daemon, "uptime 60: 30:")[:2] == ("OK", "0 of 0 peers up, 2 shut down, 0 entries")


def test_the_line_stays_short_with_many_peers_down(lab):
    peers = [f"127.0.0.{n}" for n in range(1, 60)]
    config = "".join(f"ip msdp description {peer} {'é' * 127}\n" for peer in peers)
    _, text, data = check(Msdpd(lab, config, peers))
    assert text.count("is down") == 3 and text.endswith("and more") and "down=59;0;58" in data


def test_the_fullest_limit_warns_from_90_percent_and_is_critical_when_reached(lab, daemon):
    peer = Peer.connect(lab, A)
    Peer.connect(lab, B)
    for count, state in ((89, "OK"), (90, "WARNING"), (99, "WARNING"), (100, "CRITICAL")):
        peer.send(sa(A, sources(count)))
        daemon.wait_for_sa_count(count + 1)
        assert check(daemon)[0] == check(daemon, A)[0] == state
    assert check(daemon)[1].endswith(f"usage: {A} has 100 entries and its sa-limit is 100")
    assert check(daemon, "usage 100 100")[0] == check(daemon, B)[0] == "OK"
    daemon.reload(CONFIG.replace(f"{A} 100", f"{A} 900").replace("200", "105"), [A, B, C])
    state, text, data = check(daemon)
    assert state == "WARNING" and "usage=95%" in data
    assert text.endswith("the cache has 100 entries and its global-sa-limit is 105")


def test_thresholds_are_nagios_ranges(lab, daemon):
    Peer.connect(lab, A).send(sa(A, sources(10)))
    daemon.wait_for_sa_count(11)
    for ranges, state in (("10 10", "OK"), ("9 10", "WARNING"), ("20 9", "CRITICAL"),
                          ("10: 10:", "OK"), ("11: 10:", "WARNING"), ("5:9 5:15", "WARNING"),
                          ("~:9 ~:10", "WARNING"), ("@10:10 @11:20", "WARNING"),
                          ("@9 @10", "CRITICAL")):
        found, _, data = check(daemon, f"{A} entries {ranges}")
        assert found == state and f"entries=10;{ranges.replace(' ', ';')};0" in data, ranges
    state, text, _ = check(daemon, "down 1 1 uptime 3600: 0:")
    assert state == "WARNING" and text.endswith(f"uptime: {A} has been up for T")


def test_a_slip_is_unknown(daemon):
    for words, message in (
        ("entries 5", "needs a warning range and a critical range"),
        ("entries 5 ten", "'ten' is not a range"), ("entries 9:5 1", "'9:5' is not a range"),
        ("entries @ 1", "'@' is not a range"), (f"entries {'0' * 40} 1", "is not a range"),
        ("down 1 2 down 1 2", "given twice"), (f"{A} size 1 2", "'size' is not one of"),
        ("10.0.0.1", "10.0.0.1 is not a peer"), ("a|b", "a b is not a peer"),
        ("-w 5", "an option is unknown"), ("-u 127.0.0.1:8639", "not both"),
        ("--json", "no JSON form"), ("x " * 25, "usage: msdpctl check"),
    ):
        state, text, _ = check(daemon, words)
        assert state == "UNKNOWN" and message in text, words


def test_an_absent_daemon_is_critical(lab):
    assert run("-s", lab.path("none"), "check")[0] == "CRITICAL"
    assert run("-u", "127.0.0.1:8639", "ch")[:2] == (
        "CRITICAL", "cannot reach msdpd at 127.0.0.1:8639: Connection refused")


@pytest.mark.once
@pytest.mark.waits(10)
def test_a_frozen_daemon_is_critical(daemon):
    daemon.signal(signal.SIGSTOP)
    state, text, _ = check(daemon)
    assert state == "CRITICAL" and "timed out" in text
