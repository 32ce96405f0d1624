"""A reload happens completely or not at all, and the protocol never waits for it."""

import concurrent.futures
import itertools
import mmap
import os
import resource
import signal
import socket
import struct
import subprocess
from pathlib import Path

import pytest

from lab import BUILD, US, Msdpd, Peer, keepalive, sa, sources, wait_for
from lab.access import GUARDED, TOKEN, ask
from lab.healthy import Healthy
from lab.md5 import LOW, SECRET, connect_signed, key_memory_limit, passwords, signed_socket
from lab.streams import Events

pytestmark = pytest.mark.threads

STAYS, GOES, FAR = "127.0.0.2", "127.0.0.3", "10.1.0.1"
OTHER_LOCAL = "127.0.0.101"
# These peers send no KeepAlives, and a busy host can take minutes for a test.
LONG_TIMERS = f"ip msdp keepalive {STAYS} 600 900\nip msdp keepalive {FAR} 600 900"
BEFORE = f"""{GUARDED}
    bmp listen 127.0.0.1:1790
    ip msdp peer {STAYS} connect-source {US}
    ip msdp peer {GOES} connect-source {US}
    ip msdp keepalive {GOES} 600 900
    ip msdp peer {FAR}
    {LONG_TIMERS}
    ip msdp local-source 192.0.2.1 225.9.9.1
"""
AFTER = f"""
    rest listen 0.0.0.0:8639
    rest token another-{TOKEN}
    bmp listen 0.0.0.0:1790
    bmp listen 127.0.0.1:1791
    bmp router 127.0.0.1
    ip msdp peer {STAYS} connect-source {US}
    ip msdp peer {FAR}
    {LONG_TIMERS}
    ip msdp peer {LOW} connect-source {US}
    ip msdp peer 127.0.0.4 connect-source {OTHER_LOCAL}
    {passwords(LOW)}
    ip msdp sa-filter in {STAYS} list 100
    access-list 100 permit ip any any
    ip msdp group-limit 5 source 100.0.0.0/8
    ip msdp originator-id 10.1.0.2
    ip msdp local-source 192.0.2.1 225.9.9.1
    ip msdp local-source 192.0.2.2 225.9.9.2
"""


class Running:
    """A daemon with sessions, a cache and an event stream, which is to go from BEFORE to AFTER."""

    def __init__(self, lab, **options):
        self.lab = lab
        far = lab.new_host()
        lab.wire(lab.host, "10.1.0.2/24", far, f"{FAR}/24")
        self.daemon = Msdpd(lab, BEFORE, **options)
        with far.entered():
            self.far = Peer.connect(lab, FAR, to="10.1.0.2")
        Peer.connect(lab, STAYS).send(sa(STAYS, sources(100)))
        self.stream = None
        self.start_over()
        self.before = self.state()

    def start_over(self):
        self.daemon.reload(BEFORE)
        Peer.connect(self.lab, GOES).send(sa(GOES, [("192.0.2.3", "225.9.9.3")]))
        self.daemon.wait_for_sa_count(102)
        self.stream = self.lab.cleanup.enter_context(socket.create_connection(("127.0.0.1", 8639)))
        self.stream.settimeout(30)
        self.stream.sendall(b"GET /api/v1/events?type=reload HTTP/1.1\r\nHost: localhost\r\n"
                            b"Authorization: Bearer %s\r\n\r\n" % TOKEN.encode())
        self.read_stream_up_to(b"id: ")
        self.daemon.write_config(AFTER, [])

    def read_stream_up_to(self, text):
        heard = b""
        while text not in heard:
            heard += (data := self.stream.recv(4096))
            assert data, "the event stream was cut"

    def state(self):
        listening = subprocess.check_output(["ss", "-Hltn"], text=True).splitlines()
        return {
            "config": self.daemon.get("config"),
            "cache": self.daemon.cache(),
            "listening": sorted(line.split()[3] for line in listening),
            "peers": [(peer["address"], peer["state"], peer["local_address"], peer["last_reset"],
                       peer["connect_error"]) for peer in self.daemon.get("peers")["peers"]],
            "token": ask("/api/v1/stats", {"Authorization": f"Bearer {TOKEN}"}).status,
        }

    def check_unchanged(self):
        assert self.state() == self.before
        self.read_stream_up_to(b'"failed"')

    def reload_by_signal(self):
        def results():
            log = self.daemon.log()
            return log.count("info: reloaded"), log.count("reload failed")
        applied, refused = results()
        self.daemon.signal(signal.SIGHUP)
        wait_for(lambda: results() != (applied, refused))
        return results()[0] > applied


