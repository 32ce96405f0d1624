"""What a reload, done or refused, does to the API's sockets, connections and streams."""

import http.client
import socket
import subprocess

import pytest

from lab import Msdpd
from lab.access import (GUARDED, LOOPBACK, TOKEN, ask, connect, make_certificate, subscribe,
                        tls_lines)
from lab.healthy import repeating
from lab.streams import Events

pytestmark = pytest.mark.threads

BEARER = {"Authorization": f"Bearer {TOKEN}"}


def listening_at(address, port=8639):
    return f"rest listen {address}:{port}\nrest allow-unauthenticated\n"


def hold(lab, address, port, shared=False):
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    return lab.cleanup.enter_context(
        socket.create_server((address, port), family=family, reuse_port=shared))


def refused_late(lab):
    """A line that fails after the API has prepared its part."""
    hold(lab, "127.0.0.1", 11019)
    return "bmp listen 127.0.0.1:11019\n"


def reload(daemon, config):
    """The status and text of the answer."""
    daemon.write_config(config, ())
    status, body = daemon.request("POST", "reload")
    return status, body.get("detail") or body["message"]


def sockets():
    rows = subprocess.check_output(["ss", "-Hltne"], text=True).splitlines()
    return sorted((row.split()[3], row.split("ino:")[1].split()[0]) for row in rows)


def hears_reload(stream):
    """False if the stream is cut first."""
    try:
        while (line := stream.readline()) not in (b"event: reload\n", b""):
            pass
    except (http.client.IncompleteRead, OSError):
        return False
    return bool(line)


def answers(address):
    try:
        return ask("/healthz", address=address).status == 200
    except ConnectionRefusedError:
        return False


def test_a_move_on_the_same_port_keeps_the_streams_whose_address_stays(lab):
    daemon = Msdpd(lab, LOOPBACK)
    clients = ["127.0.0.1", "127.0.0.9", "::1"]
    streams = {"127.0.0.1": subscribe(lab)}
    for address, served in (("0.0.0.0", clients[:2]), ("127.0.0.1", clients[:1]), ("[::]", clients),
                            ("0.0.0.0", clients[:2]), ("[::]", clients), ("[::1]", clients[2:]),
                            ("[::]", clients), ("127.0.0.9", clients[1:2]), ("[::1]", clients[2:])):
        assert reload(daemon, listening_at(address))[0] == 200
        assert [client for client in clients if answers(client)] == served
        assert len(sockets()) == 1
        daemon.wait_for_log(f"serving the API at http://{address}:8639/")
        for client, stream in streams.items():
            assert hears_reload(stream) == (client in served), (address, client)
        streams = {client: streams.get(client) or subscribe(lab, client) for client in served}


@pytest.mark.parametrize("shared", [False, True])
def test_an_address_that_another_process_holds_in_part_is_refused(lab, shared):
    daemon = Msdpd(lab, LOOPBACK)
    stream = subscribe(lab)
    for theirs, wanted in (("127.0.0.9", "0.0.0.0"), ("127.0.0.9", "[::]"), ("::1", "[::]"),
                           ("127.0.0.9", "127.0.0.9")):
        with hold(lab, theirs, 8639, shared):
            before = sockets()
            status, text = reload(daemon, listening_at(wanted))
            assert status == 422 and f":1: cannot serve the API at {wanted}:8639: Address" in text
            assert sockets() == before and hears_reload(stream) and answers("127.0.0.1")
    with pytest.raises(OSError, match="in use"):
        hold(lab, "127.0.0.1", 8639, shared=True)


@pytest.mark.parametrize("address", ["127.0.0.1", "0.0.0.0"])
def test_a_file_that_is_refused_late_is_never_served(lab, address):
    daemon = Msdpd(lab, f"rest listen {address}:8639\nrest token {TOKEN}")
    late = refused_late(lab)
    directory = lab.path("new")
    streams, commands = subscribe(lab, headers=BEARER), Events(lab, daemon, "type=reload")
    before = sockets(), daemon.get("config"), daemon.socket_path.stat().st_ino
    statuses = set()

    def ask_without_the_token():
        try:
            statuses.add(ask("/api/v1/stats").status)
        except OSError as error:
            statuses.add(repr(error))
    with repeating(ask_without_the_token):
        for lines in (listening_at("127.0.0.1"), listening_at("0.0.0.0"), listening_at("[::]"),
                      listening_at("127.0.0.1", 8640), "no rest listen\n",
                      tls_lines(*make_certificate(lab)), "no control-socket\n",
                      f"control-socket {directory}/msdpd.sock\n") * 3:
            status, text = reload(daemon, lines + late)
            assert status == 422 and "11019" in text
            assert (sockets(), daemon.get("config"), daemon.socket_path.stat().st_ino) == before
            assert hears_reload(streams) and commands.read()["reason"] == "failed"
            assert not directory.exists()
            ask_without_the_token()
    assert statuses == {401}


def test_the_default_address_may_be_taken_unless_a_working_listener_would_go(lab):
    hold(lab, "127.0.0.1", 8639)
    daemon = Msdpd(lab, LOOPBACK)
    assert reload(daemon, LOOPBACK)[0] == 200
    daemon.wait_for_log("going on without the API at 127.0.0.1:8639", 2)
    assert reload(daemon, listening_at("127.0.0.9"))[0] == 200
    assert reload(daemon, LOOPBACK)[0] == 422 and answers("127.0.0.9")


def test_connections_stay_until_their_token_or_certificate_goes(lab):
    daemon = Msdpd(lab, LOOPBACK)
    stream, idle = subscribe(lab), connect()
    lab.cleanup.callback(idle.close)
    idle.connect()
    reload(daemon, f"{LOOPBACK}rest cors-origin https://nms.example.net")
    idle.request("GET", "/healthz", headers={"Origin": "https://nms.example.net"})
    assert idle.getresponse().headers["Access-Control-Allow-Origin"] and hears_reload(stream)

    reload(daemon, GUARDED)
    assert not hears_reload(stream)
    stream, trusted = subscribe(lab, headers=BEARER), None
    for certificate, key in (make_certificate(lab), make_certificate(lab)):
        reload(daemon, tls_lines(certificate, key))
        assert not hears_reload(stream)
        stream, trusted = subscribe(lab, headers=BEARER, trusting=certificate), certificate
        reload(daemon, tls_lines(certificate, key).replace("127.0.0.1:", "0.0.0.0:"))
        assert hears_reload(stream) and ask("/healthz", trusting=trusted).status == 200
    reload(daemon, GUARDED)
    assert not hears_reload(stream) and answers("127.0.0.1")


def test_the_reload_that_moves_or_ends_the_control_socket_is_answered(lab):
    daemon = Msdpd(lab)
    alias = lab.path("alias")
    alias.symlink_to(lab.directory)
    events = Events(lab, daemon)
    assert reload(daemon, f"control-socket {alias / daemon.socket_path.name}")[0] == 200
    assert events.read()["reason"] == "done"

    moved = lab.path("moved.sock")
    assert reload(daemon, f"control-socket {moved}")[0] == 200
    assert not daemon.socket_path.exists() and not hears_reload(events.response)
    daemon.socket_path = moved
    assert reload(daemon, "no control-socket")[0] == 200 and not moved.exists()
