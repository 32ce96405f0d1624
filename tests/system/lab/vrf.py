"""VRF devices. They need User-Mode Linux."""

import importlib
import sys
from pathlib import Path

from . import uml

VLAN_MODULES = ("net/llc/llc.ko", "net/802/stp.ko", "net/802/garp.ko", "net/802/mrp.ko",
                "net/8021q/8021q.ko")


def load_modules(more=()):
    """Also turns IPv6 off in this network namespace, for the links that are yet to be made."""
    for module in ("lib/crc-ccitt.ko", "net/ipv6/ipv6.ko", "drivers/net/vrf.ko", *more):
        if not Path("/sys/module", Path(module).stem.replace("-", "_")).exists():
            uml.load_module(module)
    Path("/proc/sys/net/ipv6/conf/default/disable_ipv6").write_text("1")


def add_vrf(name, table, *interfaces):
    """Commands for Host.ip()."""
    return [f"link add {name} up type vrf table {table}",
            *(f"link set {interface} master {name}" for interface in interfaces)]


def accept_across_vrfs(value):
    Path("/proc/sys/net/ipv4/tcp_l3mdev_accept").write_text(str(value))


def call_in_file(lab, path, function):
    """Lets a guest run a function of a file outside the system tests."""
    sys.path.append(str(Path(path).parent))
    getattr(importlib.import_module(Path(path).stem), function)(lab)
