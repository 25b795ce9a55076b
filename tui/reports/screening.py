"""The grades of a list of targets, run by run and as one table."""

from collections.abc import Sequence
from dataclasses import replace

from engine.rows import GRADES, RANKS, SCREENING, TARGETS, change_words
from engine.runs import Run
from engine.screening import GradedTarget, Target
from tui.reports.amounts import amount_lines
from tui.reports.layout import PRINTER_WIDTH, clipped, hanging, wrapped
from tui.reports.peak_areas import with_area
from tui.reports.pictures import (
    Curve,
    CurvePicture,
    Exhibit,
    Exports,
    Gallery,
    SpectrumPicture,
    Sticks,
)
from tui.reports.printed_columns import PrintedColumns
from tui.reports.run_pictures import ION_ROLES, Signal

_MAIN_IONS = 5
_CHECK_REFERENCES = (
    "A library's record can be wrong, or unlike what your instrument gives. Check each reference's "
    "ions, or make the list from your own standards."
)


def targets_printout(targets: Sequence[Target]) -> list[str]:
    columns = PrintedColumns(TARGETS, blank="-")
    lines = (f"{clipped(each.name, 32):32}{columns.line(each)}".rstrip() for each in targets)
    return [f"{'TARGET':32}{columns.heading}", *lines]


def screening_printout(results: Sequence[GradedTarget], width: int, header: str) -> list[str]:
    width, columns = min(width - 1, PRINTER_WIDTH), PrintedColumns(SCREENING, blank="-")
    lines = [f"** SCREENING **  {results[0].file}", *(wrapped(header, width) if header else [])]
    lines += ["", f"{'TARGET':30}{columns.heading}"]
    lines += (line for each in results for line in _target_lines(each, columns, width))
    if any(each.grade for each in results):
        lines += ["", *hanging("GRADE  ", GRADES), *hanging("RANK   ", RANKS)]
    for warning in warnings_of(results):
        lines += hanging("NOTE   ", wrapped(warning, width - 7))
    return lines


def target_printout(graded: GradedTarget, width: int) -> list[str]:
    width, columns = min(width - 1, PRINTER_WIDTH), PrintedColumns(SCREENING, blank="-")
    first, *rest = _target_lines(graded, columns, width)
    return [f"{'TARGET':30}{columns.heading}", first, f"    {measured_words(graded)}", *rest]


def measured_words(graded: GradedTarget) -> str:
    if not (peak := graded.peak):
        return f"{graded.absence.capitalize()}; expected at {graded.expected_minutes:.3f} min"
    limits = f"from {peak.start:.3f} to {peak.end:.3f} min"
    return f"Area {peak.area:,.0f} of m/z {graded.target.quantifier}, {limits}"


def _target_lines(
    graded: GradedTarget, columns: PrintedColumns[GradedTarget], width: int
) -> list[str]:
    figures = f"{columns.line(graded)} {SCREENING.column('unit').text_of(graded)}".rstrip()
    figures = figures if graded.peak else f"   {graded.absence.upper()}"
    lines = [f"{clipped(graded.target.name, 30):30}{figures}"]
    if graded.peak and not graded.grade:
        lines.append(f"    Area of m/z {graded.target.quantifier}: {graded.peak.area:,.0f}")
    if graded.amount is not None and graded.injection and graded.injection.place:
        recovery = "" if graded.recovery_pct is None else f"; recovery {graded.recovery_pct:.1f} %"
        lines.append(f"    Reported: {graded.reported}{recovery}")
    lines += amount_lines(graded, width)
    if said := [*filter(None, (reference_words(graded.target), *step_sentences(graded)))]:
        lines += hanging("    ", (line for it in said for line in wrapped(it, width - 4)))
    return lines


def warnings_of(results: Sequence[GradedTarget]) -> list[str]:
    warnings = list(dict.fromkeys(each.warning for each in results if each.warning))
    return [*warnings, _CHECK_REFERENCES] if any(e.target.reference for e in results) else warnings


