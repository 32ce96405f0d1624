"""Each task and example of Cisco's MSDP guide for IOS, typed into the shell, and its effect.

docs/comparison.md lists the steps that msdpd takes otherwise than the guide says.
"""

import re
import socket
import time
from socket import inet_aton

import pytest

from lab import US, Msdpd, Peer, bmp, keepalive, sa, tlv, wait_for
from lab.base import with_mounts
from lab.md5 import connect_signed, signed_socket
from lab.peer import udp_packet
from lab.pim import REGISTER, raw_socket
from lab.shell import task, type_in
from lab.snmp import Snmptrapd

A, B, C = "127.0.0.1", "127.0.0.2", "127.0.0.3"
HIGH = "127.0.0.200"  # msdpd connects to this one
SOURCE, PRIVATE = "192.0.2.1", "10.0.0.1"
GROUP, SCOPED = "233.252.0.1", "239.1.1.1"
NEAR_RP, FAR_RP = "198.51.100.1", "203.0.113.1"
SA, SA_REQUEST, SA_RESPONSE = 1, 2, 3
LOOPBACK = ("interface Loopback 0", f" ip address {US} 255.255.255.255", "!")
LISTS = f"""
    ip access-list extended public-groups
     deny ip any host {SCOPED}
     permit ip any any
    ip access-list extended public-sources
     deny ip 10.0.0.0 0.255.255.255 any
     permit ip any any
    route-map outside permit 10
     match ip address public-sources
    access-list 7 permit {NEAR_RP}
    route-map near permit 10
     match ip address 7
"""


def connect(lab, daemon, *addresses):
    peers = [Peer.connect(lab, address) for address in addresses]
    for address in addresses:
        daemon.wait_for_state(address, "established")
    return peers


def count(daemon, address, name):
    return daemon.peer(address)["counters"][name]


def deliver(daemon, peer, data, counter="in_sa_entries", amount=1):
    """Returns once the daemon has dealt with the data."""
    address = peer.socket.getsockname()[0]
    wanted = count(daemon, address, counter) + amount
    peer.send(data)
    wait_for(lambda: count(daemon, address, counter) == wanted)


def announce(daemon, peer, *entries):
    """Sends each (source, group, RP), and returns those that are then in the cache."""
    data = b"".join(sa(rp, [(source, group)]) for source, group, rp in entries)
    deliver(daemon, peer, data, amount=len(entries))
    cache = daemon.cache()
    return [entry for entry in entries if entry in cache]


def request(group):
    return tlv(SA_REQUEST, b"\0" + inet_aton(group))


def squeezed(output):
    return [" ".join(line.split()) for line in output.splitlines()]


def test_configuring_shutting_down_and_authenticating_a_peer(lab):
    daemon = Msdpd(lab, files={"/etc/hosts": lab.write("hosts", f"{B} rp2.test\n")})
    task(daemon, *LOOPBACK, f"ip msdp peer {A} connect-source loopback0",
         f"ip msdp description {A} the RP of our first customer",
         "ip msdp peer rp2.test connect-source Loopback 0 remote-as 64512",
         f"ip msdp peer {HIGH} connect-source lo0", leave="end")
    assert Peer.accept(lab, HIGH).socket.getpeername()[0] == US
    daemon.wait_for_state(B, "listen")
    a, b = connect(lab, daemon, A, B)
    shown = type_in(daemon, f"show ip msdp peer {A}", "show ip msdp peer rp2.test")
    assert "Description: the RP of our first customer" in shown
    assert f"MSDP Peer {B} (?), AS 64512 (configured AS)" in shown

    task(daemon, f"ip msdp shutdown {A}", "ip msdp shutdown rp2.test", leave="end")
    a.wait_until_closed()
    b.wait_until_closed()
    assert [line.split()[2] for line in
            type_in(daemon, "show ip msdp summary | include ^127").splitlines()] == \
        ["Shutdown", "Shutdown", "Up"]
    task(daemon, f"no ip msdp shutdown {A}", leave="end")
    a, = connect(lab, daemon, A)
    assert daemon.peer(B)["state"] == "disabled" and count(daemon, HIGH, "resets") == 0

    shown = task(daemon, f"ip msdp password peer {A} 0 Tr0ub4dor", then=[f"show ip msdp peer {A}"])
    assert "on MSDP TCP connection: enabled" in shown and "Tr0ub4dor" not in shown
    a.wait_until_closed()
    wrong = signed_socket(lab, A, 0, "guess")
    wrong.setblocking(False)
    wrong.connect_ex((US, 639))
    daemon.wait_for_log("the passwords may differ")
    wrong.close()
    assert connect_signed(lab, "Tr0ub4dor").read() == keepalive()


