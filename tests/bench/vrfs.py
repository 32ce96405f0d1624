"""Many VRFs in one process. It runs in User-Mode Linux, so its times are far longer than a host's.

Each VRF has a link to a VRF of the same name on a second host, and all use the same addresses.
For the storm, the last peer of each gets a short hold time, so that a delay would reset it.
"""

import contextlib
import io
import json
import resource
import select
import socket
import subprocess
import threading
import time
from pathlib import Path

from copies import KEEPALIVE, messages
from lab import Msdpd, uml, wait_for
from lab.vrf import add_vrf, call_in_file, load_modules
from rig import MSDP_PORT, report

NAMES = [f"v{n}" for n in range(200)]
US, PEERS = "10.0.0.100", [f"10.0.0.{n}" for n in range(1, 6)]
ENTRIES, STORM_ENTRIES, STORM_SECONDS = 1000, 500_000, 25
KEEPALIVE_SECONDS, HOLD_SECONDS = 3, 9
MARK = "figures: "


def wire(lab):
    # The ARP table is too small, and only the guest's first namespace, that of process 2, sets it.
    subprocess.run("nsenter -t 2 -n ip ntable change name arp_cache thresh1 8192 thresh2 8192 "
                   "thresh3 8192".split(), check=True)
    far = lab.new_host()
    with far.entered():
        load_modules()
    load_modules()

    def side(addresses):
        for table, name in enumerate(NAMES, 1000):
            yield from add_vrf(name, table, f"to-{name}")
            yield from (f"address add {address}/24 dev to-{name}" for address in addresses)
            yield f"link set to-{name} up"
    lab.host.ip(*(f"link add to-{name} type veth peer name to-{name} netns {far.path}"
                  for name in NAMES), *side([US]))
    far.ip(*side(PEERS))
    return far


def config(last_timers="60 600"):
    lines = [f"peer {peer} connect-source {US}" for peer in PEERS]
    lines += [f"keepalive {peer} 60 600" for peer in PEERS[:-1]]
    lines += [f"keepalive {PEERS[-1]} {last_timers}"]
    return "".join(f"ip msdp vrf {name} {line}\n" for name in NAMES for line in lines)


def rows(daemon):
    return daemon.get("vrfs?limit=1000")["vrfs"][1:]


def status(daemon):
    """Threads, resident KiB and KiB of address space, once the API has been used."""
    rows(daemon)
    time.sleep(1)
    lines = Path(f"/proc/{daemon.popen.pid}/status").read_text().splitlines()
    fields = dict(line.split(":", 1) for line in lines)
    return [int(fields[name].split()[0]) for name in ("Threads", "VmRSS", "VmSize")]


class Peers(threading.Thread):
    """Reads all sessions. Keeps those with a short hold time alive, and notes their silences."""

    def __init__(self):
        super().__init__(daemon=True)
        self.poll, self.sessions, self.heard = select.epoll(), {}, {}
        self.longest_silence, self.is_timing, self.is_done = 0, False, False

    def add(self, session, has_short_hold):
        self.sessions[session.fileno()] = session
        if has_short_hold:
            self.heard[session.fileno()] = None
        self.poll.register(session, select.EPOLLIN)

    def read(self, fd, now):
        if self.is_timing and fd in self.heard:
            self.longest_silence = max(self.longest_silence, now - (self.heard[fd] or now))
            self.heard[fd] = now
        with contextlib.suppress(ConnectionError):
            if self.sessions[fd].recv(1 << 16):
                return
        self.poll.unregister(fd)

    def run(self):
        due = 0
        while not self.is_done:
            ready, now = self.poll.poll(0.1), time.monotonic()
            for fd, _ in ready:
                self.read(fd, now)
            if self.is_timing and now >= due:
                due = now + KEEPALIVE_SECONDS
                for fd in list(self.heard):
                    with contextlib.suppress(ConnectionError):
                        self.sessions[fd].send(KEEPALIVE)

    def stop(self):
        self.is_done = True
        self.join()


