"""What msdpctl import makes of a router's SNMP lines, and the peer-RPF rules that it suggests."""

import re
from pathlib import Path

import pytest

from lab.importing import Import, canonical

pytestmark = pytest.mark.once

ROUTERS = Path(__file__).parents[1] / "routers"
IOS = "ip msdp peer 192.0.2.2\n"
TRAPS = IOS + "snmp-server enable traps msdp\n"
LISTEN = "snmp listen 0.0.0.0:161"

# The dialect, its lines, and our lines: in force, to answer queries, and to send traps.
# No secret that has "hidden" in it may be anywhere in the result.
CASES = {
    "ios": ("ios", TRAPS + """snmp-server location Rack #4, hall 2
snmp-server contact noc@example.net
snmp-server community #hunter view all RO 10
snmp-server community hunter2 ro 10
snmp-server community hidden1 RW
snmp-server community hidden2 RO 99
snmp-server community hidden3 RO timed
snmp-server user nms ops v3 auth sha hunter333 priv aes 128 hunter444
snmp-server user other ops v3 auth md5 hunter555
snmp-server user keyed ops v3 encrypted auth sha hidden444
snmp-server user short ops v3 auth sha hidden5
snmp-server host 192.0.2.200 version 2c hunter6 udp-port 1162 bgp msdp
snmp-server host 192.0.2.201 informs version 3 priv nms
snmp-server host 192.0.2.202 vrf management hunter7
snmp-server host 192.0.2.203 version 2c hidden6 bgp ospf
snmp-server host 192.0.2.204 version 3 auth keyed msdp
snmp-server host 192.0.2.205 version 2c <removed> msdp
snmp-server host 192.0.2.206 version 9 hidden7 msdp
access-list 10 permit 192.0.2.0 0.0.0.255
ip access-list extended timed
 permit ip any any time-range days""", """snmp-server location Rack #4, hall 2
snmp-server contact noc@example.net
snmp-server host 192.0.2.200 version 2c hunter6 udp-port 1162 msdp
snmp-server user nms v3 auth sha hunter333 priv aes hunter444
snmp-server host 192.0.2.201 informs version 3 priv nms
snmp-server host 192.0.2.202 hunter7""", f"""{LISTEN}
access-list 10 permit 192.0.2.0 0.0.0.255
snmp-server community #hunter ro 10
snmp-server community hunter2 ro 10
snmp-server user other v3 auth md5 hunter555""", ""),
    "ios without traps": (
        "ios", IOS + "snmp host 192.0.2.200 tra ver 2c hunter1\nsnmp-server host nms hunter2 msdp",
        "snmp-server host nms hunter2 msdp", "", "snmp-server host 192.0.2.200 version 2c hunter1"),
    "ios-xr": ("ios-xr", """router msdp
 peer 192.0.2.2
!
snmp-server traps msdp peer-state-change
snmp-server host 192.0.2.200 traps version 2c encrypted 0822455D0A16
snmp-server community clear hunter1 RO SystemOwner IPv4 nms
ipv4 access-list nms
 10 permit ipv4 host 192.0.2.200 any""", "snmp-server host 192.0.2.200 version 2c cisco",
               f"""{LISTEN}
ip access-list nms
 10 permit ip host 192.0.2.200 any
snmp-server community hunter1 ro nms""", ""),
    "nx-os": ("nx-os", TRAPS + """\
snmp-server user admin network-admin auth md5 0xhidden1 localizedkey
snmp-server host 192.0.2.200 traps version 2c hunter1
snmp-server host 192.0.2.200 use-vrf management
snmp-server community hunter2 group network-operator
snmp-server community hidden2 group network-admin
snmp-server community hunter2 use-ipv4acl nms
ip access-list nms
  10 permit ip 192.0.2.0/24 any""", "snmp-server host 192.0.2.200 version 2c hunter1", f"""{LISTEN}
ip access-list nms
 10 permit ip 192.0.2.0/24 any
snmp-server community hunter2 ro nms""", ""),
    "vrp": ("vrp", """msdp
 peer 192.0.2.2 connect-interface 192.0.2.1
#
acl number 2000
 rule 5 permit source 192.0.2.200 0
#
snmp-agent community read simple hunter1 acl 2000
snmp-agent community read cipher %^%#hidden1%^%#
snmp-agent community write hidden2
snmp-agent sys-info location Hall 2
snmp-agent usm-user v3 nms ops simple authentication-mode sha hunter222 \
privacy-mode aes128 hunter333
snmp-agent target-host trap address udp-domain 192.0.2.200 udp-port 1162 \
params securityname hunter4 v2c
snmp-agent target-host trap address udp-domain 192.0.2.201 params securityname nms v3 privacy
snmp-agent target-host trap address udp-domain 192.0.2.202 params securityname cipher hidden3 v2c
snmp-agent trap enable""", """snmp-server location Hall 2
snmp-server host 192.0.2.200 version 2c hunter4 udp-port 1162
snmp-server user nms v3 auth sha hunter222 priv aes hunter333
snmp-server host 192.0.2.201 version 3 priv nms""", f"""{LISTEN}
ip access-list 2000
 5 permit host 192.0.2.200
snmp-server community hunter1 ro 2000""", ""),
    "junos": ("junos", """protocols { msdp { peer 192.0.2.2; } }
snmp {
    location "Hall 2";
    community hunter1 {
        authorization read-only;
        clients { 192.0.2.0/24; 192.0.2.9/32 restrict; 0.0.0.0/0 restrict; }
    }
    community hidden1 { authorization read-write; }
    community hidden2 { client-list-name missing; }
    inactive: community hidden3;
    trap-group hunter2 { version v2; destination-port 1162; targets { 192.0.2.200; } }
    trap-group hidden4 { categories { chassis; } targets { 192.0.2.201; } }
}""", "snmp-server location Hall 2", f"""{LISTEN}
ip access-list standard snmp-clients-5
 deny 192.0.2.9/32
 permit 192.0.2.0/24
 deny any
snmp-server community hunter1 ro snmp-clients-5""",
              "snmp-server host 192.0.2.200 version 2c hunter2 udp-port 1162"),
}


