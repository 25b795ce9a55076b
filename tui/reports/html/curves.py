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
    f"and the sign ! mark {RESIDUAL_LIMIT} %."
)


def curves_section(targets: Sequence[Target]) -> Section:
    cards = [_card(f"curve{n}", each, each.curve) for n, each in enumerate(targets) if each.curve]
    return Section("Calibration", notes=[_NOTE], cards=cards)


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
        curve_facts(target, curve),
        scenes[0],
        table=Table(rows, ("Standard", "Manual")),
        under=[Drawn(scenes[1])],
    )
