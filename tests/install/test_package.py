"""The package's life on a new Debian 12, in order. Only for the guest that package.sh boots."""

import contextlib
import json
import re
import socket
import struct
import subprocess
import urllib.request
from pathlib import Path
from socket import inet_aton
from types import SimpleNamespace

import pytest

from lab import US, sa, wait_for
from lab.md5 import SECRET, connect_signed
from lab.peer import udp_packet

if not Path("/proof/msdpd.deb").exists():
    pytest.skip("it installs packages; use ./run prove package", allow_module_level=True)

CONFIG = Path("/etc/msdpd.conf")
PEER, SOURCE, GROUP = "127.0.0.1", "192.0.2.1", "233.252.0.1"
PEERING = f"""ip msdp peer {PEER} connect-source {US}
              ip msdp password peer {PEER} {SECRET}
              ip msdp keepalive {PEER} 60 3600
              ip msdp sa-hold-time 3600
"""
INSTALL = "DEBIAN_FRONTEND=noninteractive apt-get -qq --no-install-recommends install"
NET_BIND_SERVICE, NET_RAW = 1 << 10, 1 << 13
MRT_INIT, MRT_ADD_VIF, MRT_ADD_MFC = 200, 202, 204


def sh(command, succeeds=True):
    result = subprocess.run(["bash", "-c", command], text=True, stdin=subprocess.DEVNULL,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert (result.returncode == 0) == succeeds, result.stdout
    return result.stdout.strip()


def unit(name):
    return sh(f"systemctl show --value -p {name} msdpd")


def journal(options=""):
    return sh(f"journalctl --sync && journalctl -q -o cat -u msdpd {options}")


def fetch(path):
    with urllib.request.urlopen(f"http://127.0.0.1:8639/{path}", timeout=30) as answer:
        return answer.read()


def api(path):
    return json.loads(fetch(f"api/v1/{path}"))


def capabilities():
    """The permitted sets that occur among the threads."""
    return {int(re.search(r"CapPrm:\s(\w+)", status.read_text())[1], 16)
            for status in Path(f"/proc/{unit('MainPID')}/task").glob("*/status")}


def configure(text, verb="reload", succeeds=True):
    CONFIG.write_text(text)
    sh(f"systemctl {verb} msdpd", succeeds)


@pytest.fixture(scope="module")
def lasting():
    """Holds sockets from one test to the next."""
    with contextlib.ExitStack() as cleanup:
        yield SimpleNamespace(cleanup=cleanup)


@pytest.fixture(autouse=True)
def journal_on_failure():
    yield
    print(journal("-n 40"))


def test_installed_it_runs_cleanly_and_talks_to_nobody():
    sh(f"{INSTALL} /proof/msdpd.deb")
    assert (unit("ActiveState"), unit("UnitFileState")) == ("active", "enabled")
    assert api("stats")["peer_count"] == 0
    assert [line.split()[4] for line in sh("ss -Hntul").splitlines()] == ["127.0.0.1:8639"]
    wait_for(lambda: "cannot reach snmpd" in journal())
    assert journal("-p warning") == ""
    assert sh(f"stat -c '%U:%G %a' {CONFIG}") == "root:msdpd 640"


def test_it_is_confined():
    pid = unit("MainPID")
    assert sh(f"ps -o user= {pid}") == "msdpd" and capabilities() == {NET_BIND_SERVICE}
    assert "Seccomp:\t2" in Path(f"/proc/{pid}/status").read_text()
    assert sh(f"findmnt -N {pid} -no OPTIONS /").startswith("ro,")
    assert float(re.search(r"level for \S+ (\S+)", sh("systemd-analyze security msdpd"))[1]) <= 2.5


def test_the_dashboard_manual_examples_and_completion_are_there():
    assert b"<title>msdpd</title>" in fetch("")
    assert b"Chart.js v3" in fetch("chart.js")
    for page in ("8 msdpd", "5 msdpd.conf", "8 msdpctl"):
        assert "DESCRIPTION" in sh(f"man {page}")
    assert "OK" in sh("msdpd -n -f /usr/share/doc/msdpd/examples/msdpd.conf")
    assert "summary" == sh(""". /usr/share/bash-completion/bash_completion
        __load_completion msdpctl; COMP_WORDS=(msdpctl show su) COMP_CWORD=2
        _msdpctl; echo $COMPREPLY""")


def test_a_reload_adds_a_peer_with_md5(lasting):
    configure(PEERING)
    connect_signed(lasting, SECRET).send(sa(PEER, [(SOURCE, GROUP)]))
    wait_for(lambda: GROUP in sh("msdpctl show sa-cache"))


def test_the_group_may_use_msdpctl_and_others_may_read():
    sh("useradd -G msdpd member")
    assert "established" in sh("runuser -u member msdpctl show summary")
    assert "denied" in sh("runuser -u nobody msdpctl show summary", succeeds=False)
    assert "MSDP OK" in sh("runuser -u nobody -- msdpctl -u http://127.0.0.1:8639 check")


@pytest.mark.parametrize("line, cause", [
    ("ip msdp pear", "/etc/msdpd.conf:5: unknown word 'pear'"),
    ("bmp listen 127.0.0.1:8639", "Address already in use"),
    (f"ip msdp pim-rp {US}", "pim-rp needs CAP_NET_RAW")])
def test_a_bad_reload_fails_visibly_and_changes_nothing(line, cause):
    pid = unit("MainPID")
    configure(PEERING + line, succeeds=False)
    assert cause in journal()
    assert (unit("ActiveState"), unit("MainPID")) == ("active", pid)
    assert api(f"peers/{PEER}")["state"] == "established"


def test_a_reload_works_without_the_control_socket_and_names_resolve():
    configure(PEERING + "no control-socket")
    assert not Path("/run/msdpd/msdpd.sock").exists()
    configure(PEERING + f"ip msdp peer rp.example.net connect-source {US}")
    wait_for(lambda: "the peer rp.example.net is at 127.0.0.2" in journal())
    configure(PEERING)


def test_https_works_with_a_key_that_the_group_may_read():
    sh("""cd /etc && openssl req -x509 -newkey ed25519 -nodes -subj /CN=localhost \\
              -out rest.pem -keyout rest.key && chgrp msdpd rest.key && chmod 640 rest.key""")
    configure(PEERING + "rest tls-certificate /etc/rest.pem\nrest tls-key /etc/rest.key")
    assert PEER in sh("msdpctl -u https://localhost:8639 --cacert /etc/rest.pem show summary")
    configure(PEERING)


def test_debians_snmpd_refuses_us_and_the_log_says_what_to_do():
    sh(f"{INSTALL} snmp snmpd && systemctl status snmpd")
    wait_for(lambda: "add 'agentXPerms 0660 0755 root msdpd'" in journal("-p warning"))


def test_with_that_line_and_the_example_file_snmpd_serves_the_mib_by_name():
    sh("cp /usr/share/doc/msdpd/examples/snmp/snmpd.conf /etc/snmp/snmpd.conf.d/msdpd.conf")
    sh("echo 'agentXPerms 0660 0755 root msdpd' >> /etc/snmp/snmpd.conf")
    sh("systemctl restart snmpd")
    wait_for(lambda: api("stats")["agentx"]["state"] == "connected")
    walk = "snmpwalk -v2c -c public {} -m MSDP-MIB localhost msdpPeerState"
    row = f"MSDP-MIB::msdpPeerState.{PEER} = INTEGER: established(4)"
    assert sh(walk.format("")).endswith(row)
    assert sh(walk.format("-M +/usr/share/msdpd/mibs")) == row


def test_the_watchdog_leaves_a_live_daemon_and_replaces_a_stuck_one():
    wait_for(lambda: api("stats")["uptime_seconds"] > 45, 60)
    assert unit("NRestarts") == "0"
    sh(f"kill -STOP {unit('MainPID')}")
    wait_for(lambda: (unit("NRestarts"), unit("ActiveState")) == ("1", "active"), 90)
    assert "Watchdog timeout" in journal() and api("stats")["peer_count"] == 1


def test_pim_rp_hears_registers_and_igmp(lasting):
    sh("""ip netns add far &&
          ip link add eth0 up type veth peer name eth0 netns far &&
          ip address add 10.0.0.1/24 dev eth0 &&
          ip -n far address add 10.0.0.2/24 dev eth0 && ip -n far link set eth0 up""")
    lasting.router = lasting.cleanup.enter_context(
        socket.socket(type=socket.SOCK_RAW, proto=socket.IPPROTO_IGMP))
    lasting.router.setsockopt(socket.IPPROTO_IP, MRT_INIT, 1)
    configure(f"ip msdp pim-rp {US}", "restart")
    assert capabilities() == {NET_BIND_SERVICE | NET_RAW}
    assert api("stats")["pim"]["state"] == "running"
    with socket.socket(type=socket.SOCK_RAW, proto=socket.IPPROTO_PIM) as first_hop:
        first_hop.bind(("127.0.0.7", 0))
        first_hop.sendto(bytes.fromhex("2100deff00000000") + udp_packet(SOURCE, GROUP), (US, 0))
    wait_for(lambda: SOURCE in sh("msdpctl show local-sources"))
    sh(f"ip -n far address add {GROUP}/32 dev eth0 autojoin")
    wait_for(lambda: GROUP in sh("msdpctl show receivers"))
    sh(f"ip -n far address del {GROUP}/32 dev eth0")


def test_the_border_needs_no_capability_of_its_own(lasting):
    configure("ip msdp border sa-address 10.0.0.1", "restart")
    assert capabilities() == {NET_BIND_SERVICE}
    lasting.router.setsockopt(socket.IPPROTO_IP, MRT_ADD_VIF,
                              struct.pack("HBBI4s4x", 0, 0, 1, 0, inet_aton("10.0.0.1")))
    lasting.router.setsockopt(socket.IPPROTO_IP, MRT_ADD_MFC,
                              struct.pack("4s4s52x", inet_aton("10.0.0.2"), inet_aton(GROUP)))
    sh("ip -n far route add 224.0.0.0/4 dev eth0")

    def announced():
        sh(f"ip netns exec far bash -c 'echo > /dev/udp/{GROUP}/5001'")
        return "10.0.0.2" in sh("msdpctl show local-sources")
    wait_for(announced)


def test_the_history_is_private_and_the_cache_outlasts_a_restart(lasting):
    configure(PEERING, "restart")
    connect_signed(lasting, SECRET).send(sa(PEER, [(SOURCE, GROUP)]))
    wait_for(lambda: GROUP in sh("msdpctl show sa-cache"))
    sh("systemctl restart msdpd")
    assert sh("stat -c '%U %a' /var/lib/msdpd /var/lib/msdpd/history.db") == "msdpd 700\nmsdpd 600"
    assert "history: restored" in journal() and "history: cannot" not in journal()
    assert GROUP in sh("msdpctl show sa-cache")


def test_typed_lines_put_snmp_on_port_161_and_the_engine_outlasts_a_restart():
    def get(oid):
        return sh("snmpget -Oqv -t 10 -v3 -l authPriv -u nms -a SHA-256 -A auth-phrase "
                  f"-x AES -X priv-phrase 127.0.0.1 {oid}")
    engine_id, engine_boots = ".1.3.6.1.6.3.10.2.1.1.0", ".1.3.6.1.6.3.10.2.1.2.0"
    sh("systemctl stop snmpd")
    sh("msdpctl configure 'snmp listen 0.0.0.0:161' "
       "'snmp-server user nms v3 auth sha-256 auth-phrase priv aes priv-phrase'")
    assert sh(f"stat -c '%U:%G %a' {CONFIG} {CONFIG}.rollback") == "root:msdpd 640\nroot:msdpd 640"
    before = get(engine_id), int(get(engine_boots))
    sh("systemctl restart msdpd")
    assert (get(engine_id), int(get(engine_boots)) - 1) == before
    sh("msdpctl configure rollback")
    assert CONFIG.read_text() == PEERING
    sh("systemctl start snmpd")


def test_a_vrf_that_appears_later_takes_its_sessions_under_the_service(lasting):
    configure(PEERING + "ip msdp vrf red peer 10.9.0.1 connect-source 10.9.0.2")
    assert "does not exist" in sh("msdpctl show vrfs")
    sh("""modprobe vrf && ip link add red up type vrf table 10 &&
          ip address add 10.9.0.1/32 dev red && ip address add 10.9.0.2/32 dev red""")
    wait_for(lambda: api("peers/10.9.0.1?vrf=red")["state"] == "listen")
    session = lasting.cleanup.enter_context(socket.socket())
    session.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"red")
    session.bind(("10.9.0.1", 0))
    session.connect(("10.9.0.2", 639))
    session.sendall(sa("10.9.0.1", [("192.0.2.99", GROUP)]))
    wait_for(lambda: "192.0.2.99" in sh("msdpctl --vrf red show sa-cache"))
    assert "192.0.2.99" not in sh("msdpctl show sa-cache")
    configure(PEERING)
    sh("ip link del red")


