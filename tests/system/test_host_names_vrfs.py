"""The VRFs take turns at looking up the host names of their peers."""

import socket

from lab import Msdpd, wait_for

AT_ONCE, STUCK = 4, 20


def test_reloads_do_not_keep_the_last_vrf_from_its_turn(lab):
    name_server = lab.cleanup.enter_context(socket.socket(type=socket.SOCK_DGRAM))
    name_server.bind(("127.0.0.1", 53))
    name_server.settimeout(30)
    files = {"/etc/hosts": lab.write("hosts", "127.0.0.7 known.test\n"),
             "/etc/nsswitch.conf": lab.write("nsswitch", "hosts: files dns\n"),
             "/etc/resolv.conf": lab.write("resolv", "nameserver 127.0.0.1\noptions timeout:30\n")}
    config = "".join(f"ip msdp vrf v{n:02} peer h{n:02}.test\n" for n in range(STUCK))
    config += "ip msdp vrf zeta peer known.test\n"
    daemon = Msdpd(lab, config, files=files)
    asked = set()
    for count in range(AT_ONCE, STUCK + 1, AT_ONCE):
        while len(asked) < count:
            asked.add(int(name_server.recv(512)[14:16]))  # the digits of the first label
        assert asked == set(range(count))
        daemon.reload(config)
    wait_for(lambda: daemon.get("peers?vrf=zeta")["peers"][0]["address"] == "127.0.0.7")
