"""msdpctl import.

tests/routers has a router's NAME.cfg, and in NAME.conf or NAME.VRF.conf what it means in our words.
The first line there gives the dialect and the lines with remarks. The `$9$` form of "juniper"
is the example of Network to Code's netutils.
"""

import itertools
import re
import subprocess
from pathlib import Path

import pytest

from lab import BUILD, ROOT, US, Msdpd, Peer, reference, sa, wait_for
from lab.frr import Frr
from lab.importing import Import, canonical

ROUTERS = ROOT / "tests/routers"
MEANINGS = sorted(path.name for path in ROUTERS.glob("*.conf"))
PAGERS = {
    "ios": " --More-- " + "\b" * 9 + " " * 8 + "\b" * 9,
    "nx-os": "\x1b[7m--More--\x1b[m\r\x1b[K",
    "vrp": "  ---- More ----\x1b[42D" + " " * 42 + "\x1b[42D",
    "comware": "---- More ----\r\r" + " " * 15 + "\r",
    "junos": "---(more 45%)---\r" + " " * 40 + "\r",
    "spelled": " --More-- ^H^H^H^H^H^H^H^H^H        ^H^H^H^H^H^H^H^H^H",
    "without escapes": "  ---- More ----[42D" + " " * 42 + "[42D",
    "never erased": " --More--         ",
}


def case(meaning):
    """The router's text, the options, and what must come of it."""
    name, *vrf, _ = meaning.split(".")
    return ((ROUTERS / f"{name}.cfg").read_text(), ["--vrf", *vrf] if vrf else [],
            (ROUTERS / meaning).read_text())


@pytest.mark.parametrize("meaning", MEANINGS)
def test_a_routers_file_means_the_same_and_what_is_left_out_is_reported_and_kept(meaning):
    text, options, expected = case(meaning)
    result = Import(text, *options).check()
    assert canonical(result.text) == canonical(expected)
    dialect, *remarks = expected.splitlines()[0][2:].split("; ")
    assert f": read as {dialect}: " in result.report
    assert result.remarks == {kind: set(map(int, lines.split()))
                              for kind, lines in (remark.split(": ") for remark in remarks)}
    for line in set().union(*result.remarks.values()):
        last_word = text.splitlines()[line - 1].rstrip(";").split()[-1]
        assert re.search(rf"^! line {line}: .*\n!   .*{re.escape(last_word)}$", result.text, re.M)
    assert "hunter" not in result.report


# The same code undoes these for every dialect, so under ASan one file is enough.
@pytest.mark.parametrize("meaning", [
    name if name == "ios.conf" else pytest.param(name, marks=pytest.mark.once)
    for name in MEANINGS if name.count(".") == 1])
@pytest.mark.once
def test_pagers_and_encodings_change_neither_the_result_nor_its_line_numbers(meaning):
    text, _, _ = case(meaning)
    plain = Import(text)
    lines = text.splitlines()
    for (name, mark), first in itertools.product(PAGERS.items(), range(3)):
        paged = "".join((mark if number % 3 == first and line.strip() else "") + line + "\r\n"
                        for number, line in enumerate(lines))
        result = Import(paged)
        if name == "never erased" and "whether this is in the VRF above" in result.report:
            continue
        assert (result.text, result.status) == (plain.text, 0), (name, first, result.report)
    for variant in (text.encode("utf-16"), text.encode("utf-8-sig"), text.replace("\n", "\r"),
                    text.replace("\n", "\r\r\n"), text.replace("\n", "  \n"),
                    text.replace("^C", "\x03"), re.sub("(?m)^", "    ", text),
                    text.replace("msdp", "msp\b \bdp")):
        assert Import(variant).text == plain.text


@pytest.mark.parametrize("name", ["ios", "ios-xr", "eos", "vrp", "frr", "frr-old", "junos"])
def test_a_paste_that_lost_its_indents_means_the_same(name):
    text, _, expected = case(f"{name}.conf")
    flat = re.sub("(?m)^ +", "", text)
    assert canonical(Import(flat).check().text) == canonical(expected)


@pytest.mark.quick
def test_the_command_line_and_its_errors(lab):
    binary = lab.path("binary")
    binary.write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)) * 100)
    path = ROUTERS / "nx-os.cfg"
    assert Import(path, "--from", "NX-OS").text == Import(path, "--vrf", "default").text != ""
    assert "other instances are left for --vrf: blue" in Import(path).report
    assert Import(path, "--from", "ios").check().remarks["fill in"] >= {30, 31, 35, 36}
    for source, options, status, message in (
            (path, ["--vrf", "red"], 1, "in the instance red; --vrf takes one of: default, blue"),
            ("ip msdp vrf a peer 10.0.0.1", [], 1, "--vrf takes one of: a"),
            (path, ["--from", "junos"], 1, "found no MSDP configuration of Junos"),
            (path, ["--from", "catos"], 2, "is not one of: ios, ios-xe, ios-xr"),
            (path, ["--json"], 2, "no JSON form"),
            (path, ["more"], 2, "usage: msdpctl import FILE"),
            ("hostname a", [], 1, "stdin: found no MSDP configuration"),
            (lab.path("none"), [], 1, "No such file"),
            (lab.directory, [], 1, "Is a directory"),
            (binary, [], 1, "found no MSDP configuration"),
            (Path("/dev/zero"), [], 1, "larger than 128 MiB")):
        result = Import(source, *options)
        assert (result.status, result.text) == (status, "") and message in result.report


