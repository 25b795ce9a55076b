"""Retention index from the times of the n-alkanes."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from engine.errors import InputError, quoted
from engine.hints import Hint
from engine.io.cells import Row
from engine.io.lines import LineError
from engine.io.read_options import ReadOptions
from engine.io.spreadsheets import faults_named, from_first_numbers, read_table
from engine.problems import Kind, Problem
from engine.runs.alkanes import number_alkanes
from engine.runs.deconvolution.components import find_components
from engine.runs.readers.reading import is_run, read_run
from engine.user_input import number_or_none, plain

_MOST_CARBONS = 120
_LONGEST_RUN_MINUTES = 200
_COLUMN_NAME = re.compile(r"#\s*COLUMN_NAME\s*=\s*(.*)", re.I)
_TIME = re.compile(r"time|zeit|\brt|\bmin|\bsec")
_INDEX = re.compile(r"index|\bl?ri\b|carbon|alkan|kovats|\bcn?\b|\bn\b")
_CARBON_LABEL = re.compile(r"(?:n-?)?C(\d+)(?:H\d+)?", re.I)
_UNIT = re.compile(r"(?<=\d)\s*(min|sec|s)\b", re.I)


@dataclass(frozen=True)
class Ladder:
    minutes: tuple[float, ...]
    indices: tuple[float, ...]
    column: str = ""
    notes: tuple[Problem, ...] = ()
    """How its numbers were arrived at, where the user should know."""

    def __post_init__(self) -> None:
        if len(self.minutes) < 2:
            raise InputError("a ladder needs at least two alkanes, each with its time")
        for (early, low), (late, high) in pairwise(zip(self.minutes, self.indices, strict=True)):
            if not (early < late and 0 < low < high):
                raise InputError(
                    f"times and indices must rise together, but index {low:g} is at {early:g} min "
                    f"and {high:g} at {late:g} min"
                )

    def index_at(self, minutes: float) -> float | None:
        """Van den Dool and Kratz's linear index; None outside the ladder."""
        inside = self.minutes[0] <= minutes <= self.minutes[-1]
        return float(np.interp(minutes, self.minutes, self.indices)) if inside else None

    def time_of(self, index: float) -> float | None:
        inside = self.indices[0] <= index <= self.indices[-1]
        return float(np.interp(index, self.indices, self.minutes)) if inside else None


def parse_carbons(text: str) -> tuple[int, ...]:
    """
    >>> parse_carbons("C8-C10, 12")
    (8, 9, 10, 12)
    """
    carbons: list[int] = []
    for part in re.split(r"[,;\s]+", re.sub(r"\s*-\s*", "-", plain(text))):
        found = re.fullmatch(r"C?(\d{1,3})(?:-C?(\d{1,3}))?", part, re.I)
        if not found or not 0 < int(found[1]) <= int(found[2] or found[1]) <= _MOST_CARBONS:
            raise InputError(
                f"{quoted(text)} is not carbon numbers, such as 10 or 10-34 or 8,10,12"
            )
        carbons += range(int(found[1]), int(found[2] or found[1]) + 1)
    return tuple(carbons)


def read_ladder(
    path: Path,
    carbons: tuple[int, ...] | None = None,
    column: str | None = None,
    options: ReadOptions | None = None,
) -> Ladder:
    """From an alkane run, an AMDIS .cal, or a table.

    For a run, `carbons` corrects the numbering: the first alkane's number, or every alkane's.
    """
    options = options or ReadOptions()
    run = read_run(path, options) if is_run(path) else None
    with faults_named(path):
        if run is None:
            if carbons:
                raise InputError("it is a table, which states its own carbon numbers")
            remarks: list[Problem] = []
            ladder = _from_table(str(path), read_table(path, options, remarks), options)
            ladder = replace(ladder, notes=(*remarks, *ladder.notes))
        else:
            alkanes, confirmed = number_alkanes(find_components(run), carbons)
            listed = ", ".join(f"C{number} {minutes:.3f}" for number, minutes in alkanes.items())
            note = f"ladder: {listed} min; molecular ions confirm {confirmed} of {len(alkanes)}"
            ladder = Ladder(
                tuple(alkanes.values()),
                tuple(100.0 * each for each in alkanes),
                notes=(*run.notes, Problem("", note, Kind.REMARK)),
            )
    return replace(ladder, column=column) if column else ladder


