"""msdpd as another user, with -u."""

import grp
import os
import pwd
import re
import socket
import subprocess
from pathlib import Path

import pytest

from lab import BUILD, US, Msdpd, sa, sources, wait_for
from lab.access import ask, make_certificate, tls_lines
from lab.md5 import LOW, SECRET, connect_signed, passwords
from lab.peer import udp_packet
from lab.pim import REGISTER, raw_socket
from lab.snmp import OwnAgent, Snmpd

SOURCE, GROUP = "192.0.2.1", "233.252.0.1"
USER = pwd.getpwnam("nobody")
USER_GROUP = grp.getgrgid(USER.pw_gid).gr_name
BIND, RAW = 1 << 10, 1 << 13
HIGH_PORT = "ip msdp port 6390\n"
QUIET = "no snmp agentx\nno rest listen\n"
# The capability is for reaching the program in a private checkout.
AS_USER = ["setpriv", f"--reuid={USER.pw_uid}", f"--regid={USER.pw_gid}", "--init-groups",
           "--inh-caps=+net_bind_service,+net_raw,+dac_read_search",
           "--ambient-caps=+net_bind_service,+net_raw,+dac_read_search"]


@pytest.fixture(autouse=True)
def directory_of_the_user(lab):
    os.chown(lab.directory, USER.pw_uid, USER.pw_gid)
    lab.cleanup.callback(os.umask, os.umask(0o022))


def start(lab, config="", **options):
    return Msdpd(lab, config, flags=["-u", USER.pw_name], **options)


def run(*arguments, prefix=()):
    return subprocess.run([*prefix, BUILD / "msdpd", *arguments], capture_output=True, text=True,
                          timeout=30)


def credentials(daemon):
    """What all threads have alike."""
    fields = r"(?m)^(Uid|Gid|Groups|Cap\w+|NoNewPrivs):\s*(.*?)\s*$"
    threads = [dict(re.findall(fields, status.read_text()))
               for status in Path(f"/proc/{daemon.popen.pid}/task").glob("*/status")]
    assert len(threads) >= 4 and all(thread == threads[0] for thread in threads)
    return {name: int(value, 16) if name.startswith("Cap") else set(map(int, value.split()))
            for name, value in threads[0].items()}


def credentials_with(capabilities):
    return {"Uid": {USER.pw_uid}, "Gid": {USER.pw_gid}, "NoNewPrivs": {1},
            "Groups": set(os.getgrouplist(USER.pw_name, USER.pw_gid)),
            "CapPrm": capabilities, "CapEff": capabilities, "CapInh": 0, "CapBnd": 0, "CapAmb": 0}


@pytest.mark.parametrize("config, kept", [
    ("", BIND),
    (HIGH_PORT, 0),
    (HIGH_PORT + "rest listen 127.0.0.1:80", BIND),
    (HIGH_PORT + "snmp listen 127.0.0.1:161\nsnmp-server community private", BIND),
    (HIGH_PORT + "bmp listen 127.0.0.1:11019\nbmp listen 127.0.0.1:1023", BIND),
    (HIGH_PORT + f"bmp listen 127.0.0.1:1024\nip msdp border sa-address {US}", 0),
    (HIGH_PORT + f"ip msdp pim-rp {US}", RAW),
    (f"ip msdp pim-rp {US}", BIND | RAW)])
def test_every_thread_keeps_only_what_the_config_needs(lab, config, kept):
    daemon = start(lab, config, peers=[LOW], prefix=["setpriv", "--groups=0,4"])
    assert credentials(daemon) == credentials_with(kept)
    assert daemon.peer(LOW)["state"] == "listen"


def test_the_hosts_own_bound_of_privileged_ports_counts(lab):
    Path("/proc/sys/net/ipv4/ip_unprivileged_port_start").write_text("600")
    assert credentials(start(lab, peers=[LOW])) == credentials_with(0)


def test_started_as_the_user_it_drops_what_it_was_given_in_excess(lab):
    found = credentials(start(lab, peers=[LOW], prefix=AS_USER))
    assert found == {**credentials_with(BIND), "CapBnd": found["CapBnd"]}


@pytest.mark.threads
def test_peering_md5_and_reload_work(lab):
    daemon = start(lab)
    daemon.reload(passwords(LOW), peers=[LOW])
    peer = connect_signed(lab, SECRET)
    peer.send(sa(LOW, sources(3)))
    daemon.wait_for_sa_count(3)
    daemon.write_config(passwords(LOW) + f"ip msdp local-source {SOURCE} {GROUP}", [LOW])
    assert "reloaded" in daemon.ctl("reload")
    assert peer.read_entries(1) == [(SOURCE, GROUP, US)]

    with socket.socket() as unsigned:
        unsigned.setblocking(False)
        unsigned.bind((LOW, 0))
        unsigned.connect_ex((US, 639))
        wait_for(lambda: daemon.get("stats")["tcp_md5"]["not_found"] > 0)


def test_snmp_has_port_161_and_a_state_directory_where_only_root_could_make_one(lab):
    nms, parent = OwnAgent(lab), lab.path("var-lib")
    parent.mkdir()
    daemon = start(lab, f"{nms.port_lines}state-directory {parent}/msdpd")
    assert nms.get(".1.0") == "INTEGER: 1"
    assert (parent / "msdpd/snmp-engine").stat().st_uid == USER.pw_uid
    daemon.reload(nms.port_lines.replace("127.0.0.1", "0.0.0.0"))
    assert nms.run("snmpget", ".1.3.6.1.2.1.1.1.0", agent="127.0.0.2").returncode == 0


