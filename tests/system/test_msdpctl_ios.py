"""msdpctl --format ios."""

import json
import re

from lab import US, Msdpd, Peer, sa

A, B = "127.0.0.1", "127.0.0.2"
CONFIG = f"""
    ip msdp peer {A} remote-as 64512
    ip msdp sa-filter in {A} list 100 rp-route-map rps
    ip msdp sa-filter out {A}
    ip msdp sa-limit {A} 50
    ip msdp ttl-threshold {A} 8
    ip msdp password peer {B} Tr0ub4dor
    ip msdp shutdown {B}
    access-list 100 permit ip any any
    route-map rps permit 10
    ip msdp local-source 192.0.2.9 233.252.0.9
"""


def test_the_four_show_commands_have_the_layout_of_ios(lab):
    daemon = Msdpd(lab, CONFIG, peers=[A, B])
    peer = Peer.connect(lab, A)
    peer.send(sa(A, [("192.0.2.1", "239.1.1.1"), ("192.0.2.1", "239.1.1.2")]))
    daemon.wait_for_sa_count(3)

    def show(words):
        text = re.sub(r"00:0\d:\d\d", "T", daemon.ctl(f"--format ios show ip msdp {words}"))
        return [" ".join(line.split()) for line in text.splitlines()]

    assert show("summary")[3:] == [f"{A} 64512 Up T 0 2 ?", f"{B} ? Shutdown T 0 0 ?"]
    assert show("count") == [
        "SA State per Peer Counters, <Peer>: <# SA learned>", f"{A}: 2",
        "SA State per ASN Counters, <asn>: <# sources>/<# groups>", "Total entries: 3",
        "64512: 1/2", "?: 1/1"]
    assert show("sa-cache")[:5] == [
        "MSDP Source-Active Cache - 3 entries",
        f"(192.0.2.9, 233.252.0.9), RP {US}, AS ?, T/never, Peer local",
        f"(192.0.2.1, 239.1.1.1), RP {A}, BGP/AS 64512, T/T, Peer {A}",
        f"Learned from peer {A}, RPF peer {A},", "SAs received: 1, Encapsulated data received: 0"]
    assert show("sa-cache 64512")[0] == "MSDP Source-Active Cache - 2 entries"
    assert set(show(f"peer {A}")) >= {
        f"MSDP Peer {A} (?), AS 64512 (configured AS)",
        f"State: Up, Resets: 0, Connection source: {US} ({US})",
        "Connection and counters cleared T ago", "Input (S,G) filter: 100, route-map: none",
        "Input RP filter: none, route-map: rps", "Output (S,G) filter: everything, route-map: none",
        "Input filter: none", "Peer ttl threshold: 8",
        "SAs learned from this peer: 2, SAs limit: 50",
        "Number of connection transitions to Established state: 1", "SA Messages in/out: 1/0",
        "MD5 signature protection on MSDP TCP connection: not enabled"}
    assert set(show("peer")) >= {
        f"MSDP Peer {B} (?), AS ?", "Peer is administratively shut down",
        "MD5 signature protection on MSDP TCP connection: enabled"}

    assert daemon.ctl("--format ios show lists") == daemon.ctl("--format text show lists")
    assert daemon.ctl("show ip msdp summary").startswith("Peer ")
    assert json.loads(daemon.ctl("--format json show count"))["sa_count"] == 3
    assert "text, ios or json" in daemon.ctl("--format xml show count", status=2)
