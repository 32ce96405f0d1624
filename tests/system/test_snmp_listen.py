"""What is particular to `snmp listen`: access, addresses, sizes, the engine and reloads."""

import random
import re
import socket
from pathlib import Path

import pytest

from lab import ROOT, Msdpd, Peer, keepalive, sa, sources, wait_for
from lab.prometheus import SnmpExporter
from lab.snmp import AGENT, ENGINE, MSDP, USER, Manager, OwnAgent, Snmpd

A = "127.0.0.1"
LISTEN = f"snmp listen {AGENT}\n"
PRIVATE = "snmp-server community private\n"
SYSTEM, SNMP_GROUP, SNMP_ENGINE = ".1.3.6.1.2.1.1", ".1.3.6.1.2.1.11", ".1.3.6.1.6.3.10.2.1"
GET, GET_NEXT, GET_BULK = 0xa0, 0xa1, 0xa5
MESSAGE_SIZE = 8192


def ber(tag, *parts):
    content = b"".join(parts)
    return bytes([tag, 0x82]) + len(content).to_bytes(2, "big") + content


def request(community, names=(f"{MSDP}.1.0",), kind=GET, repetitions=0, number=1):
    """An SNMPv2c request, for names whose sub-identifiers are all below 128."""
    def integer(value):
        return ber(2, value.to_bytes(4, "big"))
    varbinds = (ber(0x30, ber(6, bytes([43, *map(int, name.split(".")[3:])])), b"\5\0")
                for name in names)
    return ber(0x30, integer(1), ber(4, community.encode()),
               ber(kind, integer(number), integer(0), integer(repetitions), ber(0x30, *varbinds)))


def udp(lab, source=A):
    family = socket.AF_INET6 if ":" in source else socket.AF_INET
    made = lab.cleanup.enter_context(socket.socket(family, socket.SOCK_DGRAM))
    made.bind((source, 0))
    made.settimeout(30)
    return made


def is_answered(lab, community, source=A, to=(A, 161)):
    """Requests are answered in order, so the answer to `private` shows that none came before it."""
    client = udp(lab, source)
    client.sendto(request(community, number=0x41414141), to)
    client.sendto(request("private"), to)
    answer, sender = client.recvfrom(65536)
    assert sender[:2] == to
    return b"AAAA" in answer


def as_user(name, auth, priv=None, secret="auth-secret"):
    level = f"authPriv -x {priv} -X privacy-secret" if priv else "authNoPriv"
    return f"-v3 -u {name} -a {auth} -A {secret} -l {level}"


def try_user(nms, options):
    result = nms.run("snmpget", f"{MSDP}.1.0", version=options)
    return result.stdout + result.stderr


def engine_of(nms):
    values = nms.run("snmpget", f"{SNMP_ENGINE}.1.0", f"{SNMP_ENGINE}.2.0", version="3",
                     options="-Oqvx --hexOutputLength=0").stdout.splitlines()
    return "0x" + re.sub(r'[" ]', "", values[0]).lower(), int(values[1])


@pytest.mark.threads
def test_an_nms_can_discover_it_and_nothing_claims_that_snmp_is_down(lab):
    nms = OwnAgent(lab)
    daemon = Msdpd(lab, nms.line + "snmp-server location Hall 3, rack <7>\n"
                   "snmp-server contact noc@example.net")
    everything = nms.values("snmpbulkwalk", ".1", root="")
    assert list(nms.values("snmpwalk", ".1", root="", version="3")) == list(everything)
    assert everything[f"{SYSTEM}.1.0"].startswith('STRING: "msdpd ')
    assert [everything[f"{SYSTEM}.{n}.0"] for n in (2, 4, 5, 6)] == [
        "OID: .1.3.6.1.4.1.8072.3.2.10", 'STRING: "noc@example.net"',
        f'STRING: "{socket.gethostname()}"', 'STRING: "Hall 3, rack <7>"']
    assert everything[f"{SYSTEM}.9.1.2.2"] == "OID: .1.3.6.1.3.92"
    assert everything[f"{SNMP_ENGINE}.4.0"] == f"INTEGER: {MESSAGE_SIZE}"
    assert engine_of(nms) == (ENGINE, 1)
    wait_for(lambda: nms.uptime() > int(everything[f"{SYSTEM}.3.0"]))

    def counters():
        values = nms.values("snmpget", ".1.0", ".2.0", ".4.0", ".5.0", ".6.0", root=SNMP_GROUP)
        return [int(value.split()[1]) for value in values.values()]
    before = counters()
    udp(lab).sendto(b"\x30\x03abc", (A, 161))
    assert not is_answered(lab, "public")
    assert "noSuchName" in nms.run("snmpset", f"{SYSTEM}.6.0", "s", "x", version="1").stderr
    assert [new - old for new, old in zip(counters(), before)] == [5, 3, 1, 1, 1]

    wait_for(lambda: daemon.get("stats")["snmp"]["refused"] == 1)
    stats = daemon.get("stats")
    assert {"listening": True, "engine_id": ENGINE[2:], "engine_boots": 1, "engine_saved": True,
            "malformed": 1}.items() <= stats["snmp"].items()
    assert stats["agentx"]["state"] == "disabled" and daemon.get("alarms")["alarms"] == []
    assert len(Path("/proc/thread-self/net/tcp").read_text().splitlines()) == 1  # no SMUX port


