"""Each VRF as an SNMP context, and its traps, in both modes. No VRF here has a device."""

import re

import pytest

from lab import ROOT, Msdpd, wait_for
from lab.snmp import ALARM, HOSTS, MODES, MSDP, SINKS, V3, Snmpd, Snmptrapd

LONGEST = "a-long-vrf-name"
ACTIVE, STATISTICS = f"{ALARM}.1.2.2.1", f"{ALARM}.1.2.4.1"
CONTEXT_NAME = ".1.3.6.1.6.3.16.1.1.1.1"


def vrf(name, number):
    """It has one peer, and a watch that raises an alarm."""
    return (f"ip msdp vrf {name} originator-id 10.0.0.{number}\n"
            f"ip msdp vrf {name} peer 10.1.0.{number} connect-source 10.0.0.{number}\n"
            f"watch feed{number} vrf {name} group 225.1.1.1/32 overdue 1\n")


def only_watches(config):
    return config + "alarm peer-down off\nalarm snmp-down off\n"


def in_context(name):
    return f"{V3} -n {name}"


def read(nms, version, oid, program="snmpbulkwalk"):
    found = nms.values(program, oid, version=version, root="")
    return {name: value for name, value in found.items() if not value.startswith("No ")}


def originator(nms, version, seconds=20):
    """None if the request gets no value, or no answer."""
    result = nms.run("snmpget", f"{MSDP}.11.0", version=version, options=f"-Oqv -t {seconds}")
    return result.stdout.strip() if re.match(r"\d", result.stdout) else None


def feeds(nms, version):
    """The watches that the alarms name, each with the VRF that its description starts with."""
    text = "\n".join(read(nms, version, f"{ACTIVE}.11").values())
    return sorted(re.findall(r'"(?:vrf (\S+): )?.*(feed\d+)', text))


def number(nms, version, oid):
    return int(read(nms, version, oid, "snmpget")[oid].split()[-1])


def documented_community():
    example = (ROOT / "examples/snmp/snmpd.conf").read_text()
    line = re.search(r"(?m)^#(rocommunity .* red)$", example)
    return f"view systemonly included {MSDP}\n{line[1].replace('public', 'private')}\n"


@pytest.mark.threads
@pytest.mark.waits(4)
@pytest.mark.parametrize("mode", MODES)
def test_each_vrf_is_a_context_and_reloads_add_and_remove_them(lab, mode):
    nms = Snmpd(lab, lines="master agentx\n" + documented_community()) if mode == "agentx" \
        else MODES[mode](lab)
    base = only_watches(nms.start().line) + "ip msdp originator-id 10.0.0.9\n" \
        "watch feed9 group 225.1.1.1/32 overdue 1\n" + vrf("red", 1)
    daemon = Msdpd(lab, base + vrf("blue", 2))
    red, blue, default, later = map(in_context, ("red", "blue", "default", LONGEST))
    everything = [("", "feed9"), ("blue", "feed2"), ("red", "feed1")]
    wait_for(lambda: originator(nms, red, 1) and feeds(nms, "2c") == everything)
    assert [originator(nms, version) for version in
            ("2c", default, red, blue, "-v1 -c private@red", "-v2c -c private@red")] == [
        f"10.0.0.{n}" for n in (9, 9, 1, 2, 1, 1)]
    assert read(nms, blue, f"{MSDP}.5.1.25") == {f"{MSDP}.5.1.25.10.1.0.2": "INTEGER: 1"}
    assert feeds(nms, red) == [("red", "feed1")] and feeds(nms, default) == [("", "feed9")]
    assert {'""', 'STRING: "blue"', 'STRING: "red"'} <= set(read(nms, "2c", f"{ACTIVE}.7").values())
    variables = read(nms, "2c", f"{ALARM}.1.2.3.1.2")
    assert len(variables) == sum(int(v.split()[1]) for v in read(nms, "2c", f"{ACTIVE}.8").values())
    assert f"OID: {CONTEXT_NAME}.3.114.101.100" in variables.values()
    assert number(nms, "2c", f"{STATISTICS}.1.0") == len(read(nms, "2c", f"{ACTIVE}.8"))

    raised, before = number(nms, "2c", f"{STATISTICS}.2.0"), nms.uptime()
    daemon.reload(base + vrf(LONGEST, 3))
    wait_for(lambda: originator(nms, later, 1) == "10.0.0.3" and feeds(nms, later))
    for oid in (f"{MSDP}.5.1.34.10.1.0.3", f"{ALARM}.1.1.1.0", f"{ALARM}.1.2.1.0"):
        assert before - 2 <= number(nms, later, oid) <= nms.uptime() + 2
    raised += number(nms, later, f"{STATISTICS}.2.0")
    assert number(nms, "2c", f"{STATISTICS}.2.0") == raised
    assert feeds(nms, "2c") == [("", "feed9"), (LONGEST, "feed3"), ("red", "feed1")]
    assert originator(nms, blue, 0.3) is None and originator(nms, red) == "10.0.0.1"
    if mode == "own":
        return

    def owners(context):
        return read(nms, "2c", ".1.3.6.1.4.1.8072.1.2.1.1.4." + ".".join(
            map(str, [len(context), *context.encode()]))).values()
    assert "AgentX" in str(owners("red"))
    wait_for(lambda: "AgentX" not in str(owners("blue")))
    daemon.reload(base + vrf("blue", 4))
    wait_for(lambda: originator(nms, blue) == "10.0.0.4")
    assert daemon.log().count("serving MSDP-MIB") == 1 and "refuses" not in daemon.log()
    nms.process.stop()
    nms.start()
    daemon.wait_for_log("serving MSDP-MIB", 2)
    assert [originator(nms, version) for version in (red, blue)] == ["10.0.0.1", "10.0.0.4"]