def _from_table(name: str, rows: list[Row], options: ReadOptions) -> Ladder:
    stated_columns = (_COLUMN_NAME.match(" ".join(cells)) for _, cells in rows)
    column = next((found[1] for found in stated_columns if found), "")
    unnamed = [row for row in rows if not _COLUMN_NAME.match(" ".join(row[1]))]
    rows = from_first_numbers(
        [row for row in unnamed if not row[1][0].startswith("#")],
        lambda cell: _number(cell) is not None,
        2,
    )
    if len(rows) < 2:
        raise InputError("it is neither a run, nor a table of times with indices or carbon numbers")
    # The heading may be written as a remark.
    heading = next((cells for line, cells in reversed(unnamed) if line < rows[0][0]), [])
    places = _headed_places(heading, rows[0][1])
    times, indices = np.array([_pair(row, places) for row in rows]).T
    labelled_first = _CARBON_LABEL.fullmatch(plain(rows[0][1][0]))
    if not places and (
        labelled_first or _index_comes_first(" ".join(heading).lower(), times, indices)
    ):
        times, indices = indices, times
    words = " ".join([*heading, *_UNIT.findall(" ".join(rows[0][1]))]).lower()
    stated = "s" if re.search(r"\bs\b|sec|_s\b", words) else "min" if "min" in words else None
    unit, notes = stated or options.time_unit, []
    if not unit and times.max() > _LONGEST_RUN_MINUTES:
        unit, cause = "s", "the ladder's times have no unit, and were taken as seconds"
        notes.append(Problem(name, cause, Kind.REMARK, Hint.TIME_UNIT))
    order = times.argsort()
    return Ladder(
        tuple((times[order] / (60 if unit == "s" else 1)).tolist()),
        tuple((indices[order] * (100 if indices.max() <= _MOST_CARBONS else 1)).tolist()),
        column,
        tuple(notes),
    )


def _headed_places(heading: list[str], first_row: list[str]) -> tuple[int, int] | None:
    """The columns of the time and the index, where the heading names both."""
    numbered = [
        (at, name.lower())
        for at, (name, cell) in enumerate(zip(heading, first_row, strict=False))
        if len(heading) == len(first_row) and _number(cell) is not None
    ]
    times = [at for at, name in numbered if _TIME.search(name)]
    indices = [at for at, name in numbered if _INDEX.search(name) and at not in times]
    return (times[0], indices[-1]) if times and indices else None


def _pair(row: Row, places: tuple[int, int] | None) -> list[float]:
    line, cells = row
    chosen = ["".join(cells[at : at + 1]) for at in places] if places else cells
    numbers = [each for each in map(_number, chosen) if each is not None][:2]
    if len(numbers) < 2:
        text = quoted(" ".join(cells))
        raise LineError(line, f"{text} is not a time with an index or a carbon number")
    return numbers


def _number(cell: str) -> float | None:
    text = _UNIT.sub("", plain(cell)).strip()
    return number_or_none(label[1] if (label := _CARBON_LABEL.fullmatch(text)) else text)


def _index_comes_first(heading: str, first: np.ndarray, second: np.ndarray) -> bool:
    time, index = _TIME.search(heading), _INDEX.search(heading)
    if time and index:
        return index.start() < time.start()

    def roundness(values: np.ndarray) -> int:
        return int((values % 100 == 0).all()) + int(
            (values % 1 == 0).all() and values.max() <= _MOST_CARBONS
        )

    return roundness(first) > roundness(second)
