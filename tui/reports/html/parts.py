"""What a report is made of. All text is plain: the template escapes it, and draws the scenes."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.record import Record
from engine.rows import species_of
from engine.runs import Chromatogram
from tui.reports.figures.scene import Scene
from tui.reports.figures.spectra import draw_spectrum
from tui.reports.figures.structures import draw_structure
from tui.reports.pictures import Curve, CurvePicture, SpectrumPicture

PLOT_WIDTH, HALF_WIDTH, _SIDE_WIDTH = 374, 246, 124
PEAK_WIDTH = 124
MATCH_NOTE = (
    "Match runs from 0 to 999. Prob. is the estimated chance that the hit is the compound. "
    "A library match is no confirmation: that takes a standard."
)
MIRROR_NOTE = (
    "In each plot the measured spectrum points up, and the reference, in blue, points down. "
    "Orange peaks are those that the other side lacks, or has far weaker."
)


class Row(NamedTuple):
    cells: Mapping[str, str]
    """By heading. The first links to the anchor."""
    anchor: str = ""
    style: str = ""


@dataclass(frozen=True)
class Table:
    rows: Sequence[Row]
    words: Collection[str] = ("Name",)
    """The headings of the columns that hold words, and not numbers."""

    @property
    def headings(self) -> list[str]:
        """A column that is empty throughout is left out."""
        every = self.rows[0].cells if self.rows else ()
        return [each for each in every if any(row.cells[each] for row in self.rows)]


class Drawn(NamedTuple):
    scene: Scene
    caption: str = ""


@dataclass(frozen=True)
class Card:
    """One compound's evidence."""

    anchor: str
    title: str
    facts: Mapping[str, object]
    """Empty ones are left out."""
    plot: Scene
    beside: Sequence[Drawn] = ()
    remarks: Sequence[str] = ()
    table: Table | None = None
    under: Sequence[Drawn] = ()
    peak: Scene | None = None
    """It stands before the plot, or above it in a small card."""

    @property
    def is_small(self) -> bool:
        """Small ones come last, two abreast."""
        return self.plot.width == HALF_WIDTH


@dataclass(frozen=True)
class Section:
    title: str
    summary: str = ""
    figures: Sequence[Drawn] = ()
    tables: Sequence[Table] = ()
    notes: Sequence[str] = ()
    cards: Sequence[Card] = field(default=(), repr=False)


def plot_of(picture: SpectrumPicture, width: float = PLOT_WIDTH) -> Scene:
    scene = Scene(width)
    draw_spectrum(scene, picture, 38 if picture.below else 52)
    return scene


def tic_picture(run: Chromatogram) -> CurvePicture:
    return CurvePicture((Curve("", run.times, run.tic),))


def tallest_at(run: Chromatogram, minutes: Iterable[float]) -> float:
    """The greatest total ion current within a scan of any of these times."""
    scans = map(run.scan_at, minutes)
    return max((float(run.tic[max(0, at - 1) : at + 2].max()) for at in scans), default=0)


def structure_of(record: Record | None, label: str = "", height: float = 90) -> list[Drawn]:
    scene = Scene(_SIDE_WIDTH)
    if not (record and record.smiles and draw_structure(scene, record.smiles, height)):
        return []
    facts = record.compound
    remarks = [
        label,
        f"Measured as its {facts.derivative} derivative" if facts.derivative else "",
        f"Doubtful: {facts.contradiction}" if facts.contradiction else "",
    ]
    return [Drawn(scene, ". ".join(filter(None, remarks)))]


def record_facts(record: Record | None) -> dict[str, object]:
    if not record:
        return {}
    return {
        "Formula": str(species_of(record)),
        "CAS" if record.cas else "CAS (looked up)": record.known_cas,
        "Record": f"{record.key} ({record.source_id})" if record.source_id else str(record.key),
    }
