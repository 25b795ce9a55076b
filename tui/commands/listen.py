import io
from collections.abc import Iterator
from functools import cache
from itertools import islice
from pathlib import Path

import click

from engine.formats import read_stream
from engine.instrument import BAUD, receive_listings
from engine.io import ReadOptions, open_to_append
from engine.jobs import search_items
from engine.search import Mode, SearchSettings
from tui.commands import options
from tui.commands.live_results import LiveResult, mode_option, print_until_stopped
from tui.commands.numbers import Whole
from tui.commands.opening import open_for_reading
from tui.commands.output import Complaints, warn
from tui.commands.overwriting import sparing_inputs


@click.command("listen")
@sparing_inputs(writes=["save"])
@click.argument("port")
@click.option(
    "--baud",
    type=Whole(50, 4_000_000),
    default=BAUD,
    show_default=True,
    help="The line's speed, in bits a second. It must be the same as the instrument's.",
)
@click.option("--save", type=Path, metavar="FILE", help="Add each listing to this file.")
@click.option("--count", type=Whole(1), help="End after this many listings.")
@mode_option
@options.format_option
@options.classic_option
@options.library_option
def command(
    port: str,
    baud: int,
    save: Path | None,
    count: int | None,
    mode: Mode,
    form: str,
    classic: bool,
    library: Path | None,
) -> int:
    """Receive spectra from a JEOL JMA-3500 data system on a serial line, and identify each.

    PORT is a name such as COM3 or /dev/ttyUSB0. Set the instrument to 7 bits with even parity.
    Ctrl-C ends it.
    """
    complaints = Complaints()

    @cache  # so that it is said once, when the line is open
    def announce() -> None:
        warn(f"listening on {port}; Ctrl-C ends it")

    def results() -> Iterator[LiveResult]:
        for number, listing in enumerate(islice(receive_listings(port, baud, announce), count), 1):
            if save:
                with open_to_append(save) as file:
                    file.write(listing)
            items = read_stream(f"{port}, listing {number}", io.BytesIO(listing), ReadOptions())
            for result in complaints.sifted(search_items(opened, items, SearchSettings(mode=mode))):
                yield LiveResult.of_search(result, classic)

    if save:
        open_to_append(save).close()  # so that a fault shows before anything is received
    with open_for_reading(library) as opened:
        print_until_stopped(results(), form)
    return complaints.status
