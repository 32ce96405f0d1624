"""msdpctl import --all-vrfs."""

import re

import pytest

from lab import ROOT
from lab.importing import Import, canonical

ROUTERS = ROOT / "tests/routers"
WITH_VRF = sorted(path.name.split(".")[0] for path in ROUTERS.glob("*.blue.conf"))
PEER = "192.0.2.2"

pytestmark = pytest.mark.once


def all_vrfs(text):
    return Import(text, "--all-vrfs").check()


def lines_of(text):
    return set(canonical(text).splitlines())


@pytest.mark.parametrize("name", WITH_VRF)
def test_the_result_is_what_the_instances_mean_one_by_one(name):
    result = all_vrfs(ROUTERS / f"{name}.cfg")
    blue = canonical((ROUTERS / f"{name}.blue.conf").read_text())
    if name == "junos-set":  # its logical system has a policy of its own named border
        blue = blue.replace("import-border", "import@203.0.113.1")
    assert lines_of(result.text) == (lines_of((ROUTERS / f"{name}.conf").read_text()) | set(
        re.sub("(?m)^ip msdp ", "ip msdp vrf blue ", blue).splitlines()))
    assert "the result has these VRFs: default, blue\n" in result.report
    remarks = re.findall(r"(?m)^\S+:\d+: .*", result.report)
    assert len(remarks) == len(set(remarks))


def test_a_list_that_several_instances_use_comes_once():
    result = all_vrfs("".join(
        f"ip msdp vrf {vrf} peer {PEER}\nip msdp vrf {vrf} sa-filter in {PEER} list 100\n"
        for vrf in "ab") + "access-list 100 deny ip any any\nsnmp-server enable traps msdp\n")
    assert result.status == 0
    assert result.text.count("access-list 100") == result.text.count("enable traps") == 1
    assert "these VRFs: a, b\n" in result.report and ": 2 peers, " in result.report
    assert "add: ip msdp vrf b rpf cisco" in result.report


def test_junos_policies_share_a_list_only_where_they_decide_alike():
    policy = "policy-options policy-statement"
    result = all_vrfs("".join(f"set {line}\n" for line in (
        *(f"{place}protocols msdp peer {PEER} {words}"
          for place in ("", "routing-instances a ", "routing-instances b ")
          for words in ("import p", "export q")),
        f"logical-systems s routing-instances a protocols msdp peer {PEER} import p",
        f"{policy} p from route-filter 239.0.0.0/8 orlonger", f"{policy} p then reject",
        f"{policy} q to neighbor {PEER}", f"{policy} q then reject",
        f"logical-systems s {policy} p from route-filter 238.0.0.0/8 orlonger",
        f"logical-systems s {policy} p then reject")))
    assert result.status == 0
    lists = {(vrf, way): name for vrf, way, name in re.findall(
        r"(?m)^ip msdp (?:vrf (\S+) )?sa-filter (\w+) \S+ list (\S+)", result.text)}
    assert lists["", "in"] == lists["a", "in"] == lists["b", "in"] != lists["s_a", "in"]
    assert f"extended {lists['a', 'in']}\n deny ip any 239." in result.text
    assert f"extended {lists['s_a', 'in']}\n deny ip any 238." in result.text
    assert len({lists[vrf, "out"] for vrf in ("", "a", "b")}) == 3
    defined = re.findall(r"(?m)^ip access-list extended (\S+)", result.text)
    assert sorted(defined) == sorted(set(lists.values()))


def test_each_vrf_gets_the_boundaries_of_its_own_links():
    result = all_vrfs("".join(
        f"interface Ethernet{number}\n vrf forwarding {vrf}\n ip address 192.0.2.1 255.255.255.0\n"
        f" ip multicast boundary {number}\n!\nip msdp vrf {vrf} peer {PEER}\n"
        f"access-list {number} deny 23{number}.0.0.0 0.255.255.255\n"
        f"access-list {number} permit any\n" for number, vrf in ((8, "a"), (9, "b")))
        + "ip msdp vrf b redistribute list boundary-1\n"
        "ip access-list extended boundary-1\n permit ip any any\n")
    meaning = canonical(result.with_suggestions())
    for vrf, group in (("a", 238), ("b", 239)):
        name, = re.findall(rf"vrf {vrf} sa-filter in {PEER} list (\S+)", meaning)
        assert re.search(rf" {name}\n 10 deny ip any {group}\.\S+ \S+\n 20 permit ip any any\n!",
                         meaning)
    assert "boundary-1\n 10 permit ip any any\n!" in meaning


def test_a_name_that_linux_does_not_allow_is_replaced_and_reported():
    names = {"CUSTOMER-MARKET-DATA-A": "CUSTOMER-MARK_2",
             "CUSTOMER-MARKET-DATA-B": "CUSTOMER-MARK_3",
             "CUSTOMER-MARKET": "CUSTOMER-MARKET", "V1:red": "V1_red", "all": "all_2", "-x": "_x"}
    result = all_vrfs("".join(f"ip msdp vrf {name} peer 192.0.2.{number}\n"
                              for number, name in enumerate(names, 1)))
    assert result.status == 0
    for number, (name, vrf) in enumerate(names.items(), 1):
        assert f"\nip msdp vrf {vrf} peer 192.0.2.{number}\n" in result.text
        remark = f"check: the instance {name} is the VRF {vrf} here"
        assert (remark in result.report) == (name != vrf)


def test_what_cannot_be_had_is_said():
    plain = f"ip msdp vrf a peer {PEER}\n"
    assert "--all-vrfs brings all instances" in Import(plain).report
    assert "--all-vrfs brings all instances" in Import(f"{plain}ip msdp peer {PEER}\n").report
    assert Import(plain, "--all-vrfs", "--vrf", "a").status == 2
    assert "found no MSDP configuration" in Import("hostname a\n", "--all-vrfs").report
    result = all_vrfs(plain + "ip msdp timer 5\n")
    assert result.status == 0 and "check: the instance default has no peer" in result.report
    result = all_vrfs(plain + "ip msdp vrf a border sa-address 192.0.2.1\n")
    assert "stdin:2: fill in: PIM integration works only in the default VRF" in result.report
    result = Import("".join(f"ip msdp vrf v{n} peer {PEER}\n" for n in range(1025)), "--all-vrfs")
    assert (result.status, result.text) == (1, "") and "more than 1024 VRFs" in result.report
