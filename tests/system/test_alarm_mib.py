"""ALARM-MIB and its notifications in both modes, with a real snmpd and snmptrapd."""

import re
import socket
import time
from datetime import datetime, timezone
from pathlib import Path

import pytest

from lab import ROOT, Msdpd, Peer, reference, sa, wait_for
from lab.snmp import ALARM, MODES, MSDP, VERSIONS, Snmpd, Snmptrapd

A = "127.0.0.1"
TRAPS = "snmp-server enable traps alarms\n"
NAME = '=Télé <b>"1"</b> %s'
FEED = f"watch feed group 225.1.1.1/32 overdue 1\ngroup-name 225.1.1.1/32 {NAME}\n"
RAISED, CLEARED = f"OID: {ALARM}.0.2", f"OID: {ALARM}.0.3"
ACTIVE = ".1.2.2.1"
NAMED = f"-M {ROOT}/mib -m MSDP-MIB:ALARM-MIB"


def watches(count):
    return "".join(f"watch w{n} group 225.2.{n // 256}.{n % 256}/32 overdue 1\n"
                   for n in range(count))


def walk(snmpd, oid, program="snmpbulkwalk", version="2c"):
    found = snmpd.values(program, oid, root=ALARM, version=version)
    return {name: value for name, value in found.items() if not value.startswith("No Such")}


def wait_for_alarms(snmpd, count):
    wait_for(lambda: list(walk(snmpd, ".1.2.4.1.1.0", "snmpget").values()) == [f"Gauge32: {count}"])


def alarm_traps(receiver, count):
    """Each as a list of (name, value)."""
    def seen():
        return [[tuple(field.split(" = ", 1)) for field in line.split("\t")[1:]]
                for line in receiver.log().split("\n")[:-1] if ALARM in line]
    wait_for(lambda: len(seen()) >= count)
    return seen()


def text_receiver(lab):
    return Snmptrapd(lab, options=["-OnetU", *NAMED.split()])


def date_of(instance):
    *_, high, low, month, day, hour, minute, second, _, sign, hours, minutes, _ = (
        int(part) for part in instance.split(".")[1:])
    assert (chr(sign), hours, minutes) == ("+", 0, 0)
    return datetime(high * 256 + low, month, day, hour, minute, second,
                    tzinfo=timezone.utc).timestamp()


@pytest.mark.threads
@pytest.mark.parametrize("mode", MODES)
def test_a_missing_feed_is_in_the_tables_and_in_the_traps(lab, mode):
    snmpd, receiver = MODES[mode](lab).start(), text_receiver(lab)
    started = time.time()
    config = snmpd.line + TRAPS + "no snmp-server enable traps msdp\n"
    daemon = Msdpd(lab, config + FEED, peers=[A])
    peer = Peer.connect(lab, A)
    (_, ticks), kind, model, resource, description = alarm_traps(receiver, 1)[0]
    index = description[0].removeprefix(f"{ALARM}{ACTIVE}.11")
    assert index.startswith(".0.11.") and index.endswith(".1")
    assert started - 1 <= date_of(index) <= time.time()
    assert kind[1] == RAISED and 0 < int(ticks) <= snmpd.uptime() + 2
    assert model == (f"{ALARM}{ACTIVE}.13{index}", f"OID: {ALARM}.1.1.2.1.3.0.7.6")
    assert resource == (f"{ALARM}{ACTIVE}.10{index}", f"OID: {description[0]}")
    assert "Watch feed" in description[1] and NAME in description[1]

    result = snmpd.run("snmpbulkwalk", ALARM, options=f"-OnetU --hexOutputLength=0 {NAMED}")
    assert result.stderr == "" and "Wrong Type" not in result.stdout
    values = dict(line.removeprefix(ALARM).split(" = ", 1) for line in result.stdout.splitlines())
    assert [values[f"{ACTIVE}.{column}{index}"].strip() for column in range(4, 15)] == [
        '""', "INTEGER: 0", '""', "STRING:", "Gauge32: 5", RAISED, resource[1], description[1],
        "OID: .0.0", model[1], "OID: .0.0"]
    assert values[".1.1.2.1.6.0.7.6"].startswith("STRING: watch-missing critical: ")
    assert (values[".1.1.2.1.3.0.7.6"], values[".1.1.2.1.3.0.7.1"]) == (RAISED, CLEARED)
    assert [values[f".1.2.3.1.2.0.1.{n}"].removeprefix("OID: ") for n in range(1, 6)] == [
        ".1.3.6.1.2.1.1.3.0", kind[0], model[0], resource[0], description[0]]
    assert [values[f".1.2.3.1.3.0.1.{n}"][-1] for n in range(1, 6)] == list("37776")
    assert [values[f".1.2.3.1.10.0.1.{n}"] for n in (2, 3, 4)] == [RAISED, model[1], resource[1]]
    text = bytes.fromhex(values[".1.2.3.1.8.0.1.5"].removeprefix("Hex-STRING:")).decode()
    assert f"STRING: {text}" == description[1]
    assert values[".1.2.3.1.6.0.1.1"] == values[".1.2.1.0"] == ticks
    for version in VERSIONS:
        assert len(walk(snmpd, ACTIVE + ".13", "snmpwalk", version)) == 1
    after_counter64 = walk(snmpd, ".1.2.3.1.11", "snmpgetnext", "1")
    assert list(after_counter64) == [".1.2.3.1.12.0.1.1"]
    assert "notWritable" in snmpd.run("snmpset", f"{ALARM}.1.1.2.1.10.0.7.6", "i", "6").stderr

    def announce_until_cleared():
        peer.send(sa(A, [("192.0.2.1", "225.1.1.1")]))
        return CLEARED in receiver.log()
    wait_for(announce_until_cleared)
    assert alarm_traps(receiver, 2)[1][1:] == [(kind[0], CLEARED), model, resource, description]
    assert f"OID: {MSDP}.0." not in receiver.log()
    daemon.reload(config, peers=[A])
    assert walk(snmpd, ACTIVE) == {}