@pytest.mark.once
@pytest.mark.waits(6)
def test_adjusting_the_timers(lab):
    daemon = Msdpd(lab, peers=[HIGH])
    task(daemon, f"ip msdp keepalive {HIGH} 1 3")
    task(daemon, "ip msdp timer 2")
    peer = Peer.accept(lab, HIGH)
    last_heard = time.monotonic()
    peer.send(keepalive())
    peer.wait_until_closed()
    assert peer.messages.count(keepalive()) > 1 and time.monotonic() - last_heard > 2.9
    Peer.accept(lab, HIGH)
    assert time.monotonic() - last_heard > 4.9


def test_default_peers_and_mesh_groups(lab):
    daemon = Msdpd(lab, peers=[A, B, C])
    a, b, c = connect(lab, daemon, A, B, C)
    groups = (f"233.252.1.{n}" for n in range(256))

    def accepts(peer, rp):
        return bool(announce(daemon, peer, (SOURCE, next(groups), rp)))

    assert not accepts(a, FAR_RP)
    assert f"add 'ip msdp peer {HIGH}'" in task(daemon, f"ip msdp default-peer {HIGH}", status=1)
    task(daemon, f"ip msdp default-peer {B}", f"ip msdp default-peer {A}")
    assert [accepts(peer, FAR_RP) for peer in (a, b, c)] == [False, True, False]
    b.close()
    daemon.wait_for_state(B, "listen")
    assert accepts(a, FAR_RP)

    # The example names the prefix list before it defines it, and puts `ge` on the wrong line.
    task(daemon, f"ip msdp default-peer {C} prefix-list partner ge 32",
         "ip prefix-list partner permit 198.51.100.0/24")
    assert accepts(c, NEAR_RP) and not accepts(c, FAR_RP)
    task(daemon, f"ip msdp default-peer {C}", f"ip msdp default-peer {C} prefix-list partner ge 32",
         f"no ip msdp default-peer {A}", f"no ip msdp default-peer {B}")
    assert accepts(c, FAR_RP) and not accepts(a, FAR_RP)

    assert "the peer is missing" in task(daemon, "ip msdp mesh-group core")
    task(daemon, f"no ip msdp default-peer {C}", f"ip msdp mesh-group core {A}",
         f"ip msdp mesh-group core {B}", then=["clear ip msdp sa-cache"])
    b, = connect(lab, daemon, B)
    inside, outside = (SOURCE, GROUP, FAR_RP), (SOURCE, SCOPED, C)
    assert announce(daemon, a, inside) and announce(daemon, c, outside)
    assert b.read_entries(1) == [outside]
    wait_for(lambda: inside in c.read_entries(1))


@pytest.mark.once
def test_limits_and_filters(lab):
    daemon = Msdpd(lab, f"ip msdp default-peer {A}", peers=[A, B, C])
    a, b, c = connect(lab, daemon, A, B, C)
    task(daemon, *LISTS.splitlines(), leave="end")
    hosts = iter(range(1, 255))

    def samples():
        """One new entry for each kind of list to deny, and one that all of them permit."""
        n = next(hosts)
        return [(f"192.0.2.{n}", SCOPED, NEAR_RP), (f"10.0.0.{n}", GROUP, NEAR_RP),
                (f"192.0.2.{n}", GROUP, FAR_RP), (f"192.0.2.{n}", "233.252.0.2", NEAR_RP)]

    def heard(peer, entries):
        """Those of the entries that come before a later one, which every list permits."""
        announce(daemon, a, later := samples()[-1])
        got = set()
        while later not in got:
            got.update(peer.read_entries(1))
        return [entry for entry in entries if entry in got]

    for lists, passing in [("public-groups", [1, 2, 3]), ("route-map outside", [0, 2, 3]),
                           ("rp-list 7", [0, 1, 3]),
                           ("list public-groups route-map outside rp-route-map near", [3])]:
        task(daemon, f"no ip msdp sa-filter in {A}", f"ip msdp sa-filter out {B} {lists}")
        entries = samples()
        announce(daemon, a, *entries)
        assert heard(b, entries) == [entries[n] for n in passing] and heard(c, entries) == entries
        task(daemon, f"no ip msdp sa-filter out {B}", f"ip msdp sa-filter in {A} {lists}")
        entries = samples()
        assert announce(daemon, a, *entries) == [entries[n] for n in passing]

    task(daemon, f"ip msdp sa-filter in {A}", f"ip msdp sa-filter out {B}")
    assert announce(daemon, a, *samples()) == []
    announce(daemon, c, withheld := (SOURCE, GROUP, C))
    wait_for(lambda: withheld in a.read_entries(1))
    b.socket.shutdown(socket.SHUT_WR)
    b.wait_until_closed()
    assert sa(C, [(SOURCE, GROUP)]) not in b.messages

    task(daemon, f"no ip msdp sa-filter in {A}", f"ip msdp sa-limit {A} 3",
         f"ip msdp sa-limit {C} 1", then=["clear ip msdp sa-cache"])
    entries = samples()
    assert announce(daemon, a, *entries) == entries[:3]
    assert len(announce(daemon, c, (SOURCE, GROUP, C), (SOURCE, SCOPED, C))) == 1
    shown = squeezed(type_in(daemon, "show ip msdp count", f"show ip msdp peer {A}",
                             "show ip msdp summary"))
    assert {f"{A}: 3", f"{C}: 1", "SAs learned from this peer: 3, SAs limit: 3"} <= set(shown)
    assert re.fullmatch(rf"{A} \? Up \S+ 0 3 \?", shown[-3])


