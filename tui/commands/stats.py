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
from engine.rows import STATISTICS_COLUMNS, chart_data, chart_rows
from tui.commands import options
from tui.commands.opening import open_for_reading
from tui.commands.output import print_results
from tui.progress_bar import progress_bar
from tui.reports.statistics import (
    CHARTS,
    chart_printout,
)


@click.command("stats")
@click.option(
    "--chart",
    "charts",
    type=click.Choice(CHARTS),
    metavar="NAME",
    multiple=True,
    help="Draw only this chart, in full; without it, all are drawn, with long lists cut. mw, base, "
    "peaks and quality count the records by molecular weight, base peak, number of peaks and "
    "quality. base-mw and top-mw plot the base peak and the highest m/z against the weight. mz "
    "shows how often each m/z occurs, family stacks related spectra, and suspects lists the "
    "records that look wrong.",
)
@options.composition_option(
    "--family", FAMILY, "The compounds whose spectra the family chart stacks."
)
@click.option(
    "--mw",
    metavar="WEIGHTS",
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
    """Draw charts of what the library holds, and list the records that look wrong."""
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