def test_a_broken_file_fails_the_start_once():
    configure("ip msdp pear", "restart", succeeds=False)
    assert (unit("ActiveState"), unit("Result")) == ("failed", "exit-code")
    configure(PEERING, "start")


def test_an_upgrade_keeps_the_file_and_restarts():
    pid = unit("MainPID")
    sh("""cd /tmp && dpkg-deb -R /proof/msdpd.deb next &&
          sed -i '/^Version/s/$/+1/' next/DEBIAN/control &&
          dpkg-deb -Znone -b next && dpkg -i next.deb""")
    assert CONFIG.read_text() == PEERING and sh(f"stat -c '%U:%G %a' {CONFIG}") == "root:msdpd 640"
    assert unit("ActiveState") == "active" and unit("MainPID") != pid


def test_installed_after_snmpd_it_gets_through_the_directory_that_snmpd_made_for_root():
    sh("systemctl stop snmpd && rm -r /var/agentx && mkdir -m 700 /var/agentx")
    sh("systemctl start snmpd")
    wait_for(lambda: "chmod 755 /var/agentx" in journal())
    sh("dpkg-reconfigure msdpd")
    wait_for(lambda: api("stats")["agentx"]["state"] == "connected")
    sh("runuser -u nobody -- test -x /var/agentx", succeeds=False)


