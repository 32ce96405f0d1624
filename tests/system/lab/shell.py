"""msdpctl shell, with its lines on the standard input."""

import subprocess

from .base import BUILD


def type_in(daemon, *lines, status=0):
    """All that the shell prints."""
    result = subprocess.run([BUILD / "msdpctl", "-s", daemon.socket_path, "shell"], text=True,
                            input="".join(f"{line}\n" for line in lines), timeout=60,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert result.returncode == status and "Sanitizer" not in result.stdout, result.stdout
    return result.stdout


def task(daemon, *lines, leave="exit", then=(), status=0):
    """Types the lines between the steps with which a task of Cisco's guide starts and ends."""
    return type_in(daemon, "enable", "configure terminal", *lines, leave, *then, status=status)
