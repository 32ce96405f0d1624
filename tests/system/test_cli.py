"""The command line, and how the daemon starts and stops."""

import re
import signal
import socket
import subprocess

import pytest

from lab import BUILD, ROOT, US, Msdpd, Peer


def msdpd(*arguments):
    return subprocess.run([BUILD / "msdpd", *arguments], capture_output=True, text=True, timeout=30)


def test_a_config_error_names_file_line_and_cause(lab):
    path = lab.write("bad.conf", "! fine\nip msdp pear 10.0.0.1\nip msdp timer 0\n")
    for flags in ([], ["-n"], ["-nv"]):
        result = msdpd("-f", path, *flags)
        assert (result.returncode, result.stdout) == (1, "")
        first, second = result.stderr.splitlines()
        assert first == f"{path}:2: unknown word 'pear'; the nearest valid word is 'peer'"
        assert second.startswith(f"{path}:3: the retry interval must be a number from 1")


def assert_refused(path, cause):
    result = msdpd("-n", "-f", path)
    assert result.returncode == 1
    assert result.stderr.startswith(f"{path}: ") and cause in result.stderr


def test_an_unreadable_file_is_an_error(lab):
    assert_refused(lab.path("none"), "No such file")
    assert_refused(lab.directory, "Is a directory")


@pytest.mark.once
def test_an_endless_file_is_an_error():
    assert_refused("/dev/zero", "larger than 128 MiB")


@pytest.mark.quick
@pytest.mark.once
def test_the_examples_load_and_their_printed_form_is_stable(lab):
    texts = [path.read_text() for path in ROOT.glob("examples/*.conf")]
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        texts += re.findall(r"^ *```msdpd\n(.*?)^ *```", page.read_text(), re.M | re.S)
    assert len(texts) > 2
    for text in texts:
        printed = msdpd("-nv", "--show-secrets", "-f", lab.write("example.conf", text))
        remarks = re.sub(r".*: this host has no interface 'eth\d'.*\n", "", printed.stderr)
        assert (printed.returncode, remarks) == (0, "")
        again = msdpd("-nv", "--show-secrets", "-f", lab.write("printed.conf", printed.stdout))
        assert again.stdout == printed.stdout


def test_secrets_are_printed_only_on_request_and_a_readable_file_produces_a_warning(lab):
    path = lab.write("keys.conf", "ip msdp peer 10.0.0.1\nip msdp password peer 10.0.0.1 hunter2")
    hidden = msdpd("-nv", "-f", path)
    assert hidden.stderr == "" and "hunter2" not in hidden.stdout
    again = msdpd("-n", "-f", lab.write("hidden.conf", hidden.stdout))
    assert again.returncode == 1 and "--show-secrets" in again.stderr
    path.chmod(0o644)
    shown = msdpd("-nv", "--show-secrets", "-f", path)
    assert "0 hunter2" in shown.stdout and "world-readable" in shown.stderr


def test_an_empty_file_passes_the_check_with_a_warning(lab):
    for text in ("", "! nothing yet\nend\n"):
        for flag in ("-n", "-nv"):
            result = msdpd(flag, "-f", lab.write("empty.conf", text))
            assert result.returncode == 0 and "a reload would refuse it" in result.stderr


def test_each_interface_that_gives_no_address_gets_one_warning(lab):
    subprocess.run("ip link add bare type veth peer name bare2".split(), check=True)
    text = ("ip msdp originator-id Loopback 0\n"
            "ip msdp border sa-address bare\n"
            "ip msdp peer 127.0.0.1 connect-source eth7\n"
            "ip msdp peer 127.0.0.2 connect-source LO\n"
            "ip msdp peer 127.0.0.3 connect-source Gi0/1\n")
    result = msdpd("-n", "-f", lab.write("names.conf", text))
    assert result.returncode == 0
    assert sorted(re.findall(r":(\d): warning: ([^;\n]*)", result.stderr)) == [
        ("1", "this host has no interface 'Loopback0'"),
        ("2", "the interface 'bare' has no IPv4 address yet"),
        ("3", "this host has no interface 'eth7'"),
        ("5", "no Linux interface can be named 'Gi0/1'")]
    daemon = Msdpd(lab, "ip msdp originator-id eth7")
    assert ":1: warning: this host has no interface 'eth7'" in daemon.log()
    daemon.reload("ip msdp originator-id eth8")
    assert ":1: warning: this host has no interface 'eth8'" in daemon.log()


def test_help_version_and_wrong_usage():
    assert msdpd("--help").stdout.startswith("usage: msdpd")
    assert re.fullmatch(r"msdpd \d+\.\d+\.\d+\n", msdpd("--version").stdout)
    assert msdpd("--bogus").returncode == msdpd("stray").returncode == 2


def test_a_port_that_is_taken_stops_the_start(lab):
    quiet = "no snmp agentx\nno control-socket\n"
    with socket.create_server((US, 639)), socket.create_server(("127.0.0.1", 9000)):
        result = msdpd("-f", lab.write("a", f"{quiet}ip msdp peer 127.0.0.1 connect-source {US}"))
        assert result.returncode == 1
        assert f"cannot listen on {US}:639: Address already in use" in result.stderr
        result = msdpd("-f", lab.write("b", f"{quiet}rest listen 127.0.0.1:9000"))
        assert result.returncode == 1
        assert ":3: cannot serve the API at 127.0.0.1:9000: Address already" in result.stderr


def test_the_control_socket_replaces_only_a_dead_socket(lab):
    def start_with(path):
        return msdpd("-f", lab.write("c", f"no snmp agentx\nno rest listen\ncontrol-socket {path}"))
    precious = lab.write("precious", "data")
    assert start_with(precious).returncode == 1
    assert precious.read_text() == "data"

    dead = lab.path("dead.sock")
    with socket.socket(socket.AF_UNIX) as left_over:
        left_over.bind(str(dead))
    daemon = Msdpd(lab, f"control-socket {dead}")
    daemon.socket_path = dead
    assert start_with(dead).returncode == 1
    assert daemon.get("stats")["peer_count"] == 0
    assert dead.stat().st_mode & 0o777 == 0o660


@pytest.mark.threads
def test_a_signal_closes_sessions_removes_the_socket_and_exits_0(lab):
    for number in (signal.SIGTERM, signal.SIGINT):
        daemon = Msdpd(lab, peers=["127.0.0.1"])
        peer = Peer.connect(lab, "127.0.0.1")
        daemon.signal(number)
        assert peer.read() is None
        assert daemon.popen.wait(30) == 0
        assert not daemon.socket_path.exists()