def test_a_community_with_an_at_sign_keeps_its_meaning_and_access_lists_hold(lab):
    nms = MODES["own"](lab)
    daemon = Msdpd(lab, nms.line + vrf("red", 1) + vrf("blue", 2) + """
        ip msdp originator-id 10.0.0.9
        access-list 1 permit host 192.0.2.1
        snmp-server community private@red
        snmp-server community far ro 1""")
    assert [originator(nms, f"-v2c -c {community}") for community in
            ("private@red", "private@red@red", "private@blue", "private@default")] == [
        f"10.0.0.{n}" for n in (9, 1, 2, 9)]
    refused = [f"-v2c -c {community}" for community in
               ("far@red", "private@", "private@Red", "private@re", "@red", f"private@{LONGEST}x")]
    refused += [in_context("green"), in_context("red" * 10)]
    for version in refused:
        assert not nms.run("snmpget", f"{MSDP}.11.0", version=version, options="-t 0.05").stdout
    wait_for(lambda: daemon.get("stats")["snmp"]["refused"] == len(refused))
    assert "notWritable" in nms.run("snmpset", f"{MSDP}.1.0", "i", "2",
                                    version=in_context("red")).stderr


@pytest.mark.once
@pytest.mark.waits(5)
def test_200_contexts_work_and_one_that_snmpd_refuses_is_reported(lab):
    snmpd = Snmpd(lab, lines="master agentx\n"
                  "proxy -Cn v7 -v2c -c other 127.0.0.1:1161 .1.3.6.1.3.92\n").start()
    lines = [f"ip msdp vrf v{n} originator-id 10.0.0.{n}\n" for n in range(1, 201)]
    daemon = Msdpd(lab, snmpd.line + "".join(lines))
    daemon.wait_for_log("serving MSDP-MIB")
    for n in (1, 99, 200):
        assert originator(snmpd, in_context(f"v{n}")) == f"10.0.0.{n}"
    assert daemon.log().count("refuses to register MSDP-MIB in the context v7 ") == 1
    wait_for(lambda: daemon.get("stats")["agentx"]["state"] == "refused")
    alarm, = wait_for(lambda: daemon.get("alarms")["alarms"])
    assert "polls in that context do not reach" in alarm["summary"]
    daemon.reload(snmpd.line + "".join(lines[7:]))
    wait_for(lambda: daemon.get("stats")["agentx"]["state"] == "connected")


@pytest.mark.waits(2)
@pytest.mark.parametrize("mode", MODES)
def test_traps_and_informs_of_every_version_name_their_vrf(lab, mode):
    receivers = [Snmptrapd(lab, port=port) for port in (162, 1162, 2162)
                 if mode == "own" or port == 162]
    if mode == "agentx":
        config = Snmpd(lab, lines="\n".join(["master agentx", *SINKS.values()])).start().line
    else:
        ports = (162, 1162, 162, 2162, 1162)  # a port has one line for traps and one for informs
        config = MODES[mode](lab).line.replace(HOSTS["v2c trap"], "") + "".join(
            f"{line.strip()} udp-port {port}\n" for line, port in zip(HOSTS.values(), ports))
    Msdpd(lab, only_watches(config) + vrf(LONGEST, 1) + "snmp-server enable traps alarms\n"
          "watch feed9 group 225.1.1.1/32 overdue 1\n")

    def traps(feed):
        return [line.split("\t") for receiver in receivers
                for line in receiver.log().split("\n")[:-1] if feed in line]
    wait_for(lambda: len(traps("feed1")) == len(traps("feed9")) == len(SINKS))
    instance = ".".join(map(str, [CONTEXT_NAME, len(LONGEST), *LONGEST.encode()]))
    for security, *_, description, name in traps("feed1"):
        assert f'STRING: "vrf {LONGEST}: ' in description
        assert name == f'{instance} = STRING: "{LONGEST}"'
        assert security.endswith(f"context {LONGEST}" if "v3" in security else "community public")
    for security, *_, description in traps("feed9"):
        assert description.startswith(f"{ACTIVE}.11.") and "vrf" not in description + security