def reference_words(target: Target) -> str:
    """Empty if the list itself gives the spectrum."""
    if not target.reference:
        return ""
    record, among = target.reference
    peaks = record.spectrum.rounded()
    chosen = f", chosen from {among} records" if among > 1 else ""
    main = ", ".join(map(str, sorted(peaks, key=lambda mz: -peaks[mz])[:_MAIN_IONS]))
    return (
        f"Reference: {record.label}{chosen}, "
        f"with m/z {main}. Q is m/z {target.quantifier}, T is m/z {target.qualifier}"
    )


def step_sentences(graded: GradedTarget) -> list[str]:
    """Each number goes to the end, since a list of 1, 2 and 6 looks as if lines were lost."""
    parts = (step.partition(". ") for step in graded.steps)
    return [
        f"{words} (step {number})" if number.isdigit() else number + point + words
        for number, point, words in parts
    ]


def name_with_unit(target: Target, width: int) -> str:
    """For a table whose cells have no room for the unit. A long name gives way to it."""
    unit = f" ({clipped(target.unit, 12)})" if target.unit else ""
    return clipped(target.name, width - len(unit)) + unit


def ion_picture(graded: GradedTarget) -> CurvePicture:
    """Q, T and any P, from the scans that it was judged by, with the area of Q."""
    ions = {"Q": graded.target.quantifier, "T": graded.target.qualifier, "P": graded.partner_ion}
    curves = tuple(
        Curve(f"{letter}: m/z {mz}", traces.times, traces.by_mz[mz], role)
        for (letter, mz), role in zip(ions.items(), ION_ROLES, strict=False)
        if mz and (traces := graded.traces)
    )
    picture, peak = CurvePicture(curves, [graded.expected_minutes]), graded.peak
    if peak and peak.elution:
        return with_area(picture, peak.elution)
    return picture


def ion_lanes(graded: GradedTarget, run: Signal) -> list[CurvePicture]:
    """Each of those ions by itself, along the whole run if that is at hand."""
    whole = ion_picture(graded)
    curves = [each for each in whole.curves if each.label]
    if isinstance(run, Run):
        run = run.sim if graded.by_sim and run.sim else run
        ions = filter(None, (*graded.target.ions, graded.partner_ion))
        signals = zip(curves, map(run.ion_chromatogram, ions), strict=False)
        curves = [replace(each, x=run.times, y=signal) for each, signal in signals]
    first, *others = (replace(each, role="unknown") for each in curves)
    baseline = tuple(each for each in whole.curves if not each.label)
    lanes = [CurvePicture((each,), limits=whole.limits) for each in others]
    return [replace(whole, curves=(first, *baseline)), *lanes]


def quantifier_picture(graded: GradedTarget, heading: str) -> CurvePicture:
    whole = ion_picture(graded)
    label = f"{heading}: {amount_words(graded, briefly=True)}"
    baseline = (each for each in whole.curves if not each.label)
    return replace(whole, curves=(replace(whole.curves[0], label=label), *baseline))


def amount_words(graded: GradedTarget, briefly: bool = False) -> str:
    """Its amount, or for want of one its area; and what that was before any change."""
    now = f"area {graded.peak.area:,.0f}" if graded.peak else graded.absence
    now = now if graded.amount is None else f"{graded.amount:.4g} {graded.target.unit}".strip()
    if graded.amount is not None and graded.injection and graded.injection.factor != 1:
        now += " injected"
    return f"{now}, {change_words(graded)}" if graded.automatic and not briefly else now


def spectrum_against_reference(graded: GradedTarget) -> SpectrumPicture:
    """Other compounds' ions are cut off at the height of the target's tallest."""
    target, peak = graded.target, graded.peak
    reference = Sticks(target.name, target.peaks, "reference")
    if not peak:
        return SpectrumPicture((reference,))
    heights = {mz: min(height, 1000) for mz, height in peak.ions.items()}
    return SpectrumPicture((Sticks(f"{peak.minutes:.3f} min", heights),), (reference,))


def screening_gallery(graded: GradedTarget, exports: Exports) -> Gallery:
    """One target's ions, under the transcript."""
    picture = replace(ion_picture(graded), cursor=graded.peak.minutes if graded.peak else None)
    title = f"{graded.target.name} IN {graded.file}"
    return Gallery(title, [Exhibit("", lambda: [picture])], exports=exports)
