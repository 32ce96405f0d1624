"""Real traffic across domains, with msdpd beside real PIM daemons.

Each test runs in User-Mode Linux, where pytest would take seconds to load. So this file does not
import it, and has its markers from conftest.py.
"""

import signal

from lab import Msdpd, wait_for
from lab.multicast import GROUP, Network, wait_for_neighbours
from lab.shell import task

SOURCE_FIRST, RECEIVER_FIRST, UNWANTED = "233.252.0.2", "233.252.0.3", "233.252.0.4"
ONE_PACKET = "233.252.0.5"
# A first-hop router that has been told to stop registers again after this long, and not 60 s.
EAGER = "ip pim register-suppress-time 11\n"


def pytest_generate_tests(metafunc):
    if "learned" in metafunc.fixturenames:
        metafunc.parametrize("learned", ["register", "connected"])


def start_msdpd(net, n, peer, more="", rp=None):
    own = net.address(n, peer)
    return Msdpd(net.lab, f"ip msdp pim-rp {rp or own}\n"
                 f"ip msdp peer {net.address(peer, n)} connect-source {own}\n{more}",
                 host=net.hosts[n])


def wait_for_sessions(*daemons):
    for daemon in daemons:
        wait_for(lambda: all(peer["state"] == "established"
                             for peer in daemon.get("peers")["peers"]))


def learned_by(daemon, listing, group):
    return [entry["learned_by"] for entry in daemon.get(f"{listing}?group={group}")["entries"]]


def check_either_order(net, source, listener, far_rp):
    sender = net.sender(source, SOURCE_FIRST).start()
    wait_for(lambda: far_rp.cache(f"group={SOURCE_FIRST}"))
    net.receiver(listener, SOURCE_FIRST).wait_for_flow(sender)

    receiver = net.receiver(listener, RECEIVER_FIRST)
    wait_for(lambda: learned_by(far_rp, "receivers", RECEIVER_FIRST))
    receiver.wait_for_flow(net.sender(source, RECEIVER_FIRST).start())


def send_one_packet_in_an_sa(net, far_rp):
    before = far_rp.get("stats")["pim"]["out_data_registers"]
    net.sender(1, ONE_PACKET).send()
    wait_for(lambda: far_rp.get("stats")["pim"]["out_data_registers"] == before + 1)


def check_that_the_packet_in_an_sa_is_handed_to_frr(net, far_rp):
    """None of FRR's entries takes packets from the register tunnel."""
    receiver = net.receiver(5, ONE_PACKET)
    wait_for(lambda: learned_by(far_rp, "receivers", ONE_PACKET))
    send_one_packet_in_an_sa(net, far_rp)
    wait_for(lambda: net.wrong_interface_count(4, ONE_PACKET) > 0)
    assert receiver.received() == []


def check_that_traffic_returns_after_a_restart(router, far_rp, sender, receiver):
    for ending in (signal.SIGKILL, signal.SIGTERM):
        before = far_rp.log().count("registering the sources again")
        router.processes["pimd"].signal(ending)
        router.processes["pimd"].popen.wait()
        router.start("pimd", router.configs["pimd"])
        far_rp.wait_for_log("registering the sources again", before + 1)
        receiver.wait_for_flow(sender, 30)  # the next periodic Register is a minute away


