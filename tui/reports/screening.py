"""The grades of a list of targets, run by run and as one table."""

from collections.abc import Sequence
from functools import partial

from engine.rows import graded_data, graded_rows
from engine.runs import Run
from engine.screening import GradedTarget, Target
from tui.reports.amounts import amount_lines
from tui.reports.layout import PRINTER_WIDTH, clipped, hanging, in_rows, wrapped
from tui.reports.pictures import Curve, CurvePicture, Exhibit, Gallery, Picture
from tui.reports.run_galleries import ION_ROLES

_MINUTES_EITHER_WAY = 0.3
_MAIN_IONS = 5
_CHECK_REFERENCES = (
    "A library's record can be wrong, or unlike what your instrument gives. Check each reference's "
    "ions, or make the list from your own standards."
)
_LEGEND = (
    "GRADE  V, IV: the spectrum fits well.  III, II: it fits fairly.  I: poorly.",
    "       V and III also have the expected ratio (QT) of the qualifier ion T",
    "       to the quantifier ion Q.",
    "RANK   A: the target, and no look-alike.  B: target and look-alike overlap.",
    "       C: the target, a look-alike or both.  D: cannot be judged, or neither.",
    "       E: likely the look-alike.  Only the steps of AIQS-GC that apply are shown.",
)


def targets_printout(targets: Sequence[Target]) -> list[str]:
    return [
        f"{'TARGET':32}     MIN    Q    T  RESPONSE  INTERNAL STANDARD",
        *(
            f"{clipped(each.name, 32):32}{_figure(each.minutes, '.3f'):>8}{each.quantifier:5}"
            f"{each.qualifier or '-':>5}{_figure(each.response_factor, '.4g'):>10}"
            + (f"  {each.internal_standard}" if each.internal_standard else "")
            for each in targets
        ),
    ]


def screening_printout(results: Sequence[GradedTarget], width: int) -> list[str]:
    width = min(width - 1, PRINTER_WIDTH)
    lines = [
        f"** SCREENING **  {results[0].file}",
        "",
        f"{'TARGET':30}     MIN  SIMIL.    QT  GRADE  RANK    AMOUNT",
    ]
    for each in results:
        figures = f"   {each.absence.upper()}"
        if peak := each.peak:
            figures = f"{peak.minutes:8.3f}{_figure(each.similarity, '.1f'):>8}"
            figures += f"{_figure(each.qt_ratio, '.2f'):>6}{each.grade or '-':>7}"
            figures += f"{each.rank or '-':>6}{_figure(each.amount, '.4g'):>10}"
            figures += f" {each.target.unit}".rstrip() * (each.amount is not None)
        lines.append(f"{clipped(each.target.name, 30):30}{figures}")
        if peak and not each.grade:
            lines.append(f"    Area of m/z {each.target.quantifier}: {peak.area:,.0f}")
        lines += amount_lines(each, width)
        said = filter(None, (reference_words(each.target), *step_sentences(each)))
        lines += hanging("    ", (line for it in said for line in wrapped(it, width - 4)))
    if any(each.grade for each in results):
        lines += ["", *_LEGEND]
    for warning in warnings_of(results):
        lines += hanging("NOTE   ", wrapped(warning, width - 7))
    return lines


def warnings_of(results: Sequence[GradedTarget]) -> list[str]:
    warnings = list(dict.fromkeys(each.warning for each in results if each.warning))
    return warnings + [_CHECK_REFERENCES] * any(each.target.reference for each in results)


def reference_words(target: Target) -> str:
    """Empty if the list itself gives the spectrum."""
    if not target.reference:
        return ""
    record, among = target.reference
    peaks = record.spectrum.rounded()
    main = ", ".join(map(str, sorted(peaks, key=lambda mz: -peaks[mz])[:_MAIN_IONS]))
    return (
        f"Reference: {record.label}{f', chosen from {among} records' * (among > 1)}, "
        f"with m/z {main}. Q is m/z {target.quantifier}, T is m/z {target.qualifier}"
    )


def step_sentences(graded: GradedTarget) -> list[str]:
    """Each number goes to the end, since a list of 1, 2 and 6 looks as if lines were lost."""
    parts = (step.partition(". ") for step in graded.steps)
    return [
        f"{words} (step {number})" if number.isdigit() else number + point + words
        for number, point, words in parts
    ]


