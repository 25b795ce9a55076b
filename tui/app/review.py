"""A run's peaks one by one, each against its hits, with a key for each decision."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.await_complete import AwaitComplete
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.screen import Screen
from textual.widgets import OptionList, Static

from engine.errors import InputError, MslsError
from engine.io import printable
from engine.key import UserKey
from engine.record import Record
from engine.rows import common_name_of, record_title
from engine.search import SuggestedCompound
from tui.app.boxes import HelpBox, LineBox
from tui.app.browser import Browser
from tui.app.footer import FittedFooter
from tui.app.plot import Plot, zoom_bindings
from tui.app.suggestions import SuggestionScreen
from tui.app.table_screen import in_order
from tui.dialogue.reviewing import Reviewing
from tui.dialogue.terminal import Browse
from tui.reports.hints import IN_THE_CONSOLE
from tui.reports.layout import one_line
from tui.reports.pictures import CurvePicture, Exports
from tui.reports.review import hits_table, peak_line
from tui.reports.run_pictures import (
    chromatogram,
    close_up,
    peak_labels,
    peak_pictures,
    row_under,
    without_solvent,
)

_ZOOMS = (1, 4, 16)
_KEYS = [
    Binding("escape,q,Q", "dismiss", "Back"),
    Binding("right", "step(1)", "Peak", key_display="←→"),
    Binding("left", "step(-1)", show=False),
    Binding("down", "hit(1)", show=False),
    Binding("up", "hit(-1)", show=False),
    Binding("a,A", "accept", "Accept"),
    Binding("enter", "take", "Take hit"),
    *(Binding(str(n), f"take({n - 1})", show=False) for n in range(1, 10)),
    Binding("n,N", "name", "Name"),
    Binding("r,R", "reject", "Reject"),
    Binding("u,U", "undo", "Undo"),
    Binding("i", "store", "Store"),
    Binding("I", "store(True)", show=False),
    Binding("k,K,f2", "record", "Record"),
    Binding("w,W", "suggest", "Suggest"),
    Binding("f1,question_mark", "help", "Help"),
    Binding("s,S", "count", "Sample's"),
    Binding("m,M", "every_row", "All/main rows"),
    Binding("z,Z", "zoom_time", "Zoom time"),
    Binding("f7", "structure", "Structure"),
    *zoom_bindings("plus,equals_sign", "minus", "shift+left", "shift+right"),
]
_HELP = """\
Left, Right  another peak, or click the chromatogram
Up, Down     another hit, drawn under the peak's spectrum
a  accept the row as it stands      Enter or 1-9  take a hit
n  type a name                      k  take any record of the library
w  suggest what it is, if the library lacks it, and take a suggestion
r  reject the peak                  u  undo this decision, or the last one
i  store this confirmed row, or the last one, in the library; I stores all
s  count a solvent, bleed or blank peak in AREA%; s again leaves it out
m  every row, or the main ones      z  zoom in on the chromatogram
+ -  zoom the spectra               Shift+Left, Right  pan them
F7  the structure, large            F5  export      Esc or q  leave

> marks the hit that names the row, and = the operator's decision.
MATCH       likeness of the two spectra, up to 999
REV.        the same, ignoring peaks that the reference lacks
PROB.       the chance that the hit is right
RI DIFF.    the peak's retention index minus the hit's
AGAINST IT  why a good match is unlikely: the compound IS AT another time
            in this run, or its retention makes it DUE EARLIER or LATER

