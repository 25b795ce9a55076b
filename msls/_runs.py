"""Finding and naming the components of GC/MS runs."""

from typing import Any

from engine.analysis.analysis import Analysis
from engine.analysis.stages import worked_out
from engine.errors import InputError
from engine.library.store import Library
from engine.runs.alignment.table import SampleTable
from engine.runs.naming.table import RunTable
from engine.runs.readers.reading import runs_among
from engine.runs.run import Run
from msls._arguments import FilePath, one_path
from msls._settings import Runs, runs_for, takes_settings, understood

_OF_A_TABLE = (
    "by_samples",
    "subtract_blank",
    "normalise_to",
    "drop_blank_rows",
    "least_present",
    "most_qc_rsd",
)


@takes_settings("run", "screen")
def analyse(library: Library, runs: Runs | Analysis | None = None, **options: Any) -> Analysis:
    """Analyse GC/MS runs as `msls run` does, or with `targets` as `msls screen` does.

    Args:
        library: The open library.
        runs: A run, or a folder or archive of runs; or a list of such. Or an earlier analysis,
            of which only the stages that the keywords touch are done again. With the keyword
            `samples`, leave it out.

    Returns:
        The `Analysis`, for `to_rows`, `write_report` and `save_analysis`.
    """
    if isinstance(runs, Analysis):
        return worked_out(runs, *understood(library, options, runs.settings))
    work, settings = understood(library, options)
    start = Analysis(job="run" if settings.targets is None else "screen")
    return worked_out(start, work, settings, runs_for(runs, settings))


@takes_settings("run", but=[*_OF_A_TABLE, "samples"])
def analyse_run(library: Library, path: FilePath | Run, **options: Any) -> RunTable:
    """Find the components of one GC/MS run and name them, as `msls run` does.

    Args:
        library: The open library.
        path: The run's file, its .D folder, or what `read_run` gave.

    Returns:
        The run's table, with a finding for each component in order of time. A finding has a
        `name`, which is None for an unknown; `hits`; and a `component` with `minutes`, `area` and
        `spectrum`. `to_rows` turns the table into rows for pandas.
    """
    if not isinstance(path, Run) and len(runs := runs_among([one_path(path)])) != 1:
        raise InputError(f"{path} holds {len(runs)} runs; analyse_runs takes them all")
    return analyse_runs(library, path, **options)[0]


@takes_settings("run", but=_OF_A_TABLE)
def analyse_runs(library: Library, paths: Runs | None = None, **options: Any) -> list[RunTable]:
    """Do what `analyse_run` does, for each of several runs.

    Args:
        library: The open library.
        paths: A run, or a folder or archive of runs; or a list of such.

    Returns:
        A table for each run.
    """
    work, settings = understood(library, options | {"by_samples": False})
    return list(worked_out(Analysis(job="run"), work, settings, runs_for(paths, settings)).tables)


@takes_settings("run", but=["by_samples", "scans"])
def by_samples(library: Library, paths: Runs | None = None, **options: Any) -> SampleTable:
    """Align GC/MS runs into one table of compounds by samples, as `msls run --by-samples` does.

    Args:
        library: The open library.
        paths: A list of runs, or a folder or archive of them.

    Returns:
        The table, with a row for each compound. A row has a `finding`, which holds the name, and
        its `areas` by file. `to_rows` gives rows for pandas, with a column for each sample. Here
        `least_area` keeps the compounds that have that % of the area in at least one sample.
    """
    work, settings = understood(library, options | {"by_samples": True})
    table = worked_out(Analysis(job="run"), work, settings, runs_for(paths, settings)).by_samples
    return SampleTable((), ()) if table is None else table
