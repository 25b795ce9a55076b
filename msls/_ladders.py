"""Ladders of n-alkanes, which turn retention times into retention indices."""

from typing import Any, Unpack

from engine.arguments import checks_keywords
from engine.errors import InputError
from engine.io.read_options import ReadKeywords, ReadOptions
from engine.problems import raised_or_warned
from engine.runs import ladder as ladders
from engine.runs.ladder import Ladder, parse_carbons
from engine.runs.ladder_columns import MOST_CARBONS
from msls._arguments import FilePath, one_path


@checks_keywords
def read_ladder(
    path: FilePath,
    *,
    carbons: str | int | None = None,
    column: str | None = None,
    **options: Unpack[ReadKeywords],
) -> Ladder:
    """Read the retention times of a series of n-alkanes, from which retention indices follow.

    Args:
        path: A run of alkanes or FAMEs, an AMDIS .cal file, or a table of times with indices or
            carbon numbers.
        carbons: If a peak table lacks them, or msls numbers a run wrongly: the first carbon number,
            as in 10, or those of all, as in "8-20,22".
        column: The GC column, such as "DB-5".
        **options: `time_unit`, `decimal`, `encoding`, `sheet` or `take_column`, where needed.

    Returns:
        The ladder, to give as `ladder` to the functions that take runs. Its `index_at(minutes)`
        is the retention index at that time.
    """
    numbers = None if carbons is None else parse_carbons(str(carbons))
    ladder = ladders.read_ladder(one_path(path), numbers, column, ReadOptions(**options))
    list(raised_or_warned(ladder.notes))
    return ladder


def ladder_of_times(given: Any, time_unit: str | None) -> Ladder:
    """From the alkanes' times, by carbon number or by index."""
    try:
        pairs = sorted((float(number), float(time)) for number, time in dict(given).items())
    except TypeError, ValueError:
        raise InputError(
            "a ladder is a file, what read_ladder gave, or times by carbon number, "
            f"as in {{11: 4.5, 12: 5.3}}; not {given!r:.60}"
        ) from None
    are_carbons = all(number <= MOST_CARBONS for number, _ in pairs)
    return Ladder(
        tuple(time / (60 if time_unit == "s" else 1) for _, time in pairs),
        tuple(number * (100 if are_carbons else 1) for number, _ in pairs),
    )
