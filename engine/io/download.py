"""Downloading a file, with the system's certificates and proxy."""

import os
import ssl
from typing import IO
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

import httpx
import truststore

from engine.errors import InputError, os_cause
from engine.io.text_file import too_large
from engine.limits import MAX_FILE_BYTES
from engine.progress import Progress

_TIMEOUT_SECONDS = 30
_PROXY_SETTINGS = "HTTPS_PROXY, HTTP_PROXY, ALL_PROXY and NO_PROXY"


def download(url: str, target: IO[bytes], usual_bytes: int, progress: Progress) -> None:
    """`usual_bytes` serves the progress bar where the server does not announce the size."""
    try:
        with _client() as client, client.stream("GET", url) as reply:
            if not reply.is_success:
                who = _proxy_for(reply.url) if reply.status_code == 407 else None
                raise InputError(
                    f"{who or 'the server'} answered {reply.status_code} {reply.reason_phrase}"
                )
            size = int(reply.headers.get("Content-Length", 0)) or usual_bytes
            for chunk in reply.iter_bytes():
                target.write(chunk)
                if max(size, target.tell()) > MAX_FILE_BYTES:
                    raise too_large()
                progress(min(1, target.tell() / size))
    except httpx.RequestError as error:
        raise InputError(_cause(error)) from None
    except (httpx.InvalidURL, UnicodeError, OverflowError) as error:
        raise InputError(str(error)) from None


def _client() -> httpx.Client:
    trusted = _trusted()
    # Neither message quotes httpx, whose words can hold part of the proxy's password.
    try:
        return httpx.Client(verify=trusted, follow_redirects=True, timeout=_TIMEOUT_SECONDS)
    except ImportError:
        raise InputError(
            "a SOCKS proxy is set, which needs the Python package socksio; install that, or name "
            f"an HTTP proxy instead (see {_PROXY_SETTINGS})"
        ) from None
    except ValueError, httpx.InvalidURL:
        raise InputError(
            f"the proxy setting is not an address like http://host:8080 (see {_PROXY_SETTINGS})"
        ) from None


def _trusted() -> ssl.SSLContext:
    """The system's certificates, and any that the environment names."""
    file, folder = (os.environ.get(name) or None for name in ("SSL_CERT_FILE", "SSL_CERT_DIR"))
    if not (file or folder):
        return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)  # which takes them alike on every system
    try:
        context.load_verify_locations(file, folder)
    except OSError as error:
        cause = "it holds no certificate" if isinstance(error, ssl.SSLError) else os_cause(error)
        raise InputError(f"SSL_CERT_FILE names {file}: {cause}") from None
    context.load_default_certs()
    return context


def _cause(error: httpx.RequestError) -> str:
    inner: BaseException | None = error
    while inner:
        if isinstance(inner, ssl.SSLCertVerificationError):
            return (
                f"the server's certificate is not trusted ({inner.verify_message}); if your "
                "network has an authority of its own, name its file in SSL_CERT_FILE"
            )
        inner = inner.__cause__ or inner.__context__
    cause = str(error) or type(error).__name__
    proxy = _proxy_for(error.request.url)
    if proxy and isinstance(error, httpx.ProxyError):
        return f"{proxy} refused ({cause})"
    return f"no answer came through {proxy} ({cause})" if proxy else cause


def _proxy_for(url: httpx.URL) -> str | None:
    """Its name for a message, without user and password."""
    proxies = getproxies()
    address = proxies.get(url.scheme) or proxies.get("all")
    if not address or proxy_bypass(urlsplit(str(url)).netloc):
        return None
    return f"the proxy {address.rpartition('@')[2].rpartition('://')[2].rstrip('/')}"
