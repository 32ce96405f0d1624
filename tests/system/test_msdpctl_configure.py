"""msdpctl configure, and the shell on its standard input: what happens to the file."""

import fcntl
import os
import resource
import shutil
import signal
import socket
import struct
import subprocess

import pytest

from lab import BUILD, US, Msdpd, Peer, wait_for
from lab.base import checked, libc, with_mounts

A, B = "127.0.0.1", "127.0.0.2"
SECRET = "Tr0ub4dor"
CONFIG = f"! Ask before you change this.\nip msdp description {A} first\n"


def start(daemon, *words, **options):
    return subprocess.Popen([BUILD / "msdpctl", "-s", daemon.socket_path, *words], text=True,
                            stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, **options)


def finish(process, status=0, typed=None):
    output = process.communicate(typed, timeout=30)[0]
    assert process.returncode == status and "Sanitizer" not in output, output
    assert SECRET not in output
    return output


def configure(daemon, *lines, status=0, **options):
    return finish(start(daemon, "configure", *lines, **options), status)


def shell(daemon, typed, status=0):
    return finish(start(daemon, "shell"), status, typed)


def pointed_at(output):
    """The word above the first marker."""
    lines = output.splitlines()
    at = [line.strip() for line in lines].index("^")
    return lines[at - 1][lines[at].index("^"):].split()[0]


def attributes(path):
    status = path.stat()
    return (status.st_uid, status.st_gid, status.st_mode,
            {name: os.getxattr(path, name) for name in os.listxattr(path)})


def acl_for(user):
    entries = [(1, 6, -1), (2, 4, user), (4, 4, -1), (16, 4, -1), (32, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


def test_a_change_keeps_the_rest_of_the_file_and_can_be_rolled_back(lab):
    daemon = Msdpd(lab, CONFIG, peers=[A, B])
    Peer.connect(lab, A)
    daemon.wait_for_state(A, "established")
    real = daemon.config_path.rename(lab.path("real.conf"))
    daemon.config_path.symlink_to(real)
    os.chown(real, 12, 34)
    os.setxattr(real, "system.posix_acl_access", acl_for(56))
    before, kept = real.read_text(), attributes(real)
    assert "no earlier configuration" in configure(daemon, "rollback", status=1)

    configure(daemon, f"ip msdp description {A} second", f"ip msdp password peer {B} {SECRET}")
    after = real.read_text()
    assert [line for line in after.splitlines() if SECRET not in line] == \
        before.replace("first", "second").splitlines()
    assert daemon.peer(A)["description"] == "second" and daemon.peer(B)["settings"]["md5"]
    copy = real.with_name(real.name + ".rollback")
    assert daemon.config_path.is_symlink() and attributes(real) == attributes(copy) == kept

    configure(daemon, "rollback")
    assert (real.read_text(), copy.read_text()) == (before, after)
    assert daemon.peer(A)["description"] == "first"
    assert (daemon.peer(A)["state"], daemon.peer(A)["counters"]["resets"]) == ("established", 0)


def test_a_refused_change_leaves_everything_as_it_was(lab):
    daemon = Msdpd(lab, CONFIG, peers=[A])
    path = daemon.config_path
    before, names = path.read_bytes(), sorted(os.listdir(path.parent))
    good = f"ip msdp description {A} second"

    def refused(*lines, **options):
        output = configure(daemon, good, *lines, status=1, **options)
        assert path.read_bytes() == before and sorted(os.listdir(path.parent)) == names
        assert daemon.peer(A)["description"] == "first"
        return output

    assert pointed_at(refused("ip msdp timer soon")) == "soon"
    assert pointed_at(refused(f"ip msdp sa-limit {B} 5")) == B
    assert pointed_at(refused(f"ip msdp sa-filter in {A} list 7")) == "7"
    assert pointed_at(refused(f"ip msdp password peer {B} {SECRET}")) == B
    assert pointed_at(refused(f"ip msdp password peer {A} 7 {SECRET}")) == "<hidden>"
    refused(f"ip msdp pasword peer {A} {SECRET}")
    assert "File too large" in refused(
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20)))
    with socket.create_server(("127.0.0.1", 8640)):
        assert "is as it was; nothing" in refused("rest listen 127.0.0.1:8640")
    assert "reload-failed" not in daemon.ctl("show alarms")
    assert "msdpd reads" in refused("-f", __file__)
    os.link(path, lab.path("twin"))
    assert "hard links" in configure(daemon, good, status=1)
    remote = subprocess.run([BUILD / "msdpctl", "-u", "http://127.0.0.1:8640", "configure", good],
                            text=True, capture_output=True)
    assert remote.returncode == 1 and "cannot be changed with -u" in remote.stderr


