"""Taking a request's body into a file."""

import asyncio
import re
from pathlib import Path

from aiohttp import web

from engine.errors import os_cause
from tui.guest.limits import MB

_FILE_NAME = re.compile(r"[^./\\\x00-\x1f\x7f-\x9f][^/\\\x00-\x1f\x7f-\x9f]*")
_LONGEST_NAME = 200
_PATIENCE_SECONDS, _SLOWEST_BYTES_A_SECOND = 30, 20_000


def checked_name(name: str) -> str:
    if not (_FILE_NAME.fullmatch(name) and len(name.encode(errors="replace")) <= _LONGEST_NAME):
        cause = f"a file's name has up to {_LONGEST_NAME} letters, no slash, and no leading dot"
        raise web.HTTPBadRequest(text=f"{cause}\n")
    return name


async def receive(request: web.Request, path: Path, most_mb: int) -> int:
    """Returns its size. If it is refused, no file is left."""
    most, size = most_mb * MB, 0
    too_large = web.HTTPRequestEntityTooLarge(
        most, 0, text=f"the file is past the limit of {most_mb} MB\n"
    )
    if (request.content_length or 0) > most:
        raise too_large
    if request.content_type.startswith("multipart/"):
        raise web.HTTPUnsupportedMediaType(text="send the file's bytes, as --data-binary does\n")
    try:
        async with asyncio.timeout(_PATIENCE_SECONDS) as deadline:
            with path.open("xb") as file:
                async for chunk in request.content.iter_any():
                    if (size := size + file.write(chunk)) > most:
                        raise too_large
                    deadline.reschedule(
                        (deadline.when() or 0) + len(chunk) / _SLOWEST_BYTES_A_SECOND
                    )
    except BaseException as error:
        path.unlink(missing_ok=True)
        if isinstance(error, TimeoutError):
            raise web.HTTPRequestTimeout(text="the file came too slowly\n") from None
        if isinstance(error, web.RequestPayloadError | ConnectionError):
            raise web.HTTPBadRequest(text="the file did not come whole\n") from None
        if isinstance(error, OSError):
            raise web.HTTPInsufficientStorage(text=f"{os_cause(error)}\n") from None
        raise
    return size