def test_originating_sas(lab):
    lab.host.ip("address add 198.51.100.7/32 dev lo", "address add 198.51.100.8/32 dev lo")
    daemon = Msdpd(lab, f"ip msdp pim-rp {US}\n{LISTS}", peers=[A, B])
    a, b = connect(lab, daemon, A, B)
    router = raw_socket(lab, socket.IPPROTO_PIM, "127.0.0.7")
    groups = (f"233.252.1.{n}" for n in range(256))

    def register(source, group, ttl=16):
        wanted = daemon.get("stats")["pim"]["in_registers"] + 1
        router.sendto(REGISTER + udp_packet(source, group, ttl), (US, 0))
        wait_for(lambda: daemon.get("stats")["pim"]["in_registers"] == wanted)
        return [entry for entry in daemon.cache() if entry[:2] == (source, group)]

    def first_sa(peer, group):
        while inet_aton(group) != (message := peer.read_kind(SA))[12:16]:
            pass
        return message

    task(daemon, "ip msdp redistribute route-map outside")
    assert not register(PRIVATE, GROUP) and register(SOURCE, GROUP)
    assert a.read_entries(1) == [(SOURCE, GROUP, US)]
    task(daemon, "ip as-path access-list 1 permit ^$",
         "ip msdp redistribute list public-groups asn 1 route-map outside")
    assert not register(SOURCE, SCOPED) and register(SOURCE, next(groups))
    task(daemon, "ip as-path access-list 2 permit _64512$", "ip msdp redistribute asn 2")
    assert not register(SOURCE, next(groups))
    task(daemon, "ip msdp redistribute")
    assert not register(SOURCE, next(groups))

    task(daemon, "no ip msdp redistribute", f"ip msdp ttl-threshold {A} 8")
    for ttl in (7, 8):
        register(SOURCE, group := next(groups), ttl)
        packet = udp_packet(SOURCE, group, ttl)
        assert first_sa(a, group) == sa(US, [(SOURCE, group)], packet if ttl == 8 else b"")
        assert first_sa(b, group) == sa(US, [(SOURCE, group)], packet)

    # test_multicast.py has a border with real dense-mode sources.
    for line, interface, rp in [("border sa-address", "gigabitethernet0/1/2", "198.51.100.7"),
                                ("originator-id", "ethernet 3", "198.51.100.8")]:
        task(daemon, f"interface {interface.title()}", f" ip address {rp} 255.255.255.0", "exit",
             f"ip msdp {line} {interface}")
        register(SOURCE, group := next(groups))
        wait_for(lambda wanted=(SOURCE, group, rp): wanted in b.read_entries(1))


