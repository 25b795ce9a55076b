from pathlib import Path

import click

from engine.errors import counted
from engine.library import Lookup, find_rows, near_miss
from engine.rows import RECORD_COLUMNS, record_data
from tui.commands import options
from tui.commands.lookup_options import lookup_options, text_argument
from tui.commands.opening import open_for_writing
from tui.commands.output import confirmed, print_either, warn
from tui.reports.undoing import selection_printout


@click.command("delete")
@lookup_options(text_argument, careful=True)
@options.yes_option
@options.format_option
@options.library_option
def command(lookup: Lookup, yes: bool, form: str, library: Path | None) -> None:
    """Delete the records that meet every condition that you give.

    TEXT is a whole name, a CAS number or a key, or conditions as 'msls show' takes them. The
    records are shown first, and 'msls undo' brings them back.
    """
    if not any(vars(lookup).values()):
        raise click.UsageError("say which records, with the options that 'msls show' takes")
    with open_for_writing(library) as opened:
        with opened.snapshot() as snapshot:
            records = list(snapshot.records_at(find_rows(snapshot, lookup)))
            others = "" if records else near_miss(snapshot, lookup)
        shown, count = selection_printout(records), counted(len(records), "record").upper()
        if not records:
            warn(f"no record matches{others}")
        elif yes or confirmed(shown, f"DELETE {count}?"):
            opened.delete_all(records)
            lines = [*(shown if yes else []), f"{count} DELETED. 'msls undo' BRINGS THEM BACK."]
            print_either(form, lines, map(record_data, records), RECORD_COLUMNS)
            return
    print_either(form, ["NOTHING WAS DELETED."], [], RECORD_COLUMNS)
