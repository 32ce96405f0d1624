"""msdpd in real VRFs. Like the tests of multicast routing, this runs in User-Mode Linux.

The default VRF, red and blue each have a link to a host of their own, with the same addresses.
"""

import contextlib
import signal
import socket
import struct
import time
from pathlib import Path

from lab import Msdpd, Peer, bmp, keepalive, sa, uml, wait_for
from lab.base import add_veth, bring_up
from lab.frr import Frr
from lab.peer import udp_packet
from lab.pim import REGISTER, raw_socket
from lab.snmp import HOSTS
from lab.vrf import VLAN_MODULES, accept_across_vrfs, add_vrf, load_modules

LOW, US, FRR, HIGH, RP = "10.0.0.1", "10.0.0.5", "10.0.0.8", "10.0.0.9", "172.16.0.1"
SOURCE, BMP_PORT, TCP_MD5SIG = "192.0.2.1", 1790, 14
ROUTED, OTHER_US, OTHER_GATEWAY = "10.0.0.2", "10.0.1.5", "10.0.1.1"
MRT_INIT, MRT_ADD_VIF, VIFF_USE_IFINDEX, ETH_P_IP = 200, 202, 8, 0x800
MSDP_ESTABLISHED = bytes.fromhex("06092b0601035c01010001")
LINKS = {"default": "eth0", "red": "eth1", "blue": "eth2"}
GROUPS = {"default": "233.252.0.1", "red": "233.252.0.2", "blue": "233.252.0.3"}
SECRETS = {"default": "", "red": "of red", "blue": "of blue"}

DEFAULT = f"""
    ip msdp timer 1
    ip msdp peer {LOW} connect-source {US}
    ip msdp peer {HIGH} connect-source eth1
    bmp listen {US}:{BMP_PORT}
    bmp router {LOW}
"""
RED = f"""
    ip msdp vrf red timer 1
    ip msdp vrf red peer {LOW} connect-source eth1
    ip msdp vrf red peer {FRR}
    ip msdp vrf red peer {HIGH}
    ip msdp vrf red peer {ROUTED}
    ip msdp vrf red password peer {HIGH} {SECRETS['red']}
    ip msdp vrf red local-source {SOURCE} 233.252.1.2
    bmp listen 0.0.0.0:{BMP_PORT} vrf red
    bmp router {LOW} vrf red
"""
RED_PASSWORD = f"ip msdp vrf red password peer {LOW} {SECRETS['red']}\n"
BLUE = f"""
    ip msdp vrf blue timer 1
    ip msdp vrf blue peer {LOW}
    ip msdp vrf blue peer 10.9.0.9 connect-source {US}
    ip msdp vrf blue peer 10.8.0.9 connect-source {US}
    ip msdp vrf blue password peer {LOW} {SECRETS['blue']}
    ip msdp vrf blue local-source {SOURCE} 233.252.1.3
"""


def with_only(capabilities):
    return ["setpriv", f"--bounding-set=-all,{capabilities}"]


def sign(handle, secret):
    handle.setsockopt(socket.IPPROTO_TCP, TCP_MD5SIG, struct.pack(
        "=H2x4s120x2xH4x80s", socket.AF_INET, socket.inet_aton(US), len(secret), secret.encode()))


def metrics(daemon):
    with contextlib.closing(daemon.connect()) as connection:
        connection.request("GET", "/metrics")
        return connection.getresponse().read().decode()


