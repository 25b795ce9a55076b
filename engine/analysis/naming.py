"""The stages from runs to tables of named components."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from engine.analysis.analysis import Analysis, Notes, Work
from engine.analysis.reading import Given, each_run, worked_on
from engine.analysis.sample import Sample
from engine.analysis.settings import Settings
from engine.declaring import Stage
from engine.errors import InputError
from engine.progress import Progress, part_of
from engine.runs.alignment.blanks import Blank, areas_in_blanks
from engine.runs.deconvolution.chosen_scans import with_chosen_scans
from engine.runs.deconvolution.component import Component
from engine.runs.deconvolution.components import find_components
from engine.runs.naming.identify import identify_components
from engine.runs.naming.table import RunTable
from engine.runs.run import Run
from engine.scanned import Scanned

_LABEL = "Finding components"


def _resolved(sample: Sample, run: Run, progress: Progress, settings: Settings) -> Sample:
    if run.is_sim:
        return replace(sample, components=())
    found = find_components(run, settings.extraction, settings.sensitivity, progress)
    return replace(sample, components=tuple(with_chosen_scans(run, found, settings.scans)))


def _is_resolved(sample: Sample) -> bool:
    return sample.components is not None


def with_resolved_blanks(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    """One that cannot be read stops the work, unless it is a sheet's: that is shown as unread."""
    settings = analysis.settings
    listed = [each.file for each in analysis.sheet.of_type("blank")] if analysis.sheet else []
    given: Sequence[Given] = analysis.blanks or [*each_run(settings.blanks, notes), *listed]
    task = partial(_resolved, settings=replace(settings.up_to(Stage.RESOLVE), scans=()))
    blanks = worked_on(
        given,
        task,
        _is_resolved,
        settings,
        work,
        notes,
        _LABEL,
        keeps_runs=True,
        all_or_none=not listed,
    )
    for each in blanks:
        if each.selected_ions:
            each.read_again(settings).require_full_scans()
    return replace(analysis, blanks=blanks)


def with_components(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    settings, given = analysis.settings, (*analysis.samples, *analysis.waiting)
    if settings.scans and len(given) > 1:
        raise InputError("chosen scans belong to one run, but several runs are given")
    task, keeps = partial(_resolved, settings=settings.up_to(Stage.RESOLVE)), settings.by_samples
    samples = worked_on(given, task, _is_resolved, settings, work, notes, _LABEL, keeps_runs=keeps)
    return replace(analysis, samples=samples, waiting=())


def scanned_in(samples: Sequence[Sample], settings: Settings) -> Scanned:
    """The m/z that count in naming the peaks of all these runs together."""
    ranges = [each.chromatogram.scanned for each in samples]
    in_all = Scanned(
        max((each.low for each in ranges if each.low), default=None),
        min((each.high for each in ranges if each.high), default=None),
    )
    return in_all.with_stated(settings.scanned, settings.ignore_mz)


def named(
    analysis: Analysis, work: Work, file: str, peaks: Sequence[Component], progress: Progress
) -> RunTable:
    """The peaks are of the run called `file`, or else of all the runs."""
    settings = analysis.settings
    runs = [each for each in analysis.samples if each.file == file] or analysis.samples
    return identify_components(
        work.library,
        file,
        peaks,
        analysis.ladder if settings.by_samples else analysis.ladder_of(file),
        settings.mode,
        settings.column,
        progress,
        analysis.has_classic_hits and not settings.by_samples,
        scanned_in(runs, settings),
        settings.popularity,
    )


def with_names(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    samples = list(analysis.samples)
    if not (wanted := [at for at, each in enumerate(samples) if each.table is None]):
        return analysis
    with work.stages("Naming") as progress:
        for number, at in enumerate(wanted):
            sample = samples[at]
            share = part_of(progress, number / len(wanted), (number + 1) / len(wanted))
            table = named(analysis, work, sample.file, sample.components or (), share)
            samples[at] = replace(
                sample,
                table=replace(table, selected_ions=sample.selected_ions, header=sample.header),
            )
    return replace(analysis, samples=tuple(samples))


def blank_areas_of(analysis: Analysis) -> Callable[[list[Component]], tuple[float, ...]]:
    """The blanks are read only when that is first called."""
    blanks: list[Blank] = []

    def measured(peaks: list[Component]) -> tuple[float, ...]:
        for each in analysis.blanks[len(blanks) :]:
            blanks.append(Blank(each.unchanged_run(analysis.settings), each.components or ()))
        return areas_in_blanks(peaks, blanks)

    return measured


def with_areas_in_blanks(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    measured = blank_areas_of(analysis)
    if (aligned := analysis.aligned) and aligned.in_blanks is None:
        areas = measured([row.finding.component for row in aligned.table])
        return replace(analysis, aligned=replace(aligned, in_blanks=areas))
    samples = (
        replace(each, in_blanks=measured([row.component for row in each.table]))
        if each.table is not None and each.in_blanks is None
        else each
        for each in analysis.samples
    )
    return replace(analysis, samples=tuple(samples))
