"""Stage 3: the peaks of a record being entered or changed."""

import re
from collections.abc import Callable

from engine.errors import InputError
from engine.formats import peak_numbers
from engine.spectrum import FULL_SCALE, Spectrum, unit_mass
from engine.user_input import parse_number, plain
from tui.dialogue.questions import Choice
from tui.dialogue.session import Session, menu_of
from tui.dialogue.spectra import ask_entry
from tui.reports.records import peak_listing

_CHOICES = (
    Choice("ADD", "new peaks."),
    Choice("DELETE", "peaks, by their m/z."),
    Choice("CHANGE", "the intensities of peaks."),
    Choice("REPLACE ... ALL DATA", "enter the whole spectrum anew."),
    Choice("LIST", "print the peaks."),
    Choice("NO OPERATION", "back to the items."),
)
_ADD, _DELETE, _REPLACE, _LIST = 1, 2, 4, 5
_PAIRS_HELP = "Pairs such as 45 531 46 202, on the scale that LIST prints, whose base peak is 1000."


def edit_peaks(session: Session, spectrum: Spectrum, keep: Callable[[Spectrum], None]) -> None:
    menu = menu_of("SPECTRUM DATA\nSELECT FUNCTION NUMBER", _CHOICES)
    while (number := session.choose(menu, _CHOICES)) != len(_CHOICES):
        with session.guarded():
            if number == _LIST:
                session.say(["", *peak_listing(spectrum.rounded())])
            else:
                spectrum = _edited(session, spectrum, number)
                keep(spectrum)


def _edited(session: Session, spectrum: Spectrum, number: int) -> Spectrum:
    if number == _REPLACE:
        with session.drafting(lambda: True):  # the lines typed so far are not in the record yet
            return ask_entry(session).spectrum
    if number == _DELETE:
        help_text = "One m/z or several, such as 18 28."
        return session.ask("ENTER M/Z TO DELETE", lambda line: _deleted(spectrum, line), help_text)
    question = f"ENTER M/Z AND INTENSITY TO {_CHOICES[number - 1].name}"
    return session.ask(question, lambda line: _set(spectrum, line, number == _ADD), _PAIRS_HELP)


def _deleted(spectrum: Spectrum, line: str) -> Spectrum:
    words = re.split(r"[\s,;]+", plain(line).removesuffix("/").strip())
    masses = _unit_masses([parse_number(word, "m/z") for word in words])
    _require(spectrum, masses, present=True)
    return Spectrum.from_peaks(_without(spectrum, masses))


def _set(spectrum: Spectrum, line: str, adding: bool) -> Spectrum:
    """The other peaks stay exactly as entered, on whatever scale that was."""
    numbers = peak_numbers([(1, plain(line).removesuffix("/"))]).tolist()
    masses = _unit_masses(numbers[0::2])
    _require(spectrum, masses, present=not adding)
    for intensity in numbers[1::2]:
        if not 0 < intensity <= FULL_SCALE:
            raise InputError(
                f"intensity {intensity:g} is out of range: above 0, up to {FULL_SCALE}"
            )
    scale = spectrum.intensity.sum() / spectrum.unit.intensity.sum()
    new = [
        (mz, float(f"{i * scale:.12g}")) for mz, i in zip(numbers[0::2], numbers[1::2], strict=True)
    ]
    return Spectrum.from_peaks(sorted(_without(spectrum, masses) + new))


def _unit_masses(masses: list[float]) -> list[int]:
    whole: list[int] = unit_mass(Spectrum(masses, [1] * len(masses)).mz).tolist()
    if twice := [mz for at, mz in enumerate(whole) if mz in whole[:at]]:
        raise InputError(f"m/z {twice[0]} is given twice")
    return whole


def _require(spectrum: Spectrum, masses: list[int], present: bool) -> None:
    for mz in masses:
        if (mz in spectrum.unit.mz) != present:
            raise InputError(
                f"there is no peak at m/z {mz}"
                if present
                else f"m/z {mz} is there already; CHANGE it"
            )


def _without(spectrum: Spectrum, masses: list[int]) -> list[tuple[float, float]]:
    whole = unit_mass(spectrum.mz).tolist()
    return [peak for peak, mz in zip(spectrum.peaks, whole, strict=True) if mz not in masses]
