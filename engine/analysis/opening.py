"""Opening a saved analysis or a settings file, and saying what has changed since."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from engine.analysis.analysis import Analysis, Work
from engine.analysis.concluding import concluded
from engine.analysis.inputs import FILE_SETTINGS, for_reading_again
from engine.analysis.sample import Sample, state_of
from engine.analysis.settings import Settings
from engine.analysis.settings_file import read_toml
from engine.analysis.stages import with_decisions
from engine.declaring import Stage
from engine.errors import InputError, counted
from engine.io.archives import faults_named, open_rewindable
from engine.io.read_options import ReadOptions
from engine.io.text_file import TextFile
from engine.library.store import Library
from engine.problems import Kind, Problem

Tell = Callable[[Problem], None]
_AS_SAVED = "the results are as they were saved"


def open_analysis(path: Path, library: Library | None, tell: Tell) -> Analysis:
    """With the decisions that have been made on its runs since."""
    from engine.analysis.file import read_analysis

    analysis = read_analysis(path)
    changes = [*_changes(analysis, library)]
    notes = (*analysis.notes, *((Stage.NAME, Problem(str(path), e, Kind.REMARK)) for e in changes))
    analysis = replace(analysis, notes=notes)
    for problem in analysis.problems:
        tell(problem)
    then = analysis.library
    if library is not None and then and library.stamp().has_same_records(then):
        with suppress(InputError):  # new corrections, whose runs have gone; the last stage says so
            return with_decisions(analysis, Work(library, tell))
    return concluded(analysis, library, tell)


def _changes(analysis: Analysis, library: Library | None) -> Iterator[str]:
    if (then := analysis.library) and library is None:
        yield f"its library, {then}, is not open; {_AS_SAVED}"
    elif then and library is not None and not (now := library.stamp()).has_same_records(then):
        if now.path == then.path:
            yield f"the library has changed since it gave the names; {_AS_SAVED}"
        else:
            yield f"its names are from {then}, but {now} is open; {_AS_SAVED}"
    runs = [each for each in (*analysis.samples, *analysis.blanks) if each.path]
    if gone := [each.file for each in runs if not state_of(each.path)]:
        others = f" and {counted(len(gone) - 5, 'other')}" if gone[5:] else ""
        yield f"{', '.join(gone[:5])}{others} can no longer be found; {_AS_SAVED}"
    for each in runs:
        if each.file not in gone and _has_changed(each, analysis.settings):
            yield f"the run {each.file} has changed since it was analysed; {_AS_SAVED}"


def _has_changed(sample: Sample, settings: Settings) -> bool:
    """A copy has new times, so only its data can tell."""
    try:
        return state_of(sample.path) != sample.file_state and not sample.unchanged_run(settings)
    except InputError:
        return True


def read_settings(path: Path, tell: Tell) -> Settings:
    """From a settings file, or from an analysis, whose own ladder and targets serve if need be."""
    with faults_named(path), open_rewindable(path) as stream:
        is_packed = stream.read(2) == b"PK"
        stream.seek(0)
        settings = (
            None
            if is_packed
            else read_toml(TextFile(str(path), stream, ReadOptions()), path.parent)
        )
    if not settings:
        from engine.analysis.file import read_analysis

        analysis = read_analysis(path)
        settings = for_reading_again(analysis, analysis.settings, FILE_SETTINGS, tell)
    if settings.scans:
        cause = "its settings choose scans by number, which suits only the run they were chosen in"
        tell(Problem(str(path), cause, Kind.REMARK))
    return settings
