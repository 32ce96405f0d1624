"""Namespaces, processes and waiting."""

import contextlib
import ctypes
import fcntl
import itertools
import os
import shutil
import signal
import socket
import struct
import subprocess
import tempfile
import threading
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
PLAIN_BUILD = Path(os.environ.get("MSDPD_BUILD", ROOT / "build"))
CLONE_NEWNS, CLONE_NEWNET = 0x20000, 0x40000000
MS_BIND, MS_REC, MS_PRIVATE = 0x1000, 0x4000, 0x40000
SIOCSIFFLAGS, IFF_UP = 0x8914, 1
libc = ctypes.CDLL(None, use_errno=True)

# In User-Mode Linux a system call costs a hundred times as much, so tests there poll seldom.
IN_UML = "MSDPD_IN_UML" in os.environ
FIRST_PAUSE, LONGEST_PAUSE = (0.2, 0.5) if IN_UML else (0.002, 0.1)


class Build(os.PathLike):
    """The directory of the programs under test, which conftest.py sets for each test."""

    directory = PLAIN_BUILD

    def __fspath__(self):
        return str(self.directory)

    __str__ = __fspath__

    def __truediv__(self, name):
        if name == "msdpctl" and self.directory == PLAIN_BUILD / "tsan":
            return PLAIN_BUILD / name  # which has one thread
        return self.directory / name


BUILD = Build()


class Waiting(threading.local):
    """`connections` is None, except while the thread is in wait_for(), which closes them."""

    connections = None

    @contextlib.contextmanager
    def keeping_connections(self):
        outer, self.connections = self.connections, {}
        try:
            yield
        finally:
            for connection in self.connections.values():
                connection.close()
            self.connections = outer


WAITING = Waiting()


def wait_for(condition, seconds=30):
    """Returns the first true result of the condition. One that is slow is tried less often."""
    deadline, pause = time.monotonic() + seconds, FIRST_PAUSE
    with WAITING.keeping_connections():
        while True:
            began = time.monotonic()
            if result := condition():
                return result
            assert began < deadline, f"the condition did not come true in {seconds} s"
            time.sleep(max(pause, min(time.monotonic() - began, 2 * LONGEST_PAUSE)))
            pause = min(pause * 1.5, LONGEST_PAUSE)


def reference(name):
    """Other people's material, which is not part of the project."""
    import pytest  # here, since it would take User-Mode Linux seconds to load
    path = Path(os.environ.get("MSDPD_REFERENCE", ROOT.parent / "shared/reference")) / name
    if not path.exists():
        pytest.skip(f"needs {name} in the directory that MSDPD_REFERENCE names")
    return path


def tool(path):
    """A file of a Debian package that is installed, or that ./run has unpacked."""
    for root in (ROOT / ".tools", Path("/")):
        if (root / path).exists():
            return root / path
    raise FileNotFoundError(f"{path} is missing; ./run test provides it")


def checked(result):
    if result != 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


def current_namespace():
    return os.open("/proc/thread-self/ns/net", os.O_RDONLY)


class Host:
    """A network namespace. It has no name, so it goes when its last user does."""

    def __init__(self):
        outer = current_namespace()
        checked(libc.unshare(CLONE_NEWNET))
        self.fd = current_namespace()
        with socket.socket() as handle:
            fcntl.ioctl(handle, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))
        checked(libc.setns(outer, CLONE_NEWNET))
        os.close(outer)
        self.path = f"/proc/{os.getpid()}/fd/{self.fd}"

    @contextlib.contextmanager
    def entered(self):
        outer = current_namespace()
        checked(libc.setns(self.fd, CLONE_NEWNET))
        try:
            yield
        finally:
            checked(libc.setns(outer, CLONE_NEWNET))
            os.close(outer)

    def ip(self, *commands):
        with self.entered():
            subprocess.run(["ip", "-batch", "-"], input="\n".join(commands), text=True, check=True)


def add_veth(name, one, other):
    return f"link add {name} netns {one.path} type veth peer name {name} netns {other.path}"


def bring_up(name, address):
    return f"address add {address} dev {name}", f"link set {name} up"


def with_mounts(files, function):
    """Calls the function in a thread that alone, with its children, sees files in place of others.

    `files` maps each path to the one that replaces it.
    """
    results = []

    def run():
        checked(libc.unshare(CLONE_NEWNS))
        checked(libc.mount(None, b"/", None, ctypes.c_ulong(MS_REC | MS_PRIVATE), None))
        for theirs, ours in files.items():
            checked(libc.mount(os.fsencode(ours), os.fsencode(theirs), None,
                               ctypes.c_ulong(MS_BIND), None))
        results.append(function())
    thread = threading.Thread(target=run)
    thread.start()
    thread.join()
    assert results, "the thread failed"
    return results[0]


class Process:
    """A daemon whose output goes to a file. `files` is as for with_mounts()."""

    def __init__(self, lab, name, command, host=None, env=None, stderr=None, files=None):
        def start():
            return subprocess.Popen(
                [str(word) for word in command], stdin=subprocess.DEVNULL, stdout=log,
                stderr=stderr or log, env={**os.environ, **(env or {})})
        self.log_path = lab.path(f"{name}.log")
        with open(self.log_path, "wb") as log, (host or lab.host).entered():
            self.popen = with_mounts(files, start) if files else start()
        lab.cleanup.callback(self.kill)

    def log(self):
        return self.log_path.read_text(errors="replace")

    def wait_for_log(self, text, count=1):
        def seen():
            running = self.popen.poll() is None
            found = self.log().count(text) >= count
            assert found or running, f"it exited without saying '{text}'"
            return found
        wait_for(seen)

    def signal(self, number):
        self.popen.send_signal(number)

    def stop(self):
        self.signal(signal.SIGTERM)
        return self.popen.wait(30)

    def kill(self):
        self.popen.kill()
        self.popen.wait()
        print(f"--- {self.log_path.name}\n{self.log()[-6000:]}")


class Lab:
    """One test's hosts, files and processes. The test itself runs inside `host`."""

    def __enter__(self):
        self.cleanup = contextlib.ExitStack()
        self.serial = itertools.count(1)
        # pytest's own directories are too deep for the name of a Unix socket.
        self.directory = Path(tempfile.mkdtemp(prefix="msdpd-"))
        self.cleanup.callback(shutil.rmtree, self.directory)
        self.host = self.new_host()
        self.cleanup.enter_context(self.host.entered())
        return self

    def __exit__(self, *_):
        self.cleanup.close()

    def path(self, name):
        return self.directory / f"{next(self.serial)}-{name}"

    def write(self, name, text):
        path = self.path(name)
        path.write_text(text)
        path.chmod(0o600)
        return path

    def new_host(self):
        host = Host()
        self.cleanup.callback(os.close, host.fd)
        return host

    def wire(self, one, one_address, other, other_address):
        """Joins two hosts by a veth pair that has the same name at both ends, and returns that."""
        name = f"eth{next(self.serial)}"
        one.ip(add_veth(name, one, other), *bring_up(name, one_address))
        other.ip(*bring_up(name, other_address))
        return name
