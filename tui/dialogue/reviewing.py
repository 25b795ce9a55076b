"""PEAK REVIEW: going through a run's rows, and deciding on each."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from engine import jobs
from engine.analysis import Sample
from engine.errors import InputError, counted, quoted
from engine.jobs import is_confirmed, store_peaks
from engine.record import Record
from engine.runs import Finding, Review, Ruling, RunTable
from engine.search import SuggestedCompound
from engine.user_input import parse_whole, plain
from tui.dialogue.analyses import OpenAnalysis
from tui.dialogue.session import Session
from tui.dialogue.suggesting import print_suggestions
from tui.reports.analyses import analysis_exports
from tui.reports.main_rows import main_rows
from tui.reports.pictures import Exports
from tui.reports.review import decision_line, peak_printout, stored_line
from tui.reports.run_pictures import Signal

_QUESTION = "A ACCEPT, 1-15 HIT, K RECORD, N NAME, R REJECT, U UNDO, Q END (ENTER = NEXT)"
_HELP = """\
A accepts the row as it stands. A number takes that hit. R rejects the peak.
K takes any record, by key, name or CAS number: K toluene. N gives any name: N my compound.
W suggests what a peak is that the library lacks, and W 2 takes the second suggestion.
S counts a row of solvent, bleed or the blank as the sample's, or sets it aside again.
U takes back this row's decision, or else the last one made.
I stores this row in the library as a reference, or else the one that you just confirmed.
Enter goes to the next peak, P to the one before, and G 12 to row 12.
M steps through every row, or only the main ones again.
Each decision is saved at once. Q ends the review."""


class Reviewing:
    """A run's table under review, and the row in hand. The full screen and plain lines drive it.

    Whatever decides returns a sentence that says what was done.
    """

    def __init__(self, opened: OpenAnalysis, number: int = 0) -> None:
        self.opened, self.number, self.library = opened, number, opened.session.library
        self._made: list[float] = []
        """The times of the rows decided on, in that order."""
        self.at = 0
        self.every_row = opened.settings.lists_every_row

    @property
    def sample(self) -> Sample:
        return self.opened.analysis.samples[self.number]

    @property
    def signal(self) -> Signal:
        return self.sample.run or self.sample.chromatogram

    @property
    def table(self) -> RunTable:
        return self.opened.analysis.tables[self.number]

    @property
    def found(self) -> Sequence[Finding]:
        """Every row, as the search left it."""
        return self.sample.table or ()

    @property
    def unplaced(self) -> list[Ruling]:
        return self.opened.analysis.unplaced[self.sample.file]

    @property
    def exports(self) -> Exports:
        whole = self.opened.analysis
        return analysis_exports(whole, replace(whole, samples=(self.sample,), tables=(self.table,)))

    @property
    def finding(self) -> Finding:
        if not self.table:
            raise InputError("the table has no row")
        return self.table[self.at]

    @property
    def stops(self) -> list[int]:
        """The rows that are stepped through."""
        return main_rows(self.table, self.every_row)

    @property
    def progress(self) -> str:
        stops = self.stops
        done = sum(bool(self.table[at].decision) for at in stops)
        kind = "" if len(stops) == len(self.table) else "MAIN "
        return f"{done} OF {len(stops)} {kind}ROWS DECIDED"

    @property
    def whereabouts(self) -> str:
        if not (decisions := self.sample.decisions):
            return "THERE ARE NO DECISIONS."
        path = self.sample.review().path or self.opened.file
        kept = f"SAVED IN {path}" if path else "KEPT UNTIL THE CONSOLE CLOSES"
        return f"{counted(len(decisions), 'decision').upper()}, {kept}"

    def step(self, by: int) -> bool:
        """Whether there was a row that way."""
        beyond = [at for at in self.stops[::by] if (at - self.at) * by > 0]
        self.at = beyond[0] if beyond else self.at
        return bool(beyond)

    def go_near(self, minutes: float) -> None:
        """Of two rows at one time, it stays on the one that it is on."""
        apart = [abs(each.component.minutes - minutes) for each in self.table]
        self.at = min(range(len(apart)), key=lambda at: (apart[at], at != self.at), default=0)

    def moved_by(self, word: str, rest: str) -> bool | None:
        """For plain lines: whether they go on. None if the line is not one that moves."""
        match word, rest:
            case "Q", "":
                return False
            case "", "":
                return self.step(1)
            case "P", "":
                if not self.step(-1):
                    raise InputError("this is the first row")
            case "G", _:
                self.at = parse_whole(rest, "the row", 1, len(self.table)) - 1
            case "M", "":
                self.every_row = not self.every_row
            case _:
                return None
        return True

    def store(self) -> str:
        """This row as a reference; or else the last one confirmed, since a decision moves on."""
        rows = {each.component.minutes: each for each in self.table if is_confirmed(each)}
        earlier = [rows[minutes] for minutes in self._made[-1:] if minutes in rows]
        return self._stored(earlier) if earlier and not self.finding.decision else self.store_this()

    def store_this(self) -> str:
        return self._stored([self.finding])

    def store_all(self) -> str:
        if not (rows := [each for each in self.table if is_confirmed(each)]):
            raise InputError("no row is confirmed yet; accept or name some in PEAK REVIEW")
        return self._stored(rows)

    def _stored(self, rows: Sequence[Finding]) -> str:
        return stored_line(rows, store_peaks(self.library, rows, self.opened.analysis.column))

    def accept(self) -> str:
        return self._decide(Review.accept)

    def choose(self, record: Record) -> str:
        return self._decide(partial(Review.choose, record=record))

    def name(self, name: str) -> str:
        return self._decide(partial(Review.name, name=name, library=self.library))

    def take_suggested(self, compound: SuggestedCompound) -> str:
        return self._decide(partial(Review.take_suggested, compound=compound))

    def reject(self) -> str:
        return self._decide(Review.reject)

    def count(self) -> str:
        """It stays on the row, which may want a name too."""
        decision = self.finding.decision
        is_counted = bool(decision and decision.from_sample)
        if self.finding.origin == "sample" and not is_counted:
            raise InputError("this row is already taken as the sample's")
        self._made.append(self.finding.component.minutes)
        self.change(lambda review: review.count(self.finding, not is_counted))
        return f"ROW {self.at + 1} {'IS SET ASIDE AGAIN' if is_counted else 'COUNTS IN AREA%'}"

    def take_back(self) -> str:
        """This row's decision; or else the last one made, since a decision moves on."""
        by_time = {
            each.component.minutes: at for at, each in enumerate(self.table) if each.decision
        }
        earlier = [by_time[minutes] for minutes in self._made if minutes in by_time]
        if not self.finding.decision and earlier:
            self.at = earlier[-1]
        if not (decision := self.finding.decision):
            raise InputError("this row has no decision to take back")
        said = f"TAKEN BACK: {decision_line(self.at + 1, self.finding)}"
        self.change(lambda review: review.take_back([decision]))
        return said

    def forget_unplaced(self) -> None:
        self.change(lambda review: review.take_back(self.unplaced))

    def _decide(self, decide: Callable[[Review, Finding], None]) -> str:
        self._made.append(self.finding.component.minutes)
        self.change(lambda review: decide(review, self.finding))
        said = decision_line(self.at + 1, self.finding) + _what_the_name_brought(self.finding)
        return said if self.step(1) else f"{said}. THAT WAS THE LAST ROW."

    def change(self, change: Callable[[Review], None]) -> None:
        minutes = self.finding.component.minutes if self.table else 0
        try:
            self.opened.change_decisions(self.number, change)
        finally:
            self.go_near(minutes)  # a rejection changes which rows reach the least area


