"""msdpctl with VRFs. Their devices do not exist, so they are down, but each has its own state."""

import json
import subprocess

import pytest

from lab import BUILD, ROOT, Msdpd, wait_for
from lab.fake_api import serve

A, B = "127.0.0.1", "127.0.0.2"
GROUP = "233.252.0.1"
# A plus sign would be a space in a query.
RED, OTHER = "msdp-red", "msdp+é"
CONFIG = "".join(f"ip msdp vrf {vrf} originator-id 192.0.2.1\n"
                 f"ip msdp vrf {vrf} peer {B} connect-source 192.0.2.1\n" for vrf in (RED, OTHER))


def shell(daemon, typed, *options, status=0):
    result = subprocess.run([BUILD / "msdpctl", "-s", daemon.socket_path, *options, "shell"],
                            input=typed, text=True, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, timeout=30)
    assert result.returncode == status and "Sanitizer" not in result.stdout, result.stdout
    return result.stdout


def complete(daemon, *words):
    script = f"""source {ROOT}/agent/client/completion/msdpctl
        COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _msdpctl; echo "${{COMPREPLY[*]}}" """
    return subprocess.check_output(["bash", "-c", script, "bash", BUILD / "msdpctl", "-s",
                                    daemon.socket_path, *words], text=True).split()


def test_a_command_is_about_the_vrf_that_it_names(lab):
    daemon = Msdpd(lab, CONFIG, peers=[A])
    ctl = daemon.ctl
    assert A in ctl("--vrf default sh sum")
    for words in (f"--vrf {OTHER} show summary", f"sh ip msdp v {RED} peer"):
        output = ctl(words)
        assert B in output and f"{A} " not in output
    ctl(f"--vrf {RED} source add 192.0.2.7 {GROUP}")
    assert GROUP in ctl(f"show ip msdp vrf {RED} sa") and GROUP not in ctl("show sa")
    line = ctl(f"--vrf {RED} baseline")
    assert line == f"watch group-{GROUP} vrf {RED} group {GROUP} source 192.0.2.7\n"
    daemon.reload(f"{CONFIG}{line}watch group-{GROUP} group 233.252.0.2\n", [A])
    assert ctl(f"--vrf {RED} baseline") == line

    lines = ctl("show ip msdp vrf").splitlines()
    assert lines[2].index("down") == lines[0].index("State")
    rows = [line.split()[:5] for line in lines]
    assert rows[1:] == [["default", "up", "1", "0", "0"], [OTHER, "down", "1", "0", "0"],
                        [RED, "down", "1", "0", "1"], ["3", "VRFs"]]
    assert [row["name"] for row in json.loads(ctl(f"--json show vrf {RED}"))["vrfs"]] == [RED]
    assert "The VRF is down" in ctl(f"--vrf {RED} check down 5 5", 2)

    assert "there is no VRF 'green'" in ctl("clear ip msdp vrf green peer", 1)
    assert ctl("--vrf green check alarms", 3).startswith("MSDP UNKNOWN - there is no VRF 'green'")
    assert "names another" in ctl(f"--vrf {RED} show ip msdp vrf {OTHER} peer", 2)
    assert "takes no VRF" in ctl(f"--vrf {RED} configure end", 2)

    assert complete(daemon, "--vrf", "msdp-") == [RED]
    assert complete(daemon, "debug", "ip", "msdp", "vrf", "") == ["default", OTHER, RED]
    assert complete(daemon, "show", "ip", "msdp", "vrf", RED, "peer", "") == [B]


