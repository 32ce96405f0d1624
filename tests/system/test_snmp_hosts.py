"""`snmp-server host`, with receivers that are dead, late, restarted or misconfigured."""

import re
import signal
import socket

import pytest

from lab import Msdpd, Peer, wait_for
from lab.snmp import ALARM, HOSTS, SECRETS, USER, Snmpd, Snmptrapd, state_directory

A = "127.0.0.1"
UP, DOWN = ".0.1", ".0.2"


def flap(lab, daemon):
    Peer.connect(lab, A).close()
    daemon.wait_for_state(A, "listen")


def kinds(receiver, count):
    return [kind for kind, _ in receiver.wait_for_traps(count)]


def wait_for_host(daemon, number, problem=None, **wanted):
    def matches():
        hosts = daemon.get("stats")["snmp"]["hosts"][number:]
        return hosts and wanted.items() <= hosts[0].items() and (
            problem in (hosts[0]["problem"] or "") if problem else not hosts[0]["problem"])
    wait_for(matches)


def silent_socket(lab, address, port):
    made = lab.cleanup.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
    made.bind((address, port))
    made.settimeout(30)
    return made


@pytest.mark.threads
@pytest.mark.waits(4)
def test_no_dead_host_silent_name_server_or_frozen_snmpd_holds_up_a_live_host(lab):
    snmpd = Snmpd(lab, lines="master agentx\n").start()
    silent, name_server = silent_socket(lab, "127.0.0.2", 162), silent_socket(lab, A, 53)
    by_name, over_ipv6 = Snmptrapd(lab, port=1162), Snmptrapd(lab, lab.write("v6.conf", f"""
        createUser nms {SECRETS}
        authUser log nms priv
        format2 %P\\t%v\\n"""), address="::1")
    files = {"/etc/hosts": lab.write("hosts", f"{A} nms.test\n"),
             "/etc/resolv.conf": lab.write("resolv.conf", f"nameserver {A}\noptions timeout:30\n")}
    daemon = Msdpd(lab, snmpd.line + USER + """
        snmp-server host 127.0.0.2 informs version 3 priv nms
        snmp-server host 127.0.0.3 version 2c public
        snmp-server host 192.0.2.1 public
        snmp-server host unknown.test informs version 2c public
        snmp-server host nms.test informs version 2c public udp-port 1162 msdp
        snmp-server host ::1 informs version 3 priv nms
        snmp-server enable traps alarms""", peers=[A], files=files)
    snmpd.wait_for_subagent()
    snmpd.process.signal(signal.SIGSTOP)
    assert b"unknown" in name_server.recv(512)
    flap(lab, daemon)
    assert kinds(by_name, 2) == [UP, DOWN]
    over_ipv6.wait_for_log(f"OID: {ALARM}.0.2")
    assert silent.recv(512) and silent.recv(512)
    wait_for_host(daemon, 0, "does not acknowledge", sent=0, queued=3)
    wait_for_host(daemon, 1, "nothing listens", sent=3)
    wait_for_host(daemon, 2, "cannot send", sent=0, queued=3)
    wait_for_host(daemon, 4, sent=2, queued=0)
    wait_for_host(daemon, 5, sent=3, queued=0)
    assert daemon.stop() == 0
    assert daemon.log().count("do not reach") == 3 and ALARM not in by_name.log()
    assert "3 informs were not delivered to unknown.test port 162 before the exit" in daemon.log()


@pytest.mark.waits(4)
@pytest.mark.parametrize("sink", ["v2c inform", "v3 inform"])
def test_informs_wait_for_a_receiver_that_comes_late_and_reach_its_successor(lab, sink):
    daemon = Msdpd(lab, USER + HOSTS[sink], peers=[A])
    flap(lab, daemon)
    wait_for_host(daemon, 0, "nothing listens", queued=2)
    daemon.reload(USER + "snmp-server host 127.0.0.2 public\n" + HOSTS[sink], peers=[A])
    for count in (2, 4):
        receiver = Snmptrapd(lab)  # each has an engine ID of its own
        if count == 4:
            flap(lab, daemon)
        assert kinds(receiver, 2) == [UP, DOWN]
        wait_for_host(daemon, 1, sent=count, queued=0, dropped=0)
        receiver.kill()