def test_sa_requests_and_their_filters(lab):
    lab.wire(lab.host, "10.1.0.1/24", neighbour := lab.new_host(), "10.1.0.2/24")
    daemon = Msdpd(lab, f"ip msdp pim-rp {US}", peers=[A, B, C])
    a, b, c = connect(lab, daemon, A, B, C)
    task(daemon, f"ip msdp sa-request {A}", f"ip msdp sa-request {B}")
    with neighbour.entered(), socket.socket(type=socket.SOCK_DGRAM) as member:
        member.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP,
                          inet_aton(GROUP) + inet_aton("10.1.0.2"))
        assert a.read_kind(SA_REQUEST) == b.read_kind(SA_REQUEST) == request(GROUP)
    deliver(daemon, a, sa(A, [(SOURCE, GROUP)], kind=SA_RESPONSE))
    assert daemon.cache() == [(SOURCE, GROUP, A)] and count(daemon, C, "out_sa_requests") == 0

    announce(daemon, a, (SOURCE, GROUP, A), (SOURCE, SCOPED, A))
    b.send(request(SCOPED))
    assert b.read_entries(1, SA_RESPONSE) == [(SOURCE, SCOPED, A)]
    # The guide spells the command in both ways.
    task(daemon, "access-list 1 permit 233.252.0.0 0.0.0.255",
         f"ip msdp filter sa-request {B} list 1", f"ip msdp filter-sa-request {C}")
    b.send(request(SCOPED) + request(GROUP))
    assert b.read_entries(1, SA_RESPONSE) == [(SOURCE, GROUP, A)]
    deliver(daemon, c, request(GROUP), "refused_sa_requests")
    assert count(daemon, C, "out_sa_responses") == 0


def test_monitoring_and_clearing(lab):
    daemon = Msdpd(lab, f"ip msdp peer {A} remote-as 64512", peers=[A, B])
    a, b = connect(lab, daemon, A, B)
    entries = [(SOURCE, GROUP, A), (PRIVATE, SCOPED, A), (SOURCE, SCOPED, B)]
    announce(daemon, a, *entries[:2])
    announce(daemon, b, entries[2])
    hosts = lab.write("hosts", f"{GROUP} prices.test\n{PRIVATE} camera.test\n")

    def listed(words):
        shown = with_mounts({"/etc/hosts": hosts}, lambda: type_in(
            daemon, "enable", f"show ip msdp sa-cache {words}"))
        found = re.findall(r"^\((\S+), (\S+)\), RP (\S+),", shown, re.MULTILINE)
        return sorted(entries.index(entry) for entry in found)

    for words, wanted in [("", [0, 1, 2]), (SCOPED, [1, 2]), (SOURCE, [0, 2]), ("prices.test", [0]),
                          ("camera.test", [1]), ("64512", [0, 1]), (f"{SCOPED} 64512", [1])]:
        assert listed(words) == wanted, words
    assert squeezed(type_in(daemon, "show ip msdp count 64512"))[-1] == "64512: 2/2"

    type_in(daemon, "enable", f"clear ip msdp statistics {A}", f"clear ip msdp sa-cache {SCOPED}")
    assert [count(daemon, peer, "in_sas") for peer in (A, B)] == [0, 1]
    assert daemon.cache() == entries[:1] and daemon.peer(A)["state"] == "established"
    type_in(daemon, "enable", f"clear ip msdp peer {B}")
    b.wait_until_closed()
    assert count(daemon, B, "in_sas") == 0 and daemon.peer(A)["state"] == "established"

    announce(daemon, a, entries[1])
    type_in(daemon, "enable", "clear ip msdp statistics")
    assert count(daemon, A, "in_sas") == 0
    type_in(daemon, "enable", "clear ip msdp peer", "clear ip msdp sa-cache")
    a.wait_until_closed()
    assert daemon.cache() == []


def test_debugging(lab):
    daemon = Msdpd(lab, peers=[A, B])
    a, b = connect(lab, daemon, A, B)
    type_in(daemon, "enable", f"debug ip msdp {A} detail routes")
    announce(daemon, b, (SOURCE, GROUP, B))
    announce(daemon, a, (SOURCE, GROUP, A))
    daemon.wait_for_log(f"{A}: received ({SOURCE}, {GROUP}), RP {A}")
    assert f"{A}: received a message of type 1" in daemon.log()
    assert f"{B}: peer-RPF" not in daemon.log()

    type_in(daemon, "enable", "debug ip msdp", "debug ip msdp resets")
    announce(daemon, b, (SOURCE, SCOPED, B))
    daemon.wait_for_log(f"{B}: peer-RPF accepts")
    b.close()
    daemon.wait_for_log(f"{B}: reset (")


def test_enabling_snmp_monitoring(lab):
    settings = "authCommunity log msdp\nauthCommunity log noc\nformat1 %P\\t%N.0%q\\t%v\\n\n" \
               "format2 %P\\t%v\\n\n"
    traps, informs = (Snmptrapd(lab, lab.write("snmptrapd.conf", settings), port=port)
                      for port in (162, 1162))
    daemon = Msdpd(lab, "no snmp-server enable traps msdp", peers=[A],
                   files={"/etc/hosts": lab.write("hosts", f"{A} nms\n")})
    task(daemon, "snmp-server enable traps msdp", "snmp-server host nms msdp",
         f"snmp-server host {A} informs version 2c noc udp-port 1162 msdp")
    Peer.connect(lab, A).close()
    for receiver, sender in ((traps, "TRAP, SNMP v1, community msdp"),
                             (informs, "INFORM, SNMP v2c, community noc")):
        assert [kind for kind, _ in receiver.wait_for_traps(2)] == [".0.1", ".0.2"]
        assert receiver.lines()[0][0] == sender


