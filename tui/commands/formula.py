import click

from engine.chemistry import (
    Elements,
    calculated_spectrum,
    compare_cluster,
    find_formulas,
    parse_elements,
)
from engine.errors import InputError
from engine.formats import Found, read_files
from engine.formula import Formula
from engine.io import ReadOptions
from engine.limits import MAX_MZ
from engine.problems import Problem
from engine.rows import (
    CLUSTER_COLUMNS,
    COMPARISON_COLUMNS,
    FORMULA_COLUMNS,
    Data,
    cluster_data,
    cluster_rows,
    comparison_data,
    comparison_rows,
    formulas_data,
    formulas_rows,
)
from engine.user_input import parse_whole
from tui.commands import options
from tui.commands.declared_options import reading_options
from tui.commands.numbers import Whole
from tui.commands.output import Complaints, print_either, print_results, warn
from tui.reports import formulas as reports

Peak = tuple[int, Formula | None]


def _peak(text: str) -> Peak:
    written, _, chosen = text.partition("=")
    mz, formula = parse_whole(written, "m/z", 1, MAX_MZ), Formula.parse(chosen) if chosen else None
    if formula and formula.nominal_mass != mz:
        raise InputError(f"{formula} weighs {formula.nominal_mass}, not {mz}")
    return mz, formula


@click.command("formula")
@click.argument("files", metavar="[FILE]...", nargs=-1)
@click.option(
    "--mz",
    "peaks",
    metavar="MZ[=FORMULA]",
    multiple=True,
    callback=options.parsed_by(_peak),
    help="The m/z of the first peak of an isotope cluster. Give several to see how much of the "
    "spectrum their formulas explain together. The best formula of each is used for that, unless "
    "you state one, as in 247=C6Cl5.",
)
@click.option(
    "--elements",
    metavar="ELEMENTS",
    default="C,H,N,O",
    show_default=True,
    callback=options.parsed_by(parse_elements, as_usage=False),
    help="The elements to try. In C,H,O4,Cl2-6, O4 means at most four oxygens, and Cl2-6 two "
    "to six chlorines.",
)
@click.option(
    "--listed",
    type=Whole(1),
    default=15,
    show_default=True,
    help="How many formulas to list for each peak.",
)
@click.option(
    "--predict",
    metavar="FORMULA",
    multiple=True,
    callback=options.parsed_by(Formula.parse, as_usage=False),
    help="Draw this formula's isotope cluster; with FILE, beside the measured one.",
)
@options.format_option
@reading_options
@options.ignored_library_option
def command(
    files: tuple[str, ...],
    peaks: tuple[Peak, ...],
    elements: Elements,
    listed: int,
    predict: tuple[Formula, ...],
    form: str,
    reading: ReadOptions,
) -> int:
    """Suggest formulas for a peak from its isotope cluster, or predict a formula's cluster.

    Give a FILE of spectra with --mz, or a formula with --predict. This needs no library.
    """
    if bool(peaks) == bool(predict) or (peaks and not files):
        raise click.UsageError("give FILE with --mz, or --predict FORMULA alone or with FILE")
    if predict and files:
        return _compare(files, predict, form, reading)
    if predict:
        print_results(
            predict, form, reports.cluster_printout, cluster_data, CLUSTER_COLUMNS, cluster_rows
        )
        return 0
    complaints = Complaints()
    spectra = list(complaints.sifted(read_files(files, reading)))
    fitting = [
        each for each in spectra if any(mz in each.entry.spectrum.unit.mz for mz, _ in peaks)
    ]
    if fitting and len(fitting) < len(spectra):
        warn(f"passed over {len(spectra) - len(fitting)} spectra that have no such peak")
    lines: list[str] = []
    data: list[Data] = []
    for found in fitting or spectra[:1]:
        try:
            its_lines, its_data = _work_through(found, peaks, elements, listed)
        except InputError as error:
            complaints.add(Problem.of(found.place, error))
        else:
            lines += its_lines
            data += its_data
    print_either(form, lines[1:], data, FORMULA_COLUMNS, formulas_rows)
    return complaints.status


def _compare(
    files: tuple[str, ...], formulas: tuple[Formula, ...], form: str, reading: ReadOptions
) -> int:
    complaints = Complaints()
    spectra = list(complaints.sifted(read_files(files, reading)))
    lines: list[str] = []
    data: list[Data] = []
    for formula in formulas:
        lacking = []
        for found in spectra:
            try:
                compared = compare_cluster(found.entry.spectrum, formula)
            except InputError as error:
                lacking.append(Problem.of(found.place, error))
            else:
                lines += ["", *reports.comparison_printout(found.entry, compared)]
                data.append(comparison_data(found.entry.name, compared))
        if lacking and len(lacking) == len(spectra):
            complaints.add(lacking[0])
        elif lacking:
            warn(f"passed over {len(lacking)} spectra that have no peak where {formula} lies")
    print_either(form, lines[1:], data, COMPARISON_COLUMNS, comparison_rows)
    return complaints.status


def _work_through(
    found: Found, peaks: tuple[Peak, ...], elements: Elements, listed: int
) -> tuple[list[str], list[Data]]:
    entry, lines, data = found.entry, [], []
    built: list[Formula] = []
    for mz, stated in peaks:
        ranked = find_formulas(entry.spectrum, mz, elements, listed)
        chosen = stated or next((each.formula for each in ranked.candidates), None)
        built += [chosen] if chosen else []
        so_far = [
            [at, round(height, 1)]
            for at, height in calculated_spectrum(entry.spectrum, built).items()
        ]
        lines += ["", *reports.formulas_printout(entry, ranked)]
        data.append(formulas_data(entry.name, ranked, chosen) | {"calculated_spectrum": so_far})
    if built and (len(peaks) > 1 or peaks[0][1]):
        lines += ["", *reports.built_printout(entry, built)]
    return lines, data
