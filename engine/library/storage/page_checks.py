"""Verifying the data file's pages before LMDB, which aborts on a bad one, may follow them.

py-lmdb's own verifier needs a file at rest, and is too slow for the start of every command. This
one takes each level of a tree as one array.
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Ints
from engine.library.storage import pages
from engine.library.storage.pages import HEADER, NODE, Bytes, Head, Tree

_DEEPEST = 32
_LONGEST_KEY = 511
_MOST_PAGES_UNWRITTEN = 1 << 20
_FREE, _MAIN = "the list of free pages", "the list of tables"


class PageError(Exception):
    pass


class _Nodes(NamedTuple):
    page: Ints
    """Which of the level's pages each is on."""
    is_first: NDArray[np.bool_]
    keys: NDArray[Any]
    flags: Ints
    size: Ints
    value_at: Ints


def head_faults(heads: list[Head | None], size: int) -> list[str]:
    """What LMDB must not meet even in opening the file."""
    first, second = heads
    if not (first and second):
        return [f"its head page {n} cannot be read" for n, head in enumerate(heads) if not head]
    is_new = first.revision == second.revision == 0 and first.last_page == second.last_page == 1
    in_turn = abs(first.revision - second.revision) == 1 and first.revision % 2 == 0
    if first.free.page_size != second.free.page_size or not (is_new or in_turn):
        return ["its two head pages disagree, so the last write may be hidden"]
    if (
        max(first.last_page, second.last_page)
        > size // first.free.page_size + _MOST_PAGES_UNWRITTEN
    ):
        return ["it is cut off, or a head page gives a wrong length"]
    return []


def structural_faults(data: Path) -> list[str]:
    """While others may write, the caller holds a read open, which keeps the pages as they are."""
    heads = pages.heads_of(data)
    if faults := head_faults(heads, data.stat().st_size):
        return faults
    older, newest = sorted(filter(None, heads), key=lambda head: head.revision)
    with pages.mapped(data) as content:
        faults = Walk(content, newest).faults()
        if max(Walk(content, older).last_freeing(), older.revision) > newest.revision:
            faults.append("its newest head page has changed, which hides the last write")
        if faults and len(content) < (newest.last_page + 1) * newest.free.page_size:
            faults.insert(0, "it is cut off")
    return faults


