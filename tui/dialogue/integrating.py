"""Looking at a run's scans, and correcting how its rows are integrated."""

from collections.abc import Sequence
from functools import partial

from engine.errors import InputError, counted, quoted
from engine.record import Entry
from engine.runs import Correction, Finding, Kind, Marks, Step, difference, entry_at, parse_marks
from engine.search import BestHit, search_spectrum
from engine.user_input import parse_whole, plain
from tui.dialogue.reviewing import Reviewing
from tui.dialogue.session import Session
from tui.reports.review import area_line, marks_words, peak_line, spectrum_printout

_QUESTION = "V VIEW, A ADD, L LIMITS, J JOIN, S SPLIT, U UNDO, G ROW, Q END (ENTER = NEXT)"
_HELP = """\
Times are in minutes. A range may be followed by ranges of background: 3.0-3.1 : 2.9-2.95, 3.2
V 3.05 or V 3.0-3.1 prints that spectrum, less any background, with its first hits.
A 3.0-3.1 keeps that as a new row, in place of any rows whose tops lie there.
L 3.0-3.1 gives this row other limits. S 3.05 splits it there. J 13 14 joins those rows to it.
U takes back this row's last correction, or else the last one made.
Enter goes to the next row, P to the one before, and G 12 to row 12.
Each correction is saved at once. Q ends."""


class Integrating:
    """Acts on the row that `reviewing` has in hand. The full screen and plain lines drive it.

    Whatever corrects returns a sentence that says what was done.
    """

    def __init__(self, reviewing: Reviewing) -> None:
        self.reviewing, self._opened = reviewing, reviewing.opened

    def entry_of(self, marks: Marks) -> Entry:
        """The average of the marked scans, less the background."""
        run = self._opened.run_at(self.reviewing.number)
        run.require_full_scans()
        marks.require_within(run.span)
        if not (spectrum := difference(run, marks)):
            raise InputError(f"nothing is left of {marks_words(run, marks)}")
        return entry_at(
            run.name, sum(marks.peak) / 2, spectrum, self._opened.analysis.ladder_of(run.name)
        )

    def hits_of(self, entry: Entry) -> Sequence[BestHit]:
        best = search_spectrum(self.reviewing.library, entry, methods=("best",)).best
        return best.hits if best else ()

    def add(self, marks: Marks) -> str:
        self.entry_of(marks)
        return self._correct("added", [], marks)

    def set_limits(self, marks: Marks) -> str:
        return self._correct("limits moved", [self.reviewing.finding], marks)

    def split(self, minutes: float) -> str:
        return self._correct("split", [self.reviewing.finding], Marks.at(minutes))

    def join(self, rows: Sequence[int]) -> str:
        if len(set(rows)) < 2:
            raise InputError("it takes two rows or more to join")
        return self._correct("joined", [self.reviewing.table[at] for at in sorted(set(rows))])

    def take_back(self) -> str:
        """The last on this row or on its other half; or else the last of all."""
        it = self.reviewing
        made = {each.made: each for each in self._opened.analysis.corrections_of(it.sample)}
        if not made:
            raise InputError("there is no correction to take back")
        own = _steps_of(it.finding) if it.table else ()
        corrected = it.sample.corrected.rows if it.sample.corrected else ()
        kin = [_steps_of(e)[-1].made for e in corrected if own and own[-1] in _steps_of(e)]
        last = made[max(kin or made)]
        it.change(lambda review: review.take_back([last]))
        if last.rows:  # else it stays where the added row was
            it.go_near(max(last.rows, key=lambda each: each.area).minutes)
        return f"TAKEN BACK: {last}".upper()

    def _correct(self, kind: Kind, rows: Sequence[Finding], marks: Marks | None = None) -> str:
        it = self.reviewing
        before, peaks = len(it.table), [each.component for each in rows]
        correction = Correction.now(kind, it.sample.fingerprint, peaks, marks)
        self._opened.correct(it.number, correction)
        step = Step(correction.made, kind)
        made = [at for at, each in enumerate(it.table) if step in _steps_of(each)]
        if not made:
            it.at = min(it.at, max(0, len(it.table) - 1))
            return "THE ROW IS OUTSIDE THE TIME RANGE, OR UNDER THE LEAST AREA."
        it.at = max(made, key=lambda at: it.table[at].component.area)
        if kind == "added" and (gone := before + 1 - len(it.table)):
            return f"ROW {it.at + 1} ADDED IN PLACE OF {counted(gone, 'row').upper()}"
        rows_made = " AND ".join(str(at + 1) for at in made)
        return f"{'ROWS' if made[1:] else 'ROW'} {rows_made}: {kind.upper()}"


def _steps_of(finding: Finding) -> tuple[Step, ...]:
    return finding.component.manual.steps if finding.component.manual else ()


def integrate_in_lines(session: Session, integrating: Integrating) -> None:
    """Until Q, or until a step past the last row."""
    it, goes_on = integrating.reviewing, True
    while goes_on:
        session.say(["", f"** CHROMATOGRAM **  {it.sample.file}"])
        if it.table:
            session.say([peak_line(it.at + 1, it.finding, session.terminal.width - 1)])
            session.note(area_line(it.finding))
        goes_on = session.ask(_QUESTION, partial(_obey, session, integrating), _HELP)


def _obey(session: Session, integrating: Integrating, line: str) -> bool:
    word, _, rest = plain(line).upper().partition(" ")
    it, rest = integrating.reviewing, rest.strip()
    match word, bool(rest):
        case "V", True:
            entry = integrating.entry_of(marks := parse_marks(rest))
            title = marks_words(it.signal, marks)
            hits = integrating.hits_of(entry)
            session.say(["", *spectrum_printout(title, entry, hits, session.terminal.width)])
        case "A", True:
            session.note(integrating.add(parse_marks(rest)))
        case "L", True:
            session.note(integrating.set_limits(parse_marks(rest)))
        case "S", True:
            session.note(integrating.split(parse_moment(rest)))
        case "J", True:
            numbers = (
                parse_whole(e, "the row", 1, len(it.table)) for e in rest.replace(",", " ").split()
            )
            session.note(integrating.join([it.at, *(each - 1 for each in numbers)]))
        case "U", False:
            session.note(integrating.take_back())
        case _ if (goes_on := it.moved_by(word, rest)) is not None:
            return goes_on
        case _:
            raise InputError(f"{quoted(line)} is not one of the choices; ? has examples")
    return True


def parse_moment(text: str) -> float:
    marks = parse_marks(text)
    if marks != Marks.at(marks.peak.first):
        raise InputError(f"{quoted(text)} is not one time in minutes")
    return marks.peak.first
