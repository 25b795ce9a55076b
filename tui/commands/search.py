import shutil
from pathlib import Path

import click

from engine.io import ReadOptions
from engine.jobs import search_files
from engine.key import UserKey
from engine.rows import search_columns, search_data, search_rows
from engine.scanned import parse_ions, parse_scanned
from engine.search import (
    BETA_RULES,
    MODES,
    MODULES,
    THRESHOLD_MEANINGS,
    Mode,
    SearchResult,
    SearchSettings,
    Verdict,
    advice,
    parse_beta,
    parse_methods,
    parse_threshold,
)
from tui.commands import options
from tui.commands.declared_options import reading_options
from tui.commands.opening import advise_fetching, lent_or_opened
from tui.commands.output import Complaints, print_lines, print_results, warn
from tui.commands.overwriting import sparing_inputs
from tui.commands.report_option import Report, report_option
from tui.reports.layout import PRINTER_WIDTH
from tui.reports.search import search_printout, summary_heading, summary_line

BETA_HELP = (
    "In M1 and M2, how much of the first compound's spectrum is subtracted. least-squares, the "
    "default, takes the amount that fits best. rho-min takes the most that leaves no matching peak "
    "below zero, and rho-min-or-half takes at least 0.5. A number is used as it is."
)
method_options = options.together(
    click.option(
        "--method",
        metavar="NAMES",
        default="all",
        callback=options.parsed_by(parse_methods),
        help=f"The search methods, with commas between them: any of {', '.join(MODULES)}. The "
        "first three are those of 1986, best is the most accurate, and poisk finds related "
        "compounds. The default is nies,pbm,biemann,best, for which you may write all.",
    ),
    click.option(
        "--set",
        "thresholds",
        metavar="NAME=VALUE",
        multiple=True,
        callback=options.parsed_by(parse_threshold),
        help="Change a limit of the 1986 methods, as in ks=0.7; --trace shows each test that they "
        f"make. The names are {', '.join(THRESHOLD_MEANINGS)}. choice picks the reference "
        "peaks that NIES and PBM compare: I the 15 most telling (the default), II also those "
        "that tie with the 15th, III and IV the same without peaks under 2 %, V all of 2 % or "
        "more.",
    ),
    click.option(
        "--popularity/--no-popularity",
        default=True,
        help="Whether the method best slightly prefers compounds of which the library has several "
        "spectra, since those are the common ones. It does by default.",
    ),
)


@click.command("search")
@sparing_inputs(writes=["report"], reads=["files", "ladder"])
@options.files_argument
@click.option(
    "--mode",
    type=click.Choice(MODES, case_sensitive=False),
    metavar="|".join(MODES),
    help="S1 (the default) is for a clean spectrum, and S2 for an impure one. M2 looks for "
    "both compounds of a mixture, and M1 for the second when you give --first.",
)
@method_options
@options.key_option(
    "--first",
    "The compound that you know is in the mixture. It is subtracted, and the rest is "
    "searched (mode M1).",
)
@click.option(
    "--beta",
    metavar="RULE|NUMBER",
    default=BETA_RULES[0],
    callback=options.parsed_by(parse_beta),
    help=BETA_HELP,
)
@options.mw_option("Consider only references of these molecular weights, such as 150-250.")
@options.element_options("a reference")
@options.key_option(
    "--trace",
    "Explain why this compound is, or is not, among the hits. Give its key, name or CAS number.",
)
@click.option(
    "--scanned",
    metavar="LOW-HIGH",
    callback=options.parsed_by(parse_scanned),
    help="The m/z that were scanned, such as 40-200. The best match then compares no others.",
)
@click.option(
    "--ignore-mz",
    metavar="LIST",
    default="",
    callback=options.parsed_by(parse_ions),
    help="Ions that must not count in the best match, such as 73,147.",
)
@options.ladder_options
@click.option("--summary", is_flag=True, help="Print only one line for each unknown.")
@options.format_option
@options.classic_option
@options.library_option
@reading_options
@report_option
def command(
    files: tuple[str, ...],
    mode: Mode | None,
    method: tuple[str, ...],
    first: UserKey | str | None,
    beta: str | float,
    mw: tuple[int, int] | None,
    has: tuple[tuple[tuple[str, int], ...], ...],
    without: tuple[tuple[tuple[str, int], ...], ...],
    trace: UserKey | str | None,
    scanned: tuple[int, int] | None,
    ignore_mz: tuple[int, ...],
    ladder: Path | None,
    column: str,
    summary: bool,
    thresholds: tuple[tuple[str, float], ...],
    popularity: bool,
    form: str,
    classic: bool,
    library: Path | None,
    reading: ReadOptions,
    report: Report,
) -> int:
    """Identify each spectrum in the files, by searching the library.

    FILE holds single spectra, in a format such as MSP, JCAMP-DX or a table of peaks. It may also be
    a folder or an archive of such files. For a whole GC/MS run, use 'msls run'.

    The printout has the results of the three methods of 1986, and then the BEST MATCH. Its
    VERDICT is the line to read first.
    """
    if (mode == "M1" and not first) or (first and mode not in (None, "M1")):
        raise click.UsageError("--mode M1 and --first KEY go together")
    if summary and (classic or trace or form != "report"):
        raise click.UsageError("--summary does not go with --classic, --trace, JSON or CSV")
    settings = SearchSettings(
        mode="M1" if first else mode or "S1",
        methods=method,
        mw=mw,
        first=first,  # type: ignore[arg-type]
        beta=beta,
        trace=trace,  # type: ignore[arg-type]
        thresholds=dict(thresholds),
        popularity=popularity,
        has=sum(has, ()),
        without=sum(without, ()),
        scanned=scanned,
        ignore_mz=ignore_mz,
    )
    if column and not ladder:
        raise click.UsageError("--column goes with --ladder")
    if (scanned or ignore_mz) and ("best" not in method or classic):
        warn("--scanned and --ignore-mz are for the best match; the 1986 methods do not heed them")
    if beta != BETA_RULES[0] and settings.mode in ("S1", "S2"):
        warn(f"--beta does nothing in mode {settings.mode}; add --mode M2, or --first KEY")
    complaints = Complaints()
    rungs = options.ladder_of(ladder, column, reading, complaints.add)

    def advised(result: SearchResult) -> SearchResult:
        """These two forms have no place for advice, so it goes to standard error."""
        if (classic or form == "csv") and result.classic and not result.classic.lists_any:
            warn(f"{result.source}: {' '.join(advice(result.classic, result.settings))}")
        return result

    width = shutil.get_terminal_size((PRINTER_WIDTH, 0)).columns
    answers, verdicts = [summary_heading(width)], set()

    def printout(result: SearchResult) -> list[str]:
        answers.append(summary_line(len(answers), result, width))
        verdicts.add(result.best.verdict if result.best else None)
        if summary:
            is_first = len(answers) == 2  # which brings the heading with it
            return answers if is_first else answers[-1:]
        return search_printout(result, classic)

    with lent_or_opened(library) as opened:
        results = complaints.sifted(search_files(opened, files, settings, reading, rungs))
        print_results(
            report.of(map(advised, results)),
            form,
            printout,
            search_data,
            search_columns(settings),
            search_rows,
            between="" if summary else "\n\n",
        )
        if Verdict.ABSENT in verdicts and not classic:
            advise_fetching(opened)
    if len(answers) > 2 and not (summary or classic):
        print_lines(["", "", "** SUMMARY **", "", *answers])
    return complaints.status