@pytest.mark.waits(3)
def test_an_alarm_lasts_as_long_as_a_host_is_known_to_be_down(lab):
    def hosts_down():
        return sorted(re.findall(r"do not reach (\S+)", str(daemon.get("alarms")["alarms"])))
    config = (f"alarm snmp-host-down for 0\nalarm peer-down off\n{HOSTS['v2c inform']}"
              "snmp-server host 127.0.0.3 version 2c public\n")
    unreachable = "snmp-server host 192.0.2.1 public\nsnmp-server host unknown.test public\n"
    files = {"/etc/resolv.conf": lab.write("resolv.conf", f"nameserver {A}\n")}
    daemon = Msdpd(lab, config + unreachable, peers=[A], files=files)
    wait_for(lambda: hosts_down() == ["unknown.test"])
    flap(lab, daemon)
    wait_for_host(daemon, 1, "nothing listens")
    wait_for(lambda: hosts_down() == [A, "192.0.2.1", "unknown.test"])
    assert f"informs do not reach {A} port 162" in daemon.ctl("show alarms")
    daemon.ctl("check alarms", status=1)
    Snmptrapd(lab)
    daemon.reload(config, peers=[A])
    wait_for(lambda: hosts_down() == [])


def test_a_wrong_user_or_secret_is_named_and_a_reload_mends_it(lab):
    receiver = Snmptrapd(lab)
    config = f"state-directory {state_directory(lab)}\n{USER}{HOSTS['v3 inform']}"
    daemon = Msdpd(lab, config.replace("nms", "other"), peers=[A])
    flap(lab, daemon)
    wait_for_host(daemon, 0, "does not know the user")
    daemon.reload(config.replace("auth-secret", "wrong-secret"), peers=[A])
    wait_for_host(daemon, 0, "refuses the user's secrets")
    daemon.reload(config, peers=[A])
    assert kinds(receiver, 2) == [UP, DOWN]
    wait_for_host(daemon, 0, sent=2, queued=0)
    assert "-secret" not in daemon.log()


@pytest.mark.once
@pytest.mark.parametrize("kind", ["traps", "informs"])
@pytest.mark.parametrize("level, user", [("noauth", ""), ("noauth", USER), ("auth", USER)])
def test_the_lower_security_levels(lab, kind, level, user):
    receiver = Snmptrapd(lab, options=["-Onet", "--disableAuthorization=yes"])
    daemon = Msdpd(lab, f"state-directory {state_directory(lab)}\n{user}"
                   f"snmp-server host {A} {kind} version 3 {level} nms", peers=[A])
    flap(lab, daemon)
    assert kinds(receiver, 2) == [UP, DOWN]
    wait_for_host(daemon, 0, sent=2)


@pytest.mark.once
def test_a_full_queue_and_a_reload_count_what_they_drop(lab):
    addresses = [f"127.0.1.{n}" for n in range(1, 101)]
    config = HOSTS["v2c inform"] + "".join(f"ip msdp peer {address} connect-source 127.9.9.9\n"
                                           for address in addresses)
    daemon = Msdpd(lab, config)
    for _ in range(42):
        for peer in [Peer.connect(lab, address, to="127.9.9.9") for address in addresses]:
            peer.close()
        wait_for(lambda: daemon.get("stats")["established_peer_count"] == 0)
    wait_for_host(daemon, 0, "nothing listens", queued=8192, dropped=8400 - 8192)
    daemon.reload(config + "no snmp-server enable traps msdp")
    wait_for_host(daemon, 0, "nothing listens", queued=0, dropped=8400, sent=0)
    daemon.wait_for_log("8192 informs were not delivered")
    assert daemon.log().count("dropping the oldest") == 1
