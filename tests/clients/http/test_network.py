"""Proxies and certificates. Every server here, proxies too, is on loopback."""

import gc
import socket
import socketserver
import ssl
import sys
import threading
from contextlib import contextmanager

import httpx
import pytest

from service.clients.http.network import proxy_for
from tests.cli.exports import POLICY, READY
from tests.clients.fakes import github, github_issue
from tests.clients.support import refusal

RESPOND = github([github_issue(1)])


@pytest.fixture
def pull(shipwhen):
    return lambda site: shipwhen("pull", "github", "acme/shop", "--url", site.url)


@pytest.mark.parametrize("entry", ["fd00::/8", "[::1]", "[::1]:80", "a b:c,,://"])
def test_an_entry_of_no_proxy_about_other_hosts_does_no_harm(pull, host, monkeypatch, entry):
    site, proxy = host(RESPOND), host(RESPOND)
    monkeypatch.setenv("HTTP_PROXY", proxy.url)
    monkeypatch.setenv("NO_PROXY", entry)
    assert pull(site).code == 0
    assert (len(site.calls), len(proxy.calls)) == (0, 2)
    monkeypatch.setenv("NO_PROXY", f"{entry}, 127.0.0.0/8")
    assert pull(site).code == 0
    assert (len(site.calls), len(proxy.calls)) == (2, 2)


@pytest.mark.parametrize(
    ("entry", "address", "direct"),
    [
        ("*", "a.invalid", True),
        ("corp.invalid", "git.corp.invalid", True),
        (".Corp.invalid", "corp.invalid", True),
        ("*.corp.invalid", "git.corp.invalid", True),
        ("corp.invalid", "megacorp.invalid", False),
        ("corp.invalid:8443", "corp.invalid:8443", True),
        ("corp.invalid:443", "corp.invalid", True),
        ("corp.invalid:8443", "corp.invalid", False),
        ("https://corp.invalid/", "corp.invalid", True),
        ("http://corp.invalid", "corp.invalid", False),
        ("::/64", "[::1]", True),
        ("[::1]", "[::1]:8443", True),
        ("::1", "[::1]", True),
        ("fd00::/8", "[::1]", False),
        ("127.1.0.0/16", "127.0.0.1", False),
    ],
)
def test_what_no_proxy_takes_in(offline, monkeypatch, entry, address, direct):
    """Nothing is sent."""
    monkeypatch.setenv("HTTPS_PROXY", "127.0.0.1:3128")
    monkeypatch.setenv("NO_PROXY", entry)
    assert proxy_for(httpx.URL(f"https://{address}")) == (None if direct else "http://127.0.0.1:3128")


@contextmanager
def socks_proxy(site):
    """SOCKS 5 that leads to `site` alone, and yields the ports that were asked for."""
    asked = []

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            self.rfile.read(self.rfile.read(2)[1])
            self.wfile.write(b"\x05\x00")
            asked.append(int.from_bytes(self.rfile.read(10)[-2:]))
            self.wfile.write(b"\x05\x00\x00\x01" + bytes(6))
            with socket.create_connection(("127.0.0.1", httpx.URL(site.url).port)) as onward:
                onward.sendall(b"".join(iter(self.rfile.readline, b"\r\n")) + b"\r\n")
                self.wfile.write(b"".join(iter(lambda: onward.recv(65536), b"")))

    with socketserver.TCPServer(("127.0.0.1", 0), Handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.005,))
        thread.start()
        try:
            yield f"socks5://127.0.0.1:{server.server_address[1]}", asked
        finally:
            server.shutdown()
            thread.join()


def test_a_socks_proxy_is_used(pull, host, monkeypatch):
    site = host(RESPOND)
    with socks_proxy(site) as (address, asked):
        monkeypatch.setenv("ALL_PROXY", address)
        assert pull(site).code == 0
    assert asked == [httpx.URL(site.url).port] * 2


@pytest.mark.parametrize("scheme", ["socks4", "ftp"])
def test_a_proxy_that_cannot_be_used_is_named(pull, host, monkeypatch, scheme):
    site = host(RESPOND)
    monkeypatch.setenv("ALL_PROXY", site.url.replace("http://", f"{scheme}://me:s3cret@"))
    assert "ALL_PROXY: Give the proxy as" in refusal(pull(site))
    assert site.calls == []


# httpx leaves this socket open.
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_server_that_is_no_socks_proxy_is_named(pull, host, monkeypatch):
    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            self.request.recv(16)
            self.request.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")

    with socketserver.TCPServer(("127.0.0.1", 0), Handler) as server:
        server.timeout = 10
        thread = threading.Thread(target=server.handle_request)
        thread.start()
        monkeypatch.setenv("ALL_PROXY", f"socks5://127.0.0.1:{server.server_address[1]}")
        outcome = pull(host(RESPOND))
        thread.join()
    gc.collect()
    assert "does not speak SOCKS 5" in refusal(outcome)


@pytest.mark.parametrize(
    ("variable", "value", "cause"),
    [
        ("SSL_CERT_FILE", "absent.pem", "No such file"),
        ("SSL_CERT_FILE", "shipwhen.toml", "holds no certificate"),
        ("SSL_CERT_DIR", "absent", "not a folder"),
    ],
)
def test_bad_certificate_settings_are_named(
    shipwhen, pull, host, monkeypatch, tmp_path, variable, value, cause
):
    (tmp_path / "shipwhen.toml").write_text(POLICY)
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    monkeypatch.setenv(variable, value)
    site = host(RESPOND)
    for outcome in (pull(site), shipwhen("gate", "-", "--url", site.url, stdin=READY)):
        assert all(word in refusal(outcome) for word in (variable, value, cause))


def test_a_private_authority_is_trusted_only_when_named(pull, secure, monkeypatch, pauses):
    with secure(RESPOND) as (site, _):
        assert pull(site).code == 0
        monkeypatch.delenv("SSL_CERT_FILE")
        assert "is not trusted" in refusal(pull(site))
    assert pauses == []


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the store is not a file")
def test_the_systems_trust_store_is_used(pull, secure, monkeypatch):
    with secure(RESPOND) as (site, path):
        monkeypatch.delenv("SSL_CERT_FILE")
        monkeypatch.delenv("SSL_CERT_DIR", raising=False)
        monkeypatch.setattr(
            ssl.SSLContext, "set_default_verify_paths", lambda self: self.load_verify_locations(path)
        )
        assert pull(site).code == 0
