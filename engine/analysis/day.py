"""The stages that take an analysis's runs, ladders and standards from its sample sheet."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from engine.analysis.analysis import Analysis, Notes, Work
from engine.analysis.sample import state_of
from engine.analysis.sheet import read_sheet
from engine.declaring import Stage
from engine.errors import InputError
from engine.problems import Kind, Problem
from engine.runs.ladder import read_ladder
from engine.screening.targets import Target


def with_sheet(analysis: Analysis, notes: Notes) -> Analysis:
    """Runs that the sheet no longer lists go, and those that could not be read are tried again."""
    read = _reread(analysis, (), notes if analysis.job == "run" else None)
    assert read.sheet
    if analysis.job == "run" and any(each.factor != 1 for each in read.sheet.rows):
        cause = "its dilutions and sample amounts are for screening, and are not applied to areas"
        notes.add([Problem(analysis.settings.samples or "", cause, Kind.REMARK)], Stage.LADDER)
    # In screening a blank has results of its own to show.
    types = ("sample", "standard", "qc", *(("blank",) if analysis.job == "screen" else ()))
    files = [each.file for each in read.sheet.rows if each.type in types]
    if not files:
        raise InputError(f"{analysis.settings.samples}: it lists no sample")
    known = {each.file: each for each in analysis.samples}
    notes.found[:] = [each for each in notes.found if each[0] > Stage.READ or not each[1].refused]
    return replace(
        read,
        samples=tuple(known[each] for each in files if each in known),
        waiting=tuple(each for each in files if each not in known),
        blanks=(),
    )


def with_known_amounts(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    """Only with the list is it known which columns are the targets'."""
    if analysis.calibrated or not (analysis.settings.samples and analysis.listed):
        return analysis
    return _reread(analysis, analysis.listed, notes)


def _reread(analysis: Analysis, targets: Sequence[Target], notes: Notes | None) -> Analysis:
    path = analysis.settings.samples or ""
    if analysis.sheet and not state_of(path):  # what the analysis kept of it serves
        return analysis
    sheet, remarks = read_sheet(Path(path), analysis.settings, targets)
    if notes:
        notes.add(remarks, Stage.LADDER)
    return replace(analysis, sheet=sheet)


def with_ladders(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    """The first is also the one by which the whole table is indexed, unless a ladder is set."""
    settings, ladders = analysis.settings, dict(analysis.ladders)
    if ladders or not analysis.sheet:
        return analysis
    for file in dict.fromkeys(each.ladder for each in analysis.sheet.rows if each.ladder):
        try:
            ladders[file] = read_ladder(
                Path(file), settings.carbons, settings.column or None, settings
            )
        except InputError as error:
            cause = f"{error.cause}. Its samples have no ladder of their own"
            notes.add([Problem("", cause, hint=error.hint)])
        else:
            notes.add(replace(each, place=each.place or file) for each in ladders[file].notes)
    if bare := [
        x.name for x in analysis.sheet.rows if ladders and not (x.ladder or analysis.ladder)
    ]:
        cause = f"the sheet gives no ladder, so {next(iter(ladders))} is used"
        notes.add([Problem(", ".join(bare), cause, Kind.REMARK)])
    first = analysis.ladder or next(iter(ladders.values()), None)
    return replace(analysis, ladders=ladders, ladder=first)


def in_order(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    """That of the sheet, though some runs were read later than others."""
    places = {
        each.file: at for at, each in enumerate(analysis.sheet.rows if analysis.sheet else ())
    }
    samples = sorted(analysis.samples, key=lambda each: places.get(each.file, len(places)))
    return replace(analysis, samples=tuple(samples))
