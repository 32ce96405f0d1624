"""Runs tests inside User-Mode Linux, whose kernel has multicast routing.

Every system call and page fault of the guest is a round trip through ptrace. The guest therefore
runs a single Python without pytest, and all its processes are kept on one processor. A boot costs
as much as half a test, so one guest runs several tests in turn, each in its own network namespaces.
"""

import ctypes
import importlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import termios
import threading
import traceback
from pathlib import Path

from .base import BUILD, Lab, checked, libc, tool

TIMEOUT_SECONDS = 400
READY = "the guest waits for a test"
PASSED = "the test passed in the guest"
POWER_OFF = 0x4321fedc
# Old terminals, self-tests and the benchmarks of storage drivers take most of the time of a boot.
QUICK_BOOT = ["lpj=10000000", "pty.legacy_count=0", "cryptomgr.notests",
              "initcall_blacklist=raid6_select_algo,calibrate_xor_blocks,init_btrfs_fs,init_jfs_fs,"
              "init_zswap,strp_dev_init"]


class Guest:
    """It sees the host's files, read-only, and has no network beyond itself.

    It boots for its first test, and again after a test has failed.
    """

    def __init__(self):
        self.directory = tempfile.TemporaryDirectory(prefix="msdpd-")
        self.kernel = None

    def boot(self, turn):
        """Guests with consecutive values of `turn` get different processors.

        A guest goes before the other tests, since its routers have timers to meet.
        """
        environment = {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin", "TMPDIR": "/dev/shm",
                       "MSDPD_IN_UML": "1", "MSDPD_BUILD": str(BUILD)}
        script = Path(self.directory.name) / "init"
        script.write_text(f"""#!{sys.executable} -SBu
import os, sys
os.environ.update({environment!r})
sys.path.insert(0, {str(Path(__file__).parents[1])!r})
from lab import uml
uml.init()
""")
        script.chmod(0o700)
        processors = sorted(os.sched_getaffinity(0))
        command = ["nice", "-n", "-7", "taskset", "-c", str(processors[turn % len(processors)]),
                   tool("usr/bin/linux.uml"), "mem=768M", "rootfstype=hostfs", "ro", "quiet",
                   *QUICK_BOOT, f"init={script}", f"uml_dir={self.directory.name}", "con=null",
                   "con0=fd:0,fd:1"]
        self.kernel = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                       stderr=subprocess.STDOUT, text=True, errors="replace",
                                       process_group=0)
        assert READY in self.read_until_ready(), "the guest did not boot"

    def read_until_ready(self):
        """Prints and returns the console's output. A guest that takes too long is killed."""
        timer = threading.Timer(TIMEOUT_SECONDS, os.killpg, (self.kernel.pid, signal.SIGKILL))
        timer.start()
        output = ""
        try:
            while READY not in output and (line := self.kernel.stdout.readline()):
                output += line
        finally:
            timer.cancel()
        print(output)
        return output

    def run(self, function, arguments, turn):
        try:
            if not self.kernel:
                self.boot(turn)
            print(json.dumps([function.__module__, function.__name__, arguments]),
                  file=self.kernel.stdin, flush=True)
            assert PASSED in self.read_until_ready(), "it failed in the guest"
        except BaseException:
            self.kill()
            raise

    def kill(self):
        if self.kernel:
            os.killpg(self.kernel.pid, signal.SIGKILL)
            self.kernel.communicate()
            self.kernel = None

    def close(self):
        self.kill()
        self.directory.cleanup()


def mount(kind, path):
    os.makedirs(path, exist_ok=True)
    checked(libc.mount(kind.encode(), path.encode(), kind.encode(), ctypes.c_ulong(0), None))


def load_module(path):
    """`path` is beneath the kernel's directory of modules."""
    module, = tool("usr/lib/uml/modules").glob(f"*/kernel/{path}")
    image = module.read_bytes()
    checked(libc.init_module(image, ctypes.c_ulong(len(image)), b""))


def run_test(module, function, arguments):
    try:
        with Lab() as lab:
            getattr(importlib.import_module(module), function)(lab, **arguments)
        print(PASSED)
    except BaseException:
        traceback.print_exc()


def init():
    """The guest's first process. Each line on the console names a test."""
    try:
        for kind, path in (("proc", "/proc"), ("sysfs", "/sys"), ("tmpfs", "/run"),
                           ("tmpfs", "/dev/shm")):
            mount(kind, path)
        load_module("drivers/net/veth.ko")
        print(READY)
        for line in sys.stdin:
            run_test(*json.loads(line))
            print(READY)
    except BaseException:
        traceback.print_exc()
    termios.tcdrain(1)
    libc.reboot(POWER_OFF)
