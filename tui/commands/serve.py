import os
import secrets
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote, urlsplit

import click

from engine.errors import InputError, missing_extra
from tui.commands import options
from tui.commands.limit_options import limit_options
from tui.commands.opening import advise_fetching, open_for_reading
from tui.commands.output import warn
from tui.guest.limits import FOLDER_VARIABLE, GuestLimits
from tui.guest.supervising import TOKEN_VARIABLE, require_posix

_SHORT_TOKEN = 16


def _public_url(text: str) -> str:
    try:
        parts = urlsplit(text)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.query:
        raise InputError("it must be an address such as https://msls.example.org")
    return text.rstrip("/")


def _count_option(flag: str, usual: int, text: str) -> Callable[[options.Command], options.Command]:
    kind = click.IntRange(1)
    return click.option(
        flag, type=kind, metavar="N", default=usual, help=f"{text}  [default: {usual}]"
    )


@click.command("serve")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    default=8000,
    help="The port to listen on; 0 takes a free one.  [default: 8000]",
)
@click.option(
    "--host",
    metavar="ADDRESS",
    default="127.0.0.1",
    help="The address to listen on. The default, 127.0.0.1, lets in only this computer.",
)
@click.option(
    "--public-url",
    metavar="URL",
    callback=options.parsed_by(_public_url),
    help="The address at which visitors reach your reverse proxy.",
)
@_count_option("--visitors", 40, "How many consoles there may be at once.")
@_count_option("--upload-mb", 200, "The largest file that a visitor may send.")
@_count_option("--requests-per-minute", 600, "How many requests one address may make.")
@limit_options()
@click.option("--worker", is_flag=True, hidden=True)
@options.classic_option
@options.library_option
def command(
    port: int,
    host: str,
    public_url: str | None,
    visitors: int,
    upload_mb: int,
    requests_per_minute: int,
    limits: GuestLimits,
    worker: bool,
    classic: bool,
    library: Path | None,
) -> None:
    """Let others reach the console from a browser, and search by HTTP.

    It prints an address with a token, which is MSLS_TOKEN if that is set. Whoever has the address
    can read the library, but cannot change it, nor reach any other file of this computer.
    """
    require_posix()
    if worker and FOLDER_VARIABLE in os.environ:
        from tui.commands.search_worker import serve_searches

        serve_searches(library, limits)
        return
    import asyncio
    import logging

    try:
        from tui.server.access import is_loopback
        from tui.server.hosting import Hosting
        from tui.server.site import serve
    except ModuleNotFoundError:
        raise missing_extra("msls serve is built on textual-serve", "serve") from None

    with open_for_reading(library) as opened:
        advise_fetching(opened)
        path = opened.path.resolve()
    own = os.environ.get(TOKEN_VARIABLE, "").strip()
    token = own or secrets.token_urlsafe(24)
    if len(token) < _SHORT_TOKEN:
        warn(f"{TOKEN_VARIABLE} has under {_SHORT_TOKEN} characters, and so could be guessed")
    is_encrypted = (public_url or "").startswith("https:")
    if not is_loopback(host) or (public_url and not is_encrypted):
        warn(
            "this serves a network without TLS, so the token and the visitors' data can be read on "
            "the way; listen on 127.0.0.1, behind a reverse proxy with an https --public-url"
        )

    def ready(its_port: int) -> None:
        from socket import gethostname

        name = gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        address = public_url or f"http://{name}:{its_port}"
        # A token that outlives this server stays out of whatever keeps its output.
        print(f"{address}/?token={f'${TOKEN_VARIABLE}' if own else quote(token)}", flush=True)
        warn(f"listening on port {its_port}; Ctrl+C stops the server")

    logging.basicConfig(format="msls: %(asctime)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    logging.getLogger("msls").setLevel(logging.INFO)
    counts, flags = (visitors, upload_mb, requests_per_minute), ("--classic",) if classic else ()
    hosting = Hosting(path, token, host, port, public_url or "", *counts, limits, flags)
    asyncio.run(serve(hosting, ready))
