"""The stages from a list of targets to their grades and amounts in each run."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from engine.analysis.analysis import Analysis, Notes, Work
from engine.analysis.reading import Given, each_run, worked_on
from engine.analysis.sample import Sample
from engine.analysis.settings import Settings
from engine.analysis.sheet import SampleSheet, read_sheet
from engine.declaring import Stage
from engine.errors import InputError, quoted
from engine.problems import Kind, Problem
from engine.progress import Progress
from engine.runs.ladder import Ladder
from engine.runs.readers.reading import read_run
from engine.runs.review.decision import Fingerprint, stamps_of
from engine.runs.review.keeping import corrections_in
from engine.runs.run import Run
from engine.screening.amounts import areas_of
from engine.screening.calibrating import usable_areas, with_curves
from engine.screening.curves import CalibrationCurve
from engine.screening.look_alikes import with_look_alikes
from engine.screening.selected_ions import screen_run
from engine.screening.target_list import read_targets, targets_of_dicts
from engine.screening.targets import Target


def with_list(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    settings, given = analysis.settings, analysis.settings.targets
    if analysis.listed is not None or given is None:
        return analysis
    listed, problems = [each for each in given if isinstance(each, Target)], list[Problem]()
    with work.library.snapshot() as snapshot:
        if isinstance(given, str):
            listed, problems = read_targets(Path(given), snapshot, analysis.ladder, settings)
        elif rows := [each for each in given if not isinstance(each, Target)]:
            listed, problems = targets_of_dicts(rows, snapshot, analysis.ladder, settings)
    notes.add(problems)
    counts = Counter(each.name.casefold() for each in listed)
    if twice := [each.name for each in listed if counts[each.name.casefold()] > 1]:
        raise InputError(f"the list has two targets called {quoted(twice[0])}")
    if not listed:
        name = given if isinstance(given, str) else "the list"
        raise InputError(f"{name}: it has no target that can be screened")
    return replace(analysis, listed=tuple(listed))


def with_targets(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    """They get their curves, and their look-alikes."""
    if analysis.calibrated or not (targets := analysis.listed):
        return analysis
    settings, sheet = analysis.settings, analysis.sheet
    if settings.calibration:
        if sheet and sheet.of_type("standard"):
            cause = "the curves are from this table, and not from the sample sheet's standards"
            notes.add([Problem(settings.calibration, cause, Kind.REMARK)])
        sheet, remarks = read_sheet(
            Path(settings.calibration), settings, targets, of_standards=True
        )
        notes.add(remarks)
    if sheet and (settings.calibration or sheet.of_type("standard")):
        with work.stages("Calibrating") as progress:
            targets, standards = _calibrated(analysis, targets, sheet, notes, progress)
        analysis = replace(analysis, standards=standards)
    with work.library.snapshot() as snapshot:
        found = with_look_alikes(snapshot, targets, analysis.ladder, analysis.column)
    return replace(analysis, calibrated=tuple(found))


def _calibrated(
    analysis: Analysis,
    listed: Sequence[Target],
    sheet: SampleSheet,
    notes: Notes,
    progress: Progress,
) -> tuple[tuple[Target, ...], dict[str, tuple[str, ...]]]:
    """With when each standard's corrections were made."""
    settings, levels = analysis.settings, sheet.of_type("standard")
    automatic, corrected, stamps, checksums = [], [], {}, {}
    for number, level in enumerate(levels):
        progress(number / len(levels))
        ladder = analysis.ladder_of(level.file)
        try:
            run = read_run(level.file, settings)
            results = screen_run(run, listed, settings, ladder)
        except InputError as error:
            if settings.calibration:
                raise Problem.of(level.place, error).as_error() from None
            notes.add(
                [Problem(level.place, f"{level.name} is unread, and so in no curve", Kind.REMARK)]
            )
            continue
        sure, doubts = usable_areas(areas_of(results, listed, settings), results, level)
        automatic.append((level, sure))
        made = corrections_in(level.file) or []
        stamps[str(Path(level.file).absolute())] = stamps_of(made)
        if own := [each for each in made if each.run.agrees_with(Fingerprint.of(run))]:
            results = screen_run(run, listed, settings, ladder, corrections=own)
            sure, doubts = usable_areas(areas_of(results, listed, settings), results, level)
        notes.add([*run.notes, *doubts])
        corrected.append((level, sure))
        checksums[Path(level.file).name] = run.header.checksum
    table = Path(settings.calibration or settings.samples or "").name
    fit = partial(
        CalibrationCurve,
        weighting=settings.weighting,
        through_origin=settings.through_origin,
        is_quadratic=settings.quadratic,
        checksums=checksums,
        fitted=f"{date.today()}, from {table}",
    )
    fitted, faults = with_curves(listed, corrected, sheet.units, fit)
    notes.add(faults)
    if corrected != automatic:
        before = with_curves(listed, automatic, sheet.units, fit)[0]
        fitted = list(map(_beside, fitted, before, strict=True))
    return tuple(fitted), stamps


def _beside(target: Target, automatic: Target) -> Target:
    """Its curve remembers the points that it would have had without corrections."""
    if not (target.curve and automatic.curve) or target.curve == automatic.curve:
        return target
    return replace(target, curve=replace(target.curve, automatic=automatic.curve.points))


def _graded(
    sample: Sample,
    run: Run,
    progress: Progress,
    targets: Sequence[Target],
    settings: Settings,
    ladder: Ladder | None,
    own_ladders: dict[str, Ladder | None],
) -> Sample:
    ladder = own_ladders.get(sample.file, ladder)
    return replace(sample, graded=tuple(screen_run(run, targets, settings, ladder, progress)))


def with_grades(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    """A blank that cannot be read stops the work, since the flags would be wrong without it."""
    settings, given = analysis.settings, (*analysis.samples, *analysis.waiting)
    if not given:
        return analysis
    if not analysis.calibrated:
        raise InputError("there is no target list to screen with")
    criteria = replace(settings.up_to(Stage.MEASURE), targets=None)
    task = partial(
        _graded,
        targets=analysis.calibrated,
        settings=criteria,
        ladder=analysis.ladder,
        own_ladders=analysis.own_ladders,
    )

    def graded(runs: Sequence[Given], all_or_none: bool) -> tuple[Sample, ...]:
        is_done = lambda each: each.graded is not None  # noqa: E731
        return worked_on(
            runs, task, is_done, settings, work, notes, "Screening", all_or_none=all_or_none
        )

    blanks = graded(analysis.blanks or each_run(settings.blanks, notes), all_or_none=True)
    return replace(analysis, blanks=blanks, samples=graded(given, all_or_none=False), waiting=())
