"""The stage from many runs' components to one table of compounds by samples."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from engine.analysis.analysis import Aligned, Analysis, Notes, Work
from engine.analysis.correcting import unapplied
from engine.analysis.naming import named, scanned_in
from engine.analysis.reading import lost_with_its_worker
from engine.analysis.sample import Sample
from engine.analysis.settings import Settings
from engine.declaring import Stage
from engine.errors import InputError
from engine.hints import Hint
from engine.problems import Problem
from engine.progress import Progress, part_of
from engine.runs.alignment.drift import Drift, between_ladders
from engine.runs.alignment.filling import filled_areas
from engine.runs.alignment.grouping import Group, consensus, grouped
from engine.runs.alignment.likeness import overlapped, width_of
from engine.runs.alignment.regrouping import groups_of
from engine.runs.alignment.table import Cell, SampleRow, SampleTable
from engine.runs.coverage import sees
from engine.runs.deconvolution.component import Component
from engine.runs.manual.rows import corrected_peaks
from engine.runs.naming.regrouping import regrouped
from engine.runs.naming.table import RunTable
from engine.runs.run import NO_SEARCH, Span
from engine.runs.workers import map_in_workers, workers_for
from engine.search.nameless import without_nameless


class _Gaps(NamedTuple):
    sample: Sample
    rows: list[int]
    wanted: list[Component]
    found: list[Component]


def with_alignment(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    of_ions = [each for each in analysis.samples if each.selected_ions]
    notes.add(Problem(each.file, NO_SEARCH, hint=Hint.SCREEN_RUN) for each in of_ions)
    samples = [each for each in analysis.samples if each not in of_ions]
    if analysis.aligned or not samples:
        return analysis
    with work.stages("Aligning runs") as progress:
        return replace(analysis, aligned=_aligned(analysis, work, notes, samples, progress))


def _aligned(
    analysis: Analysis, work: Work, notes: Notes, samples: list[Sample], progress: Progress
) -> Aligned:
    files = tuple(each.file for each in samples)
    # In an order of their own, so that the order in which they were given changes nothing.
    samples = sorted(samples, key=lambda each: (each.fingerprint, each.file))
    runs = []
    for number, sample in enumerate(samples):
        progress(0.4 * number / len(samples))
        with work.library.snapshot() as snapshot:  # as in the run's own table, so that areas agree
            seen = without_nameless(snapshot).within(scanned_in([sample], analysis.settings))
            found = regrouped(seen, sample.components or ())
        runs.append(_corrected(analysis, sample, [peak for peak, _ in found], notes))
    warps = [between_ladders(analysis.ladder, analysis.ladder_of(each.file)) for each in samples]
    groups, drifts = grouped([[*map(x.undone, run)] for x, run in zip(warps, runs, strict=True)])
    table, groups = _named(analysis, work, groups, part_of(progress, 0.4, 0.7))
    peaks = [each.component for each in table]
    cells: list[dict[str, Cell | None]] = [dict.fromkeys(files) for _ in groups]
    unseen: list[set[str]] = [set() for _ in groups]
    gaps = []
    for number, sample in enumerate(samples):
        in_this_run = partial(_in_its_run, drifts[number], warps[number])
        for row, group in zip(cells, groups, strict=True):
            if peak := group.get(number):
                row[sample.file] = _cell_of(in_this_run(peak))
        spans, rows, wanted = sample.chromatogram.seen, [], []
        for at in (at for at, group in enumerate(groups) if number not in group):
            if sees(spans, (expected := in_this_run(peaks[at])).minutes, width_of(expected)):
                rows.append(at)
                wanted.append(expected)
            else:
                unseen[at].add(sample.file)
        gaps.append(_Gaps(sample, rows, wanted, runs[number]))
    outcomes = zip(gaps, _filled(gaps, analysis.settings, work.jobs), strict=True)
    for number, (its, areas) in enumerate(outcomes, 1):
        progress(0.7 + 0.3 * number / len(samples))
        if isinstance(areas, InputError):
            notes.add([Problem.of("gaps are not filled", areas)])
            continue
        for at, expected, area in zip(its.rows, its.wanted, areas, strict=True):
            cells[at][its.sample.file] = Cell(area, expected.minutes, True) if area else None
    largest = [
        replace(each, component=replace(each.component, area=_greatest(row), manual=None))
        for each, row in zip(table, cells, strict=True)
    ]
    not_recorded = [tuple(file for file in files if file in each) for each in unseen]
    whole = tuple(map(SampleRow, largest, cells, not_recorded, overlapped(peaks), strict=True))
    return Aligned(
        SampleTable(files, whole, table.retention_used, table.retention_note, table.own_times),
        tuple({samples[number].file: peak for number, peak in each.items()} for each in groups),
        corrections=analysis.correction_stamps,
    )


def _corrected(
    analysis: Analysis, sample: Sample, peaks: list[Component], notes: Notes
) -> list[Component]:
    if not (corrections := analysis.corrections_of(sample)):
        return peaks
    run = sample.unchanged_run(analysis.settings)
    peaks, refusals = corrected_peaks(run, peaks, sample.fitting(corrections))
    notes.add(problem for _, problem in unapplied(sample, corrections, refusals))
    return peaks


def _in_its_run(drift: Drift, warp: Drift, peak: Component) -> Component:
    return warp.applied(drift.applied(peak))


def _cell_of(peak: Component) -> Cell:
    limits = Span(peak.start, peak.end)
    return Cell(peak.area, peak.minutes, False, peak.is_cut_off, peak.manual, limits)


def _typical(group: Group) -> Component:
    """If one run's peak is the operator's, naming must leave the whole row as it is."""
    manual = next((each.manual for each in group.values() if each.manual), None)
    return replace(consensus(group), manual=manual)


def _named(
    analysis: Analysis, work: Work, groups: list[Group], progress: Progress
) -> tuple[RunTable, list[Group]]:
    """The compounds are named together, as if one run held them all. Each comes with its peaks.

    Naming joins and parts peaks once more, since pooled spectra show what one run's may not.
    """
    pairs = sorted(((_typical(each), each) for each in groups), key=lambda each: each[0].minutes)
    typical = [peak for peak, _ in pairs]
    table = named(analysis, work, "samples", typical, progress)
    peaks = [each.component for each in table]
    return table, groups_of(peaks, typical, [group for _, group in pairs])


def _greatest(cells: dict[str, Cell | None]) -> float:
    return max((each.area for each in cells.values() if each), default=0)


def _filled(
    gaps: list[_Gaps], settings: Settings, jobs: int | None
) -> Iterator[list[float | None] | InputError]:
    one = partial(_measured, reading=settings.up_to(Stage.READ))
    jobs = workers_for(len(gaps), jobs)
    # A few runs are measured sooner than workers start.
    if jobs <= 1 or len(gaps) < 10:
        return map(one, gaps)
    return map_in_workers(one, gaps, jobs, lambda each: lost_with_its_worker(each.sample))


def _measured(gaps: _Gaps, reading: Settings) -> list[float | None] | InputError:
    if not gaps.wanted:
        return []
    try:
        return filled_areas(gaps.sample.unchanged_run(reading), gaps.wanted, gaps.found)
    except InputError as error:
        return error
