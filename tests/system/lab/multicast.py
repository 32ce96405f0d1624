"""PIM routers, senders and receivers. They need a kernel with multicast routing."""

import array
import contextlib
import fcntl
import socket
import struct
import threading
import time

from .base import Process, add_veth, bring_up, tool, wait_for
from .frr import Frr

GROUP = "233.252.0.1"
PORT = 5001
SLOW_PAUSE, HURRIED_PAUSE = 0.5, 0.1
SIOCETHTOOL, ETHTOOL_STXCSUM = 0x8946, 0x17


def fill_in_checksums(host, interface):
    """A veth leaves them to hardware that it lacks, so a Register would carry a bad one."""
    request = array.array("I", [ETHTOOL_STXCSUM, 0])
    with host.entered(), socket.socket() as handle:
        fcntl.ioctl(handle, SIOCETHTOOL,
                    struct.pack("16sP16x", interface.encode(), request.buffer_info()[0]))


class Network:
    """Hosts numbered from 1. The link between n and m is 10.n.m.0/24, with n < m."""

    def __init__(self, lab, *links):
        self.lab = lab
        self.hosts = {n: lab.new_host() for link in links for n in link}
        self.interfaces = {n: {} for n in self.hosts}
        for n, m in links:
            self.interfaces[n][m] = self.interfaces[m][n] = f"eth{n}{m}"
        # To start a program is slow in User-Mode Linux, so each host gets one run of ip.
        lab.host.ip(*(add_veth(self.interfaces[n][m], self.hosts[n], self.hosts[m])
                      for n, m in links))
        for n, host in self.hosts.items():
            with host.entered(), open("/proc/sys/net/ipv4/ip_forward", "w") as setting:
                setting.write("1")
            commands = []
            for m, name in self.interfaces[n].items():
                fill_in_checksums(host, name)
                commands += bring_up(name, f"{self.address(n, m)}/24")
            host.ip(*commands, *(self.route(n, f"10.{link[0]}.{link[1]}.0/24", *link)
                                 for link in links if n not in link))

    @staticmethod
    def address(here, toward):
        return f"10.{min(here, toward)}.{max(here, toward)}.{here}"

    def route(self, n, prefix, *targets):
        """The command for a route along the shortest path to the nearest target."""
        paths = [[n]]
        for path in paths:
            if path[-1] in targets:
                return f"route replace {prefix} via {self.address(path[1], n)}"
            paths += [path + [m] for m in self.interfaces[path[-1]] if m not in path]

    def add_address(self, address, *owners):
        for n, host in self.hosts.items():
            if n in owners:
                host.ip(f"address add {address}/32 dev lo")
            else:
                host.ip(self.route(n, address, *owners))

    def frr(self, n, rp, more=""):
        config = "".join(f"interface {name}\n ip pim\n ip pim hello 1 30\n ip igmp\nexit\n"
                         for name in self.interfaces[n].values())
        config += f"interface lo\n ip pim\nexit\nip pim rp {rp} 224.0.0.0/4\n{more}"
        return Frr(self.lab, self.hosts[n], pimd=config)

    def pimd(self, n, rp):
        config = self.lab.write("pimd.conf", f"rp-address {rp}\nhello-interval 30\n"
                                             "default_igmp_query_interval 15\n")
        directory = self.lab.path("run")
        directory.mkdir()
        return Process(self.lab, "pimd", [tool("usr/sbin/pimd"), "-f", "-c", config], self.hosts[n],
                       files={"/run": directory})

    def wrong_interface_count(self, n, group):
        """How many of the group's packets the kernel has dropped for where they came in."""
        key = f"{struct.unpack('I', socket.inet_aton(group))[0]:08X}"
        with self.hosts[n].entered(), open("/proc/thread-self/net/ip_mr_cache") as table:
            return sum(int(row[5]) for row in map(str.split, table) if row[0] == key)

    def udp_socket(self, n):
        with self.hosts[n].entered():
            return self.lab.cleanup.enter_context(socket.socket(type=socket.SOCK_DGRAM))

    def own_address(self, n):
        return self.address(n, next(iter(self.interfaces[n])))

    def sender(self, n, group=GROUP):
        return Sender(self.lab, self.udp_socket(n), self.own_address(n), group)

    def receiver(self, n, group=GROUP):
        return Receiver(self.udp_socket(n), self.own_address(n), group)


def wait_for_neighbours(frr, count):
    wait_for(lambda: sum(map(len, frr.show("pimd", "ip pim neighbor").values())) >= count, 60)


class Sender:
    """Numbers its packets from 0. Each costs the guest much, so it is slow unless hurried."""

    def __init__(self, lab, handle, address, group):
        self.socket, self.address, self.group = handle, address, group
        handle.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, 16)
        handle.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(address))
        self.sent = 0
        self.pause = SLOW_PAUSE
        self.stopped = threading.Event()
        self.thread = threading.Thread(target=self.keep_sending)
        lab.cleanup.callback(self.stop)

    def send(self):
        self.socket.sendto(str(self.sent).encode(), (self.group, PORT))
        self.sent += 1

    def keep_sending(self):
        while not self.stopped.wait(self.pause):
            self.send()

    def start(self):
        self.thread.start()
        return self

    def stop(self):
        self.stopped.set()
        if self.thread.is_alive():
            self.thread.join()

    @contextlib.contextmanager
    def hurried(self):
        self.pause = HURRIED_PAUSE
        yield
        self.pause = SLOW_PAUSE

    def send_more(self, count):
        """Waits until so many more packets have gone out."""
        target = self.sent + count
        with self.hurried():
            wait_for(lambda: self.sent >= target, 30 + count)


class Receiver:
    def __init__(self, handle, address, group):
        self.socket = handle
        handle.bind((group, PORT))
        handle.setblocking(False)
        handle.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP,
                          socket.inet_aton(group) + socket.inet_aton(address))
        self.numbers = []

    def received(self):
        """The numbers of all packets so far."""
        try:
            while True:
                self.numbers.append(int(self.socket.recv(100)))
        except BlockingIOError:
            return self.numbers

    def wait_for_flow(self, sender, seconds=40):
        """Waits for 20 packets in a row that the sender had not sent yet."""
        first, deadline = sender.sent, time.monotonic() + seconds

        def fresh():
            return sorted({number for number in self.received() if number >= first})

        def flowing():
            last = fresh()[-20:]
            return len(last) == 20 and last[-1] - last[0] == 19
        wait_for(fresh, seconds)
        with sender.hurried():
            wait_for(flowing, deadline - time.monotonic())