def test_a_user_is_served_with_its_own_secrets_and_level_alone(lab):
    users = {"u1": ("md5", "aes", "MD5", "AES"), "u2": ("sha", "des", "SHA", "DES"),
             "u3": ("sha-224", "aes 256", "SHA-224", "AES-256"),
             "u4": ("sha-256", "aes", "SHA-256", "AES"),
             "u5": ("sha-384", "aes 192", "SHA-384", "AES-192"),
             "u6": ("sha-512", "aes 256", "SHA-512", "AES-256")}
    lines = "".join(f"snmp-server user {name} v3 auth {auth} auth-secret priv {priv} "
                    "privacy-secret\n" for name, (auth, priv, *_) in users.items())
    plain = "snmp-server user plain ops v3 auth sha-256 auth-secret\n"
    daemon, nms = Msdpd(lab, LISTEN + lines + plain, flags=["-v"]), Manager(lab)
    for name, (*_, auth, priv) in users.items():
        assert "INTEGER: 1" in try_user(nms, as_user(name, auth, priv)), name
    for options, expected in ((as_user("plain", "SHA-256"), "INTEGER: 1"),
                              (as_user("plain", "SHA-256", "AES"), "Unsupported security level"),
                              (as_user("u4", "SHA-256"), "authorizationError"),
                              ("-v3 -u plain -l noAuthNoPriv", "authorizationError"),
                              (as_user("plain", "SHA-256", secret="new-secret"), "Authentication"),
                              (as_user("auth-secret", "SHA"), "Unknown user")):
        assert expected in try_user(nms, options)

    daemon.reload(LISTEN + plain.replace("auth-secret", "new-secret"))
    assert "INTEGER: 1" in try_user(nms, as_user("plain", "SHA-256", secret="new-secret"))
    assert "Authentication" in try_user(nms, as_user("plain", "SHA-256"))
    assert "Unknown user" in try_user(nms, as_user("u4", "SHA-256", "AES"))
    assert "-secret" not in daemon.log() and daemon.log().count("refused a request") == 1


def test_a_wrong_privacy_secret_is_a_refusal_that_the_log_names(lab):
    daemon, nms = Msdpd(lab, LISTEN + USER), Manager(lab)
    for priv in ("AES", "DES"):
        options = as_user("nms", "SHA", priv).replace("privacy-secret", "another-secret")
        nms.run("snmpget", SYSTEM, version=options, options=f"-t 0.1 -e {engine_of(nms)[0]} -Z 1,1")
    daemon.wait_for_log(f"from {A}: the privacy protocol or secret is wrong")
    wait_for(lambda: daemon.get("stats")["snmp"]["refused"] == 2)
    assert daemon.get("stats")["snmp"]["malformed"] == 0


