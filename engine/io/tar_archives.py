"""The items of a tar archive, in one pass from its start to its end.

`tarfile` takes ten times as long over a header as is needed for its name and size, and a release of
MassBank has over 120,000. So plain headers are read here, and `tarfile` takes over at the first
that is not plain: a long name, a very large file, or damage.
"""

import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, NamedTuple

from engine.io.spooling import IN_MEMORY, spooled

BLOCK = 512
_ZEROS = bytes(BLOCK)
_FILE, _GLOBAL_HEADER = b"0", b"g"
_WITHOUT_DATA = (b"1", b"2", b"5")  # links and folders
_PLAIN_HEADER = re.compile(
    rb"(?P<name>.{100}).{24}(?P<size>[0-7]{11})[\0 ].{12}(?P<checksum>[0-7]{6}[0-7\0 ][\0 ])"
    rb"(?P<kind>.).{100}ustar.{83}(?P<folder>.{155}).{12}",
    re.S,
)
_ONLY_A_COMMENT = re.compile(rb"\d+ comment=.*\n")  # in which git notes the commit


class TarItem(NamedTuple):
    name: str
    size: int
    open: Callable[[], IO[bytes]] | None
    """None for a folder or a link. It must be called before the next item is taken."""


def is_tar(start: bytes) -> bool:
    return start[257:262] == b"ustar"


def tar_items(stream: IO[bytes]) -> Iterator[TarItem]:
    """Damage of any kind raises EOFError."""
    while (header := stream.read(BLOCK)) != _ZEROS:
        if len(header) < BLOCK:
            raise EOFError("its closing block is missing")
        if not (item := _plain_item(header, stream)):
            yield from _by_tarfile(stream)
            break
        yield item
    # The closing block is followed by zeros or by nothing. `tarfile` takes a bad header for it.
    if stream.read(BLOCK).strip(b"\0"):
        raise EOFError("a header within it cannot be read")
    stream.seek(0, io.SEEK_END)  # which checks gzip's checksum


def _plain_item(header: bytes, stream: IO[bytes]) -> TarItem | None:
    """None if it is not plain. The stream is then put back to the start of the header."""
    found, data = _PLAIN_HEADER.match(header), b""
    if found and _checksum_holds(header, found["checksum"]):
        size, kind = int(found["size"], 8), found["kind"]
        parts = (found["folder"].partition(b"\0")[0], found["name"].partition(b"\0")[0])
        name = b"/".join(filter(None, parts)).decode("utf-8", "surrogateescape")
        if kind in _WITHOUT_DATA and not size:
            return TarItem(name, 0, None)
        if kind in (_FILE, _GLOBAL_HEADER) and size < IN_MEMORY:
            data = stream.read(size + -size % BLOCK)
            if len(data) < size:
                raise EOFError("unexpected end of data")
            if kind == _FILE:
                return TarItem(name, size, partial(io.BytesIO, data[:size]))
            if _ONLY_A_COMMENT.fullmatch(data, 0, size):
                return TarItem(name, size, None)
    stream.seek(-BLOCK - len(data), io.SEEK_CUR)
    return None


def _checksum_holds(header: bytes, stated: bytes) -> bool:
    """It is the sum of the header's bytes, with its own eight counted as spaces."""
    total = sum(header.translate(None, b"\0")) - sum(stated) + 8 * ord(" ")
    return total == int(stated.rstrip(b"\0 "), 8)


def _by_tarfile(stream: IO[bytes]) -> Iterator[TarItem]:
    import tarfile

    def opened(info: tarfile.TarInfo) -> IO[bytes]:
        try:
            return spooled(archive.extractfile(info) or io.BytesIO())
        except tarfile.TarError as error:
            raise EOFError(error) from None

    try:
        with tarfile.open(fileobj=stream, mode="r:") as archive:
            while info := archive.next():
                archive.members.clear()  # type: ignore[attr-defined]  # else it keeps them all
                opener = partial(opened, info) if info.isfile() else None
                yield TarItem(info.name, info.size, opener)
            if stream.tell() < archive.offset + BLOCK:
                raise EOFError("its closing block is missing")
    except tarfile.TarError as error:
        raise EOFError(error) from None
