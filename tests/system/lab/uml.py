"""Runs one test inside User-Mode Linux, whose kernel has multicast routing.

Every system call and page fault of the guest is a round trip through ptrace. The guest therefore
runs a single Python without pytest, and all its processes are kept on one processor.
"""

import ctypes
import importlib
import json
import os
import signal
import subprocess
import sys
import termios
import traceback
from pathlib import Path

from .base import BUILD, Lab, checked, libc, tool

TIMEOUT_SECONDS = 400
PASSED = "the test passed in the guest"
POWER_OFF = 0x4321fedc
# Old terminals, self-tests and the benchmarks of storage drivers take most of the time of a boot.
QUICK_BOOT = ["lpj=10000000", "pty.legacy_count=0", "cryptomgr.notests",
              "initcall_blacklist=raid6_select_algo,calibrate_xor_blocks,init_btrfs_fs,init_jfs_fs,"
              "init_zswap,strp_dev_init"]


def run_inside(lab, function, arguments, turn):
    """The guest sees the host's files, read-only, and has no network beyond itself.

    Guests with consecutive values of `turn` get different processors. A guest goes before the other
    tests, since its routers have timers to meet, and it uses the processor for as long as it runs.
    """
    environment = {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin", "TMPDIR": "/dev/shm",
                   "MSDPD_IN_UML": "1", "MSDPD_BUILD": str(BUILD)}
    script = lab.write("init", f"""#!{sys.executable} -SBu
import os, sys
os.environ.update({environment!r})
sys.path.insert(0, {str(Path(__file__).parents[1])!r})
from lab import uml
uml.init({function.__module__!r}, {function.__name__!r}, {json.dumps(arguments)})
""")
    script.chmod(0o700)
    processors = sorted(os.sched_getaffinity(0))
    command = ["nice", "-n", "-7", "taskset", "-c", str(processors[turn % len(processors)]),
               tool("usr/bin/linux.uml"), "mem=768M", "rootfstype=hostfs", "ro", "quiet",
               *QUICK_BOOT, f"init={script}", f"uml_dir={lab.directory}", "con=null",
               "con0=null,fd:1"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True,
                          stderr=subprocess.STDOUT, errors="replace", process_group=0) as guest:
        try:
            output = guest.communicate(timeout=TIMEOUT_SECONDS)[0]
        except subprocess.TimeoutExpired:
            os.killpg(guest.pid, signal.SIGKILL)
            output = guest.communicate()[0]
    print(output)
    assert PASSED in output, "it failed in the guest"


def mount(kind, path):
    os.makedirs(path, exist_ok=True)
    checked(libc.mount(kind.encode(), path.encode(), kind.encode(), ctypes.c_ulong(0), None))


def init(module, function, arguments):
    """The guest's first process."""
    try:
        for kind, path in (("proc", "/proc"), ("sysfs", "/sys"), ("tmpfs", "/run"),
                           ("tmpfs", "/dev/shm")):
            mount(kind, path)
        veth, = tool("usr/lib/uml/modules").glob("*/kernel/drivers/net/veth.ko")
        image = veth.read_bytes()
        checked(libc.init_module(image, ctypes.c_ulong(len(image)), b""))
        with Lab() as lab:
            getattr(importlib.import_module(module), function)(lab, **arguments)
        print(PASSED)
    except BaseException:
        traceback.print_exc()
    termios.tcdrain(1)
    libc.reboot(POWER_OFF)
