"""The columns of graded targets, of targets by samples, and of a target list."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from engine.rows.columns import Column, Mark, Shown, Table
from engine.rows.marks import MANUAL
from engine.rows.records import Data
from engine.screening.curves import CalibrationCurve
from engine.screening.grading import GradedTarget
from engine.screening.targets import Target

InEachRun = Sequence[GradedTarget]
"""One target's results."""

GRADES = (
    "V, IV: the spectrum fits well.  III, II: it fits fairly.  I: poorly.",
    "V and III also have the expected ratio (QT) of the qualifier ion T",
    "to the quantifier ion Q.",
)
RANKS = (
    "A: the target, and no look-alike.  B: target and look-alike overlap.",
    "C: the target, a look-alike or both.  D: cannot be judged, or neither.",
    "E: likely the look-alike.  Only the steps of AIQS-GC that apply are shown.",
)


def _own_share(graded: GradedTarget) -> float | None:
    """Of an internal standard: its area, over the usual one."""
    is_its_own = (graded.target.internal_standard or graded.target.name) == graded.target.name
    return graded.standard_share if is_its_own else None


SUMMARY_SIGNS: tuple[Mark[GradedTarget], ...] = (
    Mark(lambda g: g.reported.startswith("not detected"), "not detected", "ND ="),
    Mark(
        lambda g: "<" in g.reported,
        "under the lowest standard, as a concentration in that sample",
        "< =",
    ),
    Mark(_own_share, "internal standard, in % of its usual area", "IS ="),
    Mark(lambda g: ">" in g.reported, "over the highest standard, or the detector's limit", "> ="),
    Mark(
        lambda g: g.reported == "detected" and not _own_share(g),
        "its grade (V is best) and its rank (A is best)",
        "a peak without an amount has",
    ),
    Mark(
        lambda g: g.reported == "not confirmed",
        "a peak is there, but its spectrum fits poorly",
        "not confirmed =",
    ),
    Mark(lambda g: g.reported == "no result", "the internal standard was not found", "no result ="),
    Mark(
        lambda g: g.result == "not recorded",
        "not recorded: the run lacks its time or its ions",
        "NR =",
    ),
    Mark(lambda g: g.doubts, "flagged: the run's own table says why", "! ="),
    Mark(
        lambda g: g.automatic, "changed by the operator, with the automatic amount", f"{MANUAL}[] ="
    ),
)


def _rounded(value: float | None, form: str) -> float | None:
    return value and float(format(value, form))


def curve_data(curve: CalibrationCurve | None) -> Data | None:
    if not curve:
        return None
    names = ["slope", "intercept", "r_squared", "weighting", "low", "high"]
    names += ["curvature", "lod", "loq"]
    points = [each._asdict() | {"residual_pct": curve.residual(each)} for each in curve.points]
    before = [each._asdict() for each in curve.automatic]
    changed: Data = {"automatic_points": before} if before else {}
    changed |= {"fitted": curve.fitted or None, "checksums": curve.checksums}
    return {name: getattr(curve, name) for name in names} | {"points": points} | changed


def automatic_text(graded: GradedTarget) -> str:
    """Its amount without the operator's changes, or for want of one its area."""
    if not (before := graded.automatic):
        return ""
    if before.amount is not None:
        return f"{before.amount:.4g}"
    return f"area {before.peak.area:,.0f}" if before.peak else "ND"


def change_words(graded: GradedTarget) -> str:
    """Such as "manual (limits moved); automatically 2.45, area 20,100 at 3.050 min"."""
    if not (before := graded.automatic):
        return ""
    amount = "" if before.amount is None else f"{before.amount:.4g} {graded.target.unit}".strip()
    peak = f"area {before.peak.area:,.0f} at {before.peak.minutes:.3f} min" if before.peak else ""
    was = ", ".join(filter(None, (amount, peak))) or "not detected"
    return f"manual ({', '.join(before.changes)}); automatically {was}"