@pytest.mark.once
@pytest.mark.parametrize("failures", [1, 1 << 40], ids=["one", "all the rest"])
@pytest.mark.waits(10)
def test_whichever_allocation_fails_a_reload_happens_completely_or_not_at_all(lab, failures):
    path = lab.write("failing", "\0" * 24)
    with open(path, "r+b") as file:
        shared = mmap.mmap(file.fileno(), 0)
    running = Running(lab, prefix=[
        "env", f"LD_PRELOAD={BUILD}/failing_malloc.so", f"FAILING_MALLOC={path}"])
    assert running.reload_by_signal()
    after = running.state()
    assert after["token"] == 401 and ("192.0.2.2", "225.9.9.2", "10.1.0.2") in after["cache"]
    running.start_over()

    refusals = 0
    for successes in itertools.count():
        shared[:] = struct.pack("qqq", successes, failures, 0)
        applied = running.reload_by_signal()
        shared[8:16] = bytes(8)
        assert running.state() == (after if applied else running.before), successes
        if not struct.unpack("qqq", shared)[2]:
            break
        if applied:
            running.start_over()
        else:
            refusals += 1
            running.read_stream_up_to(b'"failed"')
    assert applied and refusals > 20


@pytest.mark.once
def test_whichever_descriptor_is_lacking_a_reload_changes_nothing(lab):
    running = Running(lab)
    pid = running.daemon.popen.pid
    usual = resource.prlimit(pid, resource.RLIMIT_NOFILE)
    for most in itertools.count(len(os.listdir(f"/proc/{pid}/fd")) - 3):
        resource.prlimit(pid, resource.RLIMIT_NOFILE, (most, usual[1]))
        applied = running.reload_by_signal()
        resource.prlimit(pid, resource.RLIMIT_NOFILE, usual)
        if applied:
            break
        running.check_unchanged()
    running.daemon.wait_for_log("Too many open files", 5)
    assert running.daemon.peer(FAR)["last_reset"] is None
    assert connect_signed(lab, SECRET).read() == keepalive()
    Peer.connect(lab, "127.0.0.4", to=OTHER_LOCAL)


def test_whichever_socket_is_taken_a_reload_changes_nothing(lab):
    running = Running(lab)
    for taken, words in [((OTHER_LOCAL, 639), f"peer 127.0.0.4: cannot listen on {OTHER_LOCAL}"),
                         (("127.0.0.1", 1791), "cannot listen for BMP on 127.0.0.1:1791"),
                         (("127.0.0.9", 1790), "cannot listen for BMP on 0.0.0.0:1790"),
                         (("127.0.0.9", 8639), "0.0.0.0:8639")]:
        with socket.create_server(taken):
            answer = running.daemon.ctl("reload", status=1)
        assert words in answer and "Address already in use" in answer
        running.check_unchanged()
    # The key that the refused file gave this address has gone again, or this would time out.
    assert Peer(lab, socket.create_connection((US, 639), 30, (LOW, 0))).read() is None
    running.daemon.ctl("reload")
    assert running.state()["listening"] == sorted([
        "0.0.0.0:1790", "0.0.0.0:8639", "10.1.0.2:639", "127.0.0.1:1791", f"{US}:639",
        f"{OTHER_LOCAL}:639"])
    running.daemon.reload(BEFORE)
    assert running.state()["listening"] == running.before["listening"]


