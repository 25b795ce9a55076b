"""Text by the columns that it takes on a terminal, of which a Japanese letter takes two."""

from itertools import accumulate
from unicodedata import combining, east_asian_width


def columns_of(text: str) -> int:
    return sum(0 if combining(each) else 1 + (east_asian_width(each) in "WF") for each in text)


def in_columns(text: str, columns: int) -> str:
    """Cut or padded to just so many.

    >>> in_columns("試料 1", 3), in_columns("A", 3)
    ('試 ', 'A  ')
    """
    kept = text[: sum(end <= columns for end in accumulate(map(columns_of, text)))]
    return kept + " " * (columns - columns_of(kept))
