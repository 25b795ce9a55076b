"""The calibration curves that a report's amounts rest on."""

from collections.abc import Sequence

from engine.screening import RESIDUAL_LIMIT, CalibrationCurve, Target
from tui.reports.amounts import POINT_HEADINGS, curve_facts, curve_pictures, point_rows
from tui.reports.figures.scatter import draw_scatter
from tui.reports.figures.scene import Scene
from tui.reports.html.parts import PLOT_WIDTH, Card, Drawn, Row, Section, Table

_NOTE = (
    "Each line is blue within the range of its standards. Found is a standard's amount as read "
    "from the curve, and the residual is how far that is from the stated amount; the orange lines "
    f"and the sign ! mark {RESIDUAL_LIMIT} %. By ICH Q2, the limits of detection (LOD) and of "
    "quantification (LOQ) are 3.3 and 10 residual standard deviations, over the slope."
)


def curves_section(targets: Sequence[Target]) -> Section:
    cards = [_card(f"curve{n}", each, each.curve) for n, each in enumerate(targets) if each.curve]
    sums = {x: its for each in targets if each.curve for x, its in each.curve.checksums.items()}
    rows = [Row({"Standard": file, "SHA-256": its}) for file, its in sums.items()]
    tables = [Table(rows, ("Standard", "SHA-256"))]
    return Section("Calibration", tables=tables, notes=[_NOTE], cards=cards)


def _card(anchor: str, target: Target, curve: CalibrationCurve) -> Card:
    scenes = Scene(PLOT_WIDTH), Scene(PLOT_WIDTH)
    for scene, picture, height in zip(
        scenes, curve_pictures(target, curve), (100, 50), strict=True
    ):
        draw_scatter(scene, picture, height)
    rows = [Row(dict(zip(POINT_HEADINGS, each, strict=True))) for each in point_rows(curve)]
    return Card(
        anchor,
        target.name,
        curve_facts(target, curve) | {"Fitted": curve.fitted},
        scenes[0],
        table=Table(rows, ("Standard", "Manual")),
        under=[Drawn(scenes[1])],
    )
