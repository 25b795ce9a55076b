from pathlib import Path

import click

from engine.io import ReadOptions
from engine.jobs import evaluate_methods
from engine.rows import EVALUATION_COLUMNS, evaluation_data, evaluation_rows
from engine.search import BETA_RULES, MODES, Mode, SearchSettings, parse_beta
from tui.commands import options
from tui.commands.declared_options import reading_options
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints, print_either
from tui.commands.search import BETA_HELP, method_options
from tui.progress_bar import progress_bar
from tui.reports.evaluation import evaluation_printout


@click.command("evaluate")
@click.argument("files", metavar="[FILE]...", nargs=-1)
@click.option(
    "--mode",
    "modes",
    type=click.Choice(MODES, case_sensitive=False),
    metavar="|".join(MODES),
    multiple=True,
    default=["S1"],
    help="S1 (the default) is for clean spectra, S2 for impure ones, and M1 and M2 for mixtures. "
    "Give it more than once for a table of each.",
)
@click.option(
    "--beta",
    "betas",
    metavar="RULE|NUMBER",
    multiple=True,
    default=BETA_RULES[:1],
    callback=options.parsed_by(parse_beta),
    help=f"{BETA_HELP} Give it more than once for a table of each.",
)
@click.option(
    "--each-filter",
    is_flag=True,
    help="Also search with no filter, and with each of the seven 1986 filters alone. This is slow, "
    "since every reference must be scored.",
)
@method_options
@options.format_option
@options.library_option
@reading_options
def command(
    files: tuple[str, ...],
    modes: tuple[Mode, ...],
    betas: tuple[str | float, ...],
    each_filter: bool,
    method: tuple[str, ...],
    thresholds: tuple[tuple[str, float], ...],
    popularity: bool,
    form: str,
    library: Path | None,
    reading: ReadOptions,
) -> int:
    """Measure how often each search method finds the right compound.

    Spectra of known compounds are searched, and a table counts how often the right one came first,
    second and so on. A spectrum in FILE says what it is in a field called Expected, or else by its
    InChIKey, CAS number or name. A mixture names its two compounds in a field called Components.

    Without FILE, the library is tested on itself: each record whose compound has another spectrum
    there is searched for among the other records.
    """
    if "M1" in modes and not files:
        raise click.UsageError("--mode M1 needs a FILE of mixtures")
    if each_filter and form == "csv":
        raise click.UsageError("CSV has no place for --each-filter; use the printout or JSON")
    settings = SearchSettings(methods=method, thresholds=dict(thresholds), popularity=popularity)
    complaints = Complaints()
    with open_for_reading(library) as opened, progress_bar("Evaluating") as progress:
        found = evaluate_methods(
            opened, files or None, settings, modes, betas, reading, progress, each_filter
        )
        evaluations = list(complaints.sifted(found))
    printout = [line for each in evaluations for line in ("", "", *evaluation_printout(each))][2:]
    data = [item for each in evaluations for item in evaluation_data(each)]
    print_either(form, printout, data, EVALUATION_COLUMNS, evaluation_rows)
    return complaints.status