class Site:
    def __init__(self, lab):
        load_modules(VLAN_MODULES)
        self.lab, self.ip, self.daemon, self.peers = lab, lab.host.ip, None, {}
        self.far = {vrf: lab.new_host() for vrf in LINKS}
        self.ip(*(add_veth(link, lab.host, self.far[vrf]) for vrf, link in LINKS.items()),
                *add_vrf("red", 1000, "eth1"), *add_vrf("blue", 20, "eth2"),
                *(line for link in LINKS.values() for line in bring_up(link, f"{US}/24")))
        for vrf, link in LINKS.items():
            self.far[vrf].ip(*bring_up(link, f"{LOW}/24"),
                             *(f"address add {other}/24 dev {link}" for other in (FRR, HIGH)))
        self.ip(f"route add 10.9.0.0/24 via {LOW} dev eth0",
                f"route add 10.8.0.0/24 via {LOW} dev eth0 table 52", "rule add pref 5000 table 52",
                f"address add {OTHER_US}/24 dev eth1",
                f"route add 172.16.0.0/12 via {LOW} dev eth0",
                f"nexthop add id 1 via {HIGH} dev eth1", "nexthop add id 2 group 1",
                "route add 172.16.0.0/16 nhid 2 vrf red", f"route add {ROUTED} nhid 2 vrf red")
        Path("/proc/sys/net/ipv4/nexthop_compat_mode").write_text("0")

    def socket(self, vrf, address, port=0, secret=""):
        with self.far[vrf].entered():
            handle = self.lab.cleanup.enter_context(socket.socket())
        handle.settimeout(30)
        handle.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        handle.bind((address, port))
        if secret:
            sign(handle, secret)
        return handle

    def dial(self, vrf, secret="", port=639):
        handle = self.socket(vrf, LOW, secret=secret)
        handle.connect((US, port))
        return Peer(self.lab, handle)

    def connect(self, vrf, secret=None):
        wait_for(lambda: self.peer(vrf)["state"] == "listen")
        self.peers[vrf] = self.dial(vrf, SECRETS[vrf] if secret is None else secret)
        assert self.peers[vrf].read() == keepalive()
        return self.peers[vrf]

    def peer(self, vrf, address=LOW):
        return self.daemon.get(f"peers/{address}?vrf={vrf}")

    def learned(self, vrf):
        return [group for _, group, rp in self.daemon.cache(f"vrf={vrf}") if rp != US]

    def route(self, vrf):
        route = self.daemon.get(f"rpf/{RP}?vrf={vrf}")["route"]
        return route and (route["prefix"], *route["next_hops"])

    def problem(self, vrf):
        row, = (row for row in self.daemon.get("vrfs")["vrfs"] if row["name"] == vrf)
        assert row["state"] == ("down" if row["problem"] else "up")
        return row["problem"]

    def check_untouched(self, *vrfs):
        for vrf in vrfs:
            peer = self.peer(vrf)
            assert (peer["state"], peer["last_reset"]) == ("established", None), vrf


def check_sessions(site):
    for vrf, group in GROUPS.items():
        site.connect(vrf).send(sa(LOW, [(SOURCE, group)]))
    wait_for(lambda: all(site.learned(vrf) == [group] for vrf, group in GROUPS.items()))
    assert site.peers["blue"].read_entries(1) == [(SOURCE, "233.252.1.3", US)]
    assert site.peer("default", HIGH)["connect_error"].startswith("no usable local address")
    # Tables of the default VRF have routes to these peers, and the kernel would use them.
    for address in ("10.9.0.9", "10.8.0.9"):
        assert site.peer("blue", address)["connect_error"] == "Network is unreachable"


def check_traps(receiver):
    """One msdpEstablished for each VRF, which ends with the name of any but the default one."""
    traps = []
    while len(traps) < len(LINKS):
        if MSDP_ESTABLISHED in (trap := receiver.recv(1500)):
            traps.append([vrf for vrf in LINKS if trap.endswith(vrf.encode())])
    assert sorted(traps) == [[], ["blue"], ["red"]]


def check_routes(site):
    assert [site.route(vrf) for vrf in LINKS] == [
        ("172.16.0.0/12", LOW), ("172.16.0.0/16", HIGH), None]
    with site.socket("red", HIGH, 639, SECRETS["red"]) as listener:
        listener.listen()
        # TCP repeats a SYN after a second, just when msdpd gives that attempt up.
        while (high := Peer(site.lab, listener.accept()[0])).read() is None:
            pass
    site.peers["red"].send(sa(RP, [(SOURCE, "233.252.2.1")]))
    high.send(sa(RP, [(SOURCE, "233.252.2.2")]))
    wait_for(lambda: site.daemon.get("rejected?vrf=red")["entries"]
             and site.learned("red") == [GROUPS["red"], "233.252.2.2"])
    assert site.peer("red", ROUTED)["local_address"] == US
    site.ip(f"nexthop replace id 1 via {OTHER_GATEWAY} dev eth1")
    wait_for(lambda: site.peer("red", ROUTED)["local_address"] == OTHER_US)
    site.ip(f"nexthop replace id 1 via {LOW} dev eth1",
            f"route add 172.16.0.0/20 via {HIGH} dev eth2 vrf blue")
    wait_for(lambda: [site.route(vrf) for vrf in LINKS] == [
        ("172.16.0.0/12", LOW), ("172.16.0.0/16", LOW), ("172.16.0.0/20", HIGH)])


def check_bmp(site):
    """Returns red's feed."""
    feed, before = site.dial("red", port=BMP_PORT), site.route("default")
    feed.send(bmp.initiation() + bmp.peer_up(FRR, 64501, 64500)
              + bmp.announce(FRR, [64501], bytes([24, 172, 16, 0])))
    wait_for(lambda: site.route("red") == ("172.16.0.0/24", FRR))
    assert site.route("default") == before
    return feed


