"""POST /search. A few confined processes keep the library open, and take the files in turn."""

import asyncio
import json
import os
import secrets
import shutil
from asyncio.subprocess import Process
from contextlib import suppress
from pathlib import Path
from typing import Any

from aiohttp import web

from tui.server.hosting import Hosting, end
from tui.server.uploads import checked_name, receive

_MOST_WORKERS, _MOST_IN_HAND = 4, 64
_MOST_WARNINGS, _LONGEST_WARNING = 10, 300
_LONGEST_SHARE = 4
"""A search that uses no processor time still ends, after so many times the limit of a job."""


class _Worker:
    def __init__(self, hosting: Hosting, folder: Path) -> None:
        self._hosting, self.folder = hosting, folder
        self._process: Process | None = None

    async def search(self, upload: Path, name: str, options: list[tuple[str, str]]) -> Any:
        """The `status` and `messages` of `msls search`, and its JSON as `results`."""
        limits = self._hosting.limits
        if not self._process or self._process.returncode is not None:
            shutil.rmtree(self.folder, ignore_errors=True)
            self.folder.mkdir()
            self._process = await self._hosting.start_guest(self.folder, "serve", "--worker")
        process = self._process
        assert process.stdin and process.stdout
        try:
            upload.replace(self.folder / name)
            process.stdin.write(json.dumps([name, options]).encode() + b"\n")
            async with asyncio.timeout(_LONGEST_SHARE * limits.job_seconds + 30):
                with suppress(asyncio.IncompleteReadError):
                    size = await process.stdout.readuntil()
                    return json.loads(await process.stdout.readexactly(int(size)))
                why = limits.why_ended(await process.wait())
        except TimeoutError:
            why = limits.too_long
        except asyncio.CancelledError:
            await self.stop()
            raise
        finally:
            (self.folder / name).unlink(missing_ok=True)
        await self.stop()
        return {"status": 1, "messages": [why or "the search failed on this file"], "results": []}

    async def stop(self) -> None:
        if process := self._process:
            self._process = None
            await end(process)


class Searches:
    def __init__(self, hosting: Hosting, root: Path) -> None:
        self._hosting, self._root, self._in_hand = hosting, root, 0
        count = min(max(2, os.process_cpu_count() or 1), _MOST_WORKERS)
        self._workers = [_Worker(hosting, root / secrets.token_hex()) for _ in range(count)]
        self._free: asyncio.LifoQueue[_Worker] = asyncio.LifoQueue()
        for each in self._workers:
            self._free.put_nowait(each)

    async def search(self, request: web.Request) -> web.Response:
        name = checked_name(request.query.get("name", "upload"))
        options = [each for each in request.query.items() if each[0] not in ("name", "token")]
        if self._in_hand >= _MOST_IN_HAND:
            raise web.HTTPServiceUnavailable(
                text=f"the server is at its limit of {_MOST_IN_HAND} searches in hand; try later\n",
                headers={"Retry-After": "5"},
            )
        upload = self._root / secrets.token_hex()
        self._in_hand += 1
        try:
            await receive(request, upload, self._hosting.upload_mb)
            worker = await self._free.get()
            try:
                answer = await worker.search(upload, name, options)
            finally:
                self._free.put_nowait(worker)
        finally:
            self._in_hand -= 1
            upload.unlink(missing_ok=True)
        messages, results = answer["messages"], answer["results"]
        if status := answer["status"]:
            refusal = {"error": "\n".join(messages), "results": results}
            return web.json_response(refusal, status=422 if status == 1 else 400)
        warnings = [each[:_LONGEST_WARNING] for each in messages[:_MOST_WARNINGS]]
        headers = {"Msls-Warnings": json.dumps(warnings)} if warnings else {}
        return web.json_response(results, headers=headers)

    async def stop(self, application: web.Application) -> None:
        await asyncio.gather(*(each.stop() for each in self._workers))