def test_two_domains_with_frr(lab, learned):
    """1 sends, 2 may be its first hop, 3 and 4 are the RPs, and 5 listens."""
    access = [(1, 2), (2, 3)] if learned == "register" else [(1, 3)]
    net = Network(lab, *access, (3, 4), (4, 5))
    if learned == "register":
        net.frr(2, "10.3.4.3", EAGER)
    router = net.frr(4, "10.3.4.4",
                     f"interface {net.interfaces[4][5]}\n ip igmp query-max-response-time 10\n")
    wait_for_neighbours(net.frr(3, "10.3.4.3"), len(access))
    receiver = net.receiver(5)
    sender = net.sender(1).start()
    sender.send_more(50)
    assert receiver.received() == []

    near, far = start_msdpd(net, 3, 4), start_msdpd(net, 4, 3)
    receiver.wait_for_flow(sender)
    check_either_order(net, 1, 5, far)
    net.sender(1, UNWANTED).start()
    wait_for(lambda: far.cache(f"group={UNWANTED}"))

    assert learned in learned_by(near, "local-sources", GROUP)[0]
    assert "kernel" in learned_by(far, "receivers", GROUP)[0]
    assert far.get("local-sources")["entries"] == []
    assert {entry["group"]: entry["handed_to_rp"] for entry in far.get("sa-cache")["entries"]} \
        == {GROUP: True, SOURCE_FIRST: True, RECEIVER_FIRST: True, UNWANTED: False}
    assert near.get("stats")["pim"]["state"] == far.get("stats")["pim"]["state"] == "running"
    assert GROUP in far.ctl("show receivers")

    # Each of these needs one such network, which costs more to start than they do.
    if learned == "register":
        check_that_the_packet_in_an_sa_is_handed_to_frr(net, far)
    else:
        check_that_traffic_returns_after_a_restart(router, far, sender, receiver)


def test_frr_with_its_own_msdp_on_one_side(lab):
    """1 and 4 both send and listen. msdpd runs on 2."""
    net = Network(lab, (1, 2), (2, 3), (3, 4))
    net.frr(2, "10.2.3.2")
    theirs = net.frr(3, "10.2.3.3", "ip msdp timers 2 9 1\nip msdp peer 10.2.3.2 source 10.2.3.3\n")
    wait_for_neighbours(theirs, 1)
    flows = [(net.sender(1, GROUP).start(), net.receiver(4, GROUP)),
             (net.sender(4, SOURCE_FIRST).start(), net.receiver(1, SOURCE_FIRST))]
    flows[0][0].send_more(50)
    assert [receiver.received() for _, receiver in flows] == [[], []]

    ours = start_msdpd(net, 2, 3, "ip msdp keepalive 10.2.3.3 2 9")
    for sender, receiver in flows:
        receiver.wait_for_flow(sender)
    for source, listener, group in ((1, 4, RECEIVER_FIRST), (4, 1, UNWANTED)):
        net.receiver(listener, group).wait_for_flow(net.sender(source, group).start())
    assert {source for source, _, rp in ours.cache() if rp == "10.2.3.2"} == {"10.1.2.1"}


def test_anycast_rp_survives_the_loss_of_one(lab):
    """1 sends through 2, whose nearest RP is 3. 6 listens through 5, whose nearest is 4."""
    anycast = "10.255.0.1"
    net = Network(lab, (1, 2), (2, 3), (2, 5), (3, 4), (4, 5), (5, 6))
    net.add_address(anycast, 3, 4)
    routers = {n: net.frr(n, anycast, EAGER) for n in (2, 3, 4, 5)}
    for router in routers.values():
        wait_for_neighbours(router, 2)
    receiver = net.receiver(6)
    sender = net.sender(1).start()
    sender.send_more(50)
    assert receiver.received() == []

    first, second = (
        start_msdpd(net, n, m, f"ip msdp originator-id {net.address(n, m)}\n"
                    f"ip msdp mesh-group rps {net.address(m, n)}", anycast)
        for n, m in ((3, 4), (4, 3)))
    receiver.wait_for_flow(sender)
    assert second.cache() == [(sender.address, GROUP, "10.3.4.3")]

    first.stop()
    for process in routers[3].processes.values():
        process.kill()
    net.hosts[3].ip(*(f"link set {name} down" for name in net.interfaces[3].values()))
    net.hosts[2].ip(f"route replace {anycast} via 10.2.5.5")
    net.hosts[4].ip("route replace 10.1.2.0/24 via 10.4.5.5")

    # The dead RP's SA is still cached when the Register comes.
    wait_for(lambda: (sender.address, GROUP, "10.3.4.4") in second.cache())
    assert (sender.address, GROUP, "10.3.4.3") in second.cache()
    assert learned_by(second, "local-sources", GROUP) == [["register"]]
    receiver.wait_for_flow(sender)
    net.receiver(6, RECEIVER_FIRST).wait_for_flow(net.sender(1, RECEIVER_FIRST).start())


