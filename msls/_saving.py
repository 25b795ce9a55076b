"""Keeping analyses and settings, and putting results on paper."""

from collections.abc import Iterable

from engine.analysis import file, opening, settings_file
from engine.analysis.analysis import Analysis
from engine.analysis.settings import Settings
from engine.errors import InputError
from engine.library.store import Library, require_library
from engine.search.results import SearchResult
from msls._arguments import FilePath, Paths, all_paths, one_path
from msls._settings import warn


def save_analysis(analysis: Analysis, path: FilePath) -> None:
    """Keep a whole analysis in one file, as `--save` does.

    Args:
        analysis: What `analyse` or `open_analysis` gave.
        path: The file to write. Its name ends in .msls.
    """
    if not isinstance(analysis, Analysis):
        raise InputError(f"save_analysis takes what analyse gave, not {analysis!r:.60}")
    file.save_analysis(analysis, one_path(path))


def open_analysis(path: FilePath, library: Library | None = None) -> Analysis:
    """Open a saved analysis, with the decisions that have been made on its runs since.

    It needs neither its runs nor its library. An `MslsWarning` says if they have gone or changed.

    Args:
        path: The .msls file.
        library: The open library, to compare with the one that gave the names.
    """
    if library is not None:
        require_library(library)
    return opening.open_analysis(one_path(path), library, warn)


def save_settings(settings: Settings, path: FilePath) -> None:
    """Write settings to a file that people can edit, as `--write-settings` does.

    Args:
        settings: Such as `Settings(column="DB-WAX")`, or an analysis's `settings`.
        path: The file to write. Its name ends in .toml.
    """
    if not isinstance(settings, Settings):
        raise InputError(f"save_settings takes Settings, not {settings!r:.60}")
    settings_file.write_settings(settings, ["run", "screen"], one_path(path))


def read_settings(path: FilePath) -> Settings:
    """Read settings, to give as `settings` to the functions that take runs.

    Args:
        path: A settings file, or a saved analysis.
    """
    return opening.read_settings(one_path(path), warn)


def write_report(
    results: Analysis | SearchResult | Iterable[SearchResult],
    path: FilePath,
    library: Library | None = None,
) -> None:
    """Write a report for people, as `--report` does: one page, with plots and structures.

    Args:
        results: What `analyse` or `open_analysis` gave, or the results of searches.
        path: The file to write. Its name ends in .html.
        library: The library that was searched. An analysis needs none.
    """
    from tui.reports.html.writing import write_analysis_report, write_search_report

    if isinstance(results, Analysis):
        write_analysis_report(one_path(path), results, wording=None)
        return
    searches = list(results) if isinstance(results, Iterable) else [results]
    if library is None or not searches or not all(isinstance(e, SearchResult) for e in searches):
        raise InputError("write_report takes what analyse gave; or searches, with their library")
    settings = searches[0].settings
    stated = {"mode": settings.mode, "method": ", ".join(settings.methods)}
    write_search_report(one_path(path), searches, library, stated)


def write_tables(analysis: Analysis, path: FilePath, *, matrix: bool = False) -> None:
    """Write an analysis's table, as `-o` does. A workbook also has its checks, runs and settings.

    Args:
        analysis: What `analyse` or `open_analysis` gave.
        path: The file to write. Its name ends in .csv, .tsv or .xlsx.
        matrix: Write a table by samples as `--matrix` does, for MetaboAnalyst or R.
    """
    from tui.reports.analyses import write_matrix, write_sheet

    if not isinstance(analysis, Analysis):
        raise InputError(f"write_tables takes what analyse gave, not {analysis!r:.60}")
    (write_matrix if matrix else write_sheet)(analysis, one_path(path))


def write_sample_sheet(runs: Paths, path: FilePath, targets: Iterable[str] = ()) -> None:
    """Write a first sample sheet from what the runs' headers say, as `--write-samples` does.

    Args:
        runs: A folder of runs, or a list of runs.
        path: The file to write. Its name ends in .csv, .tsv or .xlsx.
        targets: The names of the targets, which get a column each for their known amounts.
    """
    from engine.io.former_file import keeping_former
    from engine.jobs.first_sheet import write_first_sheet

    def write() -> None:
        for each in write_first_sheet(all_paths(runs), sheet, list(targets)):
            warn(each)

    sheet = one_path(path)
    keeping_former(sheet, write)
