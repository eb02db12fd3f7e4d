"""The connection to one host: through which proxy, and trusting which certificates."""

import ipaddress
import os
import ssl
from contextlib import suppress
from urllib.request import getproxies

import certifi
import httpx
import truststore
from socksio import SOCKSError

from service.clients.http.access import origin
from service.errors import InputError, RemoteError

PROXY_SCHEMES = ("http", "https", "socks5", "socks5h")
# httpx lets the second through.
NO_REPLY = (httpx.RequestError, SOCKSError)


def open_client(url: httpx.URL) -> httpx.Client:
    """httpx is kept from the environment, since it fails on entries that are not even about this host."""
    return httpx.Client(proxy=proxy_for(url), verify=trusted(), trust_env=False)


def proxy_for(url: httpx.URL) -> httpx.URL | None:
    settings = getproxies()
    kind = url.scheme if settings.get(url.scheme) else "all"
    exempt = settings.get("no", "").replace(",", " ").split()
    if not (text := settings.get(kind, "").strip()) or any(_covers(entry, url) for entry in exempt):
        return None
    with suppress(httpx.InvalidURL):
        proxy = httpx.URL(text if "://" in text else f"http://{text}")
        if proxy.scheme in PROXY_SCHEMES and proxy.host and (proxy.port or 0) <= 65535:
            return proxy
    # The value is not repeated: it may hold a password.
    raise InputError(
        f"Give the proxy as http://, https://, socks5:// or socks5h://HOST:PORT, "
        f"or add {url.host} to NO_PROXY.",
        f"{kind.upper()}_PROXY",
    )


def _covers(entry: str, url: httpx.URL) -> bool:
    """Whether an entry of NO_PROXY, a domain, an address or a range of addresses, takes in `url`."""
    scheme, _, entry = entry.lower().rpartition("://")
    if scheme not in ("", "all", url.scheme):
        return False
    name, colon, port = entry.rstrip("/").rpartition(":")
    if colon and port.isdecimal() and (":" not in name or name.endswith("]")):
        if int(port) != (url.port or (443 if url.scheme == "https" else 80)):
            return False
        entry = name
    entry = entry.rstrip("/").replace("[", "").replace("]", "")
    with suppress(ValueError):
        return ipaddress.ip_address(url.host) in ipaddress.ip_network(entry, strict=False)
    return entry == "*" or f".{url.host}".endswith("." + entry.lstrip("*."))


def trusted() -> ssl.SSLContext:
    """The authorities named in the environment; failing that, the system's and the public ones."""
    if file := os.environ.get("SSL_CERT_FILE"):
        try:
            return ssl.create_default_context(cafile=file)
        except OSError as error:
            cause = "it holds no certificate" if isinstance(error, ssl.SSLError) else error.strerror
            raise InputError(
                f"Cannot use {file}: {cause}. Name a file of PEM certificates, or unset this.",
                "SSL_CERT_FILE",
            ) from None
    if folder := os.environ.get("SSL_CERT_DIR"):
        if not any(map(os.path.isdir, folder.split(os.pathsep))):
            raise InputError(f"{folder} is not a folder. Correct this, or unset it.", "SSL_CERT_DIR")
        return ssl.create_default_context(capath=folder)
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    # A bare container has no store of its own.
    context.load_verify_locations(certifi.where())
    return context


def cause_of(error: Exception, url: httpx.URL) -> str:
    """Why a request got no reply. Raises if trying again cannot help."""
    if isinstance(error, SOCKSError):
        raise RemoteError("The proxy does not speak SOCKS 5. Check ALL_PROXY and HTTPS_PROXY.") from None
    cause = str(error).rstrip(".") or type(error).__name__
    inner: BaseException | None = error
    while inner and not isinstance(inner, ssl.SSLCertVerificationError):
        inner = inner.__cause__ or inner.__context__
    if inner or "CERTIFICATE_VERIFY_FAILED" in cause:
        raise RemoteError(
            f"The certificate of {origin(url)} is not trusted ({cause}). For a private authority, "
            "add its certificate to the system's trust store, or set SSL_CERT_FILE to it."
        ) from None
    return f"{cause}, through the proxy {origin(proxy)}" if (proxy := proxy_for(url)) else cause
