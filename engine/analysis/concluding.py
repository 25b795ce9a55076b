"""The last stage: the blanks, the operator's decisions and the limits give the tables.

It is quick, and needs neither the runs nor the library, so it is done anew after every change.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from engine.analysis import cautions, correcting, refining
from engine.analysis.amounts import with_amounts
from engine.analysis.analysis import Aligned, Analysis, Notes
from engine.analysis.sample import Corrected, Sample
from engine.declaring import Stage
from engine.hints import Hint
from engine.library.store import Library
from engine.problems import Kind, Problem
from engine.runs.alignment.blanks import with_blanks
from engine.runs.manual.steps import Manual
from engine.runs.naming.doubts import doubts_about
from engine.runs.review.applying import Sources, decided_row, reviewed
from engine.runs.review.decision import Decision, Ruling
from engine.runs.review.placing import placed, unplaced
from engine.runs.run import NO_SEARCH


def concluded(
    analysis: Analysis, library: Library | None, tell: Callable[[Problem], None] = lambda _: None
) -> Analysis:
    notes = Notes(Stage.DECIDE, tell, [each for each in analysis.notes if each[0] < Stage.DECIDE])
    analysis = replace(analysis, tables=(), by_samples=None, graded=(), unplaced={})
    notes.add(cautions.idle_settings(analysis.settings, analysis.job))
    analysis = correcting.with_reviews(analysis, notes)
    notes.add(_not_measured(analysis))
    if analysis.job == "screen":
        return replace(_with_amounts(analysis, notes), notes=tuple(notes.found))
    sources = Sources(library, analysis.decided_records)
    if analysis.aligned:
        analysis = _by_samples(analysis, analysis.aligned, sources, notes)
    else:
        analysis = _run_by_run(analysis, sources, notes)
    return replace(analysis, decided_records=sources.used, notes=tuple(notes.found))


def _not_measured(analysis: Analysis) -> Iterator[Problem]:
    cause = (
        "the operator's corrections have changed since these results were worked out, and to "
        "follow them needs the runs and the same library"
    )
    if correcting.outdated_stage(analysis):
        yield Problem("", cause, Kind.REMARK)
    for each in analysis.samples:
        if correcting.is_outdated(analysis, each):
            yield Problem(each.file, cause, Kind.REMARK)


def _corrected(analysis: Analysis, sample: Sample, notes: Notes) -> tuple[Corrected, list[Ruling]]:
    """With the corrections that could not be applied."""
    if not (analysis.settings.review and (corrected := sample.corrected)):
        return Corrected(refusals={}), []
    left = list(correcting.unapplied(sample, analysis.corrections_of(sample), corrected.refusals))
    notes.add(problem for _, problem in left)
    return corrected, [correction for correction, _ in left]


def _run_by_run(analysis: Analysis, sources: Sources, notes: Notes) -> Analysis:
    settings, tables, left = analysis.settings, [], {}
    for sample in analysis.samples:
        if (table := sample.table) is None:
            continue
        if sample.selected_ions:
            notes.add([Problem(sample.file, NO_SEARCH, Kind.REMARK, Hint.SCREEN_RUN)])
        else:
            notes.add(cautions.peaks_at_the_ends(sample, settings.minutes))
        table = replace(table, findings=with_blanks(table, sample.in_blanks))
        corrected, refused = _corrected(analysis, sample, notes)
        manual = with_blanks(corrected.rows, corrected.in_blanks)
        decisions = analysis.decisions_of(sample)
        table, lost = reviewed(sources, table, manual, decisions, sample.fingerprint)
        notes.add(unplaced(sample.file, lost, sample.fingerprint))
        left[sample.file] = [*lost, *refused]
        notes.add(doubts_about(sample.file, table.within(settings.minutes, 0)))
        tables.append(table.within(settings.minutes, settings.least_area or 0))
        notes.add(cautions.time_outside(sample, settings.minutes))
        notes.add(cautions.scanned_outside(sample, settings))
        notes.add(cautions.short_blanks(analysis.blanks, sample.file, tables[-1]))
    return replace(analysis, tables=tuple(tables), unplaced=left)


def _by_samples(analysis: Analysis, aligned: Aligned, sources: Sources, notes: Notes) -> Analysis:
    settings, table = analysis.settings, aligned.table
    samples = [each for each in analysis.samples if each.file in table.files]
    findings = with_blanks([row.finding for row in table], aligned.in_blanks)
    by_row: list[dict[str, Decision]] = [{} for _ in table]
    left: dict[str, list[Ruling]] = {}
    for sample in samples:
        notes.add(cautions.time_outside(sample, settings.minutes))
        notes.add(cautions.scanned_outside(sample, settings))
        decisions = analysis.decisions_of(sample)
        found, lost = _placed_in_rows(aligned, sample, decisions)
        for at, decision in found.items():
            by_row[at][sample.file] = decision
        notes.add(unplaced(sample.file, lost, sample.fingerprint))
        applied = {step.made for each in _manual_cells(aligned, sample) for step in each.steps}
        refused = (each for each in analysis.corrections_of(sample) if each.made not in applied)
        left[sample.file] = [*lost, *refused]
    rows = []
    for row, finding, its in zip(table, findings, by_row, strict=True):
        decided, problems = decided_row(sources, replace(row, finding=finding), its)
        rows.append(decided)
        notes.add(problems)
    table = replace(table, rows=tuple(rows))
    in_time = [row.finding for row in table.within(settings.minutes, 0)]
    notes.add(doubts_about("the table by samples", in_time))
    table = refining.with_standard(
        analysis, refining.with_columns_of_the_sheet(analysis, table), notes
    )
    table = table.within(settings.minutes, settings.least_area or 0)
    table = refining.refined(analysis, table, notes)
    notes.add(cautions.short_runs(table, samples))
    notes.add(cautions.short_blanks(analysis.blanks, "the samples", [e.finding for e in table]))
    return replace(analysis, by_samples=table, unplaced=left)


def _placed_in_rows(
    aligned: Aligned, sample: Sample, decisions: list[Decision]
) -> tuple[dict[int, Decision], list[Decision]]:
    """By row; and those that have none, but for those on a peak that a correction has replaced."""
    if not decisions:
        return {}, []
    peaks = {}
    for at, (row, own) in enumerate(zip(aligned.table, aligned.peaks, strict=True)):
        if cell := row.cells[sample.file]:
            typical = row.finding.component
            peak = typical if typical.by_library else own.get(sample.file, typical)
            peaks[at] = replace(peak, minutes=cell.minutes, area=cell.area)
    found = placed(decisions, sample.fingerprint, peaks)
    replaced = [x.automatic_limits for x in _manual_cells(aligned, sample) if x.automatic_limits]
    lost = [
        each
        for each in decisions
        if each not in found.values() and not any(e.covers(each.peak.minutes) for e in replaced)
    ]
    return found, lost


def _manual_cells(aligned: Aligned, sample: Sample) -> list[Manual]:
    cells = (row.cells[sample.file] for row in aligned.table)
    return [each.manual for each in cells if each and each.manual]


def _with_amounts(analysis: Analysis, notes: Notes) -> Analysis:
    runs, left = [], {}
    for sample in (each for each in analysis.samples if each.graded):
        corrected, left[sample.file] = _corrected(analysis, sample, notes)
        runs.append(corrected.graded or sample.graded or ())
    return replace(with_amounts(analysis, runs, notes), unplaced=left)
