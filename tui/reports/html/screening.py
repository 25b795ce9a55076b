"""The grades of a list of targets, run by run and as one table."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import PureWindowsPath

from engine.errors import InputError, counted
from engine.library import Library, best_record
from engine.record import Record
from engine.runs import Run, sample_headings
from engine.screening import GradedTarget, Target
from tui.reports.amounts import amount_notes
from tui.reports.figures.chromatograms import MOST_NUMBERS, draw_curves
from tui.reports.figures.scene import Scene
from tui.reports.html.parts import (
    PLOT_WIDTH,
    Card,
    Drawn,
    Row,
    Section,
    Table,
    plot_of,
    structure_of,
)
from tui.reports.layout import holding, in_rows
from tui.reports.pictures import Curve, CurvePicture, SpectrumPicture, Sticks
from tui.reports.screening import (
    by_samples,
    ion_curves,
    name_with_unit,
    reference_words,
    step_sentences,
    warnings_of,
)

_ACROSS = 5
_MINUTES_EITHER_WAY = 0.2
_GRADES = (
    "Grades are those of AIQS-GC. V and IV have a high similarity, III and II a middling one, and "
    "I a low one. V and III also have the reference's ratio of the qualifier ion T to the "
    "quantifier ion Q, for which the QT ratio is 1."
)
_RANKS = (
    "Rank A is the target, and no look-alike; B, the target overlapping a look-alike; C, the "
    "target, a look-alike or both; D, cannot be judged, or neither; E, likely the look-alike."
)
_PLOTS = (
    "In each plot the run's ions above the background point up, and the reference, in blue, points "
    "down. Other compounds' ions are cut off at 100 %. Under the ions' chromatograms, the "
    "triangle marks the expected time."
)


def overview_section(runs: Sequence[Sequence[GradedTarget]]) -> Section:
    (_, *files), *rows = by_samples(runs)
    named = [(name_with_unit(each.target), row) for each, row in zip(runs[0], rows, strict=True)]
    tables = [
        Table([Row({"Name": name} | {f"S{n}": row[n] for n in numbers}) for name, row in named])
        for numbers in in_rows(range(1, len(files) + 1), _ACROSS)
    ]
    key = "; ".join(f"S{at}: {each}" for at, each in enumerate(sample_headings(tuple(files)), 1))
    notes = [
        f"{key}.",
        "Each cell has the grade (V is best), the rank (A is best) and the amount. "
        "ND is not detected.",
    ]
    if not all(each.judged for results in runs for each in results):
        notes[-1] += " NR is not recorded: the run lacks its time or its ions."
    if any(each.flags for results in runs for each in results):
        notes[-1] += " The sign ! marks a flag, which the sample's own table names."
    return Section("Targets by samples", tables=tables, notes=notes)


def screening_section(
    anchor: str, results: Sequence[GradedTarget], run: Run | None, library: Library
) -> Section:
    numbered = list(enumerate(results, 1))
    cards = [_card(f"{anchor}-{n}", n, each, run, library) for n, each in numbered if each.peak]
    rows = [
        Row(_cells(n, each), f"{anchor}-{n}" * bool(each.peak), "" if each.peak else "aside")
        for n, each in numbered
    ]
    peaks = sorted(
        ((n, each.peak.minutes) for n, each in numbered if each.peak), key=lambda p: p[1]
    )
    groups = list(in_rows(peaks, MOST_NUMBERS)) or [[]]
    figures = [_chromatogram(run, dict(some)) for some in groups] if run else []
    return Section(
        PureWindowsPath(results[0].file).name,
        _summary(results),
        figures,
        [Table(rows, ("Name", "Grade", "Rank", "Unit", "Flags"))],
        [
            *(_without_peak(n, each) for n, each in numbered if not each.peak),
            *holding({_GRADES: cards, _RANKS: cards, _PLOTS: cards}),
            *warnings_of(results),
        ],
        cards,
    )


def _summary(results: Sequence[GradedTarget]) -> str:
    """A peak of grade I is probably another compound, so it must not pass for a detection."""
    poor = sum(each.grade == "I" for each in results)
    detected = sum(bool(each.peak) for each in results) - poor
    summary = f"Detected: {detected:,} of {counted(len(results), 'target')}."
    if poor:
        summary += f" For {poor:,} more there is a peak, but its spectrum fits poorly (grade I)."
    if unseen := sum(not each.judged for each in results):
        were = "was" if unseen == 1 else "were"
        summary += f" {unseen:,} {were} not recorded, which does not mean absent."
    return summary


def _reasons(graded: GradedTarget) -> list[str]:
    said = (*amount_notes(graded), reference_words(graded.target), *step_sentences(graded))
    return [each for each in said if each]


def _without_peak(number: int, graded: GradedTarget) -> str:
    """A note in place of the card that a peak gets."""
    outcome = f"No. {number}, {graded.target.name}: {graded.absence}"
    return ". ".join([outcome, *_reasons(graded)]) + "."


def _chromatogram(run: Run, numbers: dict[int, float]) -> Drawn:
    scene = Scene()
    draw_curves(scene, CurvePicture((Curve("", run.times, run.tic),)), 100, numbers)
    return Drawn(scene, "Total ion current, with the numbers of the targets that have a peak.")


def _cells(number: int, graded: GradedTarget) -> dict[str, str]:
    peak = graded.peak
    return {
        "No.": str(number),
        "Name": graded.target.name,
        "Expected min": f"{graded.expected_minutes:.3f}",
        "Min": f"{peak.minutes:.3f}" if peak else "",
        "Similarity": f"{peak.similarity:.1f}" if peak and graded.grade else "",
        "QT ratio": f"{peak.qt_ratio:.2f}" if peak and graded.grade else "",
        "Grade": graded.grade or ("none" if peak else graded.absence),
        "Rank": graded.rank or "",
        "Amount": "" if graded.amount is None else f"{graded.amount:.4g}",
        "Unit": "" if graded.amount is None else graded.target.unit,
        "Flags": ", ".join(flag.name for flag in graded.flags),
    }


def _card(
    anchor: str, number: int, graded: GradedTarget, run: Run | None, library: Library
) -> Card:
    target, peak = graded.target, graded.peak
    assert peak
    picture = SpectrumPicture(
        (Sticks(f"{peak.minutes:.3f} min", {mz: min(i, 1000) for mz, i in peak.ions.items()}),),
        (Sticks(target.name, target.peaks, "reference"),),
    )
    facts = {k: v for k, v in _cells(number, graded).items() if k not in ("No.", "Name", "Min")}
    return Card(
        anchor,
        f"{number}. {target.name}",
        facts
        | {
            "Internal standard": target.internal_standard,
            "Look-alikes": "; ".join(
                x.partner.name for x in graded.partners if x.rank not in (None, "A")
            ),
        },
        plot_of(picture),
        structure_of(_record_of(target, library)),
        _reasons(graded),
        under=[Drawn(_ions(graded, run))] if run else [],
    )


def _ions(graded: GradedTarget, run: Run) -> Scene:
    found = graded.peak.minutes if graded.peak else graded.expected_minutes
    reach = max(_MINUTES_EITHER_WAY, 1.5 * abs(found - graded.expected_minutes))
    curves = ion_curves(run, graded, found, reach)
    scene = Scene(PLOT_WIDTH)
    draw_curves(scene, CurvePicture(curves, [graded.expected_minutes], found), 48, {})
    return scene


def _record_of(target: Target, library: Library) -> Record | None:
    """For its structure. Not by its key, which in another library is another compound's."""
    if target.reference:
        return target.reference.record
    known = dict(target.identifiers)
    with library.snapshot() as snapshot, suppress(InputError):
        return best_record(
            snapshot, known.get("inchikey") or known.get("cas") or target.name
        ).record
    return None