@pytest.mark.once
def test_help_completion_and_manual_name_every_dialect():
    dialects = Import("", "--from", "?").report.split(": ")[-1].strip().split(", ")
    usage = subprocess.check_output([BUILD / "msdpctl", "--help"], text=True)
    assert f"{', '.join(dialects[:-1])} or {dialects[-1]}" in usage
    assert " ".join(dialects) in (ROOT / "agent/client/completion/msdpctl").read_text()
    manual = (ROOT / "docs/import.md").read_text()
    assert [name for name in dialects if f"`{name}`" not in manual] == []
    page = (ROOT / "docs/man/msdpctl.8").read_text()
    option = page.partition(".It Fl -from")[2].partition(".It")[0]
    assert re.findall(r"\.Cm (\S+)", option) == dialects


def test_an_imported_policy_and_secret_hold_in_a_running_daemon(lab):
    peer = "127.0.0.2"
    result = Import(f"""set protocols msdp peer {peer} local-address {US} import x
        set protocols msdp peer {peer} authentication-key "$9$7YdwgGDkTz6oJz69A1INdb"
        set policy-options policy-statement x from route-filter 239.0.0.0/8 orlonger reject""")
    importer = Msdpd(lab, result.check().text)
    Msdpd(lab, f"""ip msdp peer {US} connect-source {peer}
        ip msdp password peer {US} juniper
        ip msdp local-source 192.0.2.1 233.252.0.1
        ip msdp local-source 192.0.2.1 239.0.0.1""")
    wait_for(lambda: importer.get("rejected")["entries"] and importer.cache())
    assert importer.cache() == [("192.0.2.1", "233.252.0.1", peer)]


def test_msdpd_takes_the_place_of_frr_from_its_running_configuration(lab):
    frr = Frr(lab, lab.new_host(), pimd=f"""ip msdp timers 2 9 1
ip msdp mesh-group core source {US}
ip msdp mesh-group core member 127.0.0.200
""")
    wait_for(lambda: frr.show("pimd", "ip msdp peer"))
    result = Import(frr.command("pimd", "show running-config")).check()
    assert "ip msdp keepalive 127.0.0.200 2 9" in result.text
    daemon = Msdpd(lab, result.text)
    peer = Peer.accept(lab, "127.0.0.200")
    peer.send(sa("192.0.2.9", [("192.0.2.1", "233.252.0.1")]))
    wait_for(daemon.cache)
    assert daemon.peer("127.0.0.200")["settings"]["mesh_groups"] == ["core"]


@pytest.mark.parametrize("name, options, dialect, gaps, line", [
    ("eos-avd-all-options.cfg", [], "Arista EOS", {4, 10, 13, 15, 16, 22}, "sa-limit 1.2.3.4 1000"),
    ("eos-avd-all-options.cfg", ["--vrf", "RED"], "Arista EOS", {26, 32, 34, 35}, "timer 10"),
    ("frr-topo1-r4-filters.conf", [], "FRR", set(), "keepalive 192.168.3.1 10 20"),
    ("ios-lab-interas.cfg", [], "Cisco IOS", set(), "peer 8.0.0.12 connect-source 9.0.0.10"),
    ("iosxr-lab-interas.cfg", [], "Cisco IOS XR", {17}, "peer 8.0.0.12 connect-source 7.0.0.11"),
    ("nxos-genie-vrf.cfg", [], "Cisco NX-OS", {10}, "timer 15"),
    ("nxos-genie-vrf.cfg", ["--vrf", "VRF1"], "Cisco NX-OS", {14}, "loopback11 remote-as 234"),
    ("stig-ios-sa-filter.cfg", [], "Cisco IOS", {1, 2}, "permit ip any any log"),
    ("vrp-doc-sa-policy.cfg", [], "Huawei VRP", set(), "sa-filter out 10.1.5.2 list 3001"),
    ("vrp-doc-static-rpf.cfg", [], "Huawei VRP", set(), "192.168.0.0/16 ge 16 le 32"),
])
def test_other_peoples_files(name, options, dialect, gaps, line):
    result = Import(reference(f"router-configs/{name}"), *options).check()
    assert f"read as {dialect}:" in result.report and line in result.text
    assert result.remarks.get("fill in", set()) == gaps


@pytest.mark.once
def test_the_examples_of_ciscos_guide():
    guide = reference("vendor-guides/cisco-ios-msdp.txt").read_text()
    blocks = [block for block in re.findall(r"(?ms)^```\n(.*?)^```", guide)
              if re.search("(?m)^ip msdp", block)]
    assert len(blocks) >= 10
    for block in blocks:
        result = Import(block).check()
        assert result.status == ("ip msdp peer" not in block), result.report
        assert "Loopback" not in re.sub("(?m)^!.*", "", result.text)
    steps = re.findall(r"(Device\(config\)# ip msdp .*?) ?\|", guide)
    assert len(steps) > 12
    for step in steps:
        result = Import(re.sub("</?pre>", "", step.replace("<br>", " "))).check()
        assert "not understood" not in result.report
