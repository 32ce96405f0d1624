"""MSDP-MIB through a real snmpd, and on msdpd's own port."""

import re
import signal
import subprocess
from pathlib import Path

import pytest

from lab import ROOT, US, Msdpd, Peer, keepalive, reference, sa, sources, tlv, wait_for
from lab.peer import udp_packet
from lab.snmp import MODES, MSDP, Snmpd, Snmptrapd, environment

pytestmark = pytest.mark.threads

A, B, HIGH = "127.0.0.1", "127.0.0.2", "127.0.0.200"
ENTRY = ("192.0.2.1", "225.1.1.1")
CONFIG = f"""
    ip msdp originator-id 10.9.9.9
    ip msdp sa-hold-time 300
    ip msdp timer 17
    ip msdp keepalive {A} 41 97
    ip msdp ttl-threshold {A} 9
    ip msdp sa-request {A}
    ip msdp mesh-group core {B}
    ip msdp mesh-group zz {B}
    ip msdp shutdown {HIGH}
    ip msdp local-source 192.0.2.9 225.9.9.9
"""


@pytest.fixture(params=MODES)
def network(lab, request):
    """Traffic that gives most counters of the peer A a value of their own."""
    snmpd = MODES[request.param](lab).start()
    daemon = Msdpd(lab, CONFIG + snmpd.line, peers=[A, B, HIGH], snmpd_lives=True)
    snmpd.wait_for_subagent()
    a, b = Peer.connect(lab, A), Peer.connect(lab, B)
    b.send(sa(B, [("192.0.2.2", "225.2.2.2")], udp_packet("192.0.2.2", "225.2.2.2")))
    a.read_entries(2)
    for _ in range(8):
        assert daemon.request("POST", "sa-requests?group=225.7.7.7")[0] == 200
    a.send(sa(A, [ENTRY], udp_packet(*ENTRY)) * 4 + sa(A, [ENTRY]) * 3
           + sa("172.16.0.1", sources(9)) * 3 + sa(A, [ENTRY], kind=3) * 6
           + tlv(2, bytes([0, 225, 9, 9, 9])) + tlv(2, bytes([0, 225, 8, 8, 8])) * 4
           + tlv(5, b"\x83\x02") * 7 + keepalive())
    a.read_entries(1, kind=3)
    wait_for(lambda: daemon.peer(A)["counters"]["in_keepalives"] == 1)
    return snmpd, daemon, a


@pytest.mark.quick
def test_every_object_has_its_real_value(network):
    snmpd, _, a = network
    walk = snmpd.values("snmpwalk", "")
    assert [walk[f".{n}.0"] for n in (1, 2, 3, 11)] == [
        "INTEGER: 1", "30000", "Gauge32: 3", "IpAddress: 10.9.9.9"]
    assert {oid: value for oid, value in walk.items() if oid.startswith((".4.", ".12."))} == {
        ".4.1.3.224.0.0.0.240.0.0.0": f"IpAddress: {A}", ".4.1.4.224.0.0.0.240.0.0.0": "INTEGER: 1",
        f".12.1.3.2.122.122.{B}": "INTEGER: 1", f".12.1.3.4.99.111.114.101.{B}": "INTEGER: 1"}

    peer = {int(oid.split(".")[3]): value for oid, value in walk.items()
            if re.fullmatch(rf"\.5\.1\.\d+\.{A}", oid)}
    created, established, heard = (int(peer.pop(column)) for column in (34, 16, 17))
    assert created > 0 or not isinstance(snmpd, Snmpd)  # which has started earlier
    assert created <= established <= heard <= snmpd.uptime() + 2
    counters = {4: 3, 5: 10, 6: 2, 7: 5, 8: 8, 9: 6, 10: 1, 11: 29, 12: 12, 13: 4, 14: 1, 15: 1,
                30: 0, 31: 7, 32: 0}
    integers = {3: 4, 20: 17, 21: 97, 22: 41, 23: 9, 24: 1, 25: 1, 26: a.socket.getsockname()[1],
                27: 639, 29: 1}
    assert peer == {18: f"IpAddress: {US}", 33: "Hex-STRING: 83 02",
                    **{column: f"Counter32: {n}" for column, n in counters.items()},
                    **{column: f"INTEGER: {n}" for column, n in integers.items()}}
    assert [walk[f".5.1.{column}.{HIGH}"] for column in (3, 25, 16)] == [
        "INTEGER: 5", "INTEGER: 2", "0"]

    learned = [walk[f".6.1.{column}.225.1.1.1.192.0.2.1.{A}"] for column in range(4, 11)]
    assert learned[:4] == [f"IpAddress: {A}", f"IpAddress: {A}", "Counter32: 7", "Counter32: 4"]
    assert 0 <= int(learned[4]) < 6000 and 24000 < int(learned[5]) <= 30000
    assert learned[6] == "INTEGER: 1"
    assert walk[".6.1.4.225.9.9.9.192.0.2.9.10.9.9.9"] == "IpAddress: 0.0.0.0"


