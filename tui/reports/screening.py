"""The grades of a list of targets, run by run and as one table."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from engine.rows import GRADES, RANKS, SCREENING, SUMMARY_SIGNS, TARGETS, key_to, summary_of
from engine.screening import GradedTarget, Target
from tui.reports.amounts import amount_lines
from tui.reports.layout import PRINTER_WIDTH, clipped, hanging, in_rows, wrapped
from tui.reports.peak_areas import with_area
from tui.reports.pictures import Curve, CurvePicture, Exhibit, Exports, Gallery, Picture
from tui.reports.printed_columns import PrintedColumns
from tui.reports.run_galleries import ION_ROLES

_MAIN_IONS = 5
_CHECK_REFERENCES = (
    "A library's record can be wrong, or unlike what your instrument gives. Check each reference's "
    "ions, or make the list from your own standards."
)


def targets_printout(targets: Sequence[Target]) -> list[str]:
    columns = PrintedColumns(TARGETS, blank="-")
    lines = (f"{clipped(each.name, 32):32}{columns.line(each)}".rstrip() for each in targets)
    return [f"{'TARGET':32}{columns.heading}", *lines]


def screening_printout(results: Sequence[GradedTarget], width: int) -> list[str]:
    width, columns = min(width - 1, PRINTER_WIDTH), PrintedColumns(SCREENING, blank="-")
    lines = [f"** SCREENING **  {results[0].file}", "", f"{'TARGET':30}{columns.heading}"]
    for each in results:
        figures = f"{columns.line(each)} {SCREENING.column('unit').text_of(each)}".rstrip()
        figures = figures if each.peak else f"   {each.absence.upper()}"
        lines.append(f"{clipped(each.target.name, 30):30}{figures}")
        if each.peak and not each.grade:
            lines.append(f"    Area of m/z {each.target.quantifier}: {each.peak.area:,.0f}")
        lines += amount_lines(each, width)
        said = filter(None, (reference_words(each.target), *step_sentences(each)))
        lines += hanging("    ", (line for it in said for line in wrapped(it, width - 4)))
    if any(each.grade for each in results):
        lines += ["", *hanging("GRADE  ", GRADES), *hanging("RANK   ", RANKS)]
    for warning in warnings_of(results):
        lines += hanging("NOTE   ", wrapped(warning, width - 7))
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


def name_with_unit(target: Target, width: int = 1000) -> str:
    """For a table whose cells have no room for the unit. A long name gives way to it."""
    unit = f" ({clipped(target.unit, 12)})" if target.unit else ""
    return clipped(target.name, width - len(unit)) + unit


def samples_printout(runs: Sequence[Sequence[GradedTarget]]) -> list[str]:
    lines = ["** TARGETS BY SAMPLES **", ""]
    lines += [f"{number:3}  {results[0].file}" for number, results in enumerate(runs, 1)]
    for some in in_rows(list(enumerate(runs, 1)), 6):
        lines += ["", (f"{'TARGET':32}" + "".join(f"{number:<16}" for number, _ in some)).rstrip()]
        for row in zip(*(results for _, results in some), strict=True):
            cells = "".join(f"{summary_of(each):16}" for each in row)
            lines.append(f"{name_with_unit(row[0].target, 30):32}{cells}".rstrip())
    key = key_to([each for results in runs for each in results], SUMMARY_SIGNS)
    return [*lines, "", *map(str.upper, key)]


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


def screening_gallery(results: Sequence[GradedTarget], exports: Exports) -> Gallery:
    def draw(each: GradedTarget) -> list[Picture]:
        return [replace(ion_picture(each), cursor=each.peak.minutes if each.peak else None)]

    exhibits = [
        Exhibit(
            f"{summary_of(each).split()[0]:5} {each.rank or ' ':4} {each.target.name}",
            partial(draw, each),
        )
        for each in results
    ]
    first_found = next((at for at, each in enumerate(results) if each.peak), 0)
    title = f"TARGETS IN {results[0].file}"
    return Gallery(title, exhibits, first_found, "GRADE RANK TARGET", exports=exports)
