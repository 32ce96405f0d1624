"""A small live MSDP network on loopback: three msdpd in a row, with an snmpd and an snmptrapd.

The hub in the middle also observes three more msdpd, which stand for the RPs of another network.
`./run demo` builds what it needs and starts it.
"""

import argparse
import contextlib
import itertools
import json
import os
import shlex
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path
from typing import Any, Callable

ROOT = Path(__file__).resolve().parents[1]
ADDRESSES = {"west": "127.0.0.11", "hub": "127.0.0.12", "east": "127.0.0.13",
             "rp1": "127.0.0.21", "rp2": "127.0.0.22", "rp3": "127.0.0.23"}
ROW = ["west", "hub", "east"]
RPS = ["rp1", "rp2", "rp3"]
OTHER_RPS = {name: [other for other in RPS if other != name] for name in RPS}
PEERS = {"west": ["hub"], "hub": ["west", "east", *RPS], "east": ["hub"],
         **{name: ["hub", *OTHER_RPS[name]] for name in RPS}}
ABSENT = "127.0.0.10"
# A mesh group with a member that is down, a limit, a private group that the hub refuses, and two
# named feeds that it watches. Of the RPs that it observes, rp3 has a wrong filter.
EXTRA_LINES = {
    "west": [f"ip msdp mesh-group core {ADDRESSES['hub']}"],
    "hub": [f"ip msdp peer {ABSENT} connect-source {ADDRESSES['hub']}",
            f"ip msdp description {ABSENT} standby, switched off",
            f"ip msdp mesh-group core {ABSENT}",
            f"ip msdp mesh-group core {ADDRESSES['west']}",
            f"ip msdp sa-limit {ADDRESSES['east']} 20",
            f"ip msdp sa-filter in {ADDRESSES['east']} list 120",
            "access-list 120 deny ip any 239.0.0.0 0.255.255.255",
            "access-list 120 permit ip any any",
            "group-name 233.252.0.1 News from the west",
            "group-name 233.252.0.2 Market data",
            "watch news group 233.252.0.1",
            "watch market-data group 233.252.0.2 overdue 2",
            "group-name 233.252.0.4 Lecture hall",
            "alarm peers-disagree for 5",
            *(f"ip msdp monitor-group rps {ADDRESSES[name]}" for name in RPS)],
    "east": ["ip msdp local-source 192.0.2.3 239.1.1.1"],
    "rp3": [f"ip msdp sa-filter in {ADDRESSES['rp1']} list 130",
            "access-list 130 deny ip any host 233.252.0.4",
            "access-list 130 permit ip any any"],
}
SA_COUNTS = {"west": 9, "hub": 12, "east": 10, "rp1": 3, "rp2": 3, "rp3": 2}
MIBS = ["-M", str(ROOT / "mib"), "-m", "MSDP-MIB"]
CHANGE_SECONDS = 10
NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def find_daemon(name: str) -> Path:
    unpacked = ROOT / ".tools/usr/sbin" / name
    return unpacked if unpacked.exists() else Path("/usr/sbin") / name


def free_ports(kind: socket.SocketKind, count: int) -> list[int]:
    with contextlib.ExitStack() as stack:
        probes = [stack.enter_context(socket.socket(type=kind)) for _ in range(count)]
        for probe in probes:
            probe.bind(("127.0.0.1", 0))
        ports = [probe.getsockname()[1] for probe in probes]
    return ports


def heading(text: str) -> None:
    print(f"\n== {text}\n")