class Walk:
    def __init__(self, content: Bytes, head: Head) -> None:
        self._content, self._head, self._size = content, head, head.free.page_size
        self._end = min(len(content) // self._size, head.last_page + 1)
        self._bytes = np.frombuffer(content, "u1", self._end * self._size)
        self._words = self._bytes.view("<u2")
        self._used: list[Ints] = [np.arange(2)]

    def faults(self) -> list[str]:
        faults, tables = [], []
        try:
            tables = self._items(_MAIN, self._head.main)
        except PageError as error:
            faults.append(f"{_MAIN}: {error}")
        for key, value in tables:
            name = f"the {key.decode('ascii', 'replace')} table"
            try:
                if len(value) != pages.TREE.size:
                    raise PageError("its description cannot be read")
                self._leaves(name, Tree(*pages.TREE.unpack(value)))
            except PageError as error:
                faults.append(f"{name}: {error}")
        try:
            self._used.append(self.free_pages())
            if self.last_freeing() not in (0, self._head.revision):
                raise PageError("it is not that of the last write")
            used, count = np.concatenate(self._used), self._head.last_page + 1
            if not faults and not (len(used) == count and np.bincount(used).max() == 1):
                raise PageError("it disagrees with the pages that are in use")
        except PageError as error:
            faults.append(f"{_FREE}: {error}")
        return faults

    def free_pages(self) -> Ints:
        found = [np.zeros(0, np.int64)]
        for _, value in self._items(_FREE, self._head.free):
            numbers = np.frombuffer(value, "<i8", len(value) // 8)
            if not (len(numbers) and 0 <= numbers[0] < len(numbers)):
                raise PageError("an item has a wrong length")
            found.append(numbers[1 : 1 + numbers[0]])
            if (np.diff(found[-1]) >= 0).any():
                raise PageError("an item is out of order")
        free = np.concatenate(found)
        if ((free < 2) | (free > self._head.last_page)).any():
            raise PageError("it lists a page that is not there")
        return free

    def last_freeing(self) -> int:
        """The last write that freed a page, as all but the first do. 0 if that is unknown."""
        try:
            items = Walk(self._content, self._head)._items(_FREE, self._head.free)
        except PageError:
            return 0
        return int.from_bytes(items[-1][0].ljust(8, b"\0")) if items else 0

    def _items(self, name: str, tree: Tree) -> list[tuple[bytes, bytes]]:
        if not (nodes := self._leaves(name, tree)):
            return []
        places = zip(nodes.keys.tolist(), nodes.value_at.tolist(), nodes.size.tolist(), strict=True)
        return [(key, self._content[at : at + size]) for key, at, size in places]

    def _leaves(self, name: str, tree: Tree) -> _Nodes | None:
        if tree.root == pages.NO_PAGE and not any(tree[2:7]) and (name == _FREE or not tree.flags):
            return None
        if not 0 < tree.depth <= _DEEPEST or (tree.flags and name != _FREE):
            raise PageError("its description cannot be read")
        level: NDArray[Any] = np.array([min(tree.root, 1 << 48)])
        branches = 0
        lowest: NDArray[Any] = np.array([b""])
        for _ in range(tree.depth - 1):
            nodes = self._nodes(level, pages.BRANCH, name)
            branches += len(level)
            lowest = np.where(nodes.is_first, lowest[nodes.page], nodes.keys)
            level = nodes.size | nodes.flags << 32
        nodes = self._nodes(level, pages.LEAF, name)
        on, keys = level[nodes.page], nodes.keys
        allowed = (pages.IS_TABLE,) * 2 if name == _MAIN else (0, pages.ON_OVERFLOW)
        _require((nodes.flags == allowed[0]) | (nodes.flags == allowed[1]), on, "is damaged")
        firsts = np.flatnonzero(nodes.is_first)
        _require(keys[1:] > keys[:-1], on[1:], "has keys out of order")
        _require(keys[firsts] >= lowest, level, "has keys out of order")
        _require(keys[firsts[1:] - 1] < lowest[1:], level[1:], "has keys out of order")
        overflows = self._follow_overflows(nodes)
        if (branches, len(level), overflows, len(keys)) != tree[3:7]:
            raise PageError("it does not hold as much as its description says")
        return nodes

    def _nodes(self, level: Ints, kind: int, name: str) -> _Nodes:
        start = self._starts(level, kind)
        self._used.append(level)
        lower, upper = self._word(start + 12), self._word(start + 14)
        counts = (lower - HEADER) // 2
        least = 2 if kind == pages.BRANCH and name != _FREE else 1
        fits = (counts >= least) & (lower <= upper) & (upper < self._size) & (lower % 2 == 0)
        _require(fits, level, "is damaged")
        page, firsts = np.arange(len(level)).repeat(counts), counts.cumsum() - counts
        place, on = np.arange(len(page)) - firsts[page], level[page]
        offset = self._word(start[page] + HEADER + 2 * place)
        _require((offset % 2 == 0) & (offset <= self._size - NODE), on, "is damaged")
        at = start[page] + offset
        size = self._word(at) | self._word(at + 2) << 16
        flags, key_size = self._word(at + 4), self._word(at + 6)
        held = np.where(flags == pages.ON_OVERFLOW, 8, size) if kind == pages.LEAF else 0
        # The nodes fill the page from `upper` to its end, without a gap or an overlap.
        order = np.argsort(at, kind="stable")
        ends = (offset + (NODE + key_size + held + 1) // 2 * 2)[order]
        follows = np.where(np.roll(ends, 1) == self._size, upper[page[order]], np.roll(ends, 1))
        is_last = np.append(np.diff(page[order]) != 0, True)
        tiled = (offset[order] == follows) & ((ends == self._size) == is_last)
        _require(tiled & (key_size[order] <= _LONGEST_KEY), on[order], "is damaged")
        columns = np.arange(int(key_size.max(initial=1)))
        keys = self._bytes.take((at + NODE)[:, None] + columns, mode="clip")
        keys[columns >= key_size[:, None]] = 0
        if name == _FREE:
            keys = keys[:, ::-1].copy()  # little-endian numbers
        text = keys.view(f"S{len(columns)}").ravel()
        return _Nodes(page, place == 0, text, flags, size, at + NODE + key_size)

    def _follow_overflows(self, nodes: _Nodes) -> int:
        """Points each large value at its own pages, and counts those."""
        large = np.flatnonzero(nodes.flags == pages.ON_OVERFLOW)
        first = self._numbers(nodes.value_at[large])
        start = self._starts(first, pages.OVERFLOW)
        count = self._word(start + 12) | self._word(start + 14) << 16
        fits = (first + count <= self._end) & (HEADER + nodes.size[large] <= count * self._size)
        _require(fits, first, "starts a value that is not all there")
        nodes.value_at[large] = start + HEADER
        total = int(count.sum())
        self._used.append((first - count.cumsum() + count).repeat(count) + np.arange(total))
        return total

    def _starts(self, numbers: Ints, kind: int) -> Ints:
        _require((numbers >= 2) & (numbers < self._end), numbers, "is not there")
        start = numbers * self._size
        is_itself = self._bytes.view("<i8")[start // 8] == numbers
        _require(is_itself & (self._word(start + 10) == kind), numbers, "is damaged")
        return start

    def _word(self, at: Ints) -> Ints:
        words: Ints = self._words[at >> 1].astype(np.intp)
        return words

    def _numbers(self, at: Ints) -> Ints:
        numbers: Ints = self._bytes[at[:, None] + np.arange(8)].view("<i8").ravel()
        return numbers


def _require(holds: NDArray[np.bool_], numbers: Ints, otherwise: str) -> None:
    if not holds.all():
        wrong = np.unique(numbers[~holds])
        more = f" (and {len(wrong) - 1} more)" if len(wrong) > 1 else ""
        raise PageError(f"page {wrong[0]} {otherwise}{more}")
