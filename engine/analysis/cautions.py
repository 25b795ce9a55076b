"""Warnings about settings that do not suit the runs they are used on."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from engine.analysis.sample import Sample
from engine.analysis.settings import SETTINGS, Settings
from engine.declaring import Job
from engine.errors import counted, first_few, quoted
from engine.problems import Kind, Problem
from engine.retention import phase_of
from engine.runs.alignment.table import SampleTable
from engine.runs.coverage import sees
from engine.runs.naming.finding import Finding
from engine.screening.grading import GradedTarget

_MOST_NAMED = 5


def unknown_column(column: str) -> Iterator[Problem]:
    if column and not phase_of(column):
        cause = (
            f"the column {quoted(column)} is not known, so expected indices count only if the run "
            "bears them out well; to state its kind, "
            "put non-polar, mid-polar or polar before its name"
        )
        yield Problem("", cause, Kind.REMARK)


def idle_settings(settings: Settings, job: Job) -> Iterator[Problem]:
    if others := [each.flag for each, _ in settings.stated() if each.jobs and job not in each.jobs]:
        yield Problem("", f"{job} does not use these settings: {', '.join(others)}", Kind.REMARK)
    if job == "run" and settings.subtract_blank and not settings.by_samples:
        yield Problem("", "run subtracts the blank only in a table by samples", Kind.REMARK)
    for each in settings.without_effect():
        if job in each.jobs:
            cause = f"{each.flag} has no effect, since there is no {SETTINGS[each.needs].flag}"
            yield Problem("", cause, Kind.REMARK)


def time_outside(sample: Sample, minutes: tuple[float, float] | None) -> Iterator[Problem]:
    span = sample.chromatogram.span
    if minutes and (minutes[0] > span.last or minutes[1] < span.first):
        cause = f"it covers {span}, and the time range that you gave lies outside that"
        yield Problem(sample.file, cause, Kind.REMARK)


def scanned_outside(sample: Sample, settings: Settings) -> Iterator[Problem]:
    """Such a range leaves every row without a name."""
    scanned = settings.counted_mz
    peaks = sample.components or ()
    if scanned and (lost := sum(scanned.cut(each.spectrum) is None for each in peaks)):
        cause = f"none of the m/z that count is in {lost} of its {counted(len(peaks), 'peak')}"
        yield Problem(sample.file, cause, Kind.REMARK)


def peaks_at_the_ends(sample: Sample, minutes: tuple[float, float] | None) -> Iterator[Problem]:
    """Without its top, or all of its front, a peak makes no row."""
    tic, (first, last) = sample.chromatogram.tic, sample.chromatogram.span
    # A run usually starts on the solvent's tail, which only falls.
    ends = {
        "starts": (first, tic[1:4].max() > tic[0], tic[:50]),
        "ends": (last, True, tic[:-50:-1]),
    }
    for word, (time, is_peak, inward) in ends.items():
        rows = (e for e in sample.components or () if e.start - e.width <= time <= e.end + e.width)
        is_high = inward[0] > max(3 * np.median(inward), tic.max() / 100)
        is_listed = not minutes or minutes[0] <= time <= minutes[1]
        if is_peak and is_high and is_listed and not any(each.is_cut_off for each in rows):
            cause = f"it {word} at {time:.2f} min within a peak, which is in no row"
            yield Problem(sample.file, cause, Kind.REMARK)


def short_blanks(
    blanks: Sequence[Sample], whose: str, rows: Sequence[Finding]
) -> Iterator[Problem]:
    for blank in blanks:
        spans = blank.chromatogram.seen
        if missed := sum(not sees(spans, each.component.minutes, 0) for each in rows):
            span = ", ".join(map(str, spans))
            cause = (
                f"this blank covers only {span}, so {counted(missed, 'peak')} of {whose} could not "
                "be looked for in it; check that it was run by the same method"
            )
            yield Problem(blank.file, cause, Kind.REMARK)


def short_runs(table: SampleTable, samples: Sequence[Sample]) -> Iterator[Problem]:
    for sample in samples:
        if missed := sum(sample.file in row.not_recorded for row in table):
            span = ", ".join(map(str, sample.chromatogram.seen))
            cause = (
                f"it covers only {span}, so it did not record the time of {counted(missed, 'row')}"
                "; check that all the runs are of one method"
            )
            yield Problem(sample.file, cause, Kind.REMARK)


def not_recorded(results: Sequence[GradedTarget], consequence: str) -> Iterator[Problem]:
    if names := [quoted(each.target.name) for each in results if not each.judged]:
        listed = first_few(names, _MOST_NAMED)
        cause = f"{consequence} {listed}, whose time or ions were not recorded"
        yield Problem(results[0].file, cause, Kind.REMARK)


def flags_of_the_run(
    results: Sequence[GradedTarget], standards: Collection[str]
) -> Iterator[Problem]:
    """Those flags that bear on more than one amount."""
    for each in results:
        for flag in each.flags:
            if flag.name == "quantifier missing":
                yield Problem(f"{each.file} ({each.target.name})", str(flag), Kind.REMARK)
            elif each.target.name.casefold() in standards:
                yield Problem(each.file, str(flag), Kind.REMARK)