Each decision is saved at once."""


class ReviewScreen(Screen[str]):
    CSS_PATH = "review.tcss"
    AUTO_FOCUS = "OptionList"
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (110, "wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "tiny"), (20, "short"), (34, "tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = in_order(_KEYS)

    def __init__(self, reviewing: Reviewing) -> None:
        super().__init__()
        self.reviewing = reviewing
        self.along, self.near, self.mirror = Plot(), Plot().add_class("near"), Plot()
        self.hits = OptionList(compact=True)
        self._heading, self._columns = Static(id="heading"), Static(id="columns")
        self._said = Static(id="said")
        self._curves = chromatogram(reviewing.signal, ())
        self._records: list[Record] = []
        self._first_shown = 0

    def compose(self) -> ComposeResult:
        yield self._heading
        yield Horizontal(self.along, self.near, id="times")
        yield self._columns
        yield self.hits
        yield self.mirror
        yield self._said
        yield FittedFooter()

    def on_mount(self) -> None:
        self._show()

    def on_resize(self) -> None:
        self._show(keep_hit=True)

    def exports(self) -> Exports:
        it = self.reviewing
        return replace(
            it.exports, pictures=partial(peak_pictures, it.signal, it.finding, self._record)
        )

    def on_option_list_option_highlighted(self) -> None:
        self._draw_mirror()

    def on_plot_clicked(self, message: Plot.Clicked) -> None:
        if isinstance(message.picture, CurvePicture):
            it = self.reviewing
            if (at := row_under(it.table, message.x, message.reach)) is None:
                at = min(
                    it.stops or [it.at],
                    key=lambda e: abs(it.table[e].component.minutes - message.x),
                )
            it.at = at
            self._show()

    def dismiss(self, result: str | None = None) -> AwaitComplete:
        """However it is left, by the palette too, the list and its exports must follow."""
        return super().dismiss("!list")

    def action_step(self, by: int) -> None:
        moved = self.reviewing.step(by)
        self._show("" if moved else f"THIS IS THE {'LAST' if by > 0 else 'FIRST'} ROW.")

    def action_hit(self, by: int) -> None:
        if self._records:
            self.hits.highlighted = ((self.hits.highlighted or 0) + by) % len(self._records)

    def action_accept(self) -> None:
        """With another hit on show, that is what the operator means."""
        if self._record and self.hits.highlighted != self._first_shown:
            self.action_take()
        else:
            self._do(self.reviewing.accept)

    def action_take(self, at: int | None = None) -> None:
        def take() -> str:
            number = (self.hits.highlighted or 0) if at is None else at
            if number >= len(self._records):
                raise InputError(f"there is no hit {number + 1}")
            return self.reviewing.choose(self._records[number])

        self._do(take)

    def action_name(self) -> None:
        def named(name: str | None) -> None:
            if name:
                self._do(partial(self.reviewing.name, name))

        self.app.push_screen(
            LineBox("ENTER THE NAME", common_name_of(self.reviewing.finding) or ""), named
        )

    def action_record(self) -> None:
        it = self.reviewing

        def picked(outcome: UserKey | str | None) -> None:
            if isinstance(outcome, UserKey):
                self._do(lambda: it.choose(it.library[outcome]))

        what = Browse(f"NAME ROW {it.at + 1}")
        self.app.push_screen(Browser(it.library, what, picks=True, acts=False), picked)

    def action_suggest(self) -> None:
        it = self.reviewing

        def take(compound: SuggestedCompound) -> None:
            self._do(partial(it.take_suggested, compound))

        self.app.push_screen(SuggestionScreen(it.library, it.finding, take))

    def action_reject(self) -> None:
        self._do(self.reviewing.reject)

    def action_count(self) -> None:
        self._do(self.reviewing.count)

    def action_store(self, every_row: bool = False) -> None:
        self._do(self.reviewing.store_all if every_row else self.reviewing.store)

    def action_undo(self) -> None:
        self._do(self.reviewing.take_back)

    def action_every_row(self) -> None:
        self.reviewing.every_row = not self.reviewing.every_row
        self._show(keep_hit=True)

    def action_help(self) -> None:
        self.app.push_screen(HelpBox("PEAK REVIEW", f"{_HELP}\n{self.reviewing.whereabouts}"))

    def action_zoom_time(self) -> None:
        now = self.along.magnification
        self.along.zoom(next((each for each in _ZOOMS if each > now), 1) / now)

    def action_structure(self) -> None:
        self.mirror.swap_structure()

    def action_zoom(self, factor: float) -> None:
        self.mirror.zoom(factor)

    def action_pan(self, widths: float) -> None:
        self.mirror.pan(widths)

    @property
    def _record(self) -> Record | None:
        return None if (at := self.hits.highlighted) is None else self._records[at]

    def _do(self, decide: Callable[[], str]) -> None:
        try:
            self._show(decide())
        except MslsError as error:
            self._say(f"*** {error.worded(IN_THE_CONSOLE)}", is_error=True)

    def _say(self, text: str, is_error: bool = False) -> None:
        self._said.set_class(is_error, "error")
        self._said.update(Text(printable(text)))

    def _show(self, said: str = "", keep_hit: bool = False) -> None:
        it, width, before = self.reviewing, self.app.size.width - 2, self.hits.highlighted
        finding, minutes = it.finding, [each.component.minutes for each in it.table]
        self._heading.update(Text(printable(peak_line(it.at + 1, finding, width))))
        labels = peak_labels(it.table, it.stops)
        ceiling = without_solvent(it.signal, it.table, it.signal.span) if finding.counts else None
        along = CurvePicture(self._curves, cursor=minutes[it.at], labels=labels, ceiling=ceiling)
        self.along.show([along], keep_zoom=True)
        self.near.show([close_up(it.signal, finding, minutes)])
        self._records = [each.record for each in finding.hits]
        columns, *lines = hits_table(finding, it.found, width)
        if finding.record and not finding.good_hit:
            self._records.append(finding.record)
            lines.append(f"={'':22}{one_line(record_title(finding.record))}")
        self._columns.update(Text(columns if lines else "NO HITS"))
        self.hits.set_options(Text(printable(line)) for line in lines)
        self._first_shown = self._records.index(finding.record) if finding.record else 0
        if lines:
            self.hits.highlighted = before if keep_hit and before is not None else self._first_shown
        self._draw_mirror()
        if lines and not (said or finding.name or finding.decision):
            said = "a accepts it as unknown; Enter takes the hit; w suggests."
        self._say(f"{it.progress}.  {said}")

    def _draw_mirror(self) -> None:
        it = self.reviewing
        self.mirror.show(peak_pictures(it.signal, it.finding, self._record), keep_zoom=True)


def screen_for(reviewing: Reviewing, hint: str) -> ReviewScreen:
    return ReviewScreen(reviewing)
