"""The stage that measures the operator's corrections of the integration in the runs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from engine.analysis.analysis import Analysis, Notes, Work
from engine.analysis.naming import blank_areas_of, named
from engine.analysis.sample import Corrected, Sample
from engine.declaring import Stage
from engine.errors import InputError, counted
from engine.problems import Kind, Problem
from engine.progress import no_progress
from engine.runs.manual.rows import corrected_peaks
from engine.runs.naming.finding import Finding
from engine.runs.review.decision import Correction, stamps_of
from engine.runs.review.keeping import corrections_in
from engine.runs.review.placing import RUN_HAS_CHANGED
from engine.runs.run import Run
from engine.screening.selected_ions import screen_run


def with_reviews(analysis: Analysis, notes: Notes | None = None) -> Analysis:
    """With what each run's own file of decisions now holds. Only the last stage gives `notes`."""

    def reread(sample: Sample) -> Sample:
        review = sample.review()
        problems = review.load()
        if review.places and (apart := set(review.decisions) ^ set(review.seen)):
            cause = (
                f"{counted(len(apart), 'decision')} differ between this analysis and the run's own "
                "review file, since the run was away when they were made; the analysis's are "
                "applied"
            )
            problems.append(Problem(sample.file, cause, Kind.REMARK))
        if notes:
            notes.add(problems)
        return sample.with_review(review)

    if not analysis.settings.review:
        return analysis
    return replace(analysis, samples=tuple(map(reread, analysis.samples)))


def outdated_stage(analysis: Analysis) -> Stage | None:
    """One that rests on corrections, in many runs, which have changed since it was done."""
    if analysis.aligned and analysis.aligned.corrections != analysis.correction_stamps:
        return Stage.NAME
    for path, stamps in analysis.standards.items():
        if (now := corrections_in(path)) is not None and stamps_of(now) != stamps:
            return Stage.MEASURE
    return None


def is_outdated(analysis: Analysis, sample: Sample) -> bool:
    """Whether it has corrections that are yet to be measured, or to be taken back."""
    if not analysis.settings.review or (sample.table is None and sample.graded is None):
        return False
    measured = sample.corrected.corrections if sample.corrected else ()
    return measured != stamps_of(analysis.corrections_of(sample))


def with_corrections(analysis: Analysis, work: Work, notes: Notes) -> Analysis:
    samples = (
        _measured(analysis, work, each, analysis.corrections_of(each))
        if is_outdated(analysis, each)
        else each
        for each in analysis.samples
    )
    return replace(analysis, samples=tuple(samples))


def tried(analysis: Analysis, work: Work, sample: Sample, correction: Correction) -> Sample:
    """With the results of one more correction, which is refused if it cannot be measured."""
    if correction.marks:
        correction.marks.require_within(sample.chromatogram.span)
    sample = _measured(analysis, work, sample, (*analysis.corrections_of(sample), correction))
    if sample.corrected and (cause := sample.corrected.refusals.get(correction.made)):
        raise InputError(cause)
    return sample


def unapplied(
    sample: Sample, corrections: Sequence[Correction], refusals: Mapping[str, str]
) -> Iterator[tuple[Correction, Problem]]:
    for each in corrections:
        fits = each.run.agrees_with(sample.fingerprint)
        if why := refusals.get(each.made) if fits else RUN_HAS_CHANGED:
            cause = f"the operator's correction ({each}) is kept but not applied: {why}"
            yield each, Problem(sample.file, cause, Kind.REMARK)


def _measured(
    analysis: Analysis, work: Work, sample: Sample, corrections: Sequence[Correction]
) -> Sample:
    if not corrections:
        return replace(sample, corrected=None)
    run, own = sample.unchanged_run(analysis.settings), sample.fitting(corrections)
    if analysis.job == "run":
        corrected = _rows(analysis, work, sample, run, own)
    else:
        targets, settings = analysis.calibrated, analysis.settings
        graded = screen_run(
            run, targets, settings, analysis.ladder_of(sample.file), corrections=own
        )
        refusals = {made: why for each in graded for made, why in each.refusals.items()}
        corrected = Corrected(refusals=refusals, graded=tuple(graded))
    return replace(sample, corrected=replace(corrected, corrections=stamps_of(corrections)))


def _rows(
    analysis: Analysis, work: Work, sample: Sample, run: Run, corrections: Sequence[Correction]
) -> Corrected:
    """A peak that keeps its spectrum keeps its hits. The others are searched."""
    table = sample.table or ()
    peaks, refusals = corrected_peaks(run, [each.component for each in table], corrections)
    by_spectrum = {id(each.component.spectrum): each for each in table}
    new = [each for each in peaks if id(each.spectrum) not in by_spectrum]
    for found in named(analysis, work, sample.file, new, no_progress):
        by_spectrum[id(found.component.spectrum)] = _with_origin(found, table)
    in_blanks = zip(peaks, blank_areas_of(analysis)(peaks), strict=True)
    return Corrected(
        refusals=refusals,
        rows=tuple(replace(by_spectrum[id(e.spectrum)], component=e) for e in peaks if e.manual),
        in_blanks=tuple(area for each, area in in_blanks if each.manual),
    )


def _with_origin(found: Finding, table: Sequence[Finding]) -> Finding:
    """A solvent is known by its place among all the peaks, so a new row takes that from the old."""
    peak = found.component
    were = [table[at] for at in peak.manual.replaces] if peak.manual else []
    if any(each.origin == "solvent" and each.component.area > peak.area / 2 for each in were):
        return replace(found, origin="solvent")
    return replace(found, origin="sample") if found.origin == "solvent" else found
