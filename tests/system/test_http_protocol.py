"""HTTP as it is on the wire: HEAD, Allow, the forms of a target, sizes and idle connections."""

import ctypes
import http.client
import json
import select
import socket
import ssl
import time
from pathlib import Path

import pytest

from lab import Msdpd, Peer, sa, sources, wait_for
from lab.access import LOOPBACK, TOKEN, ask, make_certificate, subscribe, tls_lines

A = "127.0.0.1"
HEADERS = f"Host: localhost\r\nAuthorization: Bearer {TOKEN}\r\nConnection: close\r\n"
KIB = 1024


def over_tcp(port=8639):
    connection = socket.create_connection((A, port), 30)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return connection


def over_control_socket(daemon):
    connection = daemon.connect()
    connection.connect()
    return connection.sock


def request(target, method="GET", headers=""):
    return f"{method} {target} HTTP/1.1\r\n{headers}{HEADERS}\r\n"


def exchange(connection, text):
    """(status, headers, all that follows them until the server closes)"""
    with connection, connection.makefile("rb") as answer:
        connection.sendall(text.encode())
        line = answer.readline()
        assert line, f"no answer to {len(text)} bytes of {text[:60]!r}"
        return int(line.split()[1]), http.client.parse_headers(answer), answer.read()


@pytest.fixture(params=["tcp", "tls", "control"])
def connect(lab, request):
    """Starts a daemon, and gives a function that connects to it."""
    if request.param == "tls":
        certificate, key = make_certificate(lab)
        context = ssl.create_default_context(cafile=certificate)
        Msdpd(lab, tls_lines(certificate, key))
        return lambda: context.wrap_socket(over_tcp(), server_hostname=A)
    daemon = Msdpd(lab, LOOPBACK)
    return over_tcp if request.param == "tcp" else lambda: over_control_socket(daemon)


def test_head_has_no_body_and_every_405_has_allow(lab):
    daemon = Msdpd(lab, LOOPBACK, peers=[A])
    paths = daemon.get("openapi.json")["paths"]
    for template, operations in paths.items():
        path = template if "{" not in template else template[:template.index("{")] + A
        for connect, commands in ((over_tcp, False), (lambda: over_control_socket(daemon), True)):
            allowed = {method.upper() for method, operation in operations.items()
                       if method in ("get", "post", "delete")
                       and (commands or method == "get" and "tags" not in operation)}
            allowed |= {"HEAD"} if "GET" in allowed else set()
            status, headers, body = exchange(connect(), request(path, "HEAD"))
            assert body == b"" and headers["Content-Type"], path
            assert (status == 405) == ("HEAD" not in allowed), path
            for method in {"GET", "HEAD", "POST", "DELETE", "PUT", "OPTIONS", "BREW"} - allowed:
                status, headers, _ = exchange(connect(), request(path, method))
                assert status == 405, (method, path)
                assert set(headers["Allow"].replace(",", " ").split()) == allowed, (method, path)
    for path in ("/api/v1/events", "/api/v1/sa-cache/export?format=csv") * 40:
        status, _, body = exchange(over_tcp(), request(path, "HEAD"))
        assert (status, body) == (200, b"")


def test_an_absolute_target_is_served_and_its_authority_replaces_the_host(lab):
    Msdpd(lab, LOOPBACK)
    for target, host, expected in (
        ("http://localhost:8639/healthz", "localhost", 200),
        ("HTTPS://127.0.0.1/api/v1/sa-cache?limit=1", "rebound.example", 200),
        ("http://[::1]:8639", "localhost", 200),
        ("http://localhost?from=mail", "localhost", 200),
        ("http://localhost/api/v1/sa-cache?limit=0", "localhost", 400),
        ("http://rebound.example/healthz", "localhost", 403),
        ("http://localhost.example:8639/healthz", "localhost", 403),
        ("http://localhost:80@rebound.example/healthz", "localhost", 400),
        ("http:///healthz", "localhost", 400),
        ("ftp://localhost/healthz", "localhost", 404),
        ("//localhost/healthz", "localhost", 404),
    ):
        text = f"GET {target} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n"
        assert exchange(over_tcp(), text)[0] == expected, target


def test_ipv6_loopback_has_the_host_and_origin_checks(lab):
    origin = "http://[2001:db8::1]:3000"
    daemon = Msdpd(lab, f"rest listen [::1]:8639\nrest cors-origin {origin}")
    assert "serving the API at http://[::1]:8639/" in daemon.log()
    for hosts, expected in (
        (("[::1]", "[::1]:8639", "[0:0:0:0:0:0:0:1]:1", "[::ffff:127.0.0.1]", "LocalHost:8639",
          "localhost:", "127.0.0.1:8639 "), 200),
        (("[::1].example", "[::1]x:8639", "[::1", "::1", "[::2]", "[::]:8639", "[", "[]", "",
          "[::ffff:10.0.0.1]", "localhost:1.example", "localhost" + "t" * 99), 403),
    ):
        for host in hosts:
            assert ask("/healthz", {"Host": host}, address="::1").status == expected, host
    for given, expected in ((origin, origin), ("http://[2001:db8::2]:3000", None)):
        answer = ask("/healthz", {"Origin": given}, address="::1")
        assert answer.headers["Access-Control-Allow-Origin"] == expected


def test_the_unspecified_ipv6_address_takes_ipv4_whatever_the_sysctl(lab):
    Path("/proc/sys/net/ipv6/bindv6only").write_text("1")  # of this namespace alone
    Msdpd(lab, "rest listen [::]:8639\nrest allow-unauthenticated")
    for address in ("::1", A):
        assert ask("/healthz", {"Host": "rp.example"}, address=address).status == 200


