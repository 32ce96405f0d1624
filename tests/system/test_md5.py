"""TCP MD5 on real sockets."""

import contextlib
import os
import signal
import socket
import time
from pathlib import Path

import pytest

from lab import US, Msdpd, Peer, keepalive, sa, sources, wait_for
from lab.md5 import (HIGH, LOW, SECRET, connect_signed, key_memory_limit, passwords, sign,
                     signed_socket)
from lab.threads import loop_stopped

CS6 = 0xc0


@pytest.mark.quick
def test_the_right_key_works_in_both_roles_and_shows_nowhere(lab):
    listener = signed_socket(lab, HIGH, 639, "cisco")
    listener.listen()
    daemon = Msdpd(lab, passwords(LOW) + f"ip msdp password peer {HIGH} 7 0822455D0A16",
                   peers=[LOW, HIGH, "127.0.0.2"], flags=["-v"])
    high = Peer(lab, listener.accept()[0])
    connect_signed(lab, SECRET).send(sa(LOW, sources(1)))
    assert len(high.read_entries(1)) == len(Peer.connect(lab, "127.0.0.2").read_entries(1)) == 1
    assert daemon.peer(LOW)["settings"]["md5"]

    daemon.reload(f"ip msdp password peer {LOW} 6 {SECRET}\nip msdp password {LOW} {SECRET}\n"
                  f"ip msdp password peer s3cr3t!\nkey-string {SECRET}", expect="reload failed")
    shown = daemon.log() + "".join(str(daemon.get(path)) for path in ("peers", "config", "stats"))
    shown += str(daemon.request("POST", "reload")) + daemon.ctl("show peer")
    assert "<hidden>" in shown
    assert not any(secret in shown for secret in ("s3cr3t", "cisco", "0822455D0A16"))


@pytest.mark.parametrize("ours, theirs, counter, hint", [
    (True, "wrong", "failure", "the passwords may differ"),
    (True, "", "not_found", "the peer may have no password"),
    (False, SECRET, "unexpected", "a password that we lack"),
])
def test_an_active_peer_with_another_key_is_counted_and_hinted_at(lab, ours, theirs, counter, hint):
    daemon = Msdpd(lab, passwords(LOW) * ours, peers=[LOW])
    active = signed_socket(lab, LOW, 0, theirs)
    active.setblocking(False)
    active.connect_ex((US, 639))
    daemon.wait_for_log(f"peer {LOW}: possible TCP MD5 key mismatch")
    assert hint in daemon.peer(LOW)["md5_hint"]
    assert daemon.get("stats")["tcp_md5"][counter] > 0
    assert daemon.peer(LOW)["counters"]["established_transitions"] == 0


@pytest.mark.parametrize("theirs", ["wrong", ""])
def test_a_passive_peer_with_another_key_never_gets_a_session(lab, theirs):
    signed_socket(lab, HIGH, 639, theirs).listen()
    daemon = Msdpd(lab, passwords(HIGH), peers=[HIGH])
    peer = wait_for(lambda: (peer := daemon.peer(HIGH))["connect_error"] and peer)
    assert (peer["state"], peer["connect_error"]) == ("connecting", "no answer")


def test_a_reload_can_add_change_and_remove_a_key(lab):
    daemon = Msdpd(lab, peers=[LOW])
    peer = connect_signed(lab, "")
    for secret in ("first", "second", ""):
        assert peer.read() == keepalive()
        daemon.reload(f"ip msdp password peer {LOW} {secret}" * bool(secret), peers=[LOW])
        assert peer.read() is None
        peer = connect_signed(lab, secret)
    assert peer.read() == keepalive()


def start_with_a_roll_at(lab, roll):
    when = time.strftime("%H:%M:%S %b %d %Y", time.gmtime(roll))
    return Msdpd(lab, f"""
        ip msdp keychain {LOW} rolling
        key chain rolling
         key 1
          key-string old
          send-lifetime 00:00:00 Jan 1 2020 {when}
         key 2
          key-string new
          send-lifetime {when} infinite
          accept-lifetime {when} infinite
    """, peers=[LOW])