@pytest.mark.once
@pytest.mark.parametrize("mode", MODES)
def test_alarm_traps_are_off_by_default_and_a_peers_alarm_points_to_its_row(lab, mode):
    snmpd, receiver = MODES[mode](lab).start(), text_receiver(lab)
    daemon = Msdpd(lab, snmpd.line + FEED, peers=[A])
    wait_for_alarms(snmpd, 1)
    daemon.reload(snmpd.line + FEED + TRAPS, peers=[A])
    peer = Peer.connect(lab, A)
    daemon.wait_for_state(A, "established")
    peer.socket.shutdown(socket.SHUT_RDWR)
    (_, kind, model, resource, description), = alarm_traps(receiver, 1)
    assert (kind[1], model[1]) == (RAISED, f"OID: {ALARM}.1.1.2.1.3.0.1.6")
    assert resource[1] == f"OID: {MSDP}.5.1.3.{A}" and A in description[1]


@pytest.mark.once
@pytest.mark.waits(12)
def test_thousands_of_alarms_give_few_traps_and_cost_a_view_without_them_nothing(lab):
    snmpd = Snmpd(lab, lines=f"""master agentx
                                 trap2sink 127.0.0.1:162 public
                                 view most included .1
                                 view most excluded {ALARM}
                                 view some included .1
                                 view some excluded {ALARM}.1.2.3
                                 rocommunity most default -V most
                                 rocommunity some default -V some""")
    receiver = text_receiver(lab)
    daemon = Msdpd(lab, snmpd.line + TRAPS + watches(2000), peers=[A])
    daemon.wait_for_log("Watch w", 50)
    Peer.connect(lab, A)
    daemon.wait_for_state(A, "established")
    snmpd.start("-Dagentx/master")
    traps = alarm_traps(receiver, 51)
    assert len(traps) == 51 and len({trap[3][1] for trap in traps}) == 51
    assert "1950 more watch-missing alarms were raised" in traps[-1][4][1]
    assert f"OID: {MSDP}.0.1" in "".join(receiver.log().split(RAISED)[:2])

    before = snmpd.process.log().count("sending pdu")
    assert ALARM not in snmpd.run("snmpgetnext", ALARM, options="-On -c most").stdout
    answer = snmpd.run("snmpgetnext", f"{ALARM}.1.2.3", options="-On -c some").stdout
    assert answer.startswith(f"{ALARM}.1.2.4.1.1.0 = Gauge32: 2000")
    assert 0 < snmpd.process.log().count("sending pdu") - before < 30
    assert len(walk(snmpd, ACTIVE + ".13")) == 2000


