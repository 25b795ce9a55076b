"""Working an analysis out. Each stage fills in what is missing, so a change redoes only its own."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from engine.analysis import aligning, correcting, day, naming, screening
from engine.analysis.analysis import Analysis, Notes, RunSource, Work
from engine.analysis.cautions import unknown_column
from engine.analysis.concluding import concluded
from engine.analysis.inputs import FILE_SETTINGS, digests_of, for_reading_again
from engine.analysis.reading import each_run
from engine.analysis.sample import Sample
from engine.analysis.settings import SETTINGS, Settings
from engine.declaring import Stage
from engine.errors import InputError
from engine.problems import Kind, Problem
from engine.runs.ladder import Ladder, read_ladder
from engine.runs.run import Run

Step = Callable[[Analysis, Work, Notes], Analysis]


def worked_out(
    before: Analysis,
    work: Work,
    settings: Settings | None = None,
    runs: Iterable[RunSource] = (),
    redo: Stage = Stage.DECIDE,
) -> Analysis:
    """With other settings, or more runs. `redo` is for when a setting's file may have changed.

    If only the last stage is touched, the names stay, though the library may have changed.
    """
    settings, more = settings or before.settings, list(runs)
    if more and settings.samples and not before.sheet:
        cause = "this sample sheet is not used, since runs were given"
        work.tell(Problem(settings.samples, cause, Kind.REMARK))
        settings = replace(settings, samples=None)
    first = min(redo, before.settings.first_difference(settings))
    analysis = replace(before, settings=settings)
    if before.job == "run" and settings.targets != before.settings.targets and before.samples:
        raise InputError("an analysis of all the peaks cannot become a screening; give its runs")
    if first is Stage.DECIDE and before.library and not more:
        return with_decisions(analysis, work)
    stamp = work.library.stamp()
    if not (before.library and stamp.has_same_records(before.library)):
        first = min(first, Stage.NAME)
    # A sheet's amounts go with the list, and so it is read again with that.
    if settings.samples and first <= Stage.NAME:
        first = min(first, Stage.LADDER)
    if settings.samples != before.settings.samples:
        analysis = replace(analysis, sheet=None)
    if settings.blanks != before.settings.blanks:
        analysis = replace(analysis, blanks=())
    analysis = _forgetting(replace(analysis, library=stamp), first)
    found = list(analysis.notes)
    anew = [name for name in FILE_SETTINGS if SETTINGS[name].stage >= first or not before.library]
    unasked = [name for name in anew if SETTINGS[name].stage < redo]
    notes = Notes(Stage.NAME, work.tell, found)
    settings = for_reading_again(before, settings, unasked, lambda each: notes.add([each]))
    digests = before.digests | digests_of(settings, anew)
    analysis = replace(analysis, settings=settings, digests=digests)
    if settings.samples and first <= Stage.LADDER:
        analysis = day.with_sheet(analysis, notes)
    analysis = _with_runs(analysis, more, Notes(Stage.READ, work.tell, found))
    for stage, step in _steps(analysis):
        analysis = step(analysis, work, Notes(stage, work.tell, found))
    return concluded(replace(analysis, notes=tuple(found)), work.library, work.tell)


def with_decisions(analysis: Analysis, work: Work) -> Analysis:
    """With the decisions and corrections that its runs now have. Only what they touch is redone."""
    analysis = correcting.with_reviews(analysis)
    if stage := correcting.outdated_stage(analysis):
        return worked_out(analysis, work, redo=stage)
    analysis = correcting.with_corrections(analysis, work, Notes(Stage.DECIDE, work.tell, []))
    return concluded(analysis, work.library, work.tell)


def _steps(analysis: Analysis) -> list[tuple[Stage, Step]]:
    """What is quick to refuse comes before the long work."""
    if analysis.job == "screen":
        return [
            (Stage.LADDER, _with_ladder),
            (Stage.LADDER, day.with_ladders),
            (Stage.NAME, screening.with_list),
            (Stage.NAME, day.with_known_amounts),
            (Stage.MEASURE, screening.with_targets),
            (Stage.MEASURE, screening.with_grades),
            (Stage.MEASURE, day.in_order),
            (Stage.DECIDE, _with_reviews),
            (Stage.DECIDE, correcting.with_corrections),
        ]
    return [
        (Stage.LADDER, _with_ladder),
        (Stage.LADDER, day.with_ladders),
        (Stage.BLANK, naming.with_resolved_blanks),
        (Stage.RESOLVE, naming.with_components),
        (Stage.RESOLVE, day.in_order),
        (Stage.DECIDE, _with_reviews),
        (
            Stage.NAME,
            aligning.with_alignment if analysis.settings.by_samples else naming.with_names,
        ),
        (Stage.BLANK, naming.with_areas_in_blanks),
        (Stage.DECIDE, correcting.with_corrections),
    ]


def _with_reviews(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    analysis = correcting.with_reviews(analysis)
    if analysis.aligned and analysis.aligned.corrections != analysis.correction_stamps:
        return replace(analysis, aligned=None)
    return analysis


def _forgetting(analysis: Analysis, first: Stage) -> Analysis:
    """A run that could not be read is not tried again, and so stays reported."""
    aligned = analysis.aligned if first > Stage.NAME else None
    return replace(
        analysis,
        samples=tuple(each.forgetting(first) for each in analysis.samples),
        blanks=tuple(each.forgetting(first) for each in analysis.blanks),
        ladder=analysis.ladder if first > Stage.LADDER else None,
        ladders=analysis.ladders if first > Stage.LADDER else {},
        listed=analysis.listed if first > Stage.NAME else None,
        calibrated=analysis.calibrated if first > Stage.MEASURE else (),
        standards=analysis.standards if first > Stage.MEASURE else {},
        aligned=replace(aligned, in_blanks=None) if aligned and first <= Stage.BLANK else aligned,
        notes=tuple(
            (stage, problem)
            for stage, problem in analysis.notes
            if stage < first or (stage is Stage.READ and problem.refused)
        ),
    )


def _with_runs(analysis: Analysis, sources: list[RunSource], notes: Notes) -> Analysis:
    """A table by samples gives a run one column, under however many names it is given."""
    waiting = list(analysis.waiting)
    known = {_identity(each): each.file for each in analysis.samples}
    for run in each_run(sources, notes):
        name, identity = run.name if isinstance(run, Run) else run, _identity(run)
        if identity in known and analysis.settings.by_samples:
            other = f", also as {known[identity]}," if known[identity] != name else ","
            cause = f"it was given twice{other} and has one column"
            notes.add([Problem(name, cause, Kind.REMARK)])
        else:
            known[identity] = name
            waiting.append(run)
    return replace(analysis, waiting=tuple(waiting), aligned=None if waiting else analysis.aligned)


def _identity(run: Sample | RunSource) -> object:
    name = (run.path or run.file) if isinstance(run, Sample) else getattr(run, "name", str(run))
    path = Path(os.path.realpath(name))
    path = path.parent if path.name.lower() == "data.ms" else path
    try:
        status = path.stat()
    except OSError:  # it lies in an archive, or is simulated
        return path
    return (status.st_dev, status.st_ino) if status.st_ino else path


def _with_ladder(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    settings, given = analysis.settings, analysis.settings.ladder
    if isinstance(given, Ladder):  # whoever read it has been told of its notes
        analysis = replace(analysis, ladder=replace(given, column=settings.column or given.column))
        replace(notes, tell=lambda _: None).add(given.notes)
    elif given and not analysis.ladder:
        ladder = read_ladder(Path(given), settings.carbons, settings.column or None, settings)
        analysis = replace(analysis, ladder=ladder)
        notes.add(ladder.notes)
    notes.add(unknown_column(analysis.column))
    return analysis