def session_before_a_roll(lab):
    """A busy host may miss the time of the roll. The next attempt then sets a later one."""
    for seconds in (3, 10, 25):
        roll = int(time.time()) + seconds
        daemon = start_with_a_roll_at(lab, roll)
        with contextlib.suppress(TimeoutError):
            peer = connect_signed(lab, "old")
            key_id = daemon.wait_for_state(LOW, "established")["key_id"]
            if time.time() < roll - 1:
                return daemon, peer, key_id
        daemon.stop()
    raise AssertionError("no session came up with the old key")


def test_a_key_chain_rolls_under_a_live_session(lab):
    daemon, peer, key_id = session_before_a_roll(lab)
    assert key_id == 1
    daemon.wait_for_log("rolled to key 2")
    sign(peer.socket, "new")
    peer.send(sa(LOW, sources(1)))
    daemon.wait_for_sa_count(1)
    assert daemon.peer(LOW)["last_reset"] is None
    assert connect_signed(lab, "new").read() == keepalive()


def test_sessions_are_marked_cs6_in_both_roles(lab):
    sniffer = lab.cleanup.enter_context(
        socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_TCP))
    sniffer.settimeout(30)
    with socket.create_server((HIGH, 639)):
        Msdpd(lab, peers=[LOW, HIGH])
        Peer.connect(lab, LOW)
        marks = {}
        while len(marks) < 2:
            packet = sniffer.recv(200)
            if socket.inet_ntoa(packet[12:16]) == US and packet.endswith(keepalive()):
                marks[socket.inet_ntoa(packet[16:20])] = packet[1]
    assert marks == {LOW: CS6, HIGH: CS6}


def test_a_peer_whose_key_the_kernel_refuses_cannot_get_in_unsigned(lab):
    daemon = Msdpd(lab, passwords(LOW) + f"ip msdp shutdown {LOW}", peers=[LOW, "127.0.0.2"])
    limit = key_memory_limit()
    usual = limit.read_text()
    limit.write_text("1")
    for command in (f"no shutdown {LOW}", f"clear peer {LOW}"):
        daemon.ctl(command)
        assert connect_signed(lab, "").read() is None
        assert "cannot set its TCP MD5 key" in daemon.peer(LOW)["connect_error"]
    assert daemon.peer(LOW)["counters"]["established_transitions"] == 0
    limit.write_text(usual)
    wait_for(lambda: not daemon.peer(LOW)["connect_error"])
    assert connect_signed(lab, SECRET).read() == keepalive()


@pytest.mark.parametrize("cookies", ["0", "2"])
@pytest.mark.parametrize("earlier", ["", "old"])
def test_a_connection_that_was_queued_before_the_key_is_closed(lab, earlier, cookies):
    Path("/proc/sys/net/ipv4/tcp_syncookies").write_text(cookies)
    daemon = Msdpd(lab, f"ip msdp password peer {LOW} {earlier}" * bool(earlier), peers=[LOW])
    daemon.write_config(passwords(LOW), [LOW])
    text = daemon.config_path.read_text()
    daemon.config_path.unlink()
    os.mkfifo(daemon.config_path, 0o600)
    daemon.signal(signal.SIGHUP)
    with contextlib.ExitStack() as stack:
        with open(daemon.config_path, "w") as pipe:
            threads = len(os.listdir(f"/proc/{daemon.popen.pid}/task"))
            stack.enter_context(loop_stopped(daemon))
            # More than are accepted in one turn of the loop, so that some outlast the reload.
            for _ in range(200):
                socket.create_connection((US, 639), 30, ("127.0.0.9", 0)).close()
            queued = connect_signed(lab, earlier)
            queued.send(sa(LOW, sources(1)))
            pipe.write(text)
        wait_for(lambda: len(os.listdir(f"/proc/{daemon.popen.pid}/task")) < threads)
    wait_for(lambda: daemon.get("stats")["refused_connections"] == 201)
    assert daemon.peer(LOW)["counters"]["established_transitions"] == 0 and daemon.cache() == []
    assert connect_signed(lab, SECRET).read() == keepalive()
