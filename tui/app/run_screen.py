"""One run: its chromatogram, its table, and the spectrum at the cursor with its first hits."""

from contextlib import suppress
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container

from engine.errors import InputError, MslsError
from engine.runs import Marks, Span, read_run
from engine.search import SuggestedCompound
from engine.user_input import number_or_none, possible_minutes
from tui.app.evidence import Evidence
from tui.app.footer import FittedFooter
from tui.app.plot import Plot
from tui.app.review import ReviewScreen
from tui.app.signal_screen import MARKED_KEYS, SIGNAL_HELP, SIGNAL_KEYS, SignalScreen
from tui.app.suggestions import SuggestionScreen
from tui.app.table_screen import TABLE_KEYS, in_order
from tui.dialogue.analyses import SWITCHED_OFF
from tui.dialogue.integrating import Integrating
from tui.dialogue.questions import parse_path
from tui.dialogue.runs import OpenRun, parse_ions
from tui.reports.hints import IN_THE_CONSOLE
from tui.reports.layout import clipped, three_figures
from tui.reports.listings import Listing, run_listing
from tui.reports.pictures import CurvePicture, Exports, Picture
from tui.reports.review import area_line, marks_words
from tui.reports.run_pictures import (
    ION_ROLES,
    Signal,
    integrated,
    lane,
    peak_labels,
    peak_pictures,
    row_under,
    without_solvent,
)

_KEYS = [
    *MARKED_KEYS[:2],
    Binding("a", "marked('add')", "Add row"),
    Binding("a", "unmarked", show=False),
    *MARKED_KEYS[2:],
    Binding("enter", "open", "Review"),
    Binding("z", "close_in", "Zoom"),
    Binding("j", "join", "Join"),
    Binding("x", "split", "Split"),
    Binding("u", "undo", "Undo"),
    Binding("space", "mark('peak')", "Mark"),
    Binding("b", "mark('background')", "Background"),
    Binding("t", "ions", "Ions"),
    Binding("o", "overlay", "Overlay"),
    Binding("i", "store", "Store"),
    Binding("I", "store(True)", show=False),
    *TABLE_KEYS,
    Binding("m", "every_row", "All/main"),
    Binding("f", "search", "Search"),
    Binding("w", "suggest", "Suggest"),
    *SIGNAL_KEYS,
]
_HELP = f"""\
{SIGNAL_HELP}
  a    add the marked range as a row, in place of the rows there
  x    split the row at the cursor
  j    join the rows in the marked range; or j on one row, then on another
  t    traces of ions, or click them in the spectrum
  o    lay another run or the blank over this one
  /    also goes to a time, such as 11.05

THE ROW OR THE SPECTRUM
  Enter  review its name      f  search it by all methods
  w  suggest what it is, if the library lacks it
  i  store this confirmed row in the library      I  all confirmed rows
  m  list every row, or the main ones
  ? an unsure name   = your decision   ! a doubtful area   M your own area"""
_COLUMNS_A_LABEL = 6
"""Minor rows get labels too once each can have so many."""

type Labels = list[tuple[float, list[str]]]


