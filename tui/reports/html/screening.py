"""The grades of a list of targets, run by run and as one table."""

from collections.abc import Sequence
from pathlib import PureWindowsPath

from engine.errors import counted
from engine.rows import GRADES, RANKS, SCREENING
from engine.runs import Chromatogram
from engine.screening import GradedTarget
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
    tic_picture,
)
from tui.reports.layout import holding, in_rows
from tui.reports.peak_areas import AREA_NOTE, ceiling_for
from tui.reports.screening import (
    ion_picture,
    reference_words,
    spectrum_against_reference,
    step_sentences,
    warnings_of,
)

_GRADES = f"Grades are those of AIQS-GC. {' '.join(GRADES)}"
_RANKS = f"Ranks: {' '.join(RANKS)}"
_WORDS = ("Grade", "Rank", *(e.heading for _, e in SCREENING.for_people() if e.is_words))
_PLOTS = (
    "In each plot the run's ions above the background point up, and the reference, in blue, points "
    "down. Other compounds' ions are cut off at 100 %. Under the ions' chromatograms, the "
    f"triangle marks the expected time, and far taller neighbours are cut off. {AREA_NOTE}"
)


def screening_section(anchor: str, results: Sequence[GradedTarget], run: Chromatogram) -> Section:
    numbered, row = list(enumerate(results, 1)), results[0].injection
    cards = [_card(f"{anchor}-{n}", n, each) for n, each in numbered if each.peak]
    rows = [
        Row(_cells(n, each), *((f"{anchor}-{n}", "") if each.peak else ("", "aside")))
        for n, each in numbered
    ]
    peaks = sorted(
        ((n, each.peak.minutes) for n, each in numbered if each.peak), key=lambda p: p[1]
    )
    groups = list(in_rows(peaks, MOST_NUMBERS)) or [[]]
    figures = [_chromatogram(run, dict(some)) for some in groups]
    return Section(
        row.name if row and row.place else PureWindowsPath(results[0].file).name,
        _summary(results),
        figures,
        [Table(rows, _WORDS)],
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


def _chromatogram(run: Chromatogram, numbers: dict[int, float]) -> Drawn:
    scene = Scene()
    draw_curves(scene, tic_picture(run), 100, numbers)
    return Drawn(scene, "Total ion current, with the numbers of the targets that have a peak.")


def _cells(number: int, graded: GradedTarget) -> dict[str, str]:
    cells = {shown.heading: column.text_of(graded) for column, shown in SCREENING.for_people()}
    return {"No.": str(number), **cells}


def _card(anchor: str, number: int, graded: GradedTarget) -> Card:
    ions, curves = Scene(PLOT_WIDTH), ion_picture(graded)
    draw_curves(ions, curves, 48, {}, ceiling_for(curves))
    target = graded.target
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
        plot_of(spectrum_against_reference(graded)),
        structure_of(target.record),
        _reasons(graded),
        under=[Drawn(ions)],
    )
