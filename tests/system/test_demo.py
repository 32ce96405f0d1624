"""The demo, as a newcomer runs it."""

import json
import os
import re
import signal
import subprocess

import pytest

from lab import ROOT
from lab.base import Process

pytestmark = pytest.mark.once

# The demo must not need root. All that it keeps is the right to read another user's checkout.
DEMO = ["setpriv", "--bounding-set=-all,+dac_read_search", "--inh-caps=-all", "/usr/bin/python3",
        ROOT / "examples/demo.py"]


@pytest.mark.parametrize("ending", ["--once", signal.SIGINT, signal.SIGTERM])
def test_the_demo_shows_snmp_rest_and_a_trap_and_leaves_nothing(lab, ending):
    temporary = lab.path("tmp")
    temporary.mkdir()
    demo = Process(lab, "demo", DEMO + (["--once"] if ending == "--once" else []),
                   env={"TMPDIR": str(temporary)})
    if ending != "--once":
        demo.wait_for_log("Ctrl-C")
        demo.signal(ending)
    assert demo.popen.wait(60) == 0
    for text in ("msdpPeerTable", "established", "233.252.0.1", "msdpBackwardTransition", "curl",
                 "critical watch-missing", "the alarm has cleared", "missing from 127.0.0.23",
                 "of list 130"):
        assert text in demo.log()
    assert subprocess.check_output(["ss", "-Hlntu"], text=True) == ""
    assert os.listdir(temporary) == []


def test_the_demo_names_a_dashboard_that_has_something_to_show(lab):
    demo = Process(lab, "demo", DEMO, env={"TMPDIR": str(lab.directory)})
    lab.cleanup.callback(demo.stop)
    demo.wait_for_log("Ctrl-C")
    address = re.search(r"dashboard: (\S+)", demo.log())[1]

    def fetch(path):
        return subprocess.check_output(["curl", "-fsS", "--noproxy", "*", address + path])
    assert b"<title>msdpd</title>" in fetch("")
    peers = json.loads(fetch("api/v1/peers"))["peers"]
    assert [(peer["state"], peer["settings"]["mesh_groups"]) for peer in peers] == [
        ("listen", ["core"]), ("established", ["core"]), *[("established", [])] * 4]
    assert b"sa-filter" in fetch("api/v1/rejected?group=239.1.1.1")