@pytest.mark.once
def test_rows_keep_their_indexes_and_their_order_when_the_clock_is_set_back(lab):
    clock = lab.write("clock", "+0")
    library = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"))
    snmpd = Snmpd(lab).start()
    daemon = Msdpd(lab, snmpd.line + watches(1), prefix=[
        "env", f"LD_PRELOAD={library}", "FAKETIME_NO_CACHE=1", "FAKETIME_DONT_FAKE_MONOTONIC=1",
        f"FAKETIME_TIMESTAMP_FILE={clock}"])
    wait_for_alarms(snmpd, 1)
    first, = walk(snmpd, ACTIVE + ".13")
    lab.write("clock", "-1d").replace(clock)
    daemon.reload(snmpd.line + watches(2))
    wait_for_alarms(snmpd, 2)
    second, same = walk(snmpd, ACTIVE + ".13")
    assert same == first and 86300 < date_of(first) - date_of(second) <= 86400


@pytest.mark.threads
@pytest.mark.parametrize("theirs", ["", ".1.2.2"])
def test_msdp_mib_and_the_traps_work_if_another_agent_has_alarm_mib(lab, theirs):
    script = lab.write("other", '[ "$1" = -g ] && printf "%s\\ninteger\\n42\\n" "$2"\n')
    snmpd = Snmpd(lab, lines=f"""master agentx
                                 trap2sink 127.0.0.1:162 public
                                 pass {ALARM}{theirs} /bin/sh {script}""").start()
    receiver = text_receiver(lab)
    daemon = Msdpd(lab, snmpd.line + TRAPS + FEED)
    assert alarm_traps(receiver, 1)[0][1][1] == RAISED
    daemon.wait_for_log("refuses to register ALARM-MIB")
    assert daemon.log().count("refuses to register ALARM-MIB") == 1
    assert daemon.get("stats")["agentx"]["state"] == "connected"
    assert snmpd.get(".1.0") == "INTEGER: 1"
    assert list(walk(snmpd, ACTIVE + ".8.0", "snmpget").values()) == ["INTEGER: 42"]
    assert not any(name.startswith(".1.1.2.1") for name in walk(snmpd, ".1.1.2"))


@pytest.mark.once
def test_we_serve_every_mandatory_object_as_the_published_module_defines_it(lab):
    def definitions(text):
        text = re.sub(r'"[^"]*"|--[^\n]*', "", text.split(";", 1)[1])
        found = re.findall(r"(alarm\w+)\s+((?:OBJECT-TYPE|NOTIFICATION-TYPE|OBJECT-GROUP|"
                           r"MODULE-IDENTITY)\s.*?::=|OBJECT IDENTIFIER\s*::=)(\s*{.*?})",
                           text, re.S)
        return {name: re.sub(r"DEFVAL{.*?}|\s", "", re.sub(r"\s", "", head + tail))
                for name, head, tail in found}
    theirs = definitions(reference("mibs/ALARM-MIB.txt").read_text())
    ours = definitions((ROOT / "mib/ALARM-MIB.txt").read_text())
    assert ours == {name: theirs[name] for name in ours}

    snmpd = Snmpd(lab).start()
    Msdpd(lab, snmpd.line + FEED)
    wait_for_alarms(snmpd, 1)
    shown = snmpd.run("snmpwalk", ALARM, options=NAMED).stdout
    groups = (theirs[f"alarm{name}Group"] for name in ("Model", "Active", "ActiveStats"))
    assert set(re.findall(r"(?m)^ALARM-MIB::(\w+)", shown)) == {
        name for group in groups for name in re.findall(r"alarm\w+", group.split("}")[0])}
    assert "Wrong Type" not in shown


@pytest.mark.threads
def test_turning_alarm_traps_off_drops_those_that_wait_and_keeps_the_peers(lab):
    snmpd, receiver = Snmpd(lab), text_receiver(lab)
    daemon = Msdpd(lab, snmpd.line + TRAPS + watches(3), peers=[A])
    daemon.wait_for_log("Watch w", 3)
    Peer.connect(lab, A)
    daemon.wait_for_state(A, "established")
    daemon.reload(snmpd.line + watches(3), peers=[A])
    daemon.wait_for_log("3 traps were not delivered to snmpd before alarm traps were turned off")
    snmpd.start()
    wait_for(lambda: daemon.get("stats")["agentx"]["traps_queued"] == 0)
    agentx = daemon.get("stats")["agentx"]
    assert (agentx["traps_sent"], agentx["traps_dropped"]) == (1, 3)
    assert receiver.wait_for_traps(1)[0][0] == ".0.1" and ALARM not in receiver.log()
