"""From many runs to one table of compounds by samples."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from engine.errors import InputError
from engine.hints import Hint
from engine.io.read_options import ReadOptions
from engine.jobs.analysing import RunSettings, components_of, named, read_blanks
from engine.jobs.cautions import short_blanks, short_runs, time_outside, unknown_column
from engine.jobs.each_run import RunSource, worked_runs
from engine.library.store import Library
from engine.problems import Kind, Problem
from engine.progress import Progress, no_progress, part_of
from engine.runs.alignment.blanks import with_blanks
from engine.runs.alignment.grouping import Group, consensus, grouped, united
from engine.runs.alignment.likeness import overlapped
from engine.runs.alignment.measuring import measured_areas
from engine.runs.alignment.regrouping import groups_of
from engine.runs.alignment.table import Cell, SampleRow, SampleTable
from engine.runs.deconvolution.component import Component
from engine.runs.naming.doubts import doubts_about
from engine.runs.naming.regrouping import regrouped
from engine.runs.naming.table import RunTable
from engine.runs.readers.reading import read_run
from engine.runs.review.applying import decided_row
from engine.runs.review.decision import Decision
from engine.runs.review.keeping import Review
from engine.runs.review.placing import placed, unplaced
from engine.runs.run import Run, Span
from engine.runs.workers import map_in_workers, workers_for


class _Gaps(NamedTuple):
    source: Run | str
    rows: list[int]
    wanted: list[Component]
    found: list[Component]


def compare_runs(
    library: Library,
    sources: Sequence[RunSource],
    settings: RunSettings,
    reading: ReadOptions | None = None,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Iterator[SampleTable | Problem]:
    """The problems, then the table. Each run is read twice, so that only its peaks are kept."""
    blanks, problems = read_blanks(settings, reading)
    yield from problems
    yield from unknown_column(settings.column_name)
    work = partial(components_of, settings=replace(settings, blanks=()))
    reviews = []
    spans: dict[str, Span] = {}
    runs: dict[str, list[Component]] = {}
    for item in worked_runs(sources, work, reading, jobs, part_of(progress, 0, 0.7)):
        if isinstance(item, Problem):
            yield item
        elif item[0] in runs:
            yield Problem(item[0], "it was given twice, and has one column", Kind.REMARK)
        else:
            file, (components, fingerprint, span) = item
            spans[file] = span
            yield from time_outside(file, span, settings.minutes)
            with library.snapshot() as snapshot:  # as in the run's own table, so that areas agree
                runs[file] = [peak for peak, _ in regrouped(snapshot, components)]
            reviews.append(Review(file, fingerprint))
    if not runs:
        return
    groups, drifts = grouped(list(runs.values()))
    named, groups = _named(library, groups, settings, part_of(progress, 0.7, 0.85))
    yield from doubts_about("the table by samples", named.within(settings.minutes, 0))
    peaks = [each.component for each in named]
    cells: list[dict[str, Cell | None]] = [dict.fromkeys(runs) for _ in groups]
    in_memory = {each.name: each for each in sources if isinstance(each, Run)}
    not_recorded: list[tuple[str, ...]] = [() for _ in groups]
    gaps = []
    for number, (file, drift) in enumerate(zip(runs, drifts, strict=True)):
        for row, group in zip(cells, groups, strict=True):
            if peak := group.get(number):
                row[file] = Cell(peak.area, drift.applied(peak).minutes)
        rows = [at for at, group in enumerate(groups) if number not in group]
        wanted = [drift.applied(peaks[at]) for at in rows]
        for at, expected in zip(rows, wanted, strict=True):
            if not spans[file].covers(expected.minutes):
                not_recorded[at] += (file,)
        gaps.append(_Gaps(in_memory.get(file, file), rows, wanted, runs[file]))
    outcomes = zip(runs, gaps, _filled(gaps, reading, jobs), strict=True)
    for number, (file, its, areas) in enumerate(outcomes, 1):
        progress(0.85 + 0.15 * number / len(runs))
        if isinstance(areas, InputError):
            yield Problem.of("", areas)
            continue
        for at, expected, area in zip(its.rows, its.wanted, areas, strict=True):
            cells[at][file] = Cell(area, expected.minutes, is_filled=True) if area else None
    largest = [
        replace(each, component=replace(each.component, area=_greatest(row)))
        for each, row in zip(named, cells, strict=True)
    ]
    whole = tuple(
        map(SampleRow, with_blanks(largest, blanks), cells, not_recorded, overlapped(peaks))
    )
    if settings.review:
        whole, problems = _reviewed(library, whole, groups, reviews)
        yield from problems
    table = SampleTable(tuple(runs), whole, named.retention_used, named.retention_note)
    table = table.within(settings.minutes, settings.least_area)
    yield from short_runs(table, spans)
    yield from short_blanks(blanks, "the samples", [row.finding for row in table])
    yield table


def _named(
    library: Library, groups: list[Group], settings: RunSettings, progress: Progress
) -> tuple[RunTable, list[Group]]:
    """The compounds are named together, as if one run held them all. Each comes with its peaks.

    Naming joins and parts peaks once more, since pooled spectra show what one run's may not.
    """

    def name(pairs: list[tuple[Component, Group]], told: Progress) -> tuple[RunTable, list[Group]]:
        pairs.sort(key=lambda each: each[0].minutes)
        typical = [peak for peak, _ in pairs]
        table = named(library, "samples", typical, settings, told)
        peaks = [each.component for each in table]
        return table, groups_of(peaks, typical, [group for _, group in pairs])

    table, groups = name([(consensus(each), each) for each in groups], part_of(progress, 0, 0.5))
    # What the library parted from a mixed peak in some runs may have been found alone in others.
    peaks = [each.component for each in table]
    fewer = [pair for pair in zip(peaks, united(groups, peaks), strict=True) if pair[1]]
    return name(fewer, part_of(progress, 0.5, 1)) if len(fewer) < len(groups) else (table, groups)


def _reviewed(
    library: Library, rows: Sequence[SampleRow], groups: list[Group], reviews: list[Review]
) -> tuple[tuple[SampleRow, ...], list[Problem]]:
    problems = []
    by_row: list[dict[str, Decision]] = [{} for _ in rows]
    for number, review in enumerate(reviews):
        problems += review.load()
        peaks = {}
        for at, (row, group) in enumerate(zip(rows, groups, strict=True)):
            if cell := row.cells[review.file]:
                typical = row.finding.component
                peak = typical if typical.by_library else group.get(number, typical)
                peaks[at] = replace(peak, minutes=cell.minutes, area=cell.area)
        found = placed(review.decisions, review.run, peaks)
        for at, decision in found.items():
            by_row[at][review.file] = decision
        left = [each for each in review.decisions if each not in found.values()]
        problems += unplaced(review.file, left, review.run)
    outcomes = [decided_row(library, row, its) for row, its in zip(rows, by_row, strict=True)]
    problems += [each for _, its in outcomes for each in its]
    return tuple(row for row, _ in outcomes), problems


def _greatest(cells: dict[str, Cell | None]) -> float:
    return max((each.area for each in cells.values() if each), default=0)


def _filled(
    gaps: list[_Gaps], reading: ReadOptions | None, jobs: int | None
) -> Iterator[list[float | None] | InputError]:
    one = partial(_measured, reading=reading)
    jobs = workers_for(len(gaps), jobs)
    # A few runs are read again sooner than workers start.
    if jobs <= 1 or len(gaps) < 10:
        return map(one, gaps)
    return map_in_workers(one, gaps, jobs, _lost)


def _lost(gaps: _Gaps) -> InputError:
    cause = "its gaps are not filled: its worker was stopped, perhaps for memory"
    return InputError(f"{gaps.source}: {cause}", Hint.FEWER_JOBS)


def _measured(gaps: _Gaps, reading: ReadOptions | None) -> list[float | None] | InputError:
    if not gaps.wanted:
        return []
    if isinstance(gaps.source, Run):
        return measured_areas(gaps.source, gaps.wanted, gaps.found)
    if Path(gaps.source).is_fifo():
        return InputError(f"{gaps.source}: its gaps are not filled: a pipe cannot be read twice")
    try:
        return measured_areas(read_run(gaps.source, reading), gaps.wanted, gaps.found)
    except InputError as error:
        return InputError(f"gaps are not filled: {error}")