@pytest.mark.parametrize("name", CASES)
def test_receivers_are_carried_over_and_whatever_needs_a_port_is_suggested(name):
    dialect, text, in_force, to_answer, to_send = CASES[name]
    result = Import(text, "--from", dialect).check()
    assert result.status == 0
    for pattern, expected in (("^(snmp(?!-server enable).*)", in_force),
                              ("^! to answer SNMP: (.*)", to_answer),
                              ("^! to send traps: (.*)", to_send)):
        assert re.findall(pattern, result.text, re.M) == expected.splitlines()
    assert "hidden" not in result.text + result.report and "hunter" not in result.report
    assert "snmp listen" not in canonical(result.with_suggestions())
    everything = canonical(re.sub("(?m)^! to (answer SNMP|send traps): ", "", result.text))
    assert (LISTEN in everything) == bool(to_answer)


def test_what_is_left_out_has_a_remark_and_the_result_still_loads():
    report = Import(CASES["ios"][1]).report
    assert re.findall(r"not carried over: the SNMP (\w+) on line (\d+)", report) == [
        ("host", "18"), ("host", "19"), ("host", "20"), ("community", "7"), ("community", "8"),
        ("community", "9"), ("user", "12"), ("user", "13")]
    many = Import(TRAPS + "".join(f"snmp-server host 10.0.{n >> 8}.{n & 255} hunter msdp\n"
                                  for n in range(1, 301))).check()
    assert many.status == 0 and many.text.count("\nsnmp-server host") == 32
    assert "the SNMP settings after the first 256" in many.report
    odd = Import(TRAPS + f"""snmp-server location {"x" * 300}\nsnmp-server contact
snmp-server host\nsnmp-server host 192.0.2.200\nsnmp-server community\nsnmp-server user
snmp-server community {"x" * 5000}\nsnmp-server community a\x01b""").check()
    assert odd.status == 0


@pytest.mark.parametrize("name, rules", [
    ("nx-os", ["cisco"]), ("vrp", ["huawei"]), ("comware", ["3com"]), ("junos", []), ("ios", [])])
def test_the_vendors_rpf_rules_are_suggested_unless_the_router_names_its_own(name, rules):
    result = Import(ROUTERS / f"{name}.cfg")
    assert re.findall(r"(?m)^! suggestion: .* ip msdp rpf (\w+)$", result.text) == rules
    for word in rules:
        assert f"ip msdp rpf {word}" in result.report
        assert "ip msdp rpf" not in canonical(result.with_suggestions())
        assert f"ip msdp rpf {word}\n" in canonical(f"{result.text}ip msdp rpf {word}\n")
