"""The addresses that are served, from the start to a stop that leaves nothing behind."""

import asyncio
import logging
import signal
import tempfile
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import quote

import jinja2
import textual_serve
from aiohttp import web

from engine.errors import InputError, os_cause
from tui.server.access import add_headers, gate
from tui.server.hosting import Hosting
from tui.server.searches import Searches
from tui.server.visitors import Visitors

_HERE = Path(__file__).parent
_STOPPING_SECONDS = 1


def _assets() -> dict[str, Path]:
    """textual-serve's terminal, with matplotlib's fonts, which have the signs that plots need."""
    theirs, matplotlib = Path(textual_serve.__file__).with_name("static"), find_spec("matplotlib")
    assert matplotlib and matplotlib.origin
    fonts = Path(matplotlib.origin).parent / "mpl-data/fonts/ttf"
    files = [_HERE / "page.js", theirs / "js/textual.js", theirs / "css/xterm.css"]
    files += (fonts / f"DejaVu{each}.ttf" for each in ("Sans", "SansMono", "SansMono-Bold"))
    return {each.name: each for each in files}


def _application(hosting: Hosting, root: Path) -> web.Application:
    visitors, searches, assets = Visitors(hosting, root), Searches(hosting, root), _assets()
    template = jinja2.Template((_HERE / "page.html").read_text("utf-8"), autoescape=True)
    page = template.render(token=quote(hosting.token, safe=""), upload_mb=hosting.upload_mb)

    async def index(request: web.Request) -> web.Response:
        visitors.require_room()
        return web.Response(text=page, content_type="text/html")

    async def asset(request: web.Request) -> web.FileResponse:
        if not (path := assets.get(request.match_info["name"])):
            raise web.HTTPNotFound
        return web.FileResponse(path)

    application = web.Application(middlewares=[gate(hosting)])
    application.add_routes(
        [
            web.get("/", index),
            web.get("/static/{name}", asset),
            web.get("/ws", visitors.console),
            web.put("/files/{visitor}/{name:[^/]+}", visitors.upload),
            web.get("/files/{visitor}/{name:[^/]+}", visitors.download),
            web.post("/search", searches.search),
        ]
    )
    application.on_response_prepare.append(add_headers)
    application.on_shutdown.append(visitors.dismiss)
    application.on_cleanup.append(searches.stop)
    return application


class _WithoutTheRequest(logging.Filter):
    """aiohttp quotes a request that it cannot parse, and the token may be in it."""

    def filter(self, record: logging.LogRecord) -> bool:
        kind = record.exc_info[0] if record.exc_info else None
        record.msg = f"a request failed: {kind.__name__ if kind else 'it is malformed'}"
        record.args, record.exc_info = (), None
        return True


async def serve(hosting: Hosting, ready: Callable[[int], None]) -> None:
    """Until a signal stops it. `ready` is given the port."""
    stopped, failures = asyncio.Event(), logging.getLogger("msls.requests")
    failures.addFilter(_WithoutTheRequest())
    for each in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(each) != signal.SIG_IGN or each == signal.SIGINT:  # as under nohup
            asyncio.get_running_loop().add_signal_handler(each, stopped.set)
    with tempfile.TemporaryDirectory(prefix="msls-serve-") as root:
        runner = web.AppRunner(
            _application(hosting, Path(root)),
            access_log=None,
            logger=failures,
            shutdown_timeout=_STOPPING_SECONDS,
            keepalive_timeout=30,
        )
        await runner.setup()
        try:
            try:
                await web.TCPSite(runner, hosting.host, hosting.port).start()
            except OSError as error:
                place = f"{hosting.host}, port {hosting.port}"
                raise InputError(f"cannot listen on {place}: {os_cause(error)}") from None
            ready(runner.addresses[0][1])
            await stopped.wait()
        finally:
            await runner.cleanup()
