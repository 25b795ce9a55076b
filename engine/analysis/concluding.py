"""The last stage: the blanks, the operator's decisions and the limits give the tables.

It is quick, and needs neither the runs nor the library, so it is done anew after every change.
"""

from collections.abc import Callable
from dataclasses import replace

from engine.analysis import cautions
from engine.analysis.analysis import Aligned, Analysis, Notes
from engine.analysis.sample import Sample
from engine.declaring import Stage
from engine.errors import counted
from engine.hints import Hint
from engine.library.store import Library
from engine.problems import Kind, Problem
from engine.runs.alignment.blanks import with_blanks
from engine.runs.naming.doubts import doubts_about
from engine.runs.review.applying import Sources, decided_row, reviewed
from engine.runs.review.decision import Decision
from engine.runs.review.placing import placed, unplaced
from engine.runs.run import NO_SEARCH
from engine.screening.amounts import (
    areas_of,
    blank_areas,
    usual_areas,
    with_doubts_of_blanks,
    with_flags,
)


def concluded(
    analysis: Analysis, library: Library | None, tell: Callable[[Problem], None] = lambda _: None
) -> Analysis:
    notes = Notes(Stage.DECIDE, tell, [each for each in analysis.notes if each[0] < Stage.DECIDE])
    analysis = replace(analysis, tables=(), by_samples=None, graded=(), unplaced={})
    notes.add(cautions.idle_settings(analysis.settings, analysis.job))
    if analysis.job == "screen":
        return replace(_with_flags(analysis, notes), notes=tuple(notes.found))
    if analysis.settings.review:
        analysis = replace(analysis, samples=tuple(_reread(e, notes) for e in analysis.samples))
    sources = Sources(library, analysis.decided_records)
    if analysis.aligned:
        analysis = _by_samples(analysis, analysis.aligned, sources, notes)
    else:
        analysis = _run_by_run(analysis, sources, notes)
    return replace(analysis, decided_records=sources.used, notes=tuple(notes.found))


def _reread(sample: Sample, notes: Notes) -> Sample:
    review = sample.review()
    notes.add(review.load())
    if review.places and (apart := set(review.decisions) ^ set(review.seen)):
        cause = (
            f"{counted(len(apart), 'decision')} differ between this analysis and the run's own "
            "review file, since the run was away when they were made; the analysis's are applied"
        )
        notes.add([Problem(sample.file, cause, Kind.REMARK)])
    return sample.with_review(review)


def _decisions(analysis: Analysis, sample: Sample) -> tuple[Decision, ...]:
    return sample.decisions if analysis.settings.review else ()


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
        decisions = _decisions(analysis, sample)
        table, left[sample.file] = reviewed(sources, table, decisions, sample.fingerprint)
        notes.add(unplaced(sample.file, left[sample.file], sample.fingerprint))
        notes.add(doubts_about(sample.file, table.within(settings.minutes, 0)))
        tables.append(table.within(settings.minutes, settings.least_area or 0))
        notes.add(cautions.time_outside(sample, settings.minutes))
        notes.add(cautions.short_blanks(analysis.blanks, sample.file, tables[-1]))
    return replace(analysis, tables=tuple(tables), unplaced=left)


def _by_samples(analysis: Analysis, aligned: Aligned, sources: Sources, notes: Notes) -> Analysis:
    settings, table = analysis.settings, aligned.table
    samples = [each for each in analysis.samples if each.file in table.files]
    findings = with_blanks([row.finding for row in table], aligned.in_blanks)
    by_row: list[dict[str, Decision]] = [{} for _ in table]
    for sample in samples:
        notes.add(cautions.time_outside(sample, settings.minutes))
        if not (decisions := _decisions(analysis, sample)):
            continue
        peaks = {}
        for at, (row, own) in enumerate(zip(table, aligned.peaks, strict=True)):
            if cell := row.cells[sample.file]:
                typical = row.finding.component
                peak = typical if typical.by_library else own.get(sample.file, typical)
                peaks[at] = replace(peak, minutes=cell.minutes, area=cell.area)
        found = placed(decisions, sample.fingerprint, peaks)
        for at, decision in found.items():
            by_row[at][sample.file] = decision
        left = [each for each in decisions if each not in found.values()]
        notes.add(unplaced(sample.file, left, sample.fingerprint))
    rows = []
    for row, finding, its in zip(table, findings, by_row, strict=True):
        decided, problems = decided_row(sources, replace(row, finding=finding), its)
        rows.append(decided)
        notes.add(problems)
    table = replace(table, rows=tuple(rows))
    in_time = [row.finding for row in table.within(settings.minutes, 0)]
    notes.add(doubts_about("the table by samples", in_time))
    table = table.within(settings.minutes, settings.least_area or 0)
    notes.add(cautions.short_runs(table, samples))
    notes.add(cautions.short_blanks(analysis.blanks, "the samples", [e.finding for e in table]))
    return replace(analysis, by_samples=table)


def _with_flags(analysis: Analysis, notes: Notes) -> Analysis:
    """An internal standard without a usual area is compared with its median in these runs."""
    settings, targets = analysis.settings, analysis.targets
    blanks = [each.graded for each in analysis.blanks if each.graded]
    runs = [each.graded for each in analysis.samples if each.graded]
    in_blanks = [blank_areas(each, targets, settings) for each in blanks]
    batch = [areas_of(each, targets, settings) for each in runs]
    usual, graded = usual_areas(targets, batch), []
    for blank in blanks:
        notes.add(cautions.not_recorded(blank, "this blank says nothing of"))
    for run, areas in zip(runs, batch, strict=True):
        results = with_flags(run, areas, usual, in_blanks, settings.subtract_blank)
        graded.append(with_doubts_of_blanks(results, blanks))
        notes.add(cautions.not_recorded(results, "this run can neither show nor rule out"))
        notes.add(cautions.flags_of_the_run(results, usual))
    return replace(analysis, graded=tuple(graded))