def check_frr(site):
    frr = Frr(site.lab, site.far["red"], pimd=f"ip msdp peer {US} source {FRR}\n")
    assert list(wait_for(lambda: frr.show("pimd", "ip msdp sa"), 60)) == ["233.252.1.2"]
    assert site.peer("red", FRR)["state"] == "established"
    for process in frr.processes.values():
        process.popen.kill()


def check_down(site, problem, *commands):
    site.ip(*commands)
    wait_for(lambda: site.problem("red") == problem)
    assert site.peer("red")["connect_error"] == problem and site.route("red") is None
    site.daemon.wait_for_log(f"vrf red: {problem}")


def check_device_changes(site, feed):
    check_down(site, "the VRF device red is down", "link set red down")
    site.daemon.wait_for_log(f"(peer-down, critical): Peer {LOW} is down: the VRF device red is")
    assert site.daemon.get("stats?vrf=red")["bmp"]["state"] != "connected"
    feed.close()
    assert 'msdpd_vrf_up{vrf="red"} 0' in metrics(site.daemon)
    check_down(site, "the VRF device red does not exist", "link set red name pink")
    check_down(site, "the device red is not a VRF", "link del pink", "link set eth1 down",
               "link add red type veth peer name other")
    site.ip("link del red", *add_vrf("red", 30, "eth1"), "link set eth1 up",
            f"route add 172.16.0.0/18 via {LOW} dev eth1 vrf red")
    site.connect("red")
    wait_for(lambda: site.route("red") == ("172.16.0.0/18", LOW))
    check_bmp(site).close()

    site.ip("link set eth1 down", "link set eth1 nomaster", "address flush dev eth1")
    wait_for(lambda: site.peer("red")["state"] == "inactive")
    assert site.problem("red") is None
    site.ip("link set eth1 master red", *bring_up("eth1", f"{US}/24"))
    site.connect("red")
    site.check_untouched("default", "blue")


def check_reloads(site, common):
    """With tcp_l3mdev_accept set, the default VRF's listeners get what blue has none for."""
    daemon = site.daemon
    daemon.reload(common + RED + RED_PASSWORD + "ip msdp vrf green peer 10.0.0.1")
    site.peers["blue"].wait_until_closed()
    assert "vrf blue: the originator address is unknown" not in daemon.log()
    assert site.problem("green") == "the VRF device green does not exist"
    for port in (639, BMP_PORT):
        assert site.dial("blue", port=port).read() is None
    daemon.wait_for_log(f"refused a connection from {LOW} to {US}: it came from another VRF")
    daemon.reload(common + RED + RED_PASSWORD + BLUE)
    site.connect("blue").send(sa(RP, [(SOURCE, "233.252.2.3")]))
    refusal, = wait_for(lambda: daemon.get("rejected?vrf=blue")["entries"])
    assert refusal["reason"] == "not-rpf-peer"
    site.check_untouched("default", "red")


def check_rename(site, common):
    """The reload comes before msdpd has acted on the kernel's announcement."""
    daemon = site.daemon
    daemon.signal(signal.SIGSTOP)
    site.ip("link set blue down", "link set blue name azure", "link set azure up")
    daemon.write_config(common + RED + RED_PASSWORD + BLUE.replace("vrf blue", "vrf azure"), ())
    daemon.signal(signal.SIGHUP)
    daemon.signal(signal.SIGCONT)
    daemon.wait_for_log("added the VRF azure")
    assert site.dial("blue", SECRETS["blue"]).read() == keepalive()
    assert "cannot listen" not in daemon.log()


def check_key_roll(site, common):
    """The kernel gives an accepted socket its key in a way of its own when that is in a VRF."""
    roll = int(time.time()) + 2
    when = time.strftime("%H:%M:%S %b %d %Y", time.gmtime(roll))
    site.daemon.reload(common + RED + f"""
        ip msdp vrf red keychain {LOW} rolling
        key chain rolling
         key 1
          key-string {SECRETS['red']}
          send-lifetime 00:00:00 Jan 1 2020 {when}
         key 2
          key-string new
          send-lifetime {when} infinite""")
    peer = wait_for(lambda: (found := site.peer("red"))["key_id"] == 2 and found)
    if peer["state"] != "established":  # a busy host has reloaded only after the roll
        site.connect("red", "new")
    sign(site.peers["red"].socket, "new")
    site.peers["red"].send(sa(LOW, [(SOURCE, "233.252.2.4")]))
    wait_for(lambda: "233.252.2.4" in site.learned("red"))