class Triangle:
    """Three daemons. Each has the loopback address 10.255.0.N, and 10.N.M.N on its link to M."""

    def __init__(self, lab):
        self.hosts = {n: lab.new_host() for n in (1, 2, 3)}
        for n, m in ((1, 2), (1, 3), (2, 3)):
            lab.wire(self.hosts[n], f"10.{n}.{m}.{n}/24", self.hosts[m], f"10.{n}.{m}.{m}/24")
        for n, host in self.hosts.items():
            host.ip(f"address add 10.255.0.{n}/32 dev lo",
                    *(f"route add 10.255.0.{m} via {self.link(m, n)}" for m in self.others(n)))
        self.daemons = {n: Msdpd(lab, host=host) for n, host in self.hosts.items()}

    @staticmethod
    def others(n):
        return [m for m in (1, 2, 3) if m != n]

    @staticmethod
    def link(here, toward):
        return f"10.{min(here, toward)}.{max(here, toward)}.{here}"

    def wait_for_sessions(self):
        """Returns the daemons' peers."""
        def peers():
            found = [peer for daemon in self.daemons.values()
                     for peer in daemon.get("peers")["peers"]]
            return len(found) == 6 and all(p["state"] == "established" for p in found) and found
        return wait_for(peers)


@pytest.mark.once
@pytest.mark.waits(4)
def test_the_examples_with_three_routers(lab):
    net = Triangle(lab)
    one, two, three = net.daemons.values()
    # The second and third routers of the example have stray words.
    for (n, daemon), stray in zip(net.daemons.items(), ["", "connect ", "connect 10.255.0.{} "]):
        task(daemon, "!", "interface Loopback 0", f" ip address 10.255.0.{n} 255.255.255.255", "!",
             *(f"ip msdp peer 10.255.0.{m} {stray.format(m)}connect-source Loopback0"
               for m in net.others(n)), "!", leave="end")
    assert [peer["local_address"] for peer in net.wait_for_sessions()] == \
        [f"10.255.0.{n}" for n in (1, 1, 2, 2, 3, 3)]

    for n, daemon in net.daemons.items():
        peers = [net.link(m, n) for m in net.others(n)]
        task(daemon, *(f"no ip msdp peer 10.255.0.{m}" for m in net.others(n)),
             *(f"ip msdp peer {peer}" for peer in peers),
             *(f"ip msdp mesh-group core {peer}" for peer in peers),
             *(f"ip msdp password peer {peer} 0 Tr0ub4dor" for peer in peers), leave="end")
    assert all(peer["settings"]["md5"] for peer in net.wait_for_sessions())
    task(one, f"ip msdp local-source {SOURCE} {GROUP}")
    two.wait_for_sa_count(1)
    three.wait_for_sa_count(1)
    task(two, f"ip msdp local-source {SOURCE} {SCOPED}")
    three.wait_for_sa_count(2)
    assert count(three, net.link(2, 3), "in_sa_entries") == 1


def test_the_bgp_and_pim_that_the_tasks_take_for_granted(lab):
    daemon = Msdpd(lab, peers=[A, B])
    a, b = connect(lab, daemon, A, B)
    before = daemon.config_path.read_text()
    shown = task(daemon, "ip multicast-routing", "ip multicast cache-sa-state",
                 f"ip pim rp-address {US}", "router bgp 64500", status=1)
    assert shown.count("has no effect here") == 3 and "'bmp listen'" in shown
    assert daemon.config_path.read_text() == before

    task(daemon, "bmp listen 127.0.0.50:11019", "ip msdp rpf cisco")
    with socket.create_connection(("127.0.0.50", 11019), 30, ("127.0.0.50", 0)) as router:
        router.sendall(bmp.initiation() + bmp.peer_up(A, 64501, 64500)
                       + bmp.peer_up(B, 64502, 64500)
                       + bmp.announce(B, [64502, 64503], b"\x18" + inet_aton(FAR_RP)[:3]))
        wait_for(lambda: announce(daemon, b, (SOURCE, GROUP, FAR_RP)))
        assert not announce(daemon, a, (SOURCE, SCOPED, FAR_RP))