def test_the_limits_of_a_request_are_exact(connect):
    def padded(name, size):
        padding = size - len(request("/healthz", headers=f"{name}: \r\n"))
        return request("/healthz", headers=f"{name}: {('a;' * padding)[:padding]}\r\n")
    for within, beyond, refusal in (
        (padded("X", 32 * KIB), padded("X", 32 * KIB + 1), 431),
        (padded("Cookie", 32 * KIB), padded("Cookie", 32 * KIB + 1), 431),
        (request("/", headers="X: y\r\n" * 197), request("/", headers="X: y\r\n" * 198), 431),
        (request("/?a" + "&a" * 99), request("/?a" + "&a" * 100), 414),
        (request("/?" + "a" * 32000), request("/?" + "a" * 32 * KIB), 414),
    ):
        assert exchange(connect(), within)[0] == 200
        status, _, body = exchange(connect(), beyond)
        assert status == json.loads(body)["status"] == refusal


def test_an_oversize_request_of_any_kind_is_answered(connect):
    """The steps are fine around 64 KiB, where the library's buffer runs out."""
    sizes = [33 * KIB, 48 * KIB, *range(63 * KIB, 64 * KIB + 200, 97), 1024 * KIB]
    texts = (text for size in sizes for text in (
        request("/" + "x" * size), request("/?" + "x" * size), request("/?" + "a&" * (size // 2)),
        request("/", "X" * size), request("/", headers=f"X: {'x' * size}\r\n"),
        request("/", headers=f"Cookie: {'a=b;' * (size // 4)}\r\n"),
        request("/", headers="X: y\r\n" * (size // 70)),
        request("/", headers="X: y\r\n" + f" {'y' * 997}\r\n" * (size // 1000))))
    for text in texts:
        assert exchange(connect(), text)[0] in (414, 431), (len(text), text[:60])

    body = "x" * 8192 * KIB
    for header in (f"Content-Length: {len(body)}", "Transfer-Encoding: chunked"):
        assert exchange(connect(), request("/", "POST", f"{header}\r\n") + body)[0] in (400, 405)
    assert exchange(connect(), request("/", "POST", f"Content-Length: {'9' * 30}\r\n"))[0] == 413


def threads(daemon):
    return list(Path(f"/proc/{daemon.popen.pid}/task").iterdir())


def cpu_seconds_of_ended_threads(daemon):
    clock = ctypes.c_int()
    assert ctypes.CDLL(None).clock_getcpuclockid(daemon.popen.pid, ctypes.byref(clock)) == 0
    total = time.clock_gettime(clock.value)
    return total - sum(int((thread / "schedstat").read_text().split()[0])
                       for thread in threads(daemon)) / 1e9


@pytest.mark.once
def test_idle_and_unread_connections_are_closed_without_spinning(lab):
    """The clocks run 6 times as fast. The only threads of `quiet` that end are idle ones."""
    library = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"))
    fast = ["env", f"LD_PRELOAD={library}", "FAKETIME=+0 x6"]
    Path("/proc/sys/net/ipv4/tcp_wmem").write_text("4096 16384 65536")  # of this namespace alone
    quiet = Msdpd(lab, "rest listen 127.0.0.1:8640", prefix=fast)
    daemon = Msdpd(lab, LOOPBACK, peers=[A], prefix=fast)
    Peer.connect(lab, A).send(sa(A, sources(3000)))
    daemon.wait_for_sa_count(3000)

    def opened(text=""):
        pair = [lab.cleanup.enter_context(each)
                for each in (over_tcp(), over_control_socket(daemon))]
        for connection in pair:
            connection.sendall(text.encode())
        return pair
    unread = opened(request("/api/v1/sa-cache?limit=10000"))
    slow_readers = opened(request("/api/v1/sa-cache/export"))
    for connection in unread + slow_readers:
        assert connection.recv(12) == b"HTTP/1.1 200"
    stream = subscribe(lab)
    slow_sender = lab.cleanup.enter_context(over_tcp())
    slow_sender.sendall(b"GET /healthz HTTP/1.1\r\nX: ")
    started, thread_count = daemon.get("stats")["uptime_seconds"], len(threads(quiet))
    cpu_before = cpu_seconds_of_ended_threads(quiet)
    idle = opened() + opened("GET / HTTP/1.1\r\n")
    idle += [lab.cleanup.enter_context(over_tcp(8640)) for _ in range(8)]

    while waiting := set(idle) - set(select.select(idle, [], [], 0)[0]):
        assert daemon.get("stats")["uptime_seconds"] - started < 120
        if select.select(waiting, [], [], 0.5)[0]:
            assert daemon.get("stats")["uptime_seconds"] - started >= 29
            continue
        slow_sender.sendall(b"x")
        assert all(connection.recv(50 * KIB) for connection in slow_readers)
    assert all(connection.recv(1) == b"" for connection in idle)
    wait_for(lambda: len(threads(quiet)) <= thread_count)
    assert cpu_seconds_of_ended_threads(quiet) - cpu_before < 0.01

    assert exchange(slow_sender, f"\r\n{HEADERS}\r\n")[0] == 200
    for connection in slow_readers:
        with connection.makefile("rb") as rest:
            assert rest.read().endswith(b"\r\n0\r\n\r\n")
    daemon.reload(LOOPBACK, peers=[A])
    assert b"event: reload\n" in iter(stream.readline, b"")
    for connection in unread:
        with connection.makefile("rb") as rest:
            assert not rest.read().endswith(b"}\n")
