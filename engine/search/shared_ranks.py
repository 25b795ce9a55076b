"""The rank of the right answer, as the report counts it."""

from collections import Counter
from collections.abc import Iterable

RANKS = 15
SUCCESS_WITHIN = 5


def first_right(hits: Iterable[tuple[Iterable[float], bool]]) -> int | None:
    """Each hit is its scores, and whether it is right. Equal scores share the first one's rank."""
    rank, above = 0, None
    for place, (values, is_right) in enumerate(hits, 1):
        scores = [round(each, 12) for each in values]
        rank, above = rank if scores == above else place, scores
        if is_right:
            return rank
    return None


def within(ranks: Counter[int | None], last: int) -> int:
    return sum(ranks[rank] for rank in range(1, last + 1))
