"""HTTP clients that are many, idle, slow or long-winded."""

import contextlib
import http.client
import socket
from pathlib import Path

import pytest

from lab import wait_for
from lab.healthy import LISTENER, TALKER, TIMERS, Healthy, repeating

pytestmark = pytest.mark.threads

ADDRESS = ("127.0.0.1", 8639)
TCP = "rest listen 127.0.0.1:8639"


def connect(lab, request=b""):
    connection = lab.cleanup.enter_context(socket.create_connection(ADDRESS, 30))
    connection.sendall(request)
    return connection


def status_of(path, headers=None):
    """None if the connection is closed without an answer."""
    with contextlib.closing(http.client.HTTPConnection(*ADDRESS, timeout=30)) as connection:
        with contextlib.suppress(ConnectionError):
            connection.request("GET", path, headers=headers or {})
            return connection.getresponse().status


def test_idle_and_slow_clients_up_to_the_limit_hold_up_no_peer_and_no_operator(lab):
    healthy = Healthy(lab, TCP)
    idle = [connect(lab) for _ in range(128)]
    slow = [connect(lab, b"GET /healthz HTTP/1.1\r\nHost: localhost\r\nX: ") for _ in range(128)]
    assert status_of("/healthz") is None
    for _ in range(3):
        for connection in slow:
            connection.sendall(b"x")
        healthy.check()
    for connection in slow:
        connection.sendall(b"\r\n\r\n")
        assert connection.recv(12) == b"HTTP/1.1 200"
    idle[0].close()
    wait_for(lambda: status_of("/healthz") == 200)


def test_answers_that_are_not_read_cannot_pile_up(lab):
    healthy = Healthy(lab, TCP, count=2000)
    Path("/proc/sys/net/ipv4/tcp_wmem").write_text("4096 16384 65536")  # of this namespace alone
    page = "/api/v1/sa-cache?limit=10000"
    unread = []
    for _ in range(24):
        unread.append(connect(lab, f"GET {page} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()))
        if (status := unread[-1].recv(12)) != b"HTTP/1.1 200":
            break
    assert status == b"HTTP/1.1 503" and len(unread) == 17
    assert status_of("/api/v1/stats") == 200
    healthy.check()
    for connection in unread:
        connection.close()
    wait_for(lambda: status_of(page) == 200)


@pytest.mark.threads(False)  # the requests reach no handler
def test_a_request_over_32_kib_is_refused(lab):
    healthy = Healthy(lab, TCP)
    assert status_of("/healthz", {"X": "x" * 30000}) == 200
    assert status_of("/healthz", {"X": "x" * 32768}) == 431
    assert status_of("/" + "x" * 32768) == 414
    huge = connect(lab, b"POST /api/v1/reload HTTP/1.1\r\nHost: localhost\r\n"
                        b"Content-Length: 1000000000000\r\n\r\n")
    assert huge.recv(12) == b"HTTP/1.1 405"
    healthy.check()


def test_reloads_may_restart_the_server_under_every_kind_of_request(lab):
    healthy = Healthy(lab, TCP)
    answered = set()

    def client(path):
        return repeating(lambda: status_of(path) == 200 and answered.add(path))
    paths = ["/healthz", "/metrics", *(f"/api/v1/{name}" for name in (
        "events", "sa-cache/export", "sa-cache", "counts?by=group", "history", "config"))]
    with contextlib.ExitStack() as clients:
        for path in paths:
            clients.enter_context(client(path))
        for n in range(4):
            answered.clear()
            wait_for(lambda: len(answered) == len(paths))
            for lines in ("no rest listen", f"{TCP}\nrest cors-origin https://{n}.example.net"):
                healthy.daemon.reload(lines + TIMERS, [TALKER, LISTENER])
            healthy.check()
