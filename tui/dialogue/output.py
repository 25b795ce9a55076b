"""OUTPUT: printing records."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from engine.cas import parse_cas
from engine.errors import InputError
from engine.formula import Formula
from engine.key import UserKey
from engine.library import Lookup, find_rows, near_miss
from engine.record import Record
from engine.user_input import parse_whole
from tui.dialogue.questions import Choice
from tui.dialogue.session import Session
from tui.dialogue.terminal import Back, Menu
from tui.reports.galleries import entries_gallery
from tui.reports.records import Depth, record_printout

FORMULA_HELP = "A molecular formula, such as C2H6O or C 2 H 6 O 1."
_CHOICES = (
    Choice("KEY      NUMBER", "a user key, or a range of them."),
    Choice("SUBSTANCE NAME", "any part of any of a record's names."),
    Choice("MOLECULAR FORMULA", "the whole formula."),
    Choice("MOLECULAR WEIGHT(S)", "a nominal weight, or a range."),
    Choice("CAS NUMBER", "with or without hyphens."),
)
_LINES = tuple(f"{number} {choice.name}" for number, choice in enumerate(_CHOICES, 1))
_MENU = Menu(
    "SELECT FUNCTION NUMBER",
    _LINES,
    "\n".join(["OUT PUT FUNCTIONS", "", *_LINES, "", "SELECT FUNCTION NUMBER"]),
)
_DEPTHS = (
    Choice("PRINT ONLY INPUT DATA", "the record as it was entered."),
    Choice("PRINT ALL DATA", "also the stored peaks and all that is derived from them."),
)
_MOST_DRAWN = 200


def output(session: Session) -> None:
    while True:
        number = session.choose(_MENU, _CHOICES)
        with suppress(Back):
            lookup = _ask_lookup(session, number)
            depth = _ask_depth(session) if lookup.keys else "short"
            break
    with session.library.snapshot() as snapshot:
        rows = find_rows(snapshot, lookup, ranked=not session.classic)
        others = "" if len(rows) or session.classic else near_miss(snapshot, lookup)
        keys = snapshot.keys[rows].tolist()
        drawn = list(snapshot.records_at(rows[:_MOST_DRAWN]))
    session.say([""])
    if not keys:
        session.note(f"NO RECORD FOUND{others.upper() or '.'}")
        return
    session.draw(entries_gallery("RECORDS", drawn))
    printouts = (record_printout(each, depth, session.classic) for each in records(session, keys))
    session.say_paged(printouts, len(keys))


def records(session: Session, keys: list[int]) -> Iterator[Record]:
    """Read one by one, so that no transaction stays open while the operator reads a page."""
    for key in keys:
        with session.library.snapshot() as snapshot:
            record = snapshot.get(UserKey(key))
        if record:
            yield record


def _ask_lookup(session: Session, number: int) -> Lookup:
    if number == 1:
        help_text = "A user key of 12 hex digits, such as 05DE7FEFE000, or a whole name."
        return Lookup(
            keys=_ask_range(session, "KEY      NUMBER     ", session.key_meant, help_text)
        )
    if number == 2:
        return Lookup(name=session.ask("ENTER SUBSTANCE NAME", _name, "Any part of a name."))
    if number == 3:
        return Lookup(formula=session.ask("ENTER MOLECULAR FORMULA", Formula.parse, FORMULA_HELP))
    if number == 4:
        return Lookup(mw=_ask_range(session, "MOLECULAR WEIGHT(S) ", _weight, "A whole number."))
    return Lookup(cas=session.ask("ENTER CAS NUMBER", parse_cas, "Such as 64-17-5 or 64175."))


def _ask_range[T: (int, UserKey)](
    session: Session, what: str, parse: Callable[[str], T], help_text: str
) -> tuple[T, T]:
    low: T = session.ask(f"ENTER {what} FROM_VALUE", parse, help_text)

    def parse_end(line: str) -> T:
        high = parse(line) if line else low
        if high < low:
            raise InputError(f"TO_VALUE cannot come before {low}")
        return high

    high = session.ask("TO_VALUE", parse_end, f"{help_text} Enter alone means the one value.")
    session.say(["", "FROM_VALUE TO_VALUE", f"      {low}      {high}"])
    return low, high


def _ask_depth(session: Session) -> Depth:
    session.say(["ENTER 1 OR 2", "1 = PRINT ONLY INPUT DATA.  2 = PRINT ALL DATA"], "prompt")
    return "input" if session.choose(Menu("ENTER 1 OR 2", (), ""), _DEPTHS) == 1 else "all"


def _name(line: str) -> str:
    if not line:
        raise InputError("type a name, or any part of one")
    return line


def _weight(line: str) -> int:
    return parse_whole(line, "a molecular weight", 0, 9999)