@pytest.mark.threads(False)  # the version changes nothing between the threads
def test_all_versions_and_operations_agree(network):
    def steady(values):
        return [item for item in values.items() if not item[0].startswith((".6.1.8", ".6.1.9"))]
    snmpd = network[0]
    expected = steady(snmpd.values("snmpwalk", ""))
    assert len(expected) == 4 + 2 + 3 * 30 + 3 * 5 + 2
    for version in ("1", "2c", "3"):
        assert steady(snmpd.values("snmpwalk", "", version=version)) == expected
        got = snmpd.values("snmpget", *(oid for oid, _ in expected), version=version)
        assert list(got.items()) == expected
    for version in ("2c", "3"):
        assert steady(snmpd.values("snmpbulkwalk", "", version=version)) == expected


@pytest.mark.threads(False)
def test_what_is_not_there_says_so(network):
    snmpd = network[0]
    for oid in (f".5.1.1.{A}", f".5.1.2.{A}", f".5.1.19.{A}", f".5.1.28.{A}", ".9.0"):
        assert snmpd.get(oid).startswith("No Such Object")
    for oid in (".5.1.3.10.0.0.1", ".5.1.3.127.0.0", f".5.1.3.{A}.0", ".5.1.3.127.0.0.257", ".1.1"):
        assert snmpd.get(oid).startswith("No Such Instance")
    assert list(snmpd.values("snmpgetnext", ".5.1.3.127", ".5.1.3.127.0.0.1.9", ".5.1.3.127.300")) \
        == [f".5.1.3.{A}", f".5.1.3.{B}", f".5.1.4.{A}"]


@pytest.mark.threads(False)
def test_a_set_gets_not_writable(network):
    snmpd, daemon, _ = network
    for oid, kind, value in ((".1.0", "i", "2"), (".2.0", "t", "1"), (f".5.1.25.{A}", "i", "6"),
                             (".5.1.25.10.1.1.1", "i", "4"), (f".12.1.3.1.97.{A}", "i", "4"),
                             (f".6.1.10.225.1.1.1.192.0.2.1.{A}", "i", "6")):
        for version in ("2c", "3"):
            assert "notWritable" in snmpd.run("snmpset", MSDP + oid, kind, value,
                                              version=version).stderr
    assert daemon.peer(A)["state"] == "established"


@pytest.mark.threads(False)  # test_storms.py has a walk of a changing cache
@pytest.mark.parametrize("mode", MODES)
def test_a_bulk_walk_of_a_large_cache_matches_rest(lab, mode):
    snmpd = MODES[mode](lab).start()
    daemon = Msdpd(lab, snmpd.line, peers=[A], snmpd_lives=True)
    Peer.connect(lab, A).send(sa(A, sources(5000)))
    daemon.wait_for_sa_count(5000)
    snmpd.wait_for_subagent()
    assert list(snmpd.values("snmpbulkwalk", ".6.1.4")) == [
        f".6.1.4.{group}.{source}.{rp}" for source, group, rp in daemon.cache()]


@pytest.mark.once
@pytest.mark.parametrize("days", [249, 496, 498, 800])
def test_timestamps_are_right_however_long_snmpd_has_been_up(lab, days):
    """sysUpTime sets its top bit after 248.55 days, and wraps after 497.1."""
    clock = lab.write("clock", "+0")
    library, = Path("/usr/lib").glob("*/faketime/libfaketime.so.1")
    snmpd = Snmpd(lab).start(env={"LD_PRELOAD": str(library), "FAKETIME_NO_CACHE": "1",
                                  "FAKETIME_TIMESTAMP_FILE": str(clock)})
    receiver = Snmptrapd(lab)
    lab.write("clock", f"+{days}d").replace(clock)
    before = snmpd.uptime()
    assert before >= days * 8640000 % 2 ** 32

    daemon = Msdpd(lab, snmpd.line, peers=[A])
    wait_for(lambda: daemon.get("stats")["agentx"]["state"] == "connected")
    Peer.connect(lab, A).send(keepalive())
    wait_for(lambda: daemon.peer(A)["counters"]["in_keepalives"] == 1)
    receiver.wait_for_traps(1)
    stamps = [int(snmpd.get(f".5.1.{column}.{A}")) for column in (34, 16, 17)]
    stamps.append(int(receiver.lines()[0][1].split()[-1]))
    # The time that snmpd's answer to Open was under way makes them that much earlier.
    assert all(before - 200 <= stamp <= snmpd.uptime() + 2 for stamp in stamps), (before, stamps)


@pytest.mark.once
@pytest.mark.parametrize("hidden, following", [
    (".6", ".11.0"), (".6.1", ".11.0"), (".6.1.4", ".6.1.5."), (".6.1.10", ".11.0"),
    (".5", ".6.1.4."), ("", None)])
