"""The three jobs of the 1986 terminal that stood between the instrument and the mainframe."""

from contextlib import suppress
from functools import partial

from engine.errors import InputError
from engine.formats import chosen_format, write_samples
from engine.instrument import receive_listings
from engine.io import open_to_append, write_text
from engine.restricted import announce
from tui.dialogue.batch_options import ask_batch_file
from tui.dialogue.questions import Choice
from tui.dialogue.searching import identify
from tui.dialogue.session import Session
from tui.dialogue.spectra import ask_spectra_file, choose_spectra
from tui.dialogue.terminal import Cancelled

_CHOICES = (
    Choice("JMA INTERFACE SECTION", "receive listings over a serial line, and save them."),
    Choice("DATA CONVERSION SECTION", "turn all or some into a batch file, with their options."),
    Choice("HITACHI INTERFACE SECTION", "send a batch file to the search."),
    Choice("RETURN", "back to the first menu."),
)


def link_menu(session: Session) -> None:
    actions = [partial(job, session) for job in (_receive, _convert, _send)]
    session.loop("SELECT JOB NUMBER", _CHOICES, actions)


def _receive(session: Session) -> None:
    announce("open a serial port")

    def parse_port(line: str) -> str:
        if not line:
            raise InputError("type the port's name, such as /dev/ttyUSB0 or COM3")
        return line

    port = session.ask(
        "ENTER SERIAL PORT", parse_port, "It is read at 1200 bit/s, 7 bits, even parity."
    )
    path = session.ask_path(
        "ENTER FILE NAME FOR THE LISTINGS", "They are added to it.", must_exist=False
    )
    count = 0
    with (
        suppress(Cancelled),
        open_to_append(path) as file,
        session.terminal.working("RECEIVING") as progress,
    ):
        for count, listing in enumerate(receive_listings(port, waiting=lambda: progress(0)), 1):
            file.write(listing)
            session.say([f"LISTING {count} RECEIVED"])
    session.say(["", f"{count} LISTINGS SAVED TO {path}"])


def _convert(session: Session) -> None:
    found = ask_spectra_file(session)
    chosen = set(map(id, choose_spectra(session, found)))
    samples = {number: each for number, each in enumerate(found, 1) if id(each) in chosen}
    path = ask_batch_file(session, samples)
    chosen_format(path, "batch")  # refuses an ending that would belie it
    write_text(write_samples(samples.values()), path)
    session.say(["", f"{len(chosen)} SAMPLES WRITTEN TO {path}"])


def _send(session: Session) -> None:
    identify(session, ask_spectra_file(session))
