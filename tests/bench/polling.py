"""SNMP and REST on a large cache, and what they cost a new SA."""

import itertools
import os
import statistics
import subprocess
import time

from lab.base import Process
from lab.snmp import AGENT, MSDP, OwnAgent, Snmpd, environment
from rig import (MSDP_PORT, PROGRAMS, RELAY_PORT, medians, report, report_times, run, start_msdpd,
                 start_program, start_relay)

MILLION = 1_000_000
WALK = ["snmpbulkwalk", "-v2c", "-c", "private", "-On", "-Cr50", "-t", "20", AGENT, f"{MSDP}.6.1.8"]
SLICE = 20_000


def walk_rate(snmpd, values=SLICE):
    with subprocess.Popen(WALK, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                          env=snmpd.client_environment) as walk:
        walk.stdout.readline()
        start = time.monotonic()
        lines = itertools.islice(walk.stdout, values)
        assert sum(b"Timeticks" in line for line in lines) == values
        seconds = time.monotonic() - start
        walk.kill()
    return values / seconds


def use_one_core(lab):
    """Where the scheduler puts three waiting processes outweighs their work."""
    cores = os.sched_getaffinity(0)
    lab.cleanup.callback(os.sched_setaffinity, 0, cores)
    os.sched_setaffinity(0, [min(cores)])


def walk_both(lab):
    use_one_core(lab)
    snmpd = Snmpd(lab).start()
    idle = start_program(lab, "idle_agent", snmpd.socket, "registered", environment(lab))
    theirs = walk_rate(snmpd)
    idle.kill()
    start_msdpd(lab, snmpd.line)
    run("load", MSDP_PORT, MILLION, 1)
    snmpd.wait_for_subagent()
    return walk_rate(snmpd), theirs


def walking():
    ours, theirs = medians(walk_both, runs=9)
    report("Walk: our rate / an idle subagent's", f"{ours:,.0f}/s / {theirs:,.0f}/s =",
           ours / theirs, at_least=0.9)


def walk_each_way(lab):
    """One daemon with one cache, which a reload takes from AgentX to a port of its own."""
    use_one_core(lab)
    snmpd, own = Snmpd(lab).start(), OwnAgent(lab)
    daemon = start_msdpd(lab, snmpd.line)
    run("load", MSDP_PORT, MILLION, 1)
    snmpd.wait_for_subagent()
    through_snmpd = walk_rate(snmpd)
    snmpd.process.stop()
    config = daemon.config_path.read_text()
    daemon.config_path.write_text(config.replace(snmpd.line, own.port_lines))
    daemon.ctl("reload")
    own.wait_for_subagent()
    return walk_rate(own, 10 * SLICE), through_snmpd


def walking_without_snmpd():
    own, through_snmpd = medians(walk_each_way)
    report("Walk: on our own port / through AgentX", f"{own:,.0f}/s / {through_snmpd:,.0f}/s =",
           own / through_snmpd, at_least=8)


def time_requests(lab, entries):
    daemon = start_msdpd(lab)
    run("load", MSDP_PORT, entries, 1)
    connection = daemon.connect()

    def seconds(path):
        start = time.perf_counter()
        connection.request("GET", path)
        answer = connection.getresponse()
        assert answer.read() and answer.status == 200
        return time.perf_counter() - start
    return [statistics.median(seconds(path) for _ in range(50))
            for path in ("/api/v1/sa-cache?group=225.128.0.0/9", "/metrics")]


def requests():
    for name, large, small in zip(("REST page", "Metrics"), medians(time_requests, MILLION),
                                  medians(time_requests, 10_000)):
        report_times(f"{name}: time at 1,000,000 / at 10,000", large, small, at_most=2)


def ready_probe(lab, port):
    command = [PROGRAMS / "probe", str(port), str(MILLION)]
    probe = lab.cleanup.enter_context(
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE))
    lab.cleanup.callback(probe.kill)
    assert probe.stdout.readline() == b"ready\n"
    return probe


def delay_both(lab):
    """The walk and the exports load msdpd throughout, also while the relay is probed."""
    snmpd = Snmpd(lab).start()
    daemon = start_msdpd(lab, snmpd.line)
    start_relay(lab)
    probes = [ready_probe(lab, port) for port in (MSDP_PORT, RELAY_PORT)]
    snmpd.wait_for_subagent()
    export = ["curl", "-sSf", "--unix-socket", daemon.socket_path,
              *["-o", "/dev/null", "http://localhost/api/v1/sa-cache/export"] * 100]
    pollers = [Process(lab, "walk", WALK, env=environment(lab)), Process(lab, "export", export)]
    figures = [float(word) for probe in probes for word in probe.communicate(b"\n")[0].split()]
    assert all(poller.popen.poll() is None for poller in pollers)
    return figures


def delay():
    our_median, ours, relay_median, relay = medians(delay_both, runs=3)
    report_times("New SA under load: our p99 / the relay's", ours, relay, at_most=5)
    report_times("New SA under load: our median / the relay's", our_median, relay_median)
