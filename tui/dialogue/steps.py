"""What a walk-through says and points at, and the lines that it types."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.key import UserKey


@dataclass(frozen=True)
class Pointer:
    """Lines of the transcript, known by words in the first and the last of them."""

    first: str
    last: str | None = None
    """None for one line. If empty, the lines run on to the next blank one."""
    columns: tuple[int, int] | None = None
    after: str | None = None
    """Words of an earlier line, from which on they are sought."""

    def rows(self, lines: Sequence[str], since: int) -> range:
        """The first such lines from `since` on, or else the last before it."""
        if self.after:
            since = Pointer(self.after).rows(lines, since).stop
        order = (*range(since, len(lines)), *range(since - 1, -1, -1))
        # Libraries write a name in capitals or not.
        start = next((row for row in order if self.first in lines[row]), None) or next(
            (row for row in order if self.first in lines[row].upper()), None
        )
        if start is None:
            return range(0)
        if self.last is None:
            return range(start, start + 1)
        for row in range(start + 1, len(lines)):
            if self.last in lines[row] if self.last else not lines[row].strip():
                return range(start, row + bool(self.last))
        return range(0)


@dataclass(frozen=True)
class Step:
    """One stop of a walk-through. Without pointers or the picture, it is about the question."""

    text: str
    number: int = 0
    total: int = 0
    pointers: tuple[Pointer, ...] = ()
    slide: tuple[str, ...] = ()
    """Lines that are printed for it."""
    shows_picture: bool = False
    record: UserKey | None = None
    """If given, the picture is this record's line of the list, alone."""
    lit: tuple[int, ...] = ()
    """The peaks that it speaks of."""
    minutes: tuple[float, float] | None = None
    """The part of a chromatogram that it shows."""


@dataclass(frozen=True)
class Cue:
    """A line to type, after some steps. The last cue of a walk-through types nothing."""

    steps: tuple[Step, ...]
    typed: str | None
