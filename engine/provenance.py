"""Where a record of the library came from, and when."""

from datetime import UTC, datetime
from typing import NamedTuple

TYPED_IN = "typed in"
BY_SCRIPT = "a script"
NOT_RECORDED = "not recorded"
"""What is said of a record that an earlier msls stored."""


class Provenance(NamedTuple):
    came_from: str
    added_at: datetime


def now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)


def arriving(came_from: str) -> Provenance:
    return Provenance(came_from, now())
