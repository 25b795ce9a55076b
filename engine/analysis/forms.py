"""The forms of those settings that are more than a number or a word."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from engine.declaring import Form, number, parsed, read_path
from engine.errors import InputError
from engine.runs.deconvolution.chosen_scans import parse_scan_choice
from engine.runs.ladder import Ladder, parse_carbons
from engine.runs.run import Run
from engine.scanned import parse_ions, parse_scanned
from engine.screening.curves import WEIGHTINGS, parse_weighting
from engine.screening.manual_amounts import parse_left_out
from engine.screening.targets import Target
from engine.user_input import number_text, parse_time_range

Targets = str | tuple[Target, ...] | tuple[Mapping[str, Any], ...]
"""A file, or the targets themselves, or their rows."""


def _read_time_range(given: Any, what: str) -> tuple[float, float]:
    try:
        first, last = parse_time_range(given) if isinstance(given, str) else map(float, given)
    except TypeError, ValueError:
        raise InputError(f'{what} is two times, as in "2-10"; not {given!r:.60}') from None
    if not first < last:
        raise InputError("the time range runs backwards: put the earlier time first")
    return max(first, 0), last


def _stored_time_range(minutes: tuple[float, float]) -> str:
    return "-".join("" if each == math.inf else number_text(each) for each in minutes)


def _read_ladder(given: Any, what: str) -> str | Ladder:
    if isinstance(given, Ladder):
        return given
    if not isinstance(given, Mapping):
        return read_path(given, what)
    try:
        rungs = [
            (float(t), float(i)) for t, i in zip(given["minutes"], given["indices"], strict=True)
        ]
    except KeyError, TypeError, ValueError:
        raise InputError(f"{what} is a file, or a list of minutes with one of indices") from None
    return Ladder(
        tuple(t for t, _ in rungs), tuple(i for _, i in rungs), str(given.get("column", ""))
    )


def _stored_ladder(ladder: str | Ladder) -> Any:
    if isinstance(ladder, str):
        return ladder
    column = {"column": ladder.column} if ladder.column else {}
    return {"minutes": list(ladder.minutes), "indices": list(ladder.indices), **column}


def _read_targets(given: Any, what: str) -> Targets:
    if isinstance(given, str | os.PathLike):
        return read_path(given, what)
    if hasattr(given, "columns") and hasattr(given, "to_dict"):  # a DataFrame
        given = given.astype(object).where(given.notna(), None).to_dict("records")
    are_several = isinstance(given, Iterable) and not isinstance(given, Mapping)
    items: tuple[Any, ...] = tuple(given) if are_several else (given,)
    if not any(all(isinstance(each, kind) for each in items) for kind in (Target, Mapping)):
        raise InputError(
            "targets are a file, what targets_from_standards gave, a DataFrame, or dicts such as "
            f"{{'name': 'dodecane', 'rt_min': 5.278}}; not {given!r:.60}"
        )
    return items


def _stored_targets(targets: Targets) -> Any:
    """A list that is in no file can only be counted."""
    return targets if isinstance(targets, str) else {"in no file,": len(targets)}


def _read_recoveries(given: Any, what: str) -> tuple[float, float]:
    parts = re.split(r"-|–|\bto\b", given.replace("%", "")) if isinstance(given, str) else given
    try:
        low, high = (number(0, 1000).read(each, what) for each in parts)
    except TypeError, ValueError, InputError:
        low = high = 0
    if not low < 100 < high:
        raise InputError(f"{what} is two percentages around 100, as in 70-130; not {given!r:.60}")
    return low, high


RECOVERIES = Form(_read_recoveries, "LOW-HIGH", lambda its: "{:g}-{:g}".format(*its))
SHEET = Form(read_path, "SHEET", is_file=True)
TIME_RANGE = Form(_read_time_range, "FROM-TO", _stored_time_range)
SCANS = parsed(parse_scan_choice, "PEAK[:BEFORE,AFTER][*COEF]", stored=str, is_repeated=True)
CARBONS = parsed(lambda text: parse_carbons(text.rstrip(",")), "LIST")
WEIGHTING = parsed(parse_weighting, "|".join(WEIGHTINGS))
LEFT_OUT = Form(lambda given, _: parse_left_out(str(given)), "TARGET=STANDARD", is_repeated=True)
SCANNED = Form(lambda given, _: parse_scanned(given), "LOW-HIGH", lambda its: "{}-{}".format(*its))
IONS = Form(lambda given, _: parse_ions(given), "LIST", lambda its: ",".join(map(str, its)))
TABLE = Form(read_path, "FILE", is_file=True)
LADDER = Form(_read_ladder, "FILE", _stored_ladder, is_file=True)
TARGETS = Form(_read_targets, "FILE", _stored_targets, is_file=True)
RUNS = Form(
    lambda given, what: given if isinstance(given, Run) else read_path(given, what),
    "RUN",
    lambda run: run.name if isinstance(run, Run) else run,
    is_repeated=True,
    is_file=True,
)
