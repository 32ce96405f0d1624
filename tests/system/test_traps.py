"""Notifications, and an snmpd that comes late, restarts or freezes."""

import signal
import socket

import pytest

from lab import Msdpd, Peer, keepalive, sa, sources, wait_for
from lab.snmp import MODES, SINKS, Snmpd, Snmptrapd

pytestmark = pytest.mark.threads

A, B, HIGH = "127.0.0.1", "127.0.0.2", "127.0.0.200"
LISTEN, DISABLED = 2, 5
BACK_WITHIN_SECONDS = 12  # Net-SNMP on its own would take 15


def up(peer, count, branch=0):
    return f".{branch}.1", f".5.1.15.{peer} = Counter32: {count}"


def down(peer, state, branch=0):
    return f".{branch}.2", f".5.1.3.{peer} = INTEGER: {state}"


def flap(lab, daemon, address):
    Peer.connect(lab, address).close()
    daemon.wait_for_state(address, "listen")


def wait_for_agentx(daemon, **wanted):
    wait_for(lambda: wanted.items() <= daemon.get("stats")["agentx"].items())


# The kind of sink changes nothing between the threads, so TSan needs just one.
@pytest.mark.parametrize("sink", [
    pytest.param(sink, marks=pytest.mark.threads(sink == "v2c trap")) for sink in SINKS])
@pytest.mark.parametrize("mode", MODES)
def test_each_session_gives_one_trap_up_and_one_down(lab, sink, mode):
    receiver = Snmptrapd(lab)
    snmpd = MODES[mode](lab, sink).start()
    daemon = Msdpd(lab, snmpd.line, peers=[A, HIGH], snmpd_lives=True)
    flap(lab, daemon, A)
    Peer.connect(lab, A)
    wait_for(lambda: daemon.peer(HIGH)["counters"]["connection_attempts"] > 1)
    assert daemon.stop() == 0
    assert "not delivered" not in daemon.log()
    assert receiver.wait_for_traps(4) == [up(A, 1), down(A, LISTEN), up(A, 2), down(A, DISABLED)]
    version, kind = sink.split()
    assert all(f"SNMP {version}" in line[0] and kind.upper() in line[0]
               for line in receiver.lines())


@pytest.mark.quick
@pytest.mark.parametrize("mode", MODES)
def test_traps_can_be_switched_off_or_to_ciscos_numbers(lab, mode):
    receiver = Snmptrapd(lab)
    snmpd = MODES[mode](lab).start()
    daemon = Msdpd(lab, snmpd.line + "no snmp-server enable traps msdp", peers=[A])
    flap(lab, daemon, A)
    daemon.reload(snmpd.line + "snmp trap-oids cisco", peers=[A])
    flap(lab, daemon, A)
    assert receiver.wait_for_traps(2) == [up(A, 2, branch=7), down(A, LISTEN, branch=7)]


@pytest.mark.parametrize("address", [None, "tcp:127.0.0.1:705"])
@pytest.mark.waits(10)
def test_snmpd_may_start_late_and_restart(lab, address):
    receiver = Snmptrapd(lab)
    snmpd = Snmpd(lab, socket=address)
    daemon = Msdpd(lab, snmpd.line, peers=[A, B])
    daemon.wait_for_log("cannot reach snmpd")
    Peer.connect(lab, B)
    expected = [up(B, 1)]
    for count, ending in enumerate((signal.SIGTERM, signal.SIGKILL, signal.SIGTERM), 1):
        flap(lab, daemon, A)
        expected += [up(A, count), down(A, LISTEN)]
        snmpd.start().wait_for_subagent(BACK_WITHIN_SECONDS)
        assert receiver.wait_for_traps(len(expected)) == expected
        assert snmpd.get(f".5.1.16.{B}") == "0"
        wait_for_agentx(daemon, state="connected", connections=count, traps_sent=len(expected))
        snmpd.process.signal(ending)
        snmpd.process.popen.wait()
        wait_for_agentx(daemon, state="connecting")
    assert daemon.peer(B)["last_reset"] is None


@pytest.mark.parametrize("when", ["before", "after"])
@pytest.mark.waits(20)
def test_a_frozen_snmpd_holds_up_no_peer_and_loses_no_trap(lab, when):
    """The freeze outlasts three hold times, and all of Net-SNMP's own timeouts."""
    receiver = Snmptrapd(lab)
    snmpd = Snmpd(lab).start()
    if when == "before":
        snmpd.process.signal(signal.SIGSTOP)
    daemon = Msdpd(lab, f"{snmpd.line}ip msdp keepalive {B} 1 6", peers=[A, B])
    if when == "after":
        wait_for_agentx(daemon, state="connected")
        snmpd.process.signal(signal.SIGSTOP)

    flap(lab, daemon, A)
    steady = Peer.connect(lab, B)
    steady.socket.settimeout(6)
    for _ in range(20):
        steady.send(keepalive())
        assert steady.read() == keepalive()
    wait_for_agentx(daemon, state="stalled" if when == "after" else "connecting", traps_queued=3)
    steady.close()

    snmpd.process.signal(signal.SIGCONT)
    snmpd.wait_for_subagent(BACK_WITHIN_SECONDS)
    wait_for_agentx(daemon, state="connected", traps_sent=4, traps_queued=0)
    assert receiver.wait_for_traps(4) == [up(A, 1), down(A, LISTEN), up(B, 1), down(B, LISTEN)]