def test_a_problem_that_a_peer_has_already_holds_up_no_reload(lab):
    daemon = Msdpd(lab, f"ip msdp shutdown {LOW}", peers=[LOW])
    with socket.create_server((US, 639)):
        daemon.reload(peers=[LOW], expect="reload failed")
        daemon.ctl(f"no shutdown {LOW}")
        daemon.reload(f"ip msdp shutdown {LOW}\nip msdp description {LOW} new", peers=[LOW])
        assert "Address already in use" in daemon.peer(LOW)["connect_error"]
    wait_for(lambda: not daemon.peer(LOW)["connect_error"])
    Peer.connect(lab, LOW)


def make_file_block(daemon):
    """Returns its text. Whoever reads it now waits for the test to write."""
    text = daemon.config_path.read_text()
    daemon.config_path.unlink()
    os.mkfifo(daemon.config_path, 0o600)
    return text


def test_while_the_file_is_read_sessions_and_commands_go_on(lab):
    healthy = Healthy(lab)
    daemon = healthy.daemon
    text = make_file_block(daemon)
    with concurrent.futures.ThreadPoolExecutor() as pool:
        first = pool.submit(daemon.ctl, "reload")
        with open(daemon.config_path, "w") as pipe:
            healthy.check()
            daemon.ctl("clear statistics")
            lab.write("next", text + "\nip msdp sa-hold-time 222").replace(daemon.config_path)
            daemon.signal(signal.SIGHUP)
            healthy.check()
            assert not first.done()
            pipe.write(text)
        assert "reloaded" in first.result()
    daemon.wait_for_log("reloaded", 2)
    assert "sa-hold-time 222" in daemon.ctl("show config")


@pytest.mark.once
def test_a_file_that_never_ends_fails_the_reload_and_is_not_applied_late(lab):
    library = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"))
    offset = lab.write("offset", "+0")
    daemon = Msdpd(lab, prefix=["env", f"LD_PRELOAD={library}", "FAKETIME_NO_CACHE=1",
                                f"FAKETIME_TIMESTAMP_FILE={offset}",
                                "FAKETIME_DONT_FAKE_MONOTONIC=0"])
    events = Events(lab, daemon, "type=reload")
    text = make_file_block(daemon)
    daemon.signal(signal.SIGHUP)
    with open(daemon.config_path, "w") as pipe:
        lab.write("next", "+31").replace(offset)
        daemon.wait_for_log("has taken more than 30 s")
        assert events.read()["reason"] == "failed"
        pipe.write(text + "\nip msdp sa-hold-time 222")
    lab.write("next", text).replace(daemon.config_path)
    wait_for(lambda: daemon.request("POST", "reload")[0] == 200)
    assert daemon.stop() == 0 and daemon.log().count("info: reloaded") == 1


def test_it_stops_while_the_file_is_still_being_read(lab):
    daemon = Msdpd(lab)
    make_file_block(daemon)
    with concurrent.futures.ThreadPoolExecutor() as pool:
        waiting = pool.submit(subprocess.run,
                              [BUILD / "msdpctl", "-s", daemon.socket_path, "reload"])
        with open(daemon.config_path, "w"):
            assert daemon.stop() == 0
        assert waiting.result().returncode != 0


def test_a_key_that_the_kernel_refuses_fails_the_reload(lab):
    daemon = Msdpd(lab, peers=[STAYS])
    key_memory_limit().write_text("1")
    daemon.reload(passwords(LOW), peers=[STAYS, LOW], expect="reload failed")
    assert f"peer {LOW}: cannot set its TCP MD5 key" in daemon.log()
    connection = signed_socket(lab, LOW, 0, "")
    connection.connect((US, 639))
    assert Peer(lab, connection).read() is None
