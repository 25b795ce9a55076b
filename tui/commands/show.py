from pathlib import Path

import click

from engine.formats import peaks_cell
from engine.library import Lookup, find_rows, near_miss, only_parts
from engine.rows import ORIGIN_COLUMNS, RECORD_COLUMNS, whole_record_data
from tui.commands import options
from tui.commands.opening import open_for_reading
from tui.commands.output import print_results, warn
from tui.reports.records import Depth, record_printout


@click.command("show")
@options.lookup_options
@click.option(
    "--depth",
    type=click.Choice(["short", "input", "all"]),
    help="The printout. The default is input with --key, else short.",
)
@options.format_option
@options.classic_option
@options.library_option
def command(
    lookup: Lookup, depth: Depth | None, form: str, classic: bool, library: Path | None
) -> None:
    """Print the records that meet every condition given: exact names first, then in key order.

    TEXT is a name, CAS number, formula, weight or key, or terms as in the browser's filter:
    mw:150-250 has:Cl peak:149 sub:c1ccccc1 phthalate
    """
    printed: Depth = depth or ("input" if lookup.keys or lookup.key_name else "short")
    with open_for_reading(library) as opened, opened.snapshot() as snapshot:
        rows = find_rows(snapshot, lookup, ranked=not classic)
        print_results(
            snapshot.records_at(rows),
            form,
            lambda record: record_printout(record, printed, classic),
            whole_record_data,
            (*RECORD_COLUMNS, "mw", "ri", "peaks", *ORIGIN_COLUMNS),
            lambda data: [data | {"peaks": peaks_cell(data["peaks"])}],
            between="",
        )
        if not len(rows):
            warn(f"no record matches{near_miss(snapshot, lookup)}")
        elif not classic and (remark := only_parts(snapshot, lookup)):
            warn(remark)