@pytest.mark.parametrize("listens", [["0.0.0.0:161", "[::]:161"], ["[::]:161"]])
def test_wildcards_answer_from_the_address_asked_and_lists_limit_a_community(lab, listens):
    lab.host.ip("address add 2001:db8::1/128 dev lo nodad")
    Msdpd(lab, "".join(f"snmp listen {listen}\n" for listen in listens) + PRIVATE + """
        access-list 10 deny host 127.0.1.9
        access-list 10 permit 127.0.1.0 0.0.0.255
        snmp-server community listed ro 10""")
    assert is_answered(lab, "listed", "127.0.1.8", ("127.0.0.77", 161))
    assert is_answered(lab, "private", "::1", ("2001:db8::1", 161))
    assert not is_answered(lab, "listed", "::1", ("::1", 161))
    for community, source in (("listed", "127.0.1.9"), ("listed", A), ("public", A), ("", A),
                              ("privat", A), ("private\0", A)):
        assert not is_answered(lab, community, source)
    assert "INTEGER: 1" in Manager(lab).run("snmpget", f"{MSDP}.1.0", agent="udp6:[::1]").stdout


def test_answers_are_bounded_and_a_cut_one_loses_no_row(lab):
    nms = OwnAgent(lab)
    daemon = Msdpd(lab, nms.line, peers=[A])
    Peer.connect(lab, A).send(sa(A, sources(700)))
    daemon.wait_for_sa_count(700)
    client = udp(lab)
    for columns in (1, 7, 200, 251):
        client.sendto(request("private", [f"{MSDP}.6"] * columns, GET_BULK, 2 ** 31 - 1), (A, 161))
        assert MESSAGE_SIZE / 2 < len(client.recv(65536)) <= MESSAGE_SIZE

    rows = list(nms.values("snmpbulkwalk", ".6.1.4"))
    assert len(rows) == 700
    for version, options in (("2c", ""), ("3", ""), ("3", "--sendMessageMaxSize=500")):
        walk = nms.run("snmpbulkwalk", f"{MSDP}.6.1.4", version=version,
                       options=f"-On -Cr9999 {options}")
        assert re.findall(rf"(?m)^{MSDP}(\S+)", walk.stdout) == rows
    both = nms.run("snmpbulkget", SYSTEM, f"{MSDP}.6.1.4", f"{MSDP}.6.1.5",
                   options="-On -Cn1 -Cr9999")
    names = [line.split()[0].removeprefix(MSDP) for line in both.stdout.splitlines()]
    assert names[0] == f"{SYSTEM}.1.0" and len(names) > 200
    assert names[1::2] == rows[:len(names) // 2]

    client.sendto(request("private", [f"{MSDP}.6"] * 300, GET_NEXT), (A, 161))
    assert client.recv(65536).endswith(bytes.fromhex("020101 020100 3000"))  # tooBig


@pytest.mark.threads
def test_a_short_datagram_is_not_completed_from_the_one_before(lab):
    def message(*rest):
        return ber(0x30, ber(2, b"\3"), ber(0x30, ber(2, b"\1"), ber(2, b"\x10\0"), ber(4, b"\4"),
                                            ber(2, b"\3")), *rest)
    daemon, client = Msdpd(lab, OwnAgent(lab).line), udp(lab)
    zero, empty = ber(2, b"\0"), ber(4)
    security = ber(4, ber(0x30, empty, zero, zero, ber(4, b"earlier"), empty, empty))
    whole = message(security, ber(0x30, empty, empty, ber(GET, zero, zero, zero, ber(0x30))))
    client.sendto(whole, (A, 161))
    assert b"earlier" in client.recv(65536)
    for cut in range(1, len(security)):
        client.sendto(message(security[:cut]), (A, 161))
    client.sendto(request("private", number=0x41414141), (A, 161))
    assert b"AAAA" in client.recv(65536)
    wait_for(lambda: daemon.get("stats")["snmp"]["malformed"] == len(security) - 1)


def test_a_flood_of_requests_and_bad_packets_holds_up_no_peer_and_fills_no_log(lab):
    nms = OwnAgent(lab)
    daemon = Msdpd(lab, nms.line, peers=[A], flags=["-v"])
    peer, client, sink = Peer.connect(lab, A), udp(lab), udp(lab)
    nms.run("snmpget", SYSTEM, version="-v3 -u nms -l noAuthNoPriv", options="-t 0.01",
            agent=f"{A}:{sink.getsockname()[1]}")
    samples = [sink.recv(65536), request("guessed"), request("private", [MSDP], GET_BULK, 20)]
    chance = random.Random(161)
    for count in range(1, 41):
        for _ in range(100):
            packet = bytearray(chance.choice(samples))
            for _ in range(chance.randrange(3)):
                packet[chance.randrange(len(packet))] = chance.randrange(256)
            client.sendto(packet[:chance.choice([0, 20, *[None] * 8])], (A, 161))
        client.sendto(bytes(MESSAGE_SIZE + 1), (A, 161))
        peer.send(keepalive() + sa(A, sources(count)))
        daemon.wait_for_sa_count(count)
    wait_for(lambda: "INTEGER: 4" in nms.run("snmpget", f"{MSDP}.5.1.3.{A}", options="-t 1").stdout)
    status = daemon.get("stats")["snmp"]
    assert min(status["requests"], status["refused"], status["malformed"]) > 20
    assert daemon.log().count("snmp: ") < 30 and "guessed" not in daemon.log()


@pytest.mark.threads
def test_a_reload_changes_the_ports_and_the_mode_or_else_nothing(lab):
    snmpd = Snmpd(lab).start()
    daemon = Msdpd(lab, snmpd.line)
    snmpd.wait_for_subagent()
    daemon.reload(LISTEN + PRIVATE, expect="reload failed")
    assert f"cannot listen for SNMP on {AGENT}: Address already in use" in daemon.log()
    assert snmpd.get(".1.0") == "INTEGER: 1"

    daemon.reload(f"snmp listen {A}:1161\n{PRIVATE}snmp-server community old")
    assert is_answered(lab, "old", to=(A, 1161))
    wait_for(lambda: snmpd.get(".1.0").startswith("No Such"))
    daemon.reload(f"snmp listen 0.0.0.0:1161\n{LISTEN}{PRIVATE}snmp-server community new",
                  expect="reload failed")
    assert is_answered(lab, "old", to=(A, 1161)) and not is_answered(lab, "new", to=(A, 1161))
    daemon.reload(f"snmp listen 0.0.0.0:1161\n{PRIVATE}snmp-server community new")
    other = ("127.0.0.9", 1161)
    assert is_answered(lab, "new", to=other) and not is_answered(lab, "old", to=other)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as second:
        second.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        pytest.raises(OSError, second.bind, other)
        daemon.reload(snmpd.line)
        snmpd.wait_for_subagent()
        second.bind(other)


@pytest.mark.once
def test_the_engine_id_lasts_and_is_never_used_twice_with_one_boot_count(lab):
    nms = Manager(lab)

    def boot(config="", prefix=("env", "-u", "STATE_DIRECTORY")):
        daemon = Msdpd(lab, LISTEN + USER + config, prefix=prefix)
        engine = engine_of(nms)
        daemon.reload(LISTEN + USER + config)
        assert engine_of(nms) == engine
        saved = daemon.get("stats")["snmp"]["engine_saved"]
        assert daemon.stop() == 0
        assert saved != ("each start has a new engine ID" in daemon.log())
        return *engine, saved

    state = lab.path("state")
    line, file = f"state-directory {state}", state / "snmp-engine"
    lasting, *rest = boot(line)
    assert rest == [1, True]
    assert boot(prefix=["env", f"STATE_DIRECTORY={state}"]) == (lasting, 2, True)

    (state / "snmp-engine.new").mkdir()  # which even root cannot write
    passing = [boot(line), boot()]
    (state / "snmp-engine.new").rmdir()
    assert boot(line) == (lasting, 3, True)
    file.write_text("engine-id 80\n")
    passing.append(boot(line))
    assert file.read_text() == "engine-id 80\n"
    assert len({lasting, *(engine for engine, *_ in passing)}) == 4
    assert [rest for _, *rest in passing] == [[1, False]] * 3


@pytest.mark.once
def test_the_example_serves_snmp_exporter(lab):
    example = (ROOT / "examples/snmp/without-snmpd.conf").read_text()
    lab.host.ip("address add 192.0.2.50/32 dev lo")
    daemon = Msdpd(lab, example, peers=[A])
    Peer.connect(lab, A).send(sa(A, sources(600)))
    daemon.wait_for_sa_count(600)
    module = (ROOT / "examples/snmp/snmp_exporter.yml").read_text()
    exporter = SnmpExporter(lab, lab.write("snmp.yml", module.replace("public", "my-community")))
    metrics = exporter.scrape("msdp", "192.0.2.50:161")
    assert metrics["msdpNumSACacheEntries",] == 600
    assert (metrics["msdpPeerState", A], metrics["msdpPeerInSAs", A]) == (4, 3)