def test_a_trap_that_a_dying_snmpd_never_read_goes_to_the_next(lab):
    receiver = Snmptrapd(lab)
    snmpd = Snmpd(lab).start()
    daemon = Msdpd(lab, snmpd.line, peers=[A])
    snmpd.wait_for_subagent()
    snmpd.process.signal(signal.SIGSTOP)
    flap(lab, daemon, A)
    snmpd.process.kill()
    snmpd.start()
    assert receiver.wait_for_traps(2) == [up(A, 1), down(A, LISTEN)]


def test_a_frozen_snmpd_does_not_hold_up_the_exit(lab):
    snmpd = Snmpd(lab).start()
    connected = Msdpd(lab, snmpd.line, peers=[A])
    snmpd.wait_for_subagent()
    snmpd.process.signal(signal.SIGSTOP)
    Peer.connect(lab, A)
    connecting = Msdpd(lab, snmpd.line)
    for daemon in (connected, connecting):
        daemon.signal(signal.SIGTERM)
        assert daemon.popen.wait(30) == 0


@pytest.mark.parametrize("snmpd_is", ["absent", "frozen", "frozen from the start"])
def test_the_traps_that_are_lost_at_the_exit_are_counted_in_the_log(lab, snmpd_is):
    snmpd = Snmpd(lab)
    if snmpd_is == "frozen from the start":
        snmpd.start().process.signal(signal.SIGSTOP)
    daemon = Msdpd(lab, snmpd.line, peers=[A, B])
    if snmpd_is == "frozen":
        snmpd.start()
        wait_for_agentx(daemon, state="connected")
        snmpd.process.signal(signal.SIGSTOP)
    flap(lab, daemon, A)
    Peer.connect(lab, B)
    assert daemon.stop() == 0
    assert "warning: snmp: 4 traps were not delivered to snmpd before the exit" in daemon.log()


@pytest.mark.once
def test_a_full_queue_of_traps_is_logged_once(lab):
    addresses = [f"127.0.1.{n}" for n in range(1, 101)]
    config = Snmpd(lab).line + "".join(f"ip msdp peer {address} connect-source 127.9.9.9\n"
                                       for address in addresses)
    daemon = Msdpd(lab, config)
    for _ in range(42):
        for peer in [Peer.connect(lab, address, to="127.9.9.9") for address in addresses]:
            peer.close()
        wait_for(lambda: daemon.get("stats")["established_peer_count"] == 0)
    wait_for(lambda: daemon.get("stats")["agentx"]["traps_dropped"] in (8400 - 8193, 8400 - 8192))
    daemon.wait_for_log("dropping the oldest")
    assert daemon.log().count("dropping the oldest") == 1


def test_the_traps_that_a_reload_drops_are_counted(lab):
    line = Snmpd(lab).line
    daemon = Msdpd(lab, line, peers=[A])
    flap(lab, daemon, A)
    daemon.reload(line + "no snmp-server enable traps msdp", peers=[A])
    wait_for_agentx(daemon, traps_dropped=2, traps_queued=0)
    assert daemon.stop() == 0
    assert "2 traps were not delivered to snmpd before traps were turned off" in daemon.log()
    assert daemon.log().count("not delivered") == 1


def test_an_snmpd_that_accepts_no_connection_can_be_left_for_another(lab):
    path = lab.path("stuck")
    stuck, filler = (lab.cleanup.enter_context(socket.socket(socket.AF_UNIX)) for _ in range(2))
    stuck.bind(str(path))
    stuck.listen(0)
    filler.connect(str(path))
    daemon = Msdpd(lab, f"snmp agentx {path}")
    daemon.wait_for_log("cannot reach snmpd")
    snmpd = Snmpd(lab).start()
    daemon.reload(snmpd.line)
    snmpd.wait_for_subagent(BACK_WITHIN_SECONDS)


def test_a_burst_of_traps_all_reach_snmpd(lab):
    addresses = [f"127.0.{1 + n // 250}.{1 + n % 250}" for n in range(500)]
    snmpd = Snmpd(lab).start()
    config = "".join(f"ip msdp peer {address} connect-source 127.9.9.9\n" for address in addresses)
    daemon = Msdpd(lab, config + snmpd.line, snmpd_lives=True)
    for address in addresses:
        Peer.connect(lab, address, to="127.9.9.9")
    daemon.reload(config + snmpd.line + "ip msdp shutdown")
    wait_for_agentx(daemon, traps_sent=1000, traps_dropped=0, connections=1)
    assert snmpd.get(".1.0") == "INTEGER: 2"


@pytest.mark.threads(False)
@pytest.mark.waits(10)
def test_a_second_speaker_is_told_of_the_first_and_takes_over_from_it(lab):
    snmpd = Snmpd(lab).start()
    first = Msdpd(lab, snmpd.line, peers=[A])
    Peer.connect(lab, A).send(sa(A, sources(3)))
    wait_for(lambda: snmpd.get(".3.0") == "Gauge32: 3")
    second = Msdpd(lab, snmpd.line)
    second.wait_for_log("another agent serves it")
    wait_for_agentx(second, state="refused")
    assert snmpd.get(".3.0") == "Gauge32: 3"

    first.reload(peers=[A])
    wait_for_agentx(first, state="disabled")
    wait_for(lambda: snmpd.get(".3.0") == "Gauge32: 0")