def send_igmp_report(site, host, address, group):
    with site.far[host].entered():
        member = raw_socket(site.lab, socket.IPPROTO_IGMP, address)
    packed = socket.inet_aton(group)
    checksum = 0xffff - (0x1600 + sum(struct.unpack("!2H", packed))) % 0xffff
    member.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(address))
    member.sendto(struct.pack("!HH4s", 0x1600, checksum, packed), (group, 0))


def check_pim(site):
    """The default VRF comes last, so once its packets count, red's have been seen.

    Red also gets a VLAN on the default VRF's link, whose packets show on both.
    """
    site.ip("link add vlan5 link eth0 up master red type vlan id 5")
    site.far["default"].ip("link add vlan5 link eth0 up type vlan id 5",
                           "address add 10.0.5.1/24 dev vlan5")
    send_igmp_report(site, "default", "10.0.5.1", "233.252.0.5")
    for vrf in ("red", "default"):
        with site.far[vrf].entered():
            raw_socket(site.lab, socket.IPPROTO_PIM, LOW).sendto(
                REGISTER + udp_packet("192.0.2.7", GROUPS[vrf]), (US, 0))
        send_igmp_report(site, vrf, LOW, GROUPS[vrf])
    for listing in ("local-sources", "receivers"):
        wait_for(lambda listing=listing: [GROUPS["default"]] == [
            entry["group"] for entry in site.daemon.get(listing)["entries"]])


def check_first_packet(site):
    """Red's VLAN and the default VRF's link below it have the same source, and red's is first."""
    router = raw_socket(site.lab, socket.IPPROTO_IGMP, "0.0.0.0")
    router.setsockopt(socket.IPPROTO_IP, MRT_INIT, 1)
    router.setsockopt(socket.IPPROTO_IP, MRT_ADD_VIF, struct.pack(
        "HBBIi4x", 0, VIFF_USE_IFINDEX, 1, 0, socket.if_nametoindex("eth0")))
    packets = {link: udp_packet(HIGH, "233.252.0.6", ttl)
               for link, ttl in (("vlan5", 20), ("eth0", 30))}
    with site.far["default"].entered(), socket.socket(socket.AF_PACKET, socket.SOCK_DGRAM) as host:
        for link, packet in packets.items():
            host.sendto(packet, (link, ETH_P_IP, 0, 0, bytes.fromhex("01005e7c0006")))
    while socket.inet_aton("233.252.0.6") not in (message := site.peers["default"].read_kind(1)):
        pass
    assert not message.endswith(packets["vlan5"])


def check_ip_vrf_exec(site):
    if not Path("/run/cgroup").exists():
        uml.mount("cgroup2", "/run/cgroup")
    site.daemon = Msdpd(site.lab, f"ip msdp peer {LOW}\nip msdp peer {HIGH}",
                        prefix=["ip", "vrf", "exec", "azure"])
    assert site.dial("blue").read() == keepalive()
    assert site.route("default") == ("172.16.0.0/20", HIGH)


def test_three_vrfs_with_the_same_addresses(lab):
    site = Site(lab)
    directory = lab.path("state")
    directory.mkdir()
    state = f"state-directory {directory}\n"
    receiver = lab.cleanup.enter_context(socket.socket(type=socket.SOCK_DGRAM))
    receiver.bind(("127.0.0.1", 162))
    receiver.settimeout(30)
    site.daemon = Msdpd(lab, DEFAULT + state + RED + RED_PASSWORD + BLUE + HOSTS["v2c trap"],
                        prefix=with_only("+net_bind_service"))
    check_sessions(site)
    check_traps(receiver)
    check_routes(site)
    check_frr(site)
    check_device_changes(site, check_bmp(site))
    learned = {vrf: site.learned(vrf) for vrf in LINKS}
    site.daemon.finish()

    accept_across_vrfs(1)
    common = DEFAULT + state + f"ip msdp pim-rp {US}\n"
    site.daemon = Msdpd(lab, common + RED + RED_PASSWORD + BLUE,
                        prefix=with_only("+net_bind_service,+net_raw"))
    assert {vrf: site.learned(vrf) for vrf in LINKS} == learned
    for vrf in LINKS:
        assert site.daemon.request("DELETE", f"sa-cache?vrf={vrf}")[0] == 200
    check_sessions(site)
    check_bmp(site)
    check_pim(site)
    check_first_packet(site)
    check_reloads(site, common)
    check_rename(site, common)
    check_key_roll(site, common)
    site.daemon.finish()

    check_ip_vrf_exec(site)