def test_remove_stops_it_and_purge_leaves_only_the_user():
    sh("dpkg --remove msdpd")
    sh("pgrep -x msdpd", succeeds=False)
    assert CONFIG.read_text() == PEERING and Path("/var/lib/msdpd/history.db").exists()
    sh("dpkg --purge msdpd")
    Path("/etc/snmp/snmpd.conf.d/msdpd.conf").unlink()
    assert sh("find /etc /usr /var/lib /run -iname '*msdp*' -not -path '/run/systemd/*'") == ""
    sh(f"dpkg-statoverride --list {CONFIG}", succeeds=False)


@pytest.mark.parametrize("released", sorted(Path("/proof").glob("released-*.deb")), ids=str)
def test_an_upgrade_from_a_release_asks_nothing_and_loses_nothing(lasting, released):
    def learn():
        connect_signed(lasting, SECRET).send(sa(PEER, [("192.0.2.66", GROUP), (SOURCE, GROUP)]))
        wait_for(lambda: SOURCE in sh("msdpctl show sa-cache"))
        assert "192.0.2.66" not in sh("msdpctl show sa-cache")
        wait_for(lambda: api("stats")["agentx"]["state"] == "connected")
        assert sh("snmpwalk -v2c -c public -m MSDP-MIB localhost msdpPeerState").endswith(
            f"{PEER} = INTEGER: established(4)")

    text = f"""! the operator's own words
        {PEERING}
        ip msdp description {PEER} our RP
        ip msdp sa-filter in {PEER} list 100
        access-list 100 deny ip host 192.0.2.66 any
        access-list 100 permit ip any any
    """
    sh(f"{INSTALL} {released}")
    sh("echo 'view systemonly included .1.3.6.1.3.92' >> /etc/snmp/snmpd.conf")
    sh("systemctl restart snmpd")
    configure(text)
    learn()
    version, lines = api("stats")["version"], sh("msdpd -nv").splitlines()

    sh(f"{INSTALL} /proof/msdpd.deb")
    assert api("stats")["version"] != version and unit("ActiveState") == "active"
    assert CONFIG.read_text() == text and sh(f"stat -c '%U:%G %a' {CONFIG}") == "root:msdpd 640"
    assert sh("find /etc -name 'msdpd.conf.*'") == ""
    assert set(lines) <= set(sh("msdpd -nv").splitlines())
    learn()
    assert SOURCE in sh("msdpctl show history") and api("alarms")["alarms"] == []
    sh("dpkg --purge msdpd")


def test_the_manuals_steps_after_make_install_start_the_service():
    manual = Path("/proof/from-source/usr/local/share/doc/msdpd/install.md").read_text()
    steps = re.search(r"(?s)sudo useradd.*?(?=```)", manual)[0].replace("sudo ", "")
    sh(f"set -e; userdel member; userdel msdpd; cp -r /proof/from-source/usr /; {steps}")
    assert unit("FragmentPath") == "/usr/local/lib/systemd/system/msdpd.service"
    Path("/usr/local/etc/msdpd.conf").write_text(PEERING)
    sh("systemctl reload msdpd")
    assert api(f"peers/{PEER}")["state"] == "listen"
