"""Who is let in. Every request passes here first."""

import hmac
import ipaddress
import math
import socket
import time
from collections.abc import Callable
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from tui.server.hosting import Hosting

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "style-src 'self' 'unsafe-inline'; font-src 'self'; img-src data:; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
    "Server": "msls",
}
_MOST_CLIENTS = 10_000


def is_loopback(host: str) -> bool:
    address = _address(host)
    return host == "localhost" or bool(address and address.is_loopback)


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)


def gate(hosting: Hosting) -> Middleware:
    wait_for = _rate(hosting.requests_per_minute)

    @web.middleware
    async def admit(request: web.Request, handler: Handler) -> web.StreamResponse:
        _check_host_and_origin(request, hosting)
        has_token = _has_token(request, hosting.token)
        # Counted apart, so that a flood of one kind shuts nobody out of another at that address.
        kind = request.match_info.get("visitor", request.path == "/search") if has_token else None
        if seconds := wait_for((_client(request, hosting), kind)):
            raise web.HTTPTooManyRequests(
                text=f"this is past the limit of {hosting.requests_per_minute} requests a minute\n",
                headers={"Retry-After": str(math.ceil(seconds))},
            )
        if not has_token:
            raise web.HTTPUnauthorized(
                text="the token is missing or wrong: use the whole address that the host gave\n",
                headers={"WWW-Authenticate": "Bearer"},
            )
        return await handler(request)

    return admit


def _has_token(request: web.Request, token: str) -> bool:
    scheme, _, bearer = request.headers.get("Authorization", "").partition(" ")
    given = bearer.strip() if scheme.lower() == "bearer" else request.query.get("token", "")
    return hmac.compare_digest(given.encode(errors="replace"), token.encode())


def _check_host_and_origin(request: web.Request, hosting: Hosting) -> None:
    """Another site's page may have its name point here, or send requests from its own address."""
    host, public = request.headers.get("Host", "").lower(), urlsplit(hosting.public_url.lower())
    try:
        name = urlsplit(f"//{host}").hostname or ""
    except ValueError:
        name = ""
    is_ours = is_loopback(name) or (name and name in (hosting.host.lower(), public.hostname))
    if not (is_ours or is_loopback(hosting.host)):
        is_ours = bool(_address(name)) or name == socket.gethostname().lower()
    if not is_ours or "@" in host:
        raise web.HTTPForbidden(text="this server does not go by that name; see --public-url\n")
    origin = request.headers.get("Origin")
    allowed = [f"http://{host}", *([f"{public.scheme}://{public.netloc}"] if public.netloc else [])]
    if origin is not None and origin.lower() not in allowed:
        raise web.HTTPForbidden(text="requests from another site's pages are refused\n")


def _client(request: web.Request, hosting: Hosting) -> str:
    """Behind the host's proxy, the address that it adds last."""
    peer = request.remote or ""
    if hosting.public_url and is_loopback(peer):
        return request.headers.getall("X-Forwarded-For", [peer])[-1].rpartition(",")[2].strip()
    return peer


def _rate(per_minute: int) -> Callable[[object], float]:
    """Gives how many seconds a client must wait, or else 0, and then counts the request."""
    paid_until: dict[object, float] = {}

    def wait_for(client: object) -> float:
        now = time.monotonic()
        until = max(paid_until.pop(client, now), now)
        wait = max(0, until + 60 / per_minute - 60 - now)
        paid_until[client] = until if wait else until + 60 / per_minute
        if len(paid_until) > _MOST_CLIENTS:
            del paid_until[next(iter(paid_until))]
        return wait

    return wait_for