class RunScreen(SignalScreen):
    BINDINGS: ClassVar[list[BindingType]] = in_order(_KEYS)
    HELP_TITLE, HELP_TEXT = "CHROMATOGRAM", _HELP

    def __init__(self, opened: OpenRun, hint: str) -> None:
        super().__init__(opened, opened.view, hint)
        self.reviewing, self.integrating = opened.reviewing, Integrating(opened.reviewing)
        self.evidence = Evidence(self.integrating.hits_of)
        self._labels: tuple[Labels, Labels] = [], []
        """Of the main rows, and of all."""
        self._held: int | None = None
        """The first of two rows to join."""

    def compose(self) -> ComposeResult:
        yield self.heading
        yield self.traces
        with Container(id="below"):
            yield self.table
            yield self.evidence
        yield self.said
        yield FittedFooter()

    def start(self) -> None:
        cursor, follows_cursor = self.view.cursor, self.view.follows_cursor
        self.relist()
        if follows_cursor and cursor is not None:
            self._point(cursor)

    def exports(self) -> Exports:
        def pictures() -> list[Picture]:
            low, high = self.span
            return [
                *(each.between(low, high) for each in self.traces.lanes),
                *self.evidence.spectrum.pictures,
            ]

        exports = replace(self.reviewing.exports, pictures=pictures)
        searched = self.evidence.searched
        return replace(exports, spectra=lambda: [searched]) if searched else exports

    # What a screen with a chromatogram must have.

    @property
    def signal(self) -> Signal:
        return self.reviewing.signal

    @property
    def at(self) -> int:
        return self.reviewing.at

    @property
    def limits(self) -> Span | None:
        it = self.reviewing
        return Span(it.finding.component.start, it.finding.component.end) if it.table else None

    def listing(self) -> Listing:
        table, self._held = self.reviewing.table, None
        listing = run_listing(table, self.reviewing.every_row)
        self._labels = peak_labels(table, listing.main), peak_labels(table, range(len(table)))
        return listing

    def choose(self, at: int) -> None:
        it = self.reviewing
        it.at, self.view.follows_cursor = at, not it.table
        self.view.cursor = self.cursor
        self.table.highlight(at)
        if it.table and not self.view.marking:
            self.put_cursor(it.finding.component.minutes)
        self.redraw()
        self.follow()

    def lanes(self) -> list[CurvePicture]:
        it, view, span = self.reviewing, self.view, Span(*self.span)
        main, every = ([e for e in some if span.covers(e[0])] for some in self._labels)
        labels = every if len(every) * _COLUMNS_A_LABEL <= self.size.width else main
        total = replace(
            lane(self.signal, None, view.overlay),
            labels=labels,
            ceiling=without_solvent(self.signal, it.table, span),
        )
        total = integrated(total, it.finding) if it.table else total
        self.set_class(len(view.ions) > 1, "stacked")
        ions = (lane(self.signal, mz, view.overlay) for mz in view.ions)
        return [total, *(replace(each, limits=total.limits) for each in ions)]

    def follow(self) -> None:
        it, view, run = self.reviewing, self.view, self.signal
        scan = run.scan_at(self.cursor)
        place = f"{self.cursor:.3f} MIN  SCAN {scan + 1}  TIC {three_figures(run.tic[scan])}"
        shown = f"{len(self.table.listing.main)} OF {len(it.table)} ROWS"
        self.entitle(f"{clipped(PureWindowsPath(run.name).name, 24)}  {place}  {shown}")
        said = area_line(it.finding) if it.table else ""
        if not (view.follows_cursor or view.has_marks):
            record = it.finding.record
            mirror = peak_pictures(run, it.finding, record)[:1] if record else []
            self.evidence.show_known(f"ROW {it.at + 1}", it.finding.entry, it.finding.hits, mirror)
            self.say(said)
            return
        said = (
            _marks_hint(view.marking, view.marks)
            if view.has_marks
            else said and f"ROW {it.at + 1}: {said}"
        )
        try:
            entry = self.integrating.entry_of(view.marks)
            self.evidence.show_unknown(marks_words(run, view.marks).upper(), entry)
        except MslsError as error:
            self.evidence.show_nothing()
            said = f"NO SPECTRUM: {error.worded(IN_THE_CONSOLE)}"
        self.say(said)

    def set_limits(self, marks: Marks) -> str:
        return self.integrating.set_limits(marks)

    def clicked(self, minutes: float, reach: float) -> None:
        """It takes the largest component there. Where a column is one scan, it takes that scan."""
        at = row_under(self.reviewing.table, minutes, reach)
        if at is not None and not self.view.has_marks:
            self.choose(at)
        if at is None or self.view.has_marks or abs(self.cursor - minutes) > reach:
            self._point(minutes)

    def find(self, text: str) -> None:
        if (minutes := number_or_none(text, possible_minutes)) is None:
            super().find(text)
            return
        Marks.at(minutes).require_within(self.signal.span)
        self.clicked(minutes, 0)

    def on_plot_clicked(self, message: Plot.Clicked) -> None:
        """An ion's trace comes, or goes."""
        ions, mz = self.view.ions, int(message.x)
        self.view.ions = (
            [e for e in ions if e != mz] if mz in ions else [*ions, mz][-len(ION_ROLES) :]
        )
        self.redraw()

    # What the keys do.

    def action_marked(self, job: str) -> None:
        if job == "add":
            self.correct(lambda: self.integrating.add(self.view.marks))
        else:
            super().action_marked(job)

    def action_split(self) -> None:
        self.correct(lambda: self.integrating.split(self.cursor))

    def action_join(self) -> None:
        table, held, self._held = self.reviewing.table, self._held, None
        if self.view.has_marks or not table:
            marked = self.view.marks.peak
            rows = [at for at, each in enumerate(table) if marked.covers(each.component.minutes)]
        elif held is not None:
            rows = [held, self.at]
        else:
            self._held = self.at
            self.say(f"NOW GO TO THE ROW THAT BELONGS WITH ROW {self.at + 1}, AND PRESS j AGAIN.")
            return
        self.correct(lambda: self.integrating.join(rows))

    def action_undo(self) -> None:
        self.correct(self.integrating.take_back)

    def action_store(self, every_row: bool = False) -> None:
        it = self.reviewing
        self.attempt(lambda: self.say(it.store_all() if every_row else it.store_this()))

    def action_every_row(self) -> None:
        self.reviewing.every_row = not self.reviewing.every_row
        self.relist()

    def action_open(self) -> None:
        def review() -> None:
            if not self.opened.settings.review:
                raise InputError(SWITCHED_OFF)
            if self.view.has_marks or not self.reviewing.table:
                raise InputError("only a row can be reviewed; a keeps a marked range as one")
            self.app.push_screen(ReviewScreen(self.reviewing), lambda _: self.relist())

        self.attempt(review)

    def action_search(self) -> None:
        which = self.view.marks.text(6) if self.evidence.searched else self.at + 1
        self.dismiss(f"!search {which}")

    def action_suggest(self) -> None:
        it, spectrum = self.reviewing, self.evidence.searched

        def take(compound: SuggestedCompound) -> None:
            def decide() -> None:
                said = it.take_suggested(compound)
                self.relist()
                self.say(said)

            self.attempt(decide)

        def show() -> None:
            may_take = self.opened.settings.review and not spectrum
            unknown = spectrum or it.finding
            self.app.push_screen(SuggestionScreen(it.library, unknown, take if may_take else None))

        self.attempt(show)

    def action_ions(self) -> None:
        def chosen(line: str) -> None:
            self.opened.run_at(self.reviewing.number)
            self.view.ions = parse_ions(line)
            self.redraw()

        it = self.reviewing
        ions = self.view.ions or (it.finding.main_ions[:3] if it.table else [])
        self.ask("M/Z VALUES TO TRACE (EMPTY = NONE)", " ".join(map(str, ions)), chosen)

    def action_overlay(self) -> None:
        analysis = self.opened.analysis
        known = [e for e in (*analysis.blanks, *analysis.samples) if e is not self.reviewing.sample]

        def chosen(line: str) -> None:
            sample = next((each for each in known if each.file == line), None)
            if sample:
                self.view.overlay = sample.chromatogram
                with suppress(InputError):
                    self.view.overlay = sample.unchanged_run(analysis.settings)
            else:
                path = parse_path(line, must_exist=False) if line else None
                self.view.overlay = read_run(path, self.opened.reading) if path else None
            self.redraw()

        offered = "" if self.view.overlay or not known else known[0].file
        self.ask("A RUN TO LAY OVER THIS ONE (EMPTY = NONE)", offered, chosen, wants_file=True)


def _marks_hint(marking: str | None, marks: Marks) -> str:
    if marking:
        key = "SPACE" if marking == "peak" else "b"
        return f"{marks.text()} MIN. MOVE, AND END THE RANGE WITH {key}."
    return f"{marks.text()} MIN. a ADDS IT AS A ROW; l MAKES IT THE ROW'S LIMITS."


def screen_for(opened: OpenRun, hint: str) -> RunScreen:
    return RunScreen(opened, hint)