def by_samples(runs: Sequence[Sequence[GradedTarget]]) -> list[list[str]]:
    """A heading with the files, and a row for each target. A cell has grade, rank and amount."""

    def mark(each: GradedTarget) -> str:
        return f"{each.grade} {each.rank}" if each.grade else "FOUND"

    def cell(each: GradedTarget) -> str:
        return (
            f"{mark(each)} {_figure(each.amount, '.4g')}".removesuffix(" -")
            if each.peak
            else _absent(each)
        ) + " !" * bool(each.flags)

    rows = ([row[0].target.name, *map(cell, row)] for row in zip(*runs, strict=True))
    return [["target", *(results[0].file for results in runs)], *rows]


def samples_sheet(runs: Sequence[Sequence[GradedTarget]]) -> list[Sequence[object]]:
    """`by_samples`, followed by the unit, the amounts as plain numbers, and the flags."""
    heading, *rows = by_samples(runs)
    added = [(column, file) for column in ("amount", "flags") for file in heading[1:]]
    sheet: list[Sequence[object]] = [[*heading, "unit", *map(" ".join, added)]]
    for row, results in zip(rows, zip(*runs, strict=True), strict=True):
        data = [cells for each in results for cells in graded_rows(graded_data(each))]
        more = (cells[column] for column in ("amount", "flags") for cells in data)
        sheet.append([*row, data[0]["unit"], *more])
    return sheet


def name_with_unit(target: Target, width: int = 1000) -> str:
    """For a table whose cells have no room for the unit. A long name gives way to it."""
    unit = f" ({clipped(target.unit, 12)})" * bool(target.unit)
    return clipped(target.name, width - len(unit)) + unit


def samples_printout(runs: Sequence[Sequence[GradedTarget]]) -> list[str]:
    (_, *files), *rows = by_samples(runs)
    names = [name_with_unit(each.target, 30) for results in runs[:1] for each in results]
    lines = ["** TARGETS BY SAMPLES **  GRADE, RANK AND AMOUNT; ND = NOT DETECTED", ""]
    if not all(each.judged for results in runs for each in results):
        lines[0] += ", NR = NOT RECORDED"
    if any(each.flags for results in runs for each in results):
        lines.insert(1, "! = FLAGGED: THE RUN'S OWN PRINTOUT SAYS WHY")
    lines += [f"{number:3}  {file}" for number, file in enumerate(files, 1)]
    for numbers in in_rows(range(1, len(files) + 1), 6):
        lines += ["", (f"{'TARGET':32}" + "".join(f"{number:<16}" for number in numbers)).rstrip()]
        lines += [
            (f"{name:32}" + "".join(f"{row[n]:16}" for n in numbers)).rstrip()
            for name, row in zip(names, rows, strict=True)
        ]
    return lines


def ion_curves(run: Run, graded: GradedTarget, around: float, reach: float) -> tuple[Curve, ...]:
    """Q, T and any P within `reach` minutes of a time, from the scans that it was judged by."""
    ions = {"Q": graded.target.quantifier, "T": graded.target.qualifier, "P": graded.partner_ion}
    used = run.sim if run.sim and graded.by_sim else run
    near = abs(used.times - around) <= reach
    return tuple(
        Curve(f"{letter}: m/z {mz}", used.times[near], used.ion_chromatogram(mz)[near], role)
        for (letter, mz), role in zip(ions.items(), ION_ROLES, strict=False)
        if mz
    )


def screening_gallery(run: Run, results: Sequence[GradedTarget]) -> Gallery:
    def draw(each: GradedTarget) -> list[Picture]:
        curves = ion_curves(run, each, each.expected_minutes, _MINUTES_EITHER_WAY)
        return [
            CurvePicture(curves, [each.expected_minutes], each.peak.minutes if each.peak else None)
        ]

    exhibits = [
        Exhibit(
            f"{_grade(each):5} {each.rank or ' ':4} {each.target.name}",
            partial(draw, each),
        )
        for each in results
    ]
    first_found = next((at for at, each in enumerate(results) if each.peak), 0)
    return Gallery(f"TARGETS IN {run.name}", exhibits, first_found, "GRADE RANK TARGET")


def _grade(each: GradedTarget) -> str:
    return (each.grade or "-") if each.peak else _absent(each)


def _absent(each: GradedTarget) -> str:
    return "ND" if each.judged else "NR"


def _figure(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)
