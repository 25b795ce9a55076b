"""Writing a first sample sheet, from what the runs' own headers say."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from engine.analysis.sheet import FOR_THE_READER
from engine.errors import InputError, counted
from engine.io.read_options import ReadOptions
from engine.io.table_output import write_table
from engine.problems import Kind, Problem
from engine.progress import Progress, no_progress
from engine.runs.alignment.table import sample_headings
from engine.runs.header import Header
from engine.runs.readers.reading import read_run, runs_among, unreadable_among

_SIGNS = {
    "blank": r"blank|blk|solvent",
    "qc": r"qc|ccv|pool",
    "ladder": r"ladder|alkanes?|ri|fames?",
    "standard": r"standard|std|cal|calib|calibration",
}
"""Words in a run's name that tell its type."""
_COLUMNS = ("file", "name", "type", "group", "dilution", "sample amount", "ladder")
_DATE = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d")


def write_first_sheet(
    sources: Iterable[str | os.PathLike[str]],
    path: Path,
    targets: Sequence[str] = (),
    reading: ReadOptions | None = None,
    progress: Progress = no_progress,
) -> list[Problem]:
    """In the order of acquisition, if all the runs state that. `targets` get a column each."""
    sources = list(sources)
    runs, problems, headers = runs_among(sources), list(unreadable_among(sources)), {}
    for number, run in enumerate(runs):
        progress(number / len(runs))
        try:
            headers[run] = read_run(run, reading).header
        except InputError as error:
            problems.append(Problem.of("not in the sheet", error))
    if not headers:
        raise InputError(
            "; ".join(each.cause for each in problems[:3]) or "there is no run to list"
        )
    is_dated = all(_DATE.fullmatch(each.acquired) for each in headers.values())
    files = sorted(headers, key=lambda run: headers[run].acquired if is_dated else "")
    rows = [
        _row(run, name, headers[run], path, len(targets))
        for run, name in zip(files, _names(files, headers), strict=True)
    ]
    heading = [*_COLUMNS, *targets, *FOR_THE_READER]
    write_table([heading, *rows], path, [max(12, len(each) + 2) for each in heading])
    order = (
        "their order is that of their dates" if is_dated else "put them in the order of injection"
    )
    cause = f"it lists {counted(len(rows), 'run')}. Check their types, which are guessed; {order}"
    return [*problems, Problem(str(path), cause, Kind.REMARK)]


def _names(files: list[Path], headers: dict[Path, Header]) -> list[str]:
    """The sample's, unless another run has that too."""
    own = sample_headings([str(each) for each in files])
    stated = [headers[each].sample for each in files]
    counts = Counter(name.casefold() for pair in zip(own, stated, strict=True) for name in {*pair})
    return [x if x and counts[x.casefold()] == 1 else y for x, y in zip(stated, own, strict=True)]


def _row(run: Path, name: str, header: Header, sheet: Path, targets: int) -> list[str | None]:
    file = os.path.abspath(run)  # noqa: PTH100
    with suppress(ValueError):  # it is on another drive
        file = os.path.relpath(run, sheet.parent)
    words = f"{run.stem} {header.sample}"
    found = (
        x for x, signs in _SIGNS.items() if re.search(rf"(?i)(?<![a-z])({signs})(?![a-z])", words)
    )
    empty = [None] * (len(_COLUMNS) - 3 + targets)
    stated = (getattr(header, each) or None for each in FOR_THE_READER)
    return [Path(file).as_posix(), name, next(found, "sample"), *empty, *stated]