def _partners_data(graded: GradedTarget) -> list[Data]:
    return [
        {
            "name": each.partner.name,
            "key": each.partner.key,
            "ri": _rounded(each.partner.ri, ".1f"),
            "ri_uncertainty": _rounded(each.partner.ri_uncertainty, ".1f"),
            "rank": each.rank,
            "step": each.step,
            "ion": each.ion,
        }
        for each in graded.partners
    ]


def _reported_amount(graded: GradedTarget) -> str:
    return "" if graded.amount is None else graded.reported


SCREENING: Table[GradedTarget] = Table(
    (
        Column("file", lambda g: g.file),
        Column("target", lambda g: g.target.name, Shown(0, "Name", is_words=True), sheet_width=30),
        Column("expected", lambda g: g.expected_minutes, Shown(5, "Expected min", ".3f"), "people"),
        Column("rt_min", lambda g: g.peak and g.peak.minutes, Shown(10, "Min", ".3f", 8), digits=4),
        Column(
            "similarity",
            lambda g: g.similarity,
            Shown(20, "Similarity", ".1f", 8, short_heading="Simil."),
            digits=2,
        ),
        Column(
            "qt_ratio",
            lambda g: g.qt_ratio,
            Shown(30, "QT ratio", ".2f", 6, short_heading="QT"),
            digits=4,
        ),
        Column(
            "grade",
            lambda g: g.grade,
            Shown(40, "Grade", lambda g: (g.grade or "") if g.peak else g.absence, 7),
        ),
        Column("rank", lambda g: g.rank, Shown(50, "Rank", width=6)),
        Column(
            "amount",
            lambda g: _rounded(g.amount, ".5g"),
            Shown(60, "Amount", lambda g: "" if g.amount is None else f"{g.amount:.4g}", 10),
        ),
        Column("area", lambda g: g.peak and g.peak.area, Shown(55, "Area", ",.0f"), digits=1),
        Column("quantifier", lambda g: g.target.quantifier),
        Column("qualifier", lambda g: g.target.qualifier),
        Column("steps", lambda g: list(g.steps)),
        Column("partners", _partners_data, cell=lambda g: [e.partner.name for e in g.partners]),
        Column("warning", lambda g: g.warning),
        Column(
            "unit",
            lambda g: g.target.unit or None,
            Shown(61, "Unit", lambda g: "" if g.amount is None else g.target.unit, is_words=True),
        ),
        Column("flags", lambda g: [e.name for e in g.flags], Shown(70, "Flags", is_words=True)),
        Column("blank", lambda g: _rounded(g.blank, ".5g")),
        Column(
            "internal_standard_pct", lambda g: g.standard_share and round(100 * g.standard_share, 1)
        ),
        Column("result", lambda g: g.result),
        Column(
            "reference_key", lambda g: g.target.reference and str(g.target.reference.record.key)
        ),
        Column("curve", lambda g: curve_data(g.target.curve), only="json"),
        Column("start_min", lambda g: g.peak and g.peak.elution and g.peak.start, digits=4),
        Column("end_min", lambda g: g.peak and g.peak.elution and g.peak.end, digits=4),
        Column(
            "manual",
            lambda g: [*g.automatic.changes] if g.automatic else [],
            Shown(63, "Manual", is_words=True),
        ),
        Column(
            "automatic_amount",
            lambda g: g.automatic and _rounded(g.automatic.amount, ".5g"),
            Shown(62, "Automatic", automatic_text),
        ),
        Column(
            "automatic_area",
            lambda g: g.automatic and g.automatic.peak and g.automatic.peak.area,
            digits=1,
        ),
        Column("sample", lambda g: g.injection and g.injection.name, sheet_width=20),
        Column("sample_type", lambda g: g.injection and g.injection.type),
        Column("group", lambda g: (g.injection and g.injection.replicates) or None),
        Column("dilution", lambda g: g.injection and g.injection.dilution),
        Column("sample_amount", lambda g: g.injection and g.injection.sample_amount),
        Column("concentration", lambda g: _rounded(g.concentration, ".5g")),
        Column("concentration_unit", lambda g: g.concentration_unit or None),
        Column(
            "reported",
            lambda g: g.reported,
            Shown(64, "Reported", _reported_amount),
            sheet_width=24,
        ),
        Column("recovery_pct", lambda g: g.recovery_pct, Shown(65, "Recovery %", ".1f"), digits=2),
        Column("group_mean", lambda g: g.spread and _rounded(g.spread.mean, ".5g")),
        Column("group_rsd_pct", lambda g: g.spread and g.spread.rsd_pct, digits=2),
    )
)