@pytest.mark.once
def test_alarms_and_debugging_cover_all_vrfs(lab):
    daemon = Msdpd(lab, f"{CONFIG}alarm peer-down severity critical for 0\n", peers=[A])
    ctl = daemon.ctl
    wait_for(lambda: {alarm["vrf"] for alarm in daemon.get("alarms")["alarms"]}
             == {"default", RED, OTHER})

    def vrfs_in(words):
        return {row.split()[1] for row in ctl(words).splitlines() if row.startswith("critical")}
    assert vrfs_in("show alarms") == {"default", RED, OTHER}
    assert vrfs_in("--vrf default show alarms") == {"default"}
    assert f"VRF {OTHER}: " in ctl("check alarms", 2)
    assert OTHER not in ctl(f"--vrf {RED} check alarms", 2)

    ctl(f"debug ip msdp vrf {RED} {B} detail")
    ctl(f"--vrf {OTHER} debug resets")
    assert ctl("show debugging") == (f"MSDP debugging of resets is on in VRF {OTHER}\n"
                                     f"MSDP debugging is on for {B} in VRF {RED}, with detail\n")
    ctl(f"--vrf {OTHER} undebug all")
    assert ctl("show debugging").count("\n") == 1 and B in ctl(f"--vrf {RED} show debugging")
    ctl("undebug all")
    assert ctl("show debugging") == "MSDP debugging is off\n"


def test_the_shell_takes_vrfs(lab):
    daemon = Msdpd(lab, CONFIG, peers=[A])
    output = shell(daemon, f"conf t\nip msdp vrf {RED} sa-limit {B} 7\nend\n"
                           f"sh ip ms vr {RED} peer | include limit\n"
                           f"routing-context vrf {OTHER}\nshutdown {B}\n"
                           f"show ip msdp summary | include Shut\nshow ip msdp vrf default sum\n")
    assert "SAs limit: 7" in output and "Shutdown" in output and f"{A} " in output
    assert daemon.get(f"peers/{B}?vrf={RED}")["state"] != "disabled"

    def words_after(line):
        return [row.split()[0] for row in shell(daemon, line + "?\n").splitlines()]
    assert words_after("conf t\nno ip mroute vrf msdp-?\nwatch feed vrf ") == [
        RED, "VRF-NAME", "default", OTHER, RED, "VRF-NAME"]
    assert words_after("show ip msdp v") == ["vrf"]
    assert words_after("clear ip msdp vrf ") == ["default", OTHER, RED, "VRF"]
    assert words_after(f"clear ip msdp vrf {RED} peer ")[0] == B

    output = shell(daemon, f"show ip msdp vrf {RED} config\nconf t\nip msdp timer 9\nend\n",
                   "--vrf", RED, status=1)
    assert "takes no VRF" in output and "name their own VRF" in output
    assert "timer 9" not in daemon.config_path.read_text()
    assert "no VRF 'green'" in shell(daemon, f"routing-context vrf green\nshutdown {A}\n", status=1)
    assert daemon.peer(A)["state"] != "disabled"


@pytest.mark.once
def test_a_daemon_without_vrfs_never_answers_for_one(lab):
    def answer(path):
        if path.startswith("vrfs"):
            return 404, {"detail": "there is no route /api/v1/vrfs"}
        return (400, {"detail": "unknown parameter"}) if "vrf=" in path else (200, {"peers": []})
    ctl = serve(lab, answer)
    assert ctl("--vrf default show summary")[0] == 0
    for words, status in (("show lists", 1), ("check", 3)):
        result = ctl(f"--vrf red {words}")
        assert result[0] == status and "this msdpd has no VRFs; it is older" in result[1]


@pytest.mark.once
def test_a_vrf_that_is_down_is_never_ok_and_default_is_as_good_as_none(lab):
    daemon = Msdpd(lab, f"{CONFIG}alarm peer-down off\n")
    ctl = daemon.ctl
    assert ctl("check alarms", 1).startswith(
        f"MSDP WARNING - 0 critical, 0 warning. VRF {OTHER} is down: the VRF device {OTHER} does "
        "not exist. 'msdpctl show vrfs' lists 1 more. | ")
    assert f"VRF {RED} is down" in ctl(f"--vrf {RED} check alarms", 1)
    assert ctl("--vrf default check alarms").startswith("MSDP OK - no alarms")
    assert ctl("--vrf default show config") == ctl("show config")
    assert RED in shell(daemon, "show ip msdp vrf default config\n")
