"""What can still be read from a damaged data file, page by page and without LMDB."""

import struct
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from engine.key import KEY_BYTES
from engine.library.storage import pages
from engine.library.storage.page_checks import PageError, Walk
from engine.library.storage.pages import HEADER, NODE, Bytes, Head, Tree
from engine.library.storage.transaction import CHECKSUM_BYTES, unsealed

Item = tuple[bytes, bytes]
_INDEX_PREFIXES = (b"key/", b"names/")
_PLAUSIBLE_MZ = (0.01, 1e6)


@dataclass
class Remains:
    """Values are as stored, with their checksums if the format has any."""

    tables: dict[str, dict[bytes, bytes]] = field(default_factory=lambda: defaultdict(dict))
    """What belongs to the library as it last stood."""
    strays: dict[str, list[Item]] = field(default_factory=lambda: defaultdict(list))
    """From pages that may be free ones, which hold deleted and former versions too."""
    counts: dict[str, int] = field(default_factory=dict)
    """How many items each table should have."""
    is_latest: bool = False
    """Whether the head pages vouch that `tables` are those of the last write."""


def remains_of(content: Bytes, heads: list[Head | None]) -> Remains:
    known = [head for head in heads if head]
    file = _File(content, known[0].free.page_size if known else _page_size(content))
    remains, free, end = Remains(), None, file.count
    if len(known) == len(heads):
        head = _newest(content, file, known)
        trees = file.trees_at(head.main.root)
        remains.is_latest = bool(trees)
        with suppress(PageError):
            free = set(Walk(content, head).free_pages().tolist()) if head.free.entries else set()
            end = min(end, head.last_page + 1)
    else:
        trees = max(map(file.trees_at, range(2, file.count)), key=_age, default={})
    for name, tree in trees.items():
        remains.tables[name] = dict(file.items_under(tree.root))
        remains.counts[name] = tree.entries
    if free and (file.reached | {head.main.root}) & free:  # a changed number leads to an old page
        remains.is_latest, free = False, None
    # A page that is neither reached nor free is in use: only the way to it has been lost.
    for number in set(range(2, end)) - file.reached - (free or set()):
        items = list(file.items_on(number))
        for table, item in zip(_tables_of(items), items, strict=True):
            if table and free is None:
                remains.strays[table].append(item)
            elif table:
                remains.tables[table].setdefault(*item)
    return remains


def _newest(content: Bytes, file: _File, heads: list[Head]) -> Head:
    """The list of free pages repeats a write's number, and so gives a changed head page away."""

    def is_consistent(head: Head) -> bool:
        if head.free.root == pages.NO_PAGE:
            return head.revision == bool(head.main.entries)
        return Walk(content, head).last_freeing() in (0, head.revision)

    if all(map(is_consistent, heads)):
        return max(heads, key=lambda head: head.revision)
    return max(
        heads,
        key=lambda head: (_age(file.trees_at(head.main.root)), Walk(content, head).last_freeing()),
    )


def _age(trees: dict[str, Tree]) -> tuple[int, ...]:
    """The history only grows, and while it does not, the records only grow."""
    return tuple(trees[name].entries for name in ("history", "names", "meta") if name in trees)


def _page_size(content: Bytes) -> int:
    def own_numbers(size: int) -> int:
        starts = range(2 * size, len(content), size)
        return sum(content[at : at + 8] == (at // size).to_bytes(8, "little") for at in starts)

    return max(pages.PAGE_SIZES, key=own_numbers)


def _tables_of(items: list[Item]) -> list[str | None]:
    """By their looks, since a page does not say whose it is."""
    tables = [_table_of(*item) for item in items]
    if 2 * tables.count("spectra") < len(tables):  # derived peaks that only look like a spectrum
        return [None if table == "spectra" else table for table in tables]
    return tables


def _table_of(key: bytes, value: bytes) -> str | None:
    bare = value if unsealed(key, value) is None else value[:-CHECKSUM_BYTES]
    if key.startswith(_INDEX_PREFIXES):
        return "index"
    if len(key) == 8 and bare.startswith(b'{"key"'):
        return "history"
    if len(key) != KEY_BYTES:
        return "meta" if b"/" in key[:12] and key[:4].isalpha() and _is_text(bare) else None
    if bare.startswith((b'{"', b"{}")) and _is_text(bare):
        return "names"
    if len(bare) == 2:
        return "serials"
    if not bare or len(bare) % 16 or (np.diff(np.frombuffer(bare, "<i2")[::2]) > 0).all():
        return None
    mz = np.frombuffer(bare, "<f8", len(bare) // 16).tolist()
    return "spectra" if all(_PLAUSIBLE_MZ[0] < each < _PLAUSIBLE_MZ[1] for each in mz) else None


def _is_text(value: bytes) -> bool:
    return value.isascii() and b"\0" not in value


class _File:
    def __init__(self, content: Bytes, page_size: int) -> None:
        self._content, self._size = content, page_size
        self.count = -(-len(content) // page_size)
        self.reached: set[int] = set()

    def trees_at(self, number: int) -> dict[str, Tree]:
        """Empty unless this page lists the tables."""
        return {
            key.decode("ascii", "replace"): Tree(*pages.TREE.unpack(rest[:size]))
            for key, flags, size, rest in self._nodes(number, pages.LEAF)
            if flags == pages.IS_TABLE and size == pages.TREE.size <= len(rest)
        }

    def items_under(self, root: int) -> Iterator[Item]:
        waiting = [root]
        while waiting:
            if (number := waiting.pop()) not in self.reached:
                self.reached.add(number)
                children = self._nodes(number, pages.BRANCH)
                waiting += [size | flags << 32 for _, flags, size, _ in children]
                yield from self.items_on(number)

    def items_on(self, number: int) -> Iterator[Item]:
        for key, flags, size, rest in self._nodes(number, pages.LEAF):
            if flags == pages.ON_OVERFLOW:
                first = int.from_bytes(rest[:8], "little")
                start = min(first * self._size + HEADER, len(self._content))
                is_there = self._content[start - HEADER : start - 8] == rest[:8]
                value = self._content[start : start + size] if is_there else b""
            else:
                value = rest[:size]
            if flags != pages.IS_TABLE:
                yield key, value if len(value) == size else b""

    def _nodes(self, number: int, kind: int) -> Iterator[tuple[bytes, int, int, bytes]]:
        """Each one's key, flags and size, and the rest of the page after its key."""
        if not 2 <= number < self.count:
            return
        page = self._content[number * self._size : (number + 1) * self._size]
        if len(page) < HEADER or struct.unpack_from("<Q2xH", page) != (number, kind):
            return
        lower = min(struct.unpack_from("<H", page, 12)[0], len(page))
        for at in struct.unpack_from(f"<{max(lower - HEADER, 0) // 2}H", page, HEADER):
            if HEADER < at <= len(page) - NODE:
                size, flags, key_size = struct.unpack_from("<IHH", page, at)
                end = at + NODE + key_size
                yield page[at + NODE : end], flags, size, page[end:]