def connect(lab, name, address):
    session = lab.cleanup.enter_context(socket.socket())
    session.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, name.encode())
    session.bind((address, 0))
    session.connect((US, MSDP_PORT))
    return session


def storm(session):
    """Returns how many entries were sent."""
    size = 25_500
    parts = [messages(PEERS[0], first, size) for first in range(0, STORM_ENTRIES, size)]
    sent, end = 0, time.monotonic() + STORM_SECONDS
    while time.monotonic() < end:
        session.sendall(parts[sent % len(parts)])
        sent += 1
    return sent * size


def connect_all(lab, far, daemon, peers):
    """Returns the first session of each VRF."""
    talkers = []
    with far.entered():
        for name in NAMES:
            sessions = [connect(lab, name, address) for address in PEERS]
            talkers.append(sessions[0])
            for session in sessions:
                peers.add(session, has_short_hold=session is sessions[-1])
    wait_for(lambda: all(row["established"] == len(PEERS) for row in rows(daemon)), 90)
    return talkers


def measure(lab):
    resource.setrlimit(resource.RLIMIT_NOFILE, (8192, 8192))
    far = wire(lab)
    alone = Msdpd(lab)
    figures = {"alone": status(alone)}
    alone.finish()

    peers, start = Peers(), time.monotonic()
    daemon = Msdpd(lab, config())
    peers.start()
    talkers = connect_all(lab, far, daemon, peers)
    figures |= {"sessions": time.monotonic() - start, "idle": status(daemon)}

    sas, start = messages(PEERS[0], 0, ENTRIES), time.monotonic()
    for talker in talkers:
        talker.sendall(sas)
    wait_for(lambda: all(row["sa_count"] == ENTRIES for row in rows(daemon)), 90)
    figures |= {"entries": time.monotonic() - start, "loaded": status(daemon)}

    peers.is_timing = True
    daemon.reload(config(f"{KEEPALIVE_SECONDS} {HOLD_SECONDS}"))
    wait_for(lambda: all(peers.heard.values()))
    figures["storm"] = storm(talkers[0])
    end = time.monotonic()
    figures["resets"] = sum(len(PEERS) - row["established"] for row in rows(daemon)[1:])
    figures["silence"] = max(peers.longest_silence, end - min(peers.heard.values()))
    peers.stop()
    daemon.finish()
    print(MARK + json.dumps(figures))


def measure_in_guest():
    console = io.StringIO()
    try:
        with contextlib.redirect_stdout(console), contextlib.closing(uml.Guest()) as guest:
            guest.run(call_in_file, {"path": __file__, "function": "measure"}, 0)
    except AssertionError:
        print(console.getvalue())
        raise
    return json.loads(console.getvalue().split(MARK)[1].splitlines()[0])


def many_vrfs():
    figures = measure_in_guest()
    alone, idle, loaded = (figures[name] for name in ("alone", "idle", "loaded"))
    count = len(NAMES)
    report(f"threads with {count} VRFs / with none", f"{loaded[0]} / {alone[0]} =",
           loaded[0] / alone[0], at_most=1)
    for column, kind in ((1, "resident"), (2, "address space")):
        report(f"an idle VRF with {len(PEERS)} sessions, {kind}", "KiB",
               (idle[column] - alone[column]) / count, at_most=1024)
    report(f"a VRF with {ENTRIES:,} entries, resident", "KiB", (loaded[1] - alone[1]) / count)
    report(f"from the start to {count * len(PEERS):,} sessions", "s", figures["sessions"])
    report(f"learning {count * ENTRIES:,} entries", "s", figures["entries"])
    report(f"a storm of {figures['storm']:,} entries in one VRF",
           f"{figures['resets']} sessions reset in others; target 0: "
           + ("MISSED" if figures["resets"] else "met"))
    report("the longest silence of msdpd on a session", "s", figures["silence"],
           at_most=HOLD_SECONDS)
