from pathlib import Path

import click

from engine.library import (
    FAMILY,
    FAMILY_WEIGHTS,
    Composition,
    Weights,
    family_of,
    gather_statistics,
    parse_weights,
)
from tui.commands import options
from tui.commands.opening import open_for_reading
from tui.commands.output import print_results
from tui.progress_bar import progress_bar
from tui.reports.statistics import (
    CHARTS,
    STATISTICS_COLUMNS,
    chart_data,
    chart_printout,
    chart_rows,
)


@click.command("stats")
@click.option(
    "--chart",
    "charts",
    type=click.Choice(CHARTS),
    multiple=True,
    help="Draw only this chart, in full. The default is all, with long lists cut.",
)
@options.composition_option("--family", FAMILY, "In the family chart, keep")
@click.option(
    "--mw",
    default=FAMILY_WEIGHTS,
    show_default=True,
    callback=options.parsed_by(parse_weights),
    help="The molecular weights of the spectra in the family chart.",
)
@options.format_option
@options.library_option
def command(
    charts: tuple[str, ...],
    family: Composition | None,
    mw: Weights,
    form: str,
    library: Path | None,
) -> None:
    """Chart the library, and list its suspect records."""
    with (
        open_for_reading(library) as opened,
        opened.snapshot() as snapshot,
        progress_bar("Counting") as progress,
    ):
        stats, members = gather_statistics(snapshot, progress), family_of(snapshot, family, mw)
    print_results(
        charts or CHARTS,
        form,
        lambda chart: chart_printout(chart, stats, members, whole=bool(charts)),
        lambda chart: chart_data(chart, stats, members),
        STATISTICS_COLUMNS,
        chart_rows,
    )