def _what_the_name_brought(finding: Finding) -> str:
    identity = finding.identity
    if not (finding.decided == "named" and identity and identity.formula) or identity.basis:
        return ""
    return f" (LOOKED UP: {', '.join(filter(None, [identity.formula, identity.cas]))})"


def review_in_lines(session: Session, reviewing: Reviewing) -> None:
    """Until Q, or until a step past the last row."""
    goes_on = True
    while goes_on:
        number, width = reviewing.at + 1, session.terminal.width
        peak, progress = reviewing.finding, reviewing.progress
        session.say(["", *peak_printout(number, peak, reviewing.found, progress, width)])
        goes_on = session.ask(_QUESTION, partial(_obey, session, reviewing), _HELP)


def _obey(session: Session, reviewing: Reviewing, line: str) -> bool:
    word, _, rest = line.partition(" ")
    word, rest, hits = plain(word).upper(), rest.strip(), reviewing.finding.hits
    is_last = reviewing.at >= max(reviewing.stops, default=0)
    match word, rest:
        case _ if (goes_on := reviewing.moved_by(word, rest)) is not None:
            return goes_on
        case "I", "":
            session.note(reviewing.store())
            return True
        case "U", "":
            session.note(reviewing.take_back())
            return True
        case "S", "":
            session.note(reviewing.count())
            return True
        case "W", "":
            print_suggestions(session, reviewing.finding)
            session.note("W 1 TAKES THE FIRST AS THE ROW'S NAME.")
            return True
        case "W", _:
            if not (found := jobs.suggestion_for(session.library, reviewing.finding).compounds):
                raise InputError("no compound is suggested for this peak")
            number = parse_whole(rest, "the suggestion", 1, len(found))
            said = reviewing.take_suggested(found[number - 1])
        case "A", "":
            said = reviewing.accept()
        case "R", "":
            said = reviewing.reject()
        case "N", "":
            said = session.ask("ENTER THE NAME", reviewing.name, "Any text.")
        case "N", _:
            said = reviewing.name(rest)
        case "K", _:
            said = reviewing.choose(session.reference(rest) if rest else session.ask_reference())
        case _, "" if word.isdecimal():
            if not hits:
                raise InputError("this peak has no hits")
            said = reviewing.choose(hits[parse_whole(word, "the hit", 1, len(hits)) - 1].record)
        case _:
            raise InputError(f"{quoted(line)} is not one of the choices; a name goes after N")
    session.note(said)
    return not is_last
