import ssl
from contextlib import contextmanager

import pytest
import trustme

from tests.clients.fakes import hosting


@pytest.fixture
def secure(tmp_path, monkeypatch):
    """Hosts over TLS, under a private authority that SSL_CERT_FILE names."""
    authority, path = trustme.CA(), tmp_path / "authority.pem"
    authority.cert_pem.write_to_path(path)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)

    @contextmanager
    def host(respond):
        monkeypatch.setenv("SSL_CERT_FILE", str(path))
        with hosting(respond, context) as site:
            yield site, path

    return host
