"""Each visitor's console, and the files in their folder."""

import asyncio
import json
import logging
import os
import secrets
import shutil
import tempfile
from asyncio.subprocess import PIPE, Process
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from aiohttp import WSMsgType, web
from textual_serve.app_service import AppService
from textual_serve.download_manager import DownloadManager

from tui.guest.guard import MOST_FILES, held_in
from tui.guest.limits import MB
from tui.server.hosting import Hosting, end
from tui.server.uploads import checked_name, receive

log = logging.getLogger("msls")
_WIDTHS, _HEIGHTS = (20, 400), (5, 150)
_LONGEST_MESSAGE = 2 * MB
_LOOK_SECONDS = 0.5
_LEAVING_SECONDS = 1


def _within(text: object, limits: tuple[int, int], usual: int) -> int:
    try:
        return min(max(int(str(text)), limits[0]), limits[1])
    except ValueError:
        return usual


class Visitor(AppService):
    """textual-serve carries the screen and the keys; the process is started and ended here."""

    def __init__(self, hosting: Hosting, socket: web.WebSocketResponse, root: Path) -> None:
        super().__init__(
            "msls",
            write_bytes=socket.send_bytes,
            write_str=socket.send_str,
            close=self._leaves,
            download_manager=DownloadManager(),
        )
        self.hosting, self.socket = hosting, socket
        self.folder = Path(tempfile.mkdtemp(dir=root))
        self.one_upload = asyncio.Lock()

    async def _leaves(self) -> None:
        """The end of its output tells that too, and also if it is killed."""

    async def _open_app_process(self, width: int = 80, height: int = 24) -> Process:
        self._process = process = await self.hosting.start_guest(
            self.folder,
            *("--guest", *self.hosting.console_flags),
            environment=self._build_environment(width, height),
            stderr=PIPE,
        )
        self._stdin = process.stdin
        return process

    async def attend(self, width: int, height: int) -> None:
        """Until the console or the browser leaves."""
        await self.start(width, height)
        assert self._task and self._process
        tasks = [asyncio.create_task(each) for each in (self._pass_input(), self._tell_of_files())]
        try:
            await asyncio.wait([self._task, *tasks], return_when=asyncio.FIRST_COMPLETED)
            if self._task.done():
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._process.wait(), _LEAVING_SECONDS)
        finally:
            for each in (self._task, *tasks):
                each.cancel()
            await asyncio.gather(self._task, *tasks, return_exceptions=True)
            status = await end(self._process)
        with suppress(ConnectionError):
            await self.socket.send_json(["ended", self.hosting.limits.why_ended(status)])

    async def _pass_input(self) -> None:
        async for message in self.socket:
            with suppress(ValueError, RecursionError):
                match json.loads(message.data) if message.type == WSMsgType.TEXT else None:
                    case ["stdin", str(keys)]:
                        await self.send_bytes(keys.encode(errors="replace"))
                    case ["resize", {"width": width, "height": height}]:
                        await self.set_terminal_size(
                            _within(width, _WIDTHS, 80), _within(height, _HEIGHTS, 24)
                        )
                    case ["focus" | "blur" as change]:
                        await self.send_meta({"type": change})

    async def _tell_of_files(self) -> None:
        told = None
        while True:
            if (files := self.files()) != told:
                await self.socket.send_json(["files", list(told := files)])
            await asyncio.sleep(_LOOK_SECONDS)

    def files(self) -> dict[str, int]:
        """The newest first, with when each was written."""
        found = []
        for entry in os.scandir(self.folder):
            with suppress(FileNotFoundError):
                if entry.is_file(follow_symlinks=False) and not entry.name.startswith("."):
                    found.append((entry.stat().st_mtime_ns, entry.name))
        return {name: written for written, name in sorted(found, reverse=True)}


class Visitors:
    def __init__(self, hosting: Hosting, root: Path) -> None:
        self._hosting, self._root = hosting, root
        self._present: dict[str, Visitor] = {}

    def require_room(self) -> None:
        if len(self._present) >= self._hosting.visitors:
            raise web.HTTPServiceUnavailable(
                text=f"the server is at its limit of visitors, {len(self._present)}; try later\n",
                headers={"Retry-After": "60"},
            )

    async def console(self, request: web.Request) -> web.WebSocketResponse:
        socket = web.WebSocketResponse(heartbeat=30, max_msg_size=_LONGEST_MESSAGE, timeout=1)
        if not socket.can_prepare(request):
            raise web.HTTPBadRequest(text="this address is the console's WebSocket\n")
        self.require_room()
        # The key lets only this page at the visitor's files, though all share the token.
        key, visitor = secrets.token_urlsafe(24), Visitor(self._hosting, socket, self._root)
        self._present[key] = visitor
        log.info("a visitor has come; %d present", len(self._present))
        try:
            await socket.prepare(request)
            await socket.send_json(["visitor", key])
            await visitor.attend(
                _within(request.query.get("width"), _WIDTHS, 80),
                _within(request.query.get("height"), _HEIGHTS, 24),
            )
        finally:
            del self._present[key]
            shutil.rmtree(visitor.folder, ignore_errors=True)
            log.info("a visitor has left; %d present", len(self._present))
        await socket.close()
        return socket

    async def upload(self, request: web.Request) -> web.Response:
        visitor, name = self._asking(request), checked_name(request.match_info["name"])
        disk_mb, arriving = self._hosting.limits.disk_mb, visitor.folder / ".arriving"
        async with visitor.one_upload:
            arriving.unlink(missing_ok=True)
            await receive(request, arriving, self._hosting.upload_mb)
            count, size = held_in(visitor.folder)
            with suppress(OSError):  # what it takes the place of
                size -= (visitor.folder / name).lstat().st_size
            try:
                if count > MOST_FILES or size > disk_mb * MB:
                    cause = f"your folder is past its limit of {disk_mb} MB or {MOST_FILES} files"
                    raise web.HTTPRequestEntityTooLarge(0, 0, text=f"{cause}\n")
                arriving.replace(visitor.folder / name)
            except OSError:
                raise web.HTTPConflict(text="a folder of yours has that name\n") from None
            finally:
                arriving.unlink(missing_ok=True)
        return web.Response(status=201)

    async def download(self, request: web.Request) -> web.StreamResponse:
        visitor, name = self._asking(request), request.match_info["name"]
        if name not in visitor.files():
            raise web.HTTPNotFound(text="your folder has no such file\n")
        # As an attachment: a page that a visitor wrote must not run at this address.
        response = web.StreamResponse(
            headers={"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
        )
        with (visitor.folder / name).open("rb") as file, suppress(ConnectionError):
            response.content_length = os.fstat(file.fileno()).st_size
            await response.prepare(request)
            while chunk := file.read(MB):
                await response.write(chunk)
        return response

    def _asking(self, request: web.Request) -> Visitor:
        if not (visitor := self._present.get(request.match_info["visitor"])):
            raise web.HTTPNotFound(text="that session has ended, and its files have gone\n")
        return visitor

    async def dismiss(self, application: web.Application) -> None:
        async def close(socket: web.WebSocketResponse) -> None:
            async with asyncio.timeout(_LEAVING_SECONDS):
                await socket.send_json(["ended", "the host has stopped the server"])
                await socket.close()

        closing = [close(each.socket) for each in self._present.values()]
        await asyncio.gather(*closing, return_exceptions=True)
