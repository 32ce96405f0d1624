"""`debug ip msdp` and its kinds, and the log in `terminal monitor`."""

import json
import re
import signal
import subprocess

import pytest

from lab import BUILD, US, Msdpd, Peer, keepalive, sa, sources, wait_for
from test_msdpctl_terminal import CTRL_C, EXEC, HOST, Terminal

A, B = "127.0.0.1", "127.0.0.2"
SECRET = "Tr0ub4dor-and-some-more"


def pass_on(daemon, sender, receiver, source):
    """What is logged while one entry passes through."""
    before = len(daemon.log())
    sender.send(sa(A, [(source, "233.252.0.1")]))
    receiver.read_entries(1)
    daemon.ctl(f"source add {source} 233.252.0.2")
    daemon.wait_for_log(f"announcing ({source},")
    receiver.read_entries(1)
    return daemon.log()[before:]


def test_each_kind_logs_its_own_lines_until_it_is_taken_back(lab):
    daemon = Msdpd(lab, peers=[A, B])
    a, b = Peer.connect(lab, A), Peer.connect(lab, B)
    assert daemon.ctl("show debugging") == "MSDP debugging is off\n"
    daemon.ctl(f"debug ip msdp peer {A}")
    daemon.wait_for_log(f"address {US}, local port 639 and remote port {a.socket.getsockname()[1]}")
    assert daemon.ctl(f"debug ip msdp {B} ro") == f"debugging is on for {B} (routes)\n"
    log = pass_on(daemon, a, b, "192.0.2.1")
    assert f"{B}: sent (192.0.2.1, 233.252.0.1), RP {A}" in log and f"{A}: peer-RPF accepts" in log
    assert "received (" not in log and "of type" not in log

    daemon.ctl("debug ip msdp detail")
    daemon.ctl("debug ip msdp resets")
    daemon.reload(peers=[A, B])
    log = pass_on(daemon, a, b, "192.0.2.2")
    assert f"{A}: received a message of type 1 (SA) and length 20" in log
    assert f"{A}: received (192.0.2.2, 233.252.0.1), RP {A}" in log
    assert daemon.ctl("show debugging").splitlines() == [
        f"MSDP debugging is on for {A}, with detail",
        f"MSDP debugging is on for {B}, with detail and routes",
        "MSDP debugging is on for peers that are added, with detail",
        "MSDP debugging of resets is on"]

    daemon.ctl("no debug ip msdp detail")
    daemon.ctl(f"undebug ip msdp {B} routes")
    assert json.loads(daemon.ctl("--json show debugging")) == {
        "peers": [{"address": A, "detail": False, "routes": False}], "new_peers": None,
        "resets": True}
    b.close()
    daemon.wait_for_log(f"{B}: reset (")
    daemon.ctl("u all")
    assert daemon.ctl("show debugging") == "MSDP debugging is off\n"
    a.close()
    daemon.wait_for_log(f"{A}: session down")
    assert f"{A}: reset (" not in daemon.log()
    for words, status in ((f"debug {A} resets", 2), (f"debug {A} x", 2), ("debug all detail", 2),
                          ("debug 10.9.9.9 detail", 1), ("debug detail detail", 2)):
        daemon.ctl(words, status)


@pytest.mark.threads
def test_the_log_appears_above_the_prompt(lab):
    daemon = Msdpd(lab, peers=[A])
    press = Terminal(lab, daemon).type
    peer = Peer.connect(lab, A)
    press("term mon\r", EXEC)
    press("debug ip msdp\r", "command: debugging is on")
    press("show sum", "show sum")
    peer.send(keepalive())
    press("", f"debug: peer {A}: KeepAlive\n")
    assert "show sum" in press("mary\r", "established")
    press(CTRL_C + "terminal length 2\rsh run\r", "--More--")
    press(CTRL_C, f"{HOST}#")
    daemon.reload(f"ip msdp password peer {B} {SECRET}", peers=[A, B])
    assert SECRET not in press("", "reloaded") + daemon.log()
    press("terminal no monitor\rterminal length 0\rshow debugging\r", "peers that are added")
    assert "command:" not in press("undebug all\r", "debugging is off") + press(
        "terminal monitor\rshow count\r", "Total")
    daemon.finish()
    press("", "msdpd does not answer")


@pytest.mark.once
@pytest.mark.waits(4)
def test_a_storm_and_a_stopped_terminal_cost_lines_that_are_counted(lab):
    daemon = Msdpd(lab, peers=[A])
    output = lab.path("monitor")
    with output.open("w") as file:
        monitor = subprocess.Popen(
            [BUILD / "msdpctl", "-s", daemon.socket_path, "--json", "terminal", "monitor"],
            stdout=file)
    lab.cleanup.callback(monitor.wait)
    lab.cleanup.callback(monitor.kill)
    wait_for(output.read_text)
    monitor.send_signal(signal.SIGSTOP)
    peer = Peer.connect(lab, A)
    daemon.ctl("debug ip msdp routes")
    entries, keepalives = 50000, 30000
    peer.send(sa(A, sources(entries)) + keepalive() * keepalives)
    wait_for(lambda: daemon.peer(A)["counters"]["in_keepalives"] == keepalives)

    def is_accounted_for():
        log = daemon.log()
        dropped = sum(map(int, re.findall(r"(\d+) log lines were dropped", log)))
        lines = len(re.findall(r"received \(|KeepAlive|SA from RP|peer-RPF accepts", log))
        return lines + dropped >= entries + keepalives + 2 * daemon.peer(A)["counters"]["in_sas"]
    wait_for(is_accounted_for)
    assert daemon.log().count("received (") < entries
    for _ in range(10):
        count = daemon.peer(A)["counters"]["in_keepalives"] + 2000
        peer.send(keepalive() * 2000)
        wait_for(lambda count=count: daemon.peer(A)["counters"]["in_keepalives"] == count)
    daemon.ctl("undebug all")
    monitor.send_signal(signal.SIGCONT)
    wait_for(lambda: 'all peers"}\n' in output.read_text().partition("debugging is off")[2])

    first, *items = map(json.loads, output.read_text().splitlines())
    lost = sum(item.get("count", 0) for item in items)
    written = int(items[-1]["id"].split("-")[1], 16) - int(first["id"].split("-")[1], 16)
    assert lost > 0 and lost + sum(item["type"] == "line" for item in items) == written
    assert (daemon.peer(A)["state"], daemon.peer(A)["counters"]["resets"]) == ("established", 0)
    assert daemon.request("GET", "log?after=x")[0] == 400