class Network:
    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self.msdp_port, *rest_ports = free_ports(socket.SOCK_STREAM, 1 + len(ADDRESSES))
        self.rest_ports = dict(zip(ADDRESSES, rest_ports))
        self.snmp_port, self.trap_port = free_ports(socket.SOCK_DGRAM, 2)
        (directory / "cert_indexes").mkdir()
        (directory / "state").mkdir(mode=0o700)
        self.environment = {**os.environ, "SNMP_PERSISTENT_DIR": str(directory),
                            "SNMPCONFPATH": str(directory / "none"), "MIBS": ""}

    def log(self, name: str) -> Path:
        return self.directory / f"{name}.log"

    def start(self, name: str, *command: str | Path) -> None:
        """setpriv ends the child even if this script is killed outright."""
        with self.log(name).open("ab") as log:
            self.processes[name] = subprocess.Popen(
                ["setpriv", "--pdeathsig", "TERM", *command], stdin=subprocess.DEVNULL, stdout=log,
                stderr=log, env=self.environment, start_new_session=True)

    def stop(self, name: str) -> None:
        process = self.processes.pop(name)
        process.terminate()
        process.wait()

    def stop_all(self) -> None:
        for name in reversed(list(self.processes)):
            self.stop(name)

    def wait_for(self, what: str, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + 30
        while time.monotonic() < deadline:
            for name, process in self.processes.items():
                if process.poll() is not None:
                    sys.exit(f"{name} has stopped:\n{self.log(name).read_text()}")
            with contextlib.suppress(OSError):
                if condition():
                    return
            time.sleep(0.05)
        sys.exit(f"gave up waiting for {what}")

    def start_snmp_daemon(self, name: str, config: str, *arguments: str) -> None:
        path = self.directory / f"demo-{name}.conf"
        path.write_text(config)
        self.start(name, find_daemon(name), "-f", "-Lo", "-C", "-c", path, *arguments)
        self.wait_for(name, lambda: "NET-SNMP version" in self.log(name).read_text())

    def start_snmp(self) -> None:
        self.start_snmp_daemon("snmptrapd", "authCommunity log public\n", *MIBS,
                               f"udp:127.0.0.1:{self.trap_port}")
        self.start_snmp_daemon("snmpd", f"agentaddress udp:127.0.0.1:{self.snmp_port}\n"
                                        "rocommunity public 127.0.0.1\n"
                                        f"master agentx\nagentXSocket {self.directory}/agentx\n"
                                        f"trap2sink 127.0.0.1:{self.trap_port} public\n",
                               "-I", "-smux")

    def write_config(self, name: str, step: int, market_open: bool = True) -> Path:
        """Each speaker has a steady source. Those in the row have two more, which come and go."""
        number = list(ADDRESSES).index(name) + 1
        lines = [f"ip msdp port {self.msdp_port}", "ip msdp timer 1", "ip msdp sa-hold-time 75",
                 f"rest listen 127.0.0.1:{self.rest_ports[name]}",
                 f"control-socket {self.directory}/{name}.sock",
                 f"snmp agentx {self.directory}/agentx" if name == "hub" else "no snmp agentx"]
        if name == "hub":
            lines += [f"state-directory {self.directory}/state"]
        if market_open or name != "hub":
            lines += [f"ip msdp local-source 192.0.2.{number} 233.252.0.{number}"]
        lines += [f"ip msdp local-source 198.51.100.{n % 250 + 1} 233.252.0.{10 * number}"
                  for n in (step, step + 1) if name in ROW]
        lines += [f"ip msdp mesh-group anycast {ADDRESSES[rp]}" for rp in OTHER_RPS.get(name, [])]
        for peer in PEERS[name]:
            lines += [f"ip msdp peer {ADDRESSES[peer]} connect-source {ADDRESSES[name]}",
                      f"ip msdp description {ADDRESSES[peer]} {peer}"]
        path = self.directory / f"{name}.conf"
        path.write_text("\n".join(lines + EXTRA_LINES.get(name, [])) + "\n")
        return path

    def start_speaker(self, name: str) -> None:
        self.start(name, ROOT / "build/msdpd", "-f", self.write_config(name, 0))
        self.wait_for(name, lambda: self.get(name, "stats"))

    def change_sources(self, step: int, market_open: bool) -> None:
        for name in ROW:
            self.write_config(name, step, market_open)
            self.processes[name].send_signal(signal.SIGHUP)

    def dashboard(self, name: str) -> str:
        return f"http://127.0.0.1:{self.rest_ports[name]}/"

    def url(self, name: str, path: str) -> str:
        return f"{self.dashboard(name)}api/v1/{path}"

    def get(self, name: str, path: str) -> Any:
        with NO_PROXY.open(self.url(name, path), timeout=10) as answer:
            return json.load(answer)

    def msdpctl(self, name: str, *words: str) -> list[str]:
        return [str(ROOT / "build/msdpctl"), "-s", f"{self.directory}/{name}.sock", *words]

    def snmp_command(self, program: str, *arguments: str) -> list[str]:
        return [program, "-v2c", "-c", "public", *MIBS, f"127.0.0.1:{self.snmp_port}", *arguments]


def show_peers(network: Network) -> None:
    heading("The hub's msdpPeerTable, by SNMP (some of its columns)")
    command = network.snmp_command("snmptable", "msdpPeerTable")
    command[1:1] = ["-Cbif", "|"]
    text = subprocess.check_output(command, text=True, env=network.environment)
    header, *rows = [line.split("|") for line in text.splitlines() if "|" in line]
    wanted = ["index", "State", "LocalAddress", "InSAs", "OutSAs", "RPFFailures"]
    for row in (header, *rows):
        print("  " + "".join(f"{row[header.index(column)]:14}" for column in wanted).rstrip())


def show_cache(network: Network) -> None:
    heading(f"The hub's SA cache, by REST: {network.url('hub', 'sa-cache')}")
    columns = ["group", "source", "rp", "peer"]
    entries = network.get("hub", "sa-cache")["entries"]
    rows = [[entry[column] or "(local)" for column in columns] for entry in entries]
    for row in (columns, *rows):
        print("  " + "".join(f"{cell:16}" for cell in row).rstrip())


def show_trap(network: Network) -> None:
    def traps() -> list[str]:
        lines = network.log("snmptrapd").read_text().splitlines()
        return [line for line in lines if "msdpBackwardTransition" in line]
    heading("Stopping east. The hub's trap, as snmptrapd receives it")
    network.stop("east")
    network.wait_for("the trap", traps)
    for varbind in traps()[0].partition("OID: ")[2].split("\t"):
        print(f"  {varbind}")
    network.start_speaker("east")
    network.wait_for("east", lambda: network.get("hub", "stats")["established_peer_count"]
                     == len(PEERS["hub"]))
    print("\n  east is back.")


def show_alarm(network: Network) -> None:
    def alarms() -> list[Any]:
        return [alarm for alarm in network.get("hub", "alarms")["alarms"] if alarm["watch"]]
    heading('Stopping the feed "Market data". The hub\'s alarm')
    network.change_sources(0, market_open=False)
    network.wait_for("the alarm", alarms)
    for alarm in alarms():
        print(f"  {alarm['severity']} {alarm['type']}: {alarm['summary']}\n  {alarm['advice']}")
    network.change_sources(0, market_open=True)
    network.wait_for("the feed", lambda: not alarms())
    print("\n  The feed is back, and the alarm has cleared.")


def show_difference(network: Network) -> None:
    path = "compare?monitor_group=rps"
    heading(f"Where the RPs of the hub's monitor group differ: {network.url('hub', path)}")
    network.wait_for("the RPs", lambda: [row["missing_from"] for row in network.get(
        "hub", path)["entries"]] == [[ADDRESSES["rp3"]]])
    for row in network.get("hub", path)["entries"]:
        print(f"  {row['source']} to {row['group']} is announced by "
              f"{' and '.join(row['announced_by'])}, and missing from {row['missing_from'][0]}.")
    print("\n  That is rp3, which says why:\n")
    for sentence in network.get("rp3", "why?group=233.252.0.4")["sentences"]:
        print(f"  {sentence}")


def show_commands(network: Network) -> None:
    heading("Commands to try while the demo runs")
    for command in (network.snmp_command("snmpwalk", "msdpPeerState"),
                    network.snmp_command("snmpwalk", "msdpSACacheUpTime"),
                    ["curl", network.url("hub", "peers")],
                    ["curl", network.url("east", f"sa-cache?rp={ADDRESSES['west']}")],
                    network.msdpctl("east", "traceroute", "192.0.2.1", "233.252.0.1",
                                    ADDRESSES["west"]),
                    network.msdpctl("hub", "show", "compare", "rps"),
                    network.msdpctl("rp3", "why", "233.252.0.4"),
                    network.msdpctl("hub", "show", "history", "since", "1h"),
                    ["tail", "-f", str(network.log("snmptrapd")), str(network.log("hub"))]):
        print(f"  {shlex.join(command)}")


def show_dashboard(network: Network) -> None:
    heading(f"The hub's dashboard: {network.dashboard('hub')}")
    print(f"  Why is 239.1.1.1 missing? {network.dashboard('hub')}#/why?q=239.1.1.1")
    print(f"  Are my feeds there?       {network.dashboard('hub')}#/watches")
    print(f"  Which RP lacks a source?  {network.dashboard('hub')}#/compare")
    print(f"  When did a feed stop?     {network.dashboard('hub')}"
          "#/timeline?watch=market-data&since=15m")


def run(network: Network, once: bool) -> None:
    heading("Starting  " + " -- ".join(f"{name} ({ADDRESSES[name]})" for name in ROW)
            + f", and {', '.join(RPS)} for the hub to observe")
    network.start_snmp()
    for name in reversed(ADDRESSES):
        network.start_speaker(name)
    network.wait_for("SAs", lambda: all(network.get(name, "stats")["sa_count"] == count
                                        for name, count in SA_COUNTS.items()))
    network.wait_for("AgentX", lambda: network.get("hub", "stats")["agentx"]["traps_sent"]
                     >= len(PEERS["hub"]))
    print("  The row shares nine public sources. The hub refuses east's private one.")
    show_peers(network)
    show_cache(network)
    show_trap(network)
    show_alarm(network)
    show_difference(network)
    show_commands(network)
    show_dashboard(network)
    if once:
        return
    print(f"\nSources come and go every {CHANGE_SECONDS} s, and the market data stops once a "
          "minute. Ctrl-C stops everything.")
    for step in itertools.count(1):
        time.sleep(CHANGE_SECONDS)
        network.change_sources(step, market_open=step % 6 not in (2, 3))


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run demo", description=__doc__)
    parser.add_argument("--once", action="store_true", help="show everything, then exit")
    once = parser.parse_args().once
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    with open(sys.stdout.fileno(), "w", buffering=1, closefd=False) as by_line, \
            contextlib.redirect_stdout(by_line), \
            tempfile.TemporaryDirectory(prefix="msdpd-demo-") as directory:
        network = Network(Path(directory))
        try:
            run(network, once)
        except KeyboardInterrupt:
            print()
        finally:
            network.stop_all()


if __name__ == "__main__":
    main()
