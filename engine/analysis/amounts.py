"""The last stage of a screening: amounts, flags, concentrations and checks."""

from collections.abc import Sequence
from dataclasses import replace

from engine.analysis import cautions
from engine.analysis.analysis import Analysis, Notes
from engine.errors import InputError
from engine.problems import Kind, Problem
from engine.runs.injection import Injection
from engine.screening.amounts import (
    Areas,
    areas_of,
    blank_areas,
    usual_areas,
    with_doubts_of_blanks,
    with_flags,
)
from engine.screening.calibrating import share_added
from engine.screening.checks import checked
from engine.screening.grading import GradedTarget
from engine.screening.manual_amounts import (
    beside_automatic,
    leaving_out,
    read_from_curves,
    with_automatic_curves,
)
from engine.screening.targets import Target, internal_standards

Runs = Sequence[Sequence[GradedTarget]]


def with_amounts(analysis: Analysis, corrected: Runs, notes: Notes) -> Analysis:
    """`corrected` are the results of the runs that have any, after the operator's corrections."""
    automatic = with_automatic_curves(analysis.calibrated)
    targets = list(analysis.calibrated) if analysis.settings.review else automatic
    for text in analysis.settings.leave_out:
        try:
            targets = leaving_out(targets, text)
        except InputError as error:
            notes.add([Problem(f"{text} is not left out", error.cause, Kind.REMARK)])
    graded = _flagged(analysis, corrected, targets, notes)
    unsaid = replace(notes, tell=lambda _: None, found=[])
    before = _flagged(analysis, [x.graded for x in analysis.samples if x.graded], automatic, unsaid)
    graded = list(map(beside_automatic, graded, before, strict=True))
    sequence, checks = checked(_with_unread(analysis, graded, targets), analysis.settings.qc_limits)
    return replace(
        analysis,
        targets=tuple(targets),
        graded=tuple(each for each in sequence if not each[0].is_unread),
        sequence=tuple(sequence),
        checks=tuple(checks),
    )


def _with_unread(analysis: Analysis, graded: Runs, targets: Sequence[Target]) -> Runs:
    unread = [
        [
            GradedTarget(x.file, each, each.minutes or 0, judged=False, injection=x, is_unread=True)
            for each in targets
        ]
        for x in analysis.unread
        if targets
    ]
    if not unread:
        return graded
    places = {each.file: at for at, each in enumerate(analysis.injections)}
    return sorted([*graded, *unread], key=lambda each: places[each[0].file])


def _flagged(
    analysis: Analysis, runs: Runs, targets: Sequence[Target], notes: Notes
) -> list[list[GradedTarget]]:
    """An internal standard without a usual area is compared with its median in these runs."""
    settings, by_file = analysis.settings, {each.file: each for each in analysis.injections}
    rows = [by_file[each[0].file] for each in runs]
    blanks = [*(each.graded for each in analysis.blanks if each.graded)]
    blanks += (tuple(run) for run, row in zip(runs, rows, strict=True) if row.type == "blank")
    in_blanks = [blank_areas(each, targets, settings) for each in blanks]
    added = [_shares_added(row, targets) for row in rows]
    batch = [
        {name: area / its.get(name, 1) for name, area in areas_of(run, targets, settings).items()}
        for run, its in zip(runs, added, strict=True)
    ]
    usual, graded = usual_areas(targets, batch), []
    for blank in blanks:
        notes.add(cautions.not_recorded(blank, "this blank says nothing of"))
    for run, row, its, areas in zip(runs, rows, added, batch, strict=True):
        read = [_as_injected(each, row, its) for each in read_from_curves(run, targets)]
        is_compared = row.type in ("sample", "qc")
        results = with_flags(
            read, areas, usual, in_blanks if is_compared else [], settings.subtract_blank
        )
        graded.append(with_doubts_of_blanks(results, blanks if is_compared else []))
        notes.add(cautions.not_recorded(results, "this run can neither show nor rule out"))
        notes.add(cautions.flags_of_the_run(results, () if row.type == "blank" else usual))
    return graded


def _shares_added(row: Injection, targets: Sequence[Target]) -> Areas:
    used = internal_standards(targets)
    return {x.name.casefold(): share_added(x, row) for x in targets if x.name.casefold() in used}


def _as_injected(graded: GradedTarget, row: Injection, added: Areas) -> GradedTarget:
    share = added.get((graded.target.internal_standard or "").casefold(), 1)
    if share == 1 or graded.response is None:
        return replace(graded, injection=row)
    response = graded.response * share
    return replace(
        graded, injection=row, response=response, amount=graded.target.amount_at(response)
    )
