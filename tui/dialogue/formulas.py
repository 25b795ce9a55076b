"""FORMULAS: from isotope clusters to formulas, peak by peak; and back."""

import re

from engine.chemistry import Elements, FormulaList, compare_cluster, find_formulas, parse_elements
from engine.formula import Formula
from engine.limits import MAX_MZ
from engine.record import Entry
from engine.user_input import parse_whole, plain
from tui.dialogue.output import FORMULA_HELP
from tui.dialogue.session import Session
from tui.dialogue.spectra import ask_any_spectrum
from tui.reports import formulas as reports
from tui.reports.galleries import entries_gallery
from tui.reports.pictures import Exhibit, Gallery

_LISTED = 15
_VERSUS = re.compile(r"\s+VS\.?$", re.IGNORECASE)
_VERSUS_HELP = "To set it against a measured spectrum, add VS, as in C6Cl6 VS."


def find(session: Session) -> None:
    entry = ask_any_spectrum(session)
    session.draw(entries_gallery("SPECTRUM", [entry]))
    elements = session.ask(
        "ENTER ELEMENTS (ENTER = C,H,N,O)",
        lambda line: parse_elements(line or "C,H,N,O"),
        "Such as C,H,O,Cl; or with limits, as in C,H,O4,Cl2-6.",
    )
    chosen: dict[int, Formula] = {}
    while found := _ask_peak(session, entry, elements):
        session.say(["", *reports.formulas_printout(entry, found)])
        if found.candidates:
            others = [formula for mz, formula in chosen.items() if mz != found.mz]
            session.draw(reports.formulas_gallery(entry, found, others))
            with session.guarded():
                _choose(session, entry, found, chosen)


def _ask_peak(session: Session, entry: Entry, elements: Elements) -> FormulaList | None:
    def parse(line: str) -> FormulaList | None:
        mz = parse_whole(line, "m/z", 1, MAX_MZ) if line else None
        return find_formulas(entry.spectrum, mz, elements, _LISTED) if mz else None

    help_text = "The peak of the commonest isotopes, which is the lowest of its cluster."
    return session.ask("ENTER M/Z OF A CLUSTER'S FIRST PEAK (ENTER = END)", parse, help_text)


def _choose(session: Session, entry: Entry, found: FormulaList, chosen: dict[int, Formula]) -> None:
    number = session.ask(
        "SELECT A LINE FOR THE CALCULATED SPECTRUM (ENTER = NONE)",
        lambda line: parse_whole(line, "the line", 1, len(found.candidates)) if line else 0,
        "Its cluster is added to those of the peaks that you took before.",
    )
    if number:
        chosen[found.mz] = found.candidates[number - 1].formula
        formulas = list(chosen.values())
        session.say(["", *reports.built_printout(entry, formulas)])
        exhibit = Exhibit("", lambda: [reports.built_picture(entry, formulas)])
        session.draw(Gallery("MEASURED AND CALCULATED", [exhibit]))


def predict(session: Session) -> None:
    def parse(line: str) -> tuple[Formula, bool]:
        versus = _VERSUS.search(plain(line))
        return Formula.parse(versus.string[: versus.start()] if versus else line), bool(versus)

    session.note(_VERSUS_HELP)
    formula, versus = session.ask(
        "ENTER MOLECULAR FORMULA", parse, f"{FORMULA_HELP}\n{_VERSUS_HELP}"
    )
    if versus:
        entry = ask_any_spectrum(session)
        compared = compare_cluster(entry.spectrum, formula)
        session.say(["", *reports.comparison_printout(entry, compared)])
        session.draw(reports.comparison_gallery(compared))
    else:
        session.say(["", *reports.cluster_printout(formula)])
        session.draw(reports.cluster_gallery(formula))