TARGETS: Table[Target] = Table(
    (
        Column("name", lambda t: t.name),
        Column("ri", lambda t: t.ri),
        Column("quantifier", lambda t: t.quantifier, Shown(2, "Q", width=5)),
        Column("qualifier", lambda t: t.qualifier, Shown(3, "T", width=5)),
        Column(
            "internal_standard",
            lambda t: t.internal_standard,
            Shown(5, "Internal standard", width=19, is_words=True),
        ),
        Column("response_factor", lambda t: t.response_factor, Shown(4, "Response", ".4g", 10)),
        Column("rt_min", lambda t: t.minutes, Shown(1, "Min", ".3f", 8)),
        Column("curve", lambda t: curve_data(t.curve), only="json"),
    )
)


def reported_cell(graded: GradedTarget) -> str:
    """The reported value in brief, with its marks."""
    text = graded.reported.replace("not detected", "ND").replace("not recorded", "NR")
    if text == "detected" and (share := _own_share(graded)):
        text = f"IS {100 * share:.0f} %"
    text += f" {graded.grade} {graded.rank}" if text == "detected" and graded.grade else ""
    text += " !" if graded.doubts else ""
    return f"{text} {MANUAL}[{automatic_text(graded)}]" if graded.automatic else text


def _summary_of(graded: GradedTarget) -> str:
    """Grade, rank and amount, as the files by samples have them."""
    words = [graded.grade or "FOUND", graded.rank or ""] if graded.peak else []
    words = words or ["ND" if graded.judged else "unread" if graded.is_unread else "NR"]
    words += [SCREENING.column("amount").text_of(graded), "!" if graded.flags else ""]
    words += [f"{MANUAL}[{automatic_text(graded)}]" if graded.automatic else ""]
    return " ".join(filter(None, words))


def targets_by_samples(runs: Sequence[InEachRun], with_numbers: bool) -> Table[InEachRun]:
    """With numbers, the summaries are followed by the unit, the amounts and the flags."""
    files = [each[0].file for each in runs]
    columns = [_of_all("target"), *_of_each(files, _summary_of)]
    if with_numbers:
        columns += [_of_all("unit"), *_named(files, "amount", "flags", "reported")]
    return Table(columns, list(zip(*runs, strict=True)))


def reported_by_samples(runs: Sequence[InEachRun], with_numbers: bool) -> Table[InEachRun]:
    """For a sample sheet's runs. With numbers, the concentrations and the flags follow."""
    names = [each[0].injection.name if each[0].injection else each[0].file for each in runs]
    columns = [_of_all("target"), *_of_each(names, reported_cell)]
    columns += _named(names, "concentration", "flags") if with_numbers else []
    return Table(columns, list(zip(*runs, strict=True)))


def _of_all(name: str) -> Column[InEachRun]:
    return SCREENING.column(name).through(_first)


def _of_each(headings: list[str], value: Callable[[GradedTarget], Any]) -> list[Column[InEachRun]]:
    def column(at: int) -> Column[InEachRun]:
        return Column(headings[at], lambda row: value(row[at]))

    return [column(at) for at in range(len(headings))]


def _named(runs: list[str], *names: str) -> Iterator[Column[InEachRun]]:
    """Those columns of a run's own table, each for every run."""
    for name in names:
        yield from _of_each([f"{name} {run}" for run in runs], SCREENING.column(name).value)


def _first(results: InEachRun) -> GradedTarget:
    return results[0]