def test_a_full_disk_or_a_stopped_daemon_loses_nothing(lab):
    (disk := lab.path("disk")).mkdir()

    def files():
        return {each.name: each.read_bytes() for each in disk.iterdir()}

    def in_a_mount_namespace():
        checked(libc.mount(b"tmpfs", os.fsencode(disk), b"tmpfs", 0, b"size=64k"))
        daemon = Msdpd(lab, f"{CONFIG}ip msdp password peer {B} {SECRET}", peers=[A, B])
        path, line = disk / "msdpd.conf", f"ip msdp description {A} third"
        shutil.move(daemon.config_path, path)
        daemon.config_path.symlink_to(path)
        path.chmod(0o644)
        assert ".rollback holds secrets" in configure(daemon, f"ip msdp description {A} second")
        with open(filler := disk / "filler", "wb", 0) as file:
            file.write(bytes(1 << 16))
        before = files()
        assert "No space left on device; nothing" in configure(daemon, line, status=1)
        assert "No space left on device; nothing" in configure(daemon, "rollback", status=1)
        assert files() == before and daemon.peer(A)["description"] == "second"
        filler.unlink()
        configure(daemon, line)
        assert daemon.peer(A)["description"] == "third"
        daemon.stop()
        assert "cannot reach msdpd" in configure(daemon, "ip msdp timer 9", status=1)
        assert "timer 9" not in path.read_text()
    with_mounts({}, in_a_mount_namespace)


@pytest.mark.once
def test_a_daemon_of_another_user_is_not_trusted_with_the_path(lab):
    socket_path = lab.path("run") / "msdpd.sock"
    socket_path.parent.mkdir()
    os.chown(socket_path.parent, 65534, 65534)
    socket_path.parent.parent.chmod(0o755)
    daemon = Msdpd(lab, f"control-socket {socket_path}", peers=[A], flags=["-u", "nobody"])
    daemon.socket_path = socket_path
    line = f"ip msdp sa-limit {A} 5"
    assert "give the file with -f" in configure(daemon, line, status=1)
    assert line not in daemon.config_path.read_text()
    configure(daemon, "-f", daemon.config_path, line)
    assert daemon.peer(A)["settings"]["sa_limit"] == 5


