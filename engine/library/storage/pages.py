"""The layout of LMDB 0.9's data file, read without LMDB, which trusts every byte of it."""

import mmap
import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

HEADER = 16
"""The bytes before a page's content: its number, its kind, and the ends of its free space."""
NODE = 8
"""The bytes before a node's key: its value's size or its child's number, flags, and key size."""
BRANCH, LEAF, OVERFLOW, META = 1, 2, 4, 8
ON_OVERFLOW, IS_TABLE = 1, 2
NO_PAGE = (1 << 64) - 1
PAGE_SIZES = (4096, 8192, 16384, 32768)
TREE = struct.Struct("<IHHQQQQQ")
_MAGIC = struct.pack("<II", 0xBEEFC0DE, 1)
_META_BYTES = 152
_INTEGER_KEYS, _NO_FOLDER = 0x8, 0x4000

Bytes = bytes | mmap.mmap


class Tree(NamedTuple):
    page_size: int
    """Only in the tree of free pages."""
    flags: int
    depth: int
    branches: int
    leaves: int
    overflows: int
    entries: int
    root: int


class Head(NamedTuple):
    """One of the two first pages. They take turns to say where a write left the tables."""

    free: Tree
    main: Tree
    last_page: int
    revision: int


@contextmanager
def mapped(data: Path) -> Iterator[Bytes]:
    if not data.stat().st_size:
        yield b""
        return
    with data.open("rb") as file:
        content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    try:
        yield content
    finally:
        with suppress(BufferError):  # a traceback still holds an array; it closes with that
            content.close()


def heads_of(data: Path) -> list[Head | None]:
    """None for one that cannot be read."""
    with data.open("rb", buffering=0) as file:
        start, before = file.read(PAGE_SIZES[-1] + _META_BYTES), b""
        while start != before:  # a writer may have been halfway through one
            file.seek(0)
            start, before = file.read(PAGE_SIZES[-1] + _META_BYTES), start
    second = (_head(start[size : size + _META_BYTES], 1) for size in PAGE_SIZES)
    return [_head(start[:_META_BYTES], 0), next(filter(None, second), None)]


def _head(page: bytes, number: int) -> Head | None:
    if len(page) < _META_BYTES or page[HEADER : HEADER + 8] != _MAGIC:
        return None
    free, main = (Tree(*TREE.unpack_from(page, at)) for at in (40, 88))
    is_sound = (
        struct.unpack_from("<Q2xH", page) == (number, META)
        and free.page_size in PAGE_SIZES
        and (free.flags & ~_NO_FOLDER, main.flags) == (_INTEGER_KEYS, 0)
    )
    return Head(free, main, *struct.unpack_from("<QQ", page, 136)) if is_sound else None
