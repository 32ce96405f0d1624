"""A private snmpd and snmptrapd, and Net-SNMP's command-line tools."""

import os
import subprocess

from .base import Process, tool, wait_for

MSDP = ".1.3.6.1.3.92.1.1"
ALARM = ".1.3.6.1.2.1.118"
AGENT = "127.0.0.1:161"
ENGINE = "0x80001f88046d73647064"
SECRETS = "SHA auth-secret AES privacy-secret"
V3 = "-v3 -u nms -l authPriv -a SHA -A auth-secret -x AES -X privacy-secret"
VERSIONS = {"1": "-v1 -c private", "2c": "-v2c -c private", "3": V3}
SINKS = {
    "v1 trap": "trapsink 127.0.0.1:162 public",
    "v2c trap": "trap2sink 127.0.0.1:162 public",
    "v2c inform": "informsink 127.0.0.1:162 public",
    "v3 trap": f"trapsess {V3} 127.0.0.1:162",
    "v3 inform": f"trapsess -Ci {V3} 127.0.0.1:162",
}
USER = "snmp-server user nms v3 auth sha auth-secret priv aes privacy-secret\n"
HOSTS = {
    "v1 trap": "snmp-server host 127.0.0.1 version 1 public\n",
    "v2c trap": "snmp-server host 127.0.0.1 version 2c public\n",
    "v2c inform": "snmp-server host 127.0.0.1 informs version 2c public\n",
    "v3 trap": "snmp-server host 127.0.0.1 traps version 3 priv nms\n",
    "v3 inform": "snmp-server host 127.0.0.1 informs version 3 priv nms\n",
}


def environment(lab):
    """Keeps Net-SNMP away from the host's own files."""
    return {"SNMP_PERSISTENT_DIR": str(lab.path("snmp")), "SNMPCONFPATH": "/nonexistent",
            "MIBS": ""}


def state_directory(lab):
    """One in which msdpd has the engine ID that Snmptrapd knows."""
    directory = lab.path("state")
    directory.mkdir()
    (directory / "snmp-engine").write_text(f"engine-id {ENGINE[2:]}\nboots 0\n")
    return directory


class Manager:
    """Net-SNMP's tools, aimed at AGENT."""

    def __init__(self, lab):
        self.lab = lab
        self.client_environment = {**os.environ, **environment(lab)}

    def run(self, program, *arguments, version="2c", options="-OnetU", agent=AGENT):
        """`version` is one of VERSIONS, or the options for another community or user."""
        command = [program, *VERSIONS.get(version, version).split(), "-t", "20", "-r", "0",
                   *options.split(), agent, *arguments]
        return subprocess.run(command, capture_output=True, text=True, env=self.client_environment)

    def values(self, program, *oids, version="2c", root=MSDP):
        """{OID beneath the root: "TYPE: value"}, in the order of the answer."""
        result = self.run(program, *(root + oid for oid in oids), version=version)
        assert result.returncode == 0, result.stderr
        pairs = (line.split(" = ", 1) for line in result.stdout.splitlines())
        return {oid.removeprefix(root): value.strip() for oid, value in pairs}

    def get(self, oid):
        return self.values("snmpget", oid)[oid]

    def uptime(self):
        return int(self.run("snmpget", ".1.3.6.1.2.1.1.3.0").stdout.split()[-1])

    def wait_for_subagent(self, seconds=30):
        wait_for(lambda: self.get(".1.0").startswith("INTEGER"), seconds)


class Snmpd(Manager):
    """It does not run until start(), and can be started again.

    `lines` take the place of those that turn on AgentX and name the sink.
    """

    def __init__(self, lab, sink="v2c trap", socket=None, lines=None):
        super().__init__(lab)
        self.socket = socket or lab.path("agentx")
        self.line = f"snmp agentx {self.socket}\n"
        self.config = lab.write("snmpd.conf", f"""
            agentaddress udp:{AGENT}
            exactEngineID {ENGINE}
            agentXSocket {self.socket}
            rwcommunity private
            createUser nms {SECRETS}
            rwuser nms priv
        """ + (lines or f"master agentx\n{SINKS[sink]}\n"))

    def start(self, *options, env=None):
        command = [tool("usr/sbin/snmpd"), "-f", "-Lo", "-C", "-c", self.config, *options]
        self.process = Process(self.lab, "snmpd", command,
                               env={**environment(self.lab), **(env or {})})
        self.process.wait_for_log("NET-SNMP version")
        return self


class OwnAgent(Manager):
    """What Snmpd is to a test, for an msdpd that answers and sends traps itself."""

    def __init__(self, lab, sink="v2c trap"):
        super().__init__(lab)
        self.state = state_directory(lab)
        self.port_lines = f"snmp listen {AGENT}\nsnmp-server community private\n"
        self.line = f"{self.port_lines}{USER}state-directory {self.state}\n{HOSTS[sink]}"

    def start(self):
        return self


MODES = {"agentx": Snmpd, "own": OwnAgent}


class Snmptrapd(Process):
    def __init__(self, lab, config=None, options=("-Onet",), address="127.0.0.1", host=None,
                 port=162):
        config = config or lab.write("snmptrapd.conf", f"""
            authCommunity log public
            createUser -e {ENGINE} nms {SECRETS}
            createUser nms {SECRETS}
            authUser log nms priv
            format1 %P\\t%N.0%q\\t%v\\n
            format2 %P\\t%v\\n
        """)
        endpoint = f"udp6:[{address}]:{port}" if ":" in address else f"udp:{address}:{port}"
        super().__init__(lab, "snmptrapd", [tool("usr/sbin/snmptrapd"), "-f", "-Lo", "-C", "-c",
                                            config, *options, endpoint],
                         host, environment(lab))
        self.wait_for_log("NET-SNMP version")

    def lines(self):
        return [line.split("\t") for line in self.log().splitlines() if MSDP in line]

    def traps(self):
        """(notification, the first varbind after the standard ones), beneath msdp."""
        def parse(fields):
            if "SNMP v1" not in fields[0]:
                assert fields[1].startswith(".1.3.6.1.2.1.1.3.0 = ")
                fields = [fields[0], fields[2].removeprefix(".1.3.6.1.6.3.1.1.4.1.0 = OID: "),
                          fields[3]]
            return fields[1].removeprefix(MSDP), fields[2].removeprefix(MSDP)
        return [parse(fields) for fields in self.lines()]

    def wait_for_traps(self, count):
        wait_for(lambda: len(self.lines()) >= count)
        return self.traps()