def test_debians_pimd_as_each_rp(lab):
    net = Network(lab, (1, 2), (2, 3), (3, 4), (4, 5))
    for n, rp in ((2, "10.3.4.3"), (3, "10.3.4.3"), (4, "10.3.4.4")):
        net.pimd(n, rp)
    near = start_msdpd(net, 3, 4)
    receiver = net.receiver(5)
    sender = net.sender(1).start()
    wait_for(lambda: learned_by(near, "local-sources", GROUP) == [["register"]], 90)
    sender.send_more(50)
    assert receiver.received() == []

    far = start_msdpd(net, 4, 3)
    # pimd keeps its receivers out of the kernel's table, so they show when it next asks them.
    receiver.wait_for_flow(sender, 200)
    check_either_order(net, 1, 5, far)
    assert learned_by(far, "receivers", RECEIVER_FIRST) == [["igmp"]]
    assert far.get("local-sources")["entries"] == []


def test_the_packet_in_an_sa_is_handed_to_pimd(lab):
    net = Network(lab, (1, 2), (2, 3), (3, 4), (4, 5))
    first_hop = net.frr(2, "10.3.4.3")
    net.frr(3, "10.3.4.3")
    net.pimd(4, "10.3.4.4")
    near, far = start_msdpd(net, 3, 4), start_msdpd(net, 4, 3)
    wait_for_neighbours(first_hop, 1)
    wait_for_sessions(near)
    receiver = net.receiver(5, ONE_PACKET)
    # Traffic in another group shows that both domains are ready.
    net.receiver(5).wait_for_flow(net.sender(1).start(), 200)

    send_one_packet_in_an_sa(net, far)
    assert wait_for(receiver.received) == [0]


def test_a_source_is_announced_until_it_goes_quiet(lab):
    net = Network(lab, (1, 2), (2, 3))
    net.frr(2, "10.2.3.2")
    rp = start_msdpd(net, 2, 3, "ip msdp source-timeout 4")
    for group in ("232.1.1.1", "224.0.0.99"):
        net.sender(1, group).start()
    sender = net.sender(1).start()
    wait_for(rp.cache)
    sender.send_more(100)
    entry, = rp.get("local-sources")["entries"]
    assert entry["group"] == GROUP and rp.get("stats")["pim"]["local_sources"]["connected"] == 1
    sender.stop()
    rp.wait_for_sa_count(0)


def test_the_border_announces_what_the_filter_permits(lab):
    """2 stands between a dense-mode network, where 1 sends, and 3's domain, where 4 listens."""
    net = Network(lab, (1, 2), (2, 3), (3, 4))
    net.frr(2, "10.9.9.9")
    wait_for_neighbours(net.frr(3, "10.2.3.3"), 1)
    receiver = net.receiver(4)
    net.sender(1, UNWANTED).start()
    sender = net.sender(1).start()
    sender.send_more(50)
    assert receiver.received() == []

    border = Msdpd(lab, "ip msdp peer 10.2.3.3", host=net.hosts[2])
    task(border, "ip msdp border sa-address eth 23", f"access-list 101 permit ip any host {GROUP}",
         "ip msdp redistribute list 101")
    far = start_msdpd(net, 3, 2)
    receiver.wait_for_flow(sender)
    assert learned_by(border, "local-sources", GROUP) \
        == learned_by(border, "local-sources", UNWANTED) == [["border"]]
    assert far.cache() == [(sender.address, GROUP, "10.2.3.2")]
