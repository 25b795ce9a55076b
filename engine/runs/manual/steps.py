"""What a corrected peak remembers of its corrections, and of how it was without them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from engine.runs.run import Span

Kind = Literal["limits moved", "joined", "split", "added", "other peak", "not detected"]


class Step(NamedTuple):
    made: str
    """When, in ISO 8601. It is exact enough to tell corrections apart."""
    kind: Kind


@dataclass(frozen=True)
class Manual:
    steps: tuple[Step, ...]
    """In the order in which they were made."""
    replaces: tuple[int, ...]
    """The places of the automatic rows that it comes from."""
    follows: int | None
    """The one of them whose decision holds for it."""
    automatic_area: float | None
    """Of those rows together. None if there was no row."""
    automatic_limits: Span | None


def kinds_of(steps: Iterable[Step]) -> list[str]:
    return list(dict.fromkeys(each.kind for each in steps))
