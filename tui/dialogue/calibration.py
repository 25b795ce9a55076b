"""CALIBRATE: from a magnet's raw scan to a spectrum."""

from engine.formats import Found, write_spectra
from engine.instrument import (
    CalibratedScan,
    MagnetScan,
    apply,
    calibrate,
    parse_references,
    read_magnet_scan,
    simulate_magnet_scan,
)
from engine.library import starter_spectrum
from engine.user_input import plain
from tui.dialogue.questions import Choice, parse_path
from tui.dialogue.searching import identify
from tui.dialogue.session import Session
from tui.dialogue.spectra import warn_of_losses
from tui.reports.calibration import calibration_gallery, calibration_printout

_CHOICES = (
    Choice("SEARCH", "send the spectrum to SEARCH."),
    Choice("SAVE", "write the spectrum to a file."),
    Choice("ANOTHER TRACE", "apply this calibration to a sample's trace."),
    Choice("RETURN", "back to the first menu."),
)


def calibration_menu(session: Session) -> None:
    measured = _ask_magnet_scan(session)
    calibration = session.ask(
        "ENTER M/Z OF THE REFERENCE PEAKS",
        lambda line: calibrate(measured, parse_references(line)),
        "Three or more that are in the trace, such as 69,119,169 or PFK. 69=4.15 gives the signal.",
    )
    scan = _shown(session, apply(calibration, measured))

    def search() -> None:
        identify(session, [Found(scan.entry, scan.magnet_scan.name)])

    def save() -> None:
        path = session.ask_new_file(
            "ENTER FILE NAME", "Its ending, such as .msp, gives the format."
        )
        write_spectra([scan.entry], path)
        session.say(["", f"WRITTEN TO {path}"])
        warn_of_losses(session, path)

    def another() -> None:
        nonlocal scan
        scan = _shown(session, apply(calibration, _ask_magnet_scan(session)))

    session.loop("SELECT FUNCTION NUMBER", _CHOICES, (search, save, another))


def _ask_magnet_scan(session: Session) -> MagnetScan:
    def parse(line: str) -> MagnetScan:
        if plain(line).upper() == "EXAMPLE":
            return simulate_magnet_scan(starter_spectrum("DIMETHYL ADIPATE"))
        read = read_magnet_scan(parse_path(line), session.reading)
        session.report(read.notes)
        return read

    help_text = (
        "A table of scan signal and ion current. EXAMPLE is simulated from dimethyl adipate."
    )
    return session.ask("ENTER TRACE FILE NAME (OR EXAMPLE)", parse, help_text, wants_file=True)


def _shown(session: Session, scan: CalibratedScan) -> CalibratedScan:
    session.say(["", *calibration_printout(scan)])
    session.draw(calibration_gallery(scan))
    return scan