@pytest.mark.once
def test_editors_at_once_lose_nothing_and_a_kill_leaves_a_whole_change(lab):
    daemon = Msdpd(lab, CONFIG, peers=[A])
    path = daemon.config_path
    with path.open("a") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        writers = [start(daemon, "configure", f"ip msdp peer 127.0.1.{n} connect-source {US}")
                   for n in range(1, 6)]
        assert "waiting for another program" in writers[0].stdout.readline()
        held.write("\n! saved meanwhile\n")
    for writer in writers:
        finish(writer)
    assert len(daemon.get("peers")["peers"]) == 6 and "! saved meanwhile" in path.read_text()

    typist = start(daemon, "shell")
    typist.stdin.write(f"conf t\nip msdp sa-limit {A} 7\nshow conf diff\n")
    typist.stdin.flush()
    assert typist.stdout.readline() == f"+ip msdp sa-limit {A} 7\n"
    lab.write("saved", path.read_text() + "ip msdp global-sa-limit 99\n").rename(path)
    finish(typist, typed="end\n")
    assert "global-sa-limit 99" in path.read_text() and daemon.peer(A)["settings"]["sa_limit"] == 7

    # The daemon is stopped once it has named the file, so the kill comes before it refuses the key.
    key, before = lab.write("key.pem", ""), path.read_text()
    with path.open() as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        victim = start(daemon, "configure", "rest listen 127.0.0.1:8640", f"rest tls-key {key}",
                       f"rest tls-certificate {key}")
        assert "waiting for another program" in victim.stdout.readline()
        daemon.signal(signal.SIGSTOP)
    wait_for(lambda: "tls-key" in path.read_text())
    victim.send_signal(signal.SIGKILL)
    victim.wait()
    daemon.signal(signal.SIGCONT)
    wait_for(lambda: path.read_text() == before)
    assert "nothing was changed" in finish(victim, -signal.SIGKILL)


def test_the_shell_reads_a_script(lab):
    daemon = Msdpd(lab, CONFIG, peers=[A, B])
    before = daemon.config_path.read_text()
    block = "ip access-list extended feeds\n permit ip any host 233.252.0.1\n"
    output = shell(daemon, f"enable\nconf t\n{block}exit\nip msdp password peer {B} {SECRET}\n"
                           "do show configuration diff\n", status=1)
    assert "+ip access-list extended feeds" in output and "<hidden>" in output
    assert "were not applied" in output
    assert "No changes" in shell(daemon, f"conf t\n{block}abort\nshow conf diff\n")
    assert daemon.config_path.read_text() == before

    output = shell(daemon, f"configure terminal\r\n{block}ip msdp sa-filter in {A} list feeds\n"
                           f"no ip msdp description {A}\nend\nwrite memory\ncopy run start\n"
                           "show running-config | section access-list ext\n")
    assert output.count("saved already") == 2 and output.endswith("host 233.252.0.1\n")
    peer = daemon.peer(A)
    assert (peer["settings"]["sa_filter_in"]["list"], peer["description"]) == ("feeds", None)

    output = shell(daemon, f"show ip msdp count many\nsh ip ms sum | i ^{A}|^MSDP\n"
                           f"sh sum | ex {A}\nsh ip msdp sum | b {B}\nsh sum | count 127\n"
                           f"clear ip msdp peer {A}\nclear ip msdp statistics\n"
                           "cle ip msdp sa-cache 233.252.0.1\ndisable\nreload\n", status=1)
    assert pointed_at(output) == "many" and "needs 'enable'" in output
    assert [line.split()[0] for line in output.splitlines()[3:9]] == \
        ["MSDP", A, "Peer", B, B, "Number"]
    assert "regexp = 2" in output and output.count("% ") == 2
    for line, word in [("show ip msdp bogus", "bogus"), ("show s", "s"), ("sh sum x", "x"),
                       ("sh sum | i (", "("), ("sh sum | grep x", "grep"),
                       (f"ip msdp password peer {A} {SECRET}", "ip")]:
        assert pointed_at(shell(daemon, line, status=1)) == word
    assert "longer than" in shell(daemon, "x" * 9000, status=1)


@pytest.mark.once
def test_losing_the_control_socket_gets_a_warning(lab):
    daemon = Msdpd(lab, CONFIG, peers=[A])
    moved = lab.path("moved.sock")
    assert "warning" not in configure(daemon, "ip msdp timer 2")
    assert f"run 'msdpctl -s {moved}'" in configure(daemon, f"control-socket {moved}")
    daemon.socket_path = moved
    output = shell(daemon, "conf t\nno control-s\nend\n")
    assert "'abort' drops it" in output and "send msdpd SIGHUP" in output
    assert "\nno control-socket" in daemon.config_path.read_text()