def test_snmpd_does_not_fetch_the_rows_that_a_view_hides(lab, hidden, following):
    snmpd = Snmpd(lab, lines=f"""master agentx
                                 view most included .1
                                 view most excluded {MSDP}{hidden}
                                 rocommunity limited default -V most""").start("-Dagentx/master")
    daemon = Msdpd(lab, snmpd.line, peers=[A, *(f"127.0.0.{n}" for n in range(2, 60))])
    edges = [("192.0.2.1", group) for group in ("224.0.1.1", "239.255.255.255")]
    Peer.connect(lab, A).send(sa(A, sources(500) + edges))
    daemon.wait_for_sa_count(502)
    wait_for(lambda: daemon.get("stats")["agentx"]["state"] == "connected")

    answer = snmpd.run("snmpgetnext", MSDP + hidden, options="-On -c limited").stdout
    assert answer.startswith(MSDP + following if following else ".1.3.6.1.4."), answer
    assert 0 < snmpd.process.log().count("sending pdu") < 30
    assert len(snmpd.values("snmpbulkwalk", ".6.1.4")) == 502


@pytest.mark.once
def test_snmpd_keeps_none_of_our_regions_when_we_go_and_all_when_it_reloads(lab):
    def registry():
        return snmpd.run("snmpbulkwalk", ".1.3.6.1.4.1.8072.1.2.1.1.4").stdout.count("3.6.1.3.92")

    snmpd = Snmpd(lab).start()
    for count in range(1, 4):
        daemon = Msdpd(lab, snmpd.line + "ip msdp local-source 192.0.2.9 225.9.9.9", peers=[A])
        wait_for(lambda: daemon.get("stats")["agentx"]["state"] == "connected")
        snmpd.process.signal(signal.SIGHUP)
        snmpd.process.wait_for_log("restarted", count)
        assert registry() > 1 and len(snmpd.values("snmpbulkwalk", "")) == 4 + 30 + 7
        daemon.stop()
        wait_for(lambda: registry() == 0)
        assert MSDP not in snmpd.run("snmpgetnext", MSDP).stdout


@pytest.mark.threads(False)
def test_the_readme_examples_show_names_with_our_mibs_alone(network):
    snmpd = network[0]
    commands = re.findall(r"^snmp(?:walk|table) .*", (ROOT / "README.md").read_text(), re.M)
    assert len(commands) == 2
    shown = ""
    for command in commands:
        result = subprocess.run(command.replace("public", "private").split(), cwd=ROOT, text=True,
                                capture_output=True, env=snmpd.client_environment)
        assert (result.returncode, result.stderr) == (0, "")
        shown += result.stdout
    assert f"MSDP-MIB::msdpPeerState.{A} = INTEGER: established(4)" in shown
    assert "SNMP table: MSDP-MIB::msdpSACacheTable" in shown and " active" in shown
    assert "Wrong Type" not in snmpd.run("snmpwalk", MSDP, options=f"-M {ROOT}/mib -m ALL").stdout


@pytest.mark.once
def test_the_first_line_of_each_notification_is_a_whole_message():
    """snmpttconvertmib takes that line as the text of the event."""
    text = (ROOT / "mib/MSDP-MIB.txt").read_text()
    lines = re.findall(r'(?ms)^\w+ NOTIFICATION-TYPE$.*?DESCRIPTION\s+"([^"\n]*)', text)
    assert len(lines) == len(re.findall(r"(?m)^\w+ NOTIFICATION-TYPE", text)) > 0
    assert [line for line in lines if not re.fullmatch(r"[A-Z][^.]*MSDP[^.]*\.", line)] == []


def tokens_by_definition(path):
    """Each definition of a module as a list of words, without its prose."""
    text = re.sub(r'"[^"]*"|--[^\n]*', lambda m: '""' if m[0][0] == '"' and m[0] != '"seconds"'
                  else m[0] if m[0][0] == '"' else "", path.read_text())
    text = re.sub(r'REFERENCE\s+""', "", text.split(";", 1)[1].rsplit("END", 1)[0])
    found = re.findall(r"(\w+)\s+((?:OBJECT|MODULE|NOTIFICATION).*?::=|::=\s*SEQUENCE)(\s*{.*?})",
                       text, re.S)
    return {name: re.findall(r'[\w"\'-]+|\S', head + tail) for name, head, tail in found}


@pytest.mark.once
def test_our_module_is_the_published_one_but_for_its_prose(lab):
    published = reference("mibs/MSDP-MIB.txt")
    ours, theirs = tokens_by_definition(ROOT / "mib/MSDP-MIB.txt"), tokens_by_definition(published)
    assert len(theirs) > 80
    assert "".join(ours.pop("msdpMIB")).endswith("internet(1)experimental(3)92}")
    assert theirs.pop("msdpMIB")[-3:] == ["experimental", "92", "}"]
    assert ours == theirs

    def tree(directories):
        command = ["snmptranslate", "-M", directories, "-m", "MSDP-MIB", "-Tp", "MSDP-MIB::msdpMIB"]
        return subprocess.check_output(command, text=True, env=environment(lab))
    assert tree(ROOT / "mib") == tree(published.parent)
