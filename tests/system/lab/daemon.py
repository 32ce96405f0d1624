"""msdpd itself."""

import contextlib
import http.client
import json
import os
import shutil
import signal
import socket
import subprocess
from pathlib import Path

from .base import BUILD, WAITING, Process, wait_for

US = "127.0.0.100"


def snmp_sanitizer_options(lab):
    """Only the slow unwinder sees far enough into Net-SNMP for the suppression to match.

    It pays for each frame of each allocation, so it keeps only as many as that takes.
    """
    # A daemon that has become another user may be unable to read the checkout.
    suppressions = shutil.copy(Path(__file__).parent / "leaks.supp", lab.path("leaks.supp"))
    return {"ASAN_OPTIONS": "fast_unwind_on_malloc=0:malloc_context_size=5:"
                            + os.environ.get("ASAN_OPTIONS", ""),
            "LSAN_OPTIONS": f"print_suppressions=0:suppressions={suppressions}"}


class UnixConnection(http.client.HTTPConnection):
    def connect(self):
        self.sock = socket.socket(socket.AF_UNIX)
        self.sock.settimeout(30)
        self.sock.connect(self.path)

    def ask(self, method, path):
        self.request(method, f"/api/v1/{path}")
        answer = self.getresponse()
        return answer.status, json.load(answer)


class Msdpd(Process):
    """`peers` are reached from US. SNMP and REST over TCP are off unless the config has them.

    `snmpd_lives` says that snmpd outlives the daemon, so that ASan needs no slow unwinder.
    """

    def __init__(self, lab, config="", peers=(), host=None, prefix=(), flags=(), stderr=None,
                 files=None, snmpd_lives=False):
        self.config_path = lab.path("msdpd.conf")
        self.socket_path = lab.path("msdpd.sock")
        self.write_config(config, peers)
        command = [*prefix, BUILD / "msdpd", "-f", self.config_path, *flags]
        may_leak = "snmp agentx" in config and not snmpd_lives
        environment = snmp_sanitizer_options(lab) if may_leak else None
        super().__init__(lab, "msdpd", command, host, environment, stderr, files)
        lab.cleanup.callback(self.finish)
        if stderr:
            wait_for(self.is_listening)
        else:
            self.wait_for_log("is running")

    def is_listening(self):
        with socket.socket(socket.AF_UNIX) as probe:
            return probe.connect_ex(str(self.socket_path)) == 0

    def write_config(self, config, peers):
        lines = [f"ip msdp peer {peer} connect-source {US}" for peer in peers]
        defaults = {"ip msdp timer": "ip msdp timer 1", "snmp agentx": "no snmp agentx",
                    "rest listen": "no rest listen",
                    "control-socket": f"control-socket {self.socket_path}"}
        lines += [line for keywords, line in defaults.items() if keywords not in config]
        self.config_path.write_text("\n".join([config, *lines]))

    def finish(self):
        """Every test also checks that the daemon lived, exits cleanly and upset no sanitizer."""
        self.signal(signal.SIGCONT)
        assert self.stop() == 0
        assert "Sanitizer" not in self.log() and "runtime error" not in self.log()

    def reload(self, config="", peers=(), expect="reloaded"):
        before = self.log().count(expect)
        self.write_config(config, peers)
        self.signal(signal.SIGHUP)
        self.wait_for_log(expect, before + 1)

    def processor_seconds(self):
        fields = Path(f"/proc/{self.popen.pid}/stat").read_text().split()
        return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")

    def connect(self):
        connection = UnixConnection("localhost")
        connection.path = str(self.socket_path)
        return connection

    def request(self, method, path):
        if method == "GET" and WAITING.connections is not None:
            return self.poll(path)
        with contextlib.closing(self.connect()) as connection:
            return connection.ask(method, path)

    def poll(self, path):
        """Keeps the connection, since a new one costs the daemon a thread."""
        if kept := WAITING.connections.get(self):
            with contextlib.suppress(ConnectionError):  # a reload may have closed it
                return kept.ask("GET", path)
            kept.close()
        WAITING.connections[self] = self.connect()
        return WAITING.connections[self].ask("GET", path)

    def get(self, path):
        status, body = self.request("GET", path)
        assert status == 200, body
        return body

    def ctl(self, words, status=0):
        """All that msdpctl prints."""
        result = subprocess.run([BUILD / "msdpctl", "-s", self.socket_path, *words.split()],
                                text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert result.returncode == status and "Sanitizer" not in result.stdout, result.stdout
        return result.stdout

    def peer(self, address):
        return self.get(f"peers/{address}")

    def wait_for_state(self, address, state):
        wait_for(lambda: self.request("GET", f"peers/{address}")[1].get("state") == state)
        return self.peer(address)

    def wait_for_sa_count(self, count):
        wait_for(lambda: self.get("stats")["sa_count"] == count)

    def cache(self, query=""):
        """(source, group, RP) of every entry that matches."""
        page = self.get(f"sa-cache?limit=10000&{query}")
        entries = page["entries"]
        while page["next"]:
            page = self.get(f"sa-cache?limit=10000&{query}&after={page['next']}")
            entries += page["entries"]
        return [(entry["source"], entry["group"], entry["rp"]) for entry in entries]
