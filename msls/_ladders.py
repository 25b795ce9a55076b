"""Ladders of n-alkanes, which turn retention times into retention indices."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Unpack

from engine.arguments import checks_keywords
from engine.errors import InputError
from engine.io.read_options import ReadKeywords, ReadOptions
from engine.problems import raised_or_warned
from engine.runs import ladder as ladders
from engine.runs.ladder import Ladder, parse_carbons
from engine.runs.ladder_columns import MOST_CARBONS
from msls._arguments import FilePath, one_path

AnyLadder = Ladder | FilePath | Mapping[float, float] | None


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
    return _read(path, carbons, column, ReadOptions(**options))


def _read(
    path: FilePath, carbons: str | int | None, column: str | None, reading: ReadOptions
) -> Ladder:
    numbers = None if carbons is None else parse_carbons(str(carbons))
    ladder = ladders.read_ladder(one_path(path), numbers, column, reading)
    list(raised_or_warned(ladder.notes))
    return ladder


def as_ladder(given: AnyLadder, reading: ReadOptions, column: str = "") -> Ladder | None:
    """From any of the forms in which a script may give one."""
    if given is None:
        return None
    if isinstance(given, Ladder):
        return replace(given, column=column) if column else given
    if isinstance(given, str | os.PathLike):
        return _read(given, None, column, reading)
    try:
        pairs = sorted((float(number), float(time)) for number, time in dict(given).items())
    except (TypeError, ValueError):
        raise InputError(
            "a ladder is a file, what read_ladder gave, or times by carbon number, "
            f"as in {{11: 4.5, 12: 5.3}}; not {given!r:.60}"
        ) from None
    are_carbons = all(number <= MOST_CARBONS for number, _ in pairs)
    per_minute = 60 if reading.time_unit == "s" else 1
    return Ladder(
        tuple(time / per_minute for _, time in pairs),
        tuple(number * (100 if are_carbons else 1) for number, _ in pairs),
        column,
    )