def test_pim_rp_hears_registers(lab):
    daemon = start(lab, f"ip msdp pim-rp {US}")
    raw_socket(lab, socket.IPPROTO_PIM, "127.0.0.7").sendto(REGISTER + udp_packet(SOURCE, GROUP),
                                                            (US, 0))
    wait_for(lambda: daemon.cache() == [(SOURCE, GROUP, US)])
    assert not re.search("CAP_NET_RAW|socket", daemon.get("stats")["pim"]["problem"])


@pytest.mark.parametrize("config, message", [
    (f"{HIGH_PORT}ip msdp pim-rp {US}", ":2: pim-rp needs CAP_NET_RAW"),
    (f"{HIGH_PORT}rest listen 127.0.0.1:80", ":2: a privileged port needs CAP_NET_BIND_SERVICE"),
    (f"{HIGH_PORT}bmp listen 127.0.0.1:90", ":2: a privileged port needs CAP_NET_BIND_SERVICE"),
    ("", ": a privileged port needs CAP_NET_BIND_SERVICE")])
def test_a_reload_that_needs_a_dropped_capability_changes_nothing(lab, config, message):
    daemon = start(lab, HIGH_PORT, peers=[LOW])
    before = daemon.ctl("show config")
    daemon.write_config(config, [])
    assert f"msdpd.conf{message}, which msdpd dropped at its start; restart it" in daemon.ctl(
        "reload", status=1)
    assert daemon.ctl("show config") == before


@pytest.mark.parametrize("directory_exists", [False, True])
def test_snmpd_refuses_the_user_until_the_logged_hint_is_followed(lab, directory_exists):
    directory = lab.path("agentx")
    if directory_exists:
        directory.mkdir()
    strict = Snmpd(lab, socket=directory / "master")
    daemon = start(lab, strict.line, peers=[LOW])
    daemon.wait_for_log("is snmpd running")
    strict.start()
    daemon.wait_for_log("permission denied")
    line, command = re.search(r"denied; add '(.*?)' to .*?(?:run '(.*)')?\n", daemon.log()).groups()
    assert line == f"agentXPerms 0660 0755 root {USER_GROUP}"
    assert command == (None if directory_exists else f"chmod 755 {directory}")

    strict.process.stop()
    if command:
        subprocess.run(command.split(), check=True)
    snmpd = Snmpd(lab, socket=strict.socket, lines=f"master agentx\n{line}\n").start()
    snmpd.wait_for_subagent()
    assert snmpd.get(f".5.1.3.{LOW}") == "INTEGER: 2"


@pytest.mark.parametrize("left_by_root", [None, "directory", "socket"])
def test_the_default_control_socket_becomes_the_users(lab, left_by_root):
    run_directory = lab.path("run")
    path = run_directory / "msdpd/msdpd.sock"
    (path.parent if left_by_root else run_directory).mkdir(parents=True)
    if left_by_root == "socket":
        with socket.socket(socket.AF_UNIX) as dead:
            dead.bind(str(path))
    daemon = start(lab, "control-socket /run/msdpd/msdpd.sock", files={"/run": run_directory})
    daemon.socket_path = path
    assert daemon.get("stats")["peer_count"] == 0
    assert (path.owner(), path.group(), path.stat().st_mode & 0o777) == (
        USER.pw_name, USER_GROUP, 0o660)
    assert daemon.stop() == 0 and not path.exists()


@pytest.mark.parametrize("flags", [[], ["-u", USER.pw_name]])
def test_the_group_can_enter_a_new_directory_of_the_socket_whatever_the_umask(lab, flags):
    os.umask(0o077)
    Msdpd(lab, f"control-socket {lab.directory}/new/socket", flags=flags)
    assert (lab.directory / "new").stat().st_mode & 0o777 == 0o755


def test_another_directory_that_exists_stays_its_owners(lab):
    directory = lab.path("shared")
    directory.mkdir()
    result = run("-u", USER.pw_name, "-f", lab.write("c", f"{QUIET}control-socket {directory}/s"))
    assert result.returncode == 1 and f"API at {directory}/s: Permission denied" in result.stderr
    assert directory.owner() == "root"


def test_files_that_only_root_can_read_are_named_at_the_start(lab):
    certificate, key = make_certificate(lab)
    path = lab.write("c", f"{tls_lines(certificate, key)}no control-socket")
    for flags in ([], ["-n"]):
        result = run("--user", USER.pw_name, "-f", path, *flags)
        assert (result.returncode, result.stderr.splitlines()) == (1, [
            f"{path}: warning: the user nobody may not read it, so a reload would fail",
            f"{path}:4: the user nobody may not read {key}"])
    os.chown(key, 0, USER.pw_gid)
    key.chmod(0o640)
    assert "may not read" not in start(lab, tls_lines(certificate, key)).log()
    assert ask("/healthz", trusting=certificate).status == 200


@pytest.mark.parametrize("user, prefix, message", [
    ("no-such-user", [], "there is no user 'no-such-user'"),
    ("daemon", AS_USER, "only root can become the user daemon"),
    ("nobody", ["setpriv", "--bounding-set=-setuid"],
     "cannot become the user nobody: Operation not permitted")])
def test_it_does_not_run_if_it_cannot_become_the_user(lab, user, prefix, message):
    result = run("-u", user, "-f", lab.write("c", f"{QUIET}no control-socket"), prefix=prefix)
    assert (result.returncode, result.stderr) == (1, f"msdpd: {message}\n")
