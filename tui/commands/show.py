from pathlib import Path

import click

from engine.formats import peaks_cell
from engine.library import Lookup, find_rows, near_miss, only_parts
from engine.rows import ORIGIN_COLUMNS, PROVENANCE_COLUMNS, RECORD_COLUMNS, whole_record_data
from tui.commands import options
from tui.commands.lookup_options import lookup_options, text_argument
from tui.commands.opening import open_for_reading
from tui.commands.output import print_results, warn
from tui.reports.records import Depth, record_printout


@click.command("show")
@lookup_options(text_argument)
@click.option(
    "--depth",
    type=click.Choice(["short", "input", "all"]),
    help="How much to print. short gives the names, formula and weight; input adds the peaks and "
    "all other fields; all gives what the 1986 methods derive from the peaks. The default is input "
    "with --key, and otherwise short.",
)
@options.format_option
@options.classic_option
@options.library_option
def command(
    lookup: Lookup, depth: Depth | None, form: str, classic: bool, library: Path | None
) -> None:
    """Look up records in the library, and print them.

    TEXT is a name, a CAS number, a formula, a molecular weight or a key. It may also combine
    conditions, as in: mw:150-250 has:Cl peak:149 sub:c1ccccc1 phthalate

    These ask about the record itself: from:FILE instrument:TOF 'quality:<0.5' import:last

    A record must meet every condition that you give. Those with exactly the name asked for come
    first, and the others follow in order of molecular weight.
    """
    printed: Depth = depth or ("input" if lookup.keys or lookup.key_name else "short")
    with open_for_reading(library) as opened, opened.snapshot() as snapshot:
        rows = find_rows(snapshot, lookup, ranked=not classic)
        print_results(
            snapshot.records_at(rows),
            form,
            lambda record: record_printout(record, printed, classic),
            whole_record_data,
            (*RECORD_COLUMNS, "mw", "ri", "peaks", *ORIGIN_COLUMNS, *PROVENANCE_COLUMNS),
            lambda data: [data | {"peaks": peaks_cell(data["peaks"])}],
            between="",
        )
        if not len(rows):
            warn(f"no record matches{near_miss(snapshot, lookup)}")
        elif not classic and (remark := only_parts(snapshot, lookup)):
            warn(remark)
