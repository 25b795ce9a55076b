"""STATISTICS: the library's charts and its suspect records."""

from functools import partial

from engine.library import (
    FAMILY,
    FAMILY_WEIGHTS,
    Composition,
    family_of,
    gather_statistics,
    parse_weights,
)
from engine.rows import CHART_TITLES
from tui.dialogue.questions import Choice
from tui.dialogue.session import Session
from tui.dialogue.terminal import Browse
from tui.reports.galleries import entries_gallery
from tui.reports.statistics import CHARTS, chart_printout, statistics_gallery

_MOST_DRAWN = 200
# The chart of quality comes with the suspects, so that RETURN keeps its number.
_IN_MENU = [chart for chart in CHARTS if chart != "quality"]


def statistics_menu(session: Session) -> None:
    with session.terminal.working("COUNTING") as progress, session.library.snapshot() as snapshot:
        stats = gather_statistics(snapshot, progress)
    session.draw(statistics_gallery(stats))

    def show(chart: str) -> None:
        members = []
        if chart == "family":
            composition = session.ask(
                f"ENTER THE FAMILY'S ELEMENTS (ENTER = {FAMILY})",
                lambda line: Composition.parse(line or FAMILY),
                "The only elements allowed (C,H,O), or with a closing comma those required (CL2,).",
            )
            weights = session.ask(
                f"ENTER ITS MOLECULAR WEIGHTS (ENTER = {FAMILY_WEIGHTS})",
                lambda line: parse_weights(line or FAMILY_WEIGHTS),
                "A range, or several values.",
            )
            with session.library.snapshot() as snapshot:
                members = family_of(snapshot, composition, weights)
            session.draw(entries_gallery("FAMILY", members[:_MOST_DRAWN]))
        if chart == "suspects":
            session.say(["", *chart_printout("quality", stats, members)])
        session.say(["", *chart_printout(chart, stats, members)])
        if chart == "suspects" and stats.suspects:
            remarks = {
                each.record.key.value: f"SUSPECT: {'; '.join(each.reasons)}"
                for each in stats.suspects
            }
            session.terminal.show(Browse("SUSPECTS", remarks))

    choices = [Choice(chart.upper(), f"{CHART_TITLES[chart].lower()}.") for chart in _IN_MENU]
    actions = [partial(show, chart) for chart in _IN_MENU]
    session.loop(
        "SELECT CHART NUMBER", [*choices, Choice("RETURN", "back to the first menu.")], actions
    )
