"""Who may read the API over TCP: the token, TLS, CORS and the limits."""

import http.client
import socket
import subprocess

import pytest

from lab import BUILD, Msdpd
from lab.access import GUARDED, LOOPBACK, TOKEN, ask, make_certificate, tls_lines

BEARER = {"Authorization": f"Bearer {TOKEN}"}
NMS = "https://nms.example.net"


def test_every_route_with_data_needs_the_token(lab):
    daemon = Msdpd(lab, GUARDED)
    public = []
    for path, methods in daemon.get("openapi.json")["paths"].items():
        if "get" in methods and methods["get"].get("tags") == ["commands"]:
            assert ask(path, BEARER).status == 405
        elif "get" in methods and ask(path).status != 401:
            assert methods["get"]["security"] == []
            public.append(path)
    assert public == ["/", "/chart.js", "/healthz", "/api/v1/openapi.json"]
    assert ask("/api/v1/stats").headers["WWW-Authenticate"].startswith("Bearer")
    for wrong in (TOKEN, "Bearer", f"Bearer {TOKEN[:-1]}", f"Bearer {TOKEN}{TOKEN}",
                  f"Bearer {TOKEN.upper()}", f"Basic {TOKEN}"):
        assert ask("/api/v1/stats", {"Authorization": wrong}).status == 401
    assert ask("/api/v1/stats", {"Authorization": f"bearer  {TOKEN}"}).status == 200
    assert ask("/metrics", {**BEARER, "Host": "proxy.example.net"}).status == 200
    assert ask("/api/v1/reload", BEARER, "POST").status == 405
    assert TOKEN not in daemon.get("config")["config"] + daemon.log()


@pytest.mark.threads
def test_a_new_token_ends_the_streams_of_the_old(lab):
    daemon = Msdpd(lab, GUARDED)
    connection = http.client.HTTPConnection("127.0.0.1", 8639, timeout=30)
    lab.cleanup.callback(connection.close)
    connection.request("GET", "/api/v1/events", headers=BEARER)
    stream = connection.getresponse()
    daemon.reload(GUARDED)
    while stream.readline() != b"event: reload\n":
        assert not stream.isclosed()
    daemon.reload(f"{LOOPBACK}rest token {TOKEN[::-1]}")
    with pytest.raises(http.client.IncompleteRead):
        stream.read()
    assert ask("/api/v1/stats", BEARER).status == 401


@pytest.mark.threads
def test_tls_and_the_renewal_of_its_certificate(lab):
    certificate, key = make_certificate(lab)
    daemon = Msdpd(lab, tls_lines(certificate, key))
    assert ask("/api/v1/stats", BEARER, trusting=certificate).status == 200
    with pytest.raises((ConnectionError, http.client.HTTPException)):
        ask("/healthz")

    old = lab.write("old.pem", certificate.read_text())
    new_certificate, new_key = make_certificate(lab)
    certificate.write_text(new_certificate.read_text())
    daemon.reload(tls_lines(certificate, key), expect="must be a pair")
    assert ask("/healthz", trusting=old).status == 200
    key.unlink()
    daemon.reload(tls_lines(certificate, key), expect=f"cannot read {key}: No such file")
    assert ask("/healthz", trusting=old).status == 200
    key.write_text(new_key.read_text())
    daemon.reload(tls_lines(certificate, key))
    assert ask("/healthz", trusting=new_certificate).status == 200


def test_a_bad_certificate_stops_the_start(lab):
    junk = lab.write("junk.pem", "junk")
    config = lab.write("msdpd.conf", tls_lines(junk, junk) + "no snmp agentx\nno control-socket")
    result = subprocess.run([BUILD / "msdpd", "-f", config], capture_output=True, text=True,
                            timeout=30)
    assert result.returncode == 1 and f"{config}:3: the certificate" in result.stderr


def test_only_named_origins_get_cors_headers(lab):
    Msdpd(lab, f"{GUARDED}rest cors-origin {NMS}")
    preflight = ask("/api/v1/stats", {"Origin": NMS}, "OPTIONS")
    assert preflight.status == 204
    assert "Authorization" in preflight.headers["Access-Control-Allow-Headers"]
    for answer in (preflight, ask("/api/v1/stats", {"Origin": NMS, **BEARER})):
        assert answer.headers["Access-Control-Allow-Origin"] == NMS
        assert answer.headers["Vary"] == "Origin"
    for origin in (f"{NMS}.example.org", "http://nms.example.net", "null", ""):
        for method in ("GET", "OPTIONS"):
            answer = ask("/api/v1/stats", {"Origin": origin, **BEARER}, method)
            assert "Access-Control-Allow-Origin" not in answer.headers


def test_the_dashboard_has_a_strict_policy_and_only_its_own_files(lab):
    Msdpd(lab, LOOPBACK)
    page = ask("/?from=mail")
    policy = page.headers["Content-Security-Policy"]
    assert page.status == 200 and "default-src 'none'" in policy and "unsafe" not in policy
    assert ask("/", {"Host": "127.100.100.100.example.net"}).status == 403
    for path in ("/../rest/openapi.json", "/web/index.html", "/index.html/", "/jsconfig.json"):
        assert ask(path).status == 404


@pytest.mark.threads
def test_one_client_cannot_take_every_connection(lab):
    client = lab.new_host()
    lab.wire(lab.host, "10.0.0.1/24", client, "10.0.0.2/24")
    daemon = Msdpd(lab, f"rest listen 10.0.0.1:8639\nrest token {TOKEN}")
    assert "crosses the network in clear" in daemon.log()
    with client.entered():
        idle = [lab.cleanup.enter_context(socket.create_connection(("10.0.0.1", 8639), 20))
                for _ in range(65)]
    assert idle[-1].recv(1) == b""
    assert ask("/api/v1/stats", BEARER, address="10.0.0.1").status == 200
