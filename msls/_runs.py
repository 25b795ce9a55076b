"""Finding and naming the components of GC/MS runs."""

from collections.abc import Iterable, Mapping
from typing import Any, Unpack

from engine.arguments import checks_keywords
from engine.errors import InputError
from engine.io.read_options import ReadKeywords, ReadOptions
from engine.jobs import analysing, comparing
from engine.jobs.analysing import RunSettings
from engine.library.store import Library, require_library
from engine.problems import raised_or_warned
from engine.runs.alignment.table import SampleTable
from engine.runs.deconvolution.chosen_scans import parse_scan_choice
from engine.runs.deconvolution.components import Extraction
from engine.runs.naming.table import RunTable
from engine.runs.readers.reading import runs_among
from msls._arguments import FilePath, Paths, all_paths, one_path, reading_among
from msls._ladders import AnyLadder, as_ladder


class _SampleKeywords(ReadKeywords, total=False):
    ladder: AnyLadder
    column: str
    blank: Paths | None
    blanks: Paths | None
    minutes: tuple[float, float] | None
    least_area: float
    sensitivity: float
    extraction: Extraction
    review: bool
    jobs: int


class _RunKeywords(_SampleKeywords, total=False):
    scans: Iterable[int | tuple[int, int, int]]


@checks_keywords
def analyse_run(library: Library, path: FilePath, **options: Unpack[_RunKeywords]) -> RunTable:
    """Find the components of one GC/MS run and name them, as `msls run` does.

    Args:
        library: The open library.
        path: The run's file, or its .D folder.
        **options: Any of the keywords below.

    Keyword Args:
        ladder: Gives each peak a retention index. It is the file of an alkane run, what
            `read_ladder` gave, or the alkanes' minutes by carbon number, as in {11: 4.5, 12: 5.3}.
        column: The GC column, such as "DB-5" or "DB-WAX". State a polar one, so that names are
            not judged by the order of elution on a non-polar column.
        blank: A blank run, or several. Compounds that come from it get the origin "blank".
        blanks: The same as `blank`.
        minutes: Keep only the peaks between these two times, as in (2, 10).
        least_area: Keep only the peaks that have at least this % of the sample's area.
        sensitivity: Raise it from 1 to find smaller peaks. 2 halves the signal to noise that
            a peak needs, and 0.5 doubles it.
        extraction: How a peak's spectrum is taken. "deconvolution", the default, separates
            overlapping peaks. "apex" takes the top scan less the background, as in 1986.
        scans: With "apex", scans of your own choice, counted from 1. It is a list with an item
            for each such peak: its apex scan, or (apex, background before, background after).
        review: False ignores the decisions that were saved when the run was reviewed.
        time_unit: "s" or "min", if the file does not say. `scan_type`, `decimal` and `encoding`
            likewise settle what msls would otherwise have to guess.

    Returns:
        The run's table, with a finding for each component in order of time. A finding has a
        `name`, which is None for an unknown; `hits`; and a `component` with `minutes`, `area` and
        `spectrum`. `to_rows` turns the table into rows for pandas.
    """
    if len(runs := runs_among([one_path(path)])) != 1:
        raise InputError(f"{path} holds {len(runs)} runs; analyse_runs takes them all")
    return analyse_runs(library, path, **options)[0]


@checks_keywords
def analyse_runs(library: Library, paths: Paths, **options: Unpack[_RunKeywords]) -> list[RunTable]:
    """Do what `analyse_run` does, for each of several runs.

    Args:
        library: The open library.
        paths: A run, or a folder or archive of runs; or a list of such.
        **options: Any keywords of `analyse_run`, such as `ladder`. Also `jobs`, the number of
            runs to work on at once. With more than the default of 1, a script must have its work
            under `if __name__ == "__main__":`.

    Returns:
        A table for each run.
    """
    require_library(library)
    tables = analysing.analyse_runs(library, all_paths(paths), *_understood(options))
    return list(raised_or_warned(tables))


@checks_keywords
def by_samples(library: Library, paths: Paths, **options: Unpack[_SampleKeywords]) -> SampleTable:
    """Align GC/MS runs into one table of compounds by samples, as `msls run --by-samples` does.

    Args:
        library: The open library.
        paths: A list of runs, or a folder or archive of them.
        **options: Any keywords of `analyse_runs` but `scans`. Here `least_area` keeps the
            compounds that have that % of the area in at least one sample.

    Returns:
        The table, with a row for each compound. A row has a `finding`, which holds the name, and
        its `areas` by file. `to_rows` gives rows for pandas, with a column for each sample.
    """
    require_library(library)
    items = comparing.compare_runs(library, all_paths(paths), *_understood(options))
    tables = list(raised_or_warned(items))
    return tables[0] if tables else SampleTable((), ())


def _understood(options: Mapping[str, Any]) -> tuple[RunSettings, ReadOptions, int]:
    """A script's keywords as the jobs take them: settings, how to read, and runs at once."""
    reading, given = reading_among(options)
    jobs, scans = given.pop("jobs", 1), given.pop("scans", ())
    settings = RunSettings(
        ladder=as_ladder(given.pop("ladder", None), reading, given.get("column", "")),
        blanks=(*all_paths(given.pop("blank", None)), *all_paths(given.pop("blanks", None))),
        minutes=_time_range(given.pop("minutes", None)),
        scans=tuple(parse_scan_choice(str(each).strip("()[]")) for each in scans),
        **given,
    )
    return settings, reading, jobs


def _time_range(minutes: Any) -> tuple[float, float] | None:
    if minutes is None:
        return None
    try:
        first, last = minutes
        return float(first), float(last)
    except (TypeError, ValueError):
        raise InputError(f"minutes is two times, as in (2, 10); not {minutes!r:.60}") from None
