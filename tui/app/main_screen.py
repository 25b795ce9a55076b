"""The main screen: transcript, pictures and the answer line."""

from contextlib import suppress
from importlib import import_module
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container, Horizontal
from textual.screen import Screen
from textual.widgets import Label, ProgressBar

from engine.errors import MslsError, counted
from engine.io import printable
from engine.key import UserKey
from engine.library import Library
from tui.app.answer_line import AnswerLine
from tui.app.answer_row import AnswerRow
from tui.app.bridge import FullScreenTerminal
from tui.app.browser import Browser
from tui.app.browser_place import Place
from tui.app.footer import FittedFooter
from tui.app.gallery import ZOOM_KEYS, GalleryPanel
from tui.app.heading import Heading
from tui.app.key_picker import KeyPicker
from tui.app.menu_bar import number_at
from tui.app.plot import Plot
from tui.app.tour_bar import TourBar
from tui.app.transcript import KeyPicked, Transcript
from tui.dialogue.questions import BACK
from tui.dialogue.terminal import (
    Browse,
    Drafts,
    InUse,
    LeaveTour,
    OpenAt,
    OpenScreen,
    Prompt,
    Showing,
    Tone,
    Unspoken,
)
from tui.reports.layout import PRINTER_WIDTH
from tui.reports.pictures import Exports, Gallery, SpectrumPicture

_PLOT_SIZES = ("", "plot-large", "plot-hidden")
_SIDE_BY_SIDE = 188
"""From this width on, a plot has room beside a printout of 132 columns."""


class MainScreen(Screen[None]):
    AUTO_FOCUS = "AnswerLine"
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (110, "medium"), (_SIDE_BY_SIDE, "wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "short"), (32, "tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "back", "Back"),
        Binding("ctrl+c", "cancel", show=False),
        Binding("tab", "switch_focus", "List"),
        Binding("f1", "app.help", "Help"),
        Binding("f2", "browse", "Browse", priority=True),
        Binding("f3", "pick_key", show=False),
        Binding("f4", "resize_plot", "Plot"),
        Binding("f7", "structure", show=False),
        Binding("ctrl+s", "save", show=False),
        Binding("pageup", "move(-1, 0)", show=False),
        Binding("pagedown", "move(1, 0)", show=False),
        Binding("shift+left", "move(0, -26)", show=False, priority=True),
        Binding("shift+right", "move(0, 26)", show=False, priority=True),
    ]

    def __init__(self, terminal: FullScreenTerminal) -> None:
        super().__init__()
        self.terminal = terminal
        self.library: Library | None = None
        self.transcript, self.gallery = Transcript(), GalleryPanel()
        self.tour_bar, self._row = TourBar(self.transcript, self.gallery), AnswerRow(self.gallery)
        self.answer_line, self._heading = self._row.line, Heading(id="heading")
        self._has_complained = False
        self._unasked: Screen[str] | None = None
        self.drafts = Drafts()
        self._is_scratch = self._is_classic = False
        self._plot_size = 0
        self._ways_back: list[tuple[Prompt, Browse, Place]] = []
        """For each change that the browser has started, the question that it interrupts."""

    def compose(self) -> ComposeResult:
        yield self._heading
        yield Container(self.transcript, self.gallery.add_class("empty"), id="panes")
        yield self.tour_bar
        with Horizontal(id="work"):
            yield Label(markup=False)
            yield ProgressBar(total=1, show_eta=False)
        yield self._row
        yield FittedFooter()

    def on_mount(self) -> None:
        self.terminal.start(self)

    # What the dialogue asks of the screen.

    @property
    def printout_width(self) -> int:
        width = self.size.width
        return PRINTER_WIDTH if width >= _SIDE_BY_SIDE else width

    def print_lines(self, lines: list[str], tone: Tone) -> None:
        if tone != "narration":  # which the tour bar shows, step by step
            self.transcript.add(lines, tone)
        if tone in ("answer", "error"):
            self._has_complained = tone == "error"
        if tone == "answer" and lines:
            self._withdraw_unasked()
        if tone in ("error", "note") and self.has_class("plot-large"):
            self._size_plot(0)  # or it would not be seen

    def prompted(self, prompt: Prompt) -> None:
        if self.answer_line.disabled and not prompt.steps:
            self.tour_bar.close()
        self._row.ask(prompt, prompt is self.terminal.waiting_at, self.terminal.is_idle)
        if prompt.steps:
            self.tour_bar.begin(prompt)
        self._heading.describe(InUse(self.library, self._is_scratch))
        self.refresh_bindings()
        if self._ways_back and self._ways_back[-1][0] is prompt:
            self._browse_again(*self._ways_back.pop()[1:])

    def present(self, showing: Showing) -> None:
        if isinstance(showing, InUse):
            self.library, self._is_scratch = showing.library, showing.is_scratch
            if showing.is_classic and not self._is_classic:
                self._is_classic = True
                self._size_plot(_PLOT_SIZES.index("plot-hidden"))
            showing = Gallery("")
        if isinstance(showing, Browse):
            self.action_browse(showing)
        elif isinstance(showing, Drafts):
            self.drafts = showing
        elif isinstance(showing, OpenAt):
            if not self._has_complained:
                self.transcript.show_from(showing.start)
        elif isinstance(showing, OpenScreen):
            self._open(showing)
        else:
            self.gallery.show(showing)
            self.set_class(bool(showing.exhibits), "has-plot")
            self.refresh_bindings()

    def _open(self, what: OpenScreen) -> None:
        def left(lines: str | None) -> None:
            for line in (lines or "").splitlines():
                self.terminal.answer(Unspoken(line))

        self._withdraw_unasked()
        if not (what.is_unasked and (self.answer_line.value or self._is_classic)):
            screen = import_module(f"tui.app.{what.module}").screen_for(what.subject, what.hint)
            self._unasked = screen if what.is_unasked else None
            self.app.push_screen(screen, left)

    def _withdraw_unasked(self) -> None:
        """An answer that was typed ahead is for the menu, which the screen would hide."""
        if self.app.screen is self._unasked:
            self.app.pop_screen()
        self._unasked = None

    def show_work(self, label: str | None, share: float) -> None:
        work = self.query_one("#work")
        work.set_class(label is not None, "open")
        if label is not None:
            work.query_one(Label).update(f"{printable(label)} (Esc cancels) ")
            work.query_one(ProgressBar).update(progress=share)

    def dialogue_ended(self) -> None:
        self.app.exit()

    # What the operator does.

    def steer(self, event: events.Key | events.Paste) -> None:
        """Whatever is typed or pasted goes to the prompt, wherever the focus was."""
        if self.answer_line.disabled or self.focused is self.answer_line:
            return
        if isinstance(event, events.Key):
            is_typing = event.is_printable or event.key == "backspace"
            if not is_typing or (event.character in ZOOM_KEYS and self.gallery.has_focus_within):
                return
        self._row.typed_in_list = self.gallery.has_focus_within
        self.set_focus(self.answer_line)

    def interject(self, line: str | None) -> None:
        """Answers for the operator."""
        if line and not self.answer_line.disabled:
            self._row.set_aside()
            self.terminal.answer(line)

    def exports(self) -> Exports:
        return self.gallery.exports

    def on_answer_line_entered(self, message: AnswerLine.Entered) -> None:
        if self.answer_line.disabled:
            return
        shortcut = self._row.shortcut_for(message.line) if self.terminal.is_idle else None
        self._row.typed_in_list = False
        self.terminal.answer(shortcut or message.line)

    def on_gallery_panel_moved(self) -> None:
        self.terminal.exports = self.gallery.exports
        self._row.hint()

    def on_plot_clicked(self, message: Plot.Clicked) -> None:
        if isinstance(message.picture, SpectrumPicture) and not self._row.prompt.wants_file:
            self._row.type(f"{message.x:g} ")

    def on_transcript_clicked(self, message: Transcript.Clicked) -> None:
        menu = self._row.prompt.menu
        is_latest = menu and message.lines_from_end <= len(menu.text.splitlines())
        if menu and is_latest and message.line in menu.lines and self.terminal.is_idle:
            self.interject(number_at(message.line, message.column))

    def on_tour_bar_done(self, message: TourBar.Done) -> None:
        self.terminal.answer(message.answer)

    def on_tour_bar_stepped(self, message: TourBar.Stepped) -> None:
        self._row.entitle(message.prompt)
        self.answer_line.placeholder = "" if message.cue is None else message.cue or "(Enter)"

    def on_key_picked(self, message: KeyPicked) -> None:
        self._pick_key(message.key)

    def on_gallery_panel_picked(self, message: GalleryPanel.Picked) -> None:
        self._type_key(message.key)

    def on_transcript_scrolled(self) -> None:
        below = self.transcript.lines_below
        hints = [f"▼ {counted(below, 'more line')}: PgDn"] if below else []
        hints += ["▲ PgUp"] if self.transcript.scroll_offset.y else []
        hints += ["◀▶ Shift+arrows"] if self.transcript.max_scroll_x else []
        self.transcript.border_subtitle = "  ".join(hints)
        self._row.set_class(below > 0, "unread")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "pick_key":
            return not self.answer_line.disabled
        if action in ("switch_focus", "structure") and self.has_class("plot-hidden"):
            return False
        needs_plot = action in ("resize_plot", "switch_focus", "structure")
        return self.has_class("has-plot") or not needs_plot

    def action_switch_focus(self) -> None:
        self.focus_next()

    def action_back(self) -> None:
        if self.terminal.is_working:
            self.terminal.cancel()
        elif self.gallery.has_focus_within:
            (self.tour_bar if self.answer_line.disabled else self.answer_line).focus()
        elif self.tour_bar.is_waiting:
            self.tour_bar.close()
            self.terminal.answer(LeaveTour)
        elif not self.answer_line.disabled:
            self.answer_line.value = ""
            self.terminal.answer(BACK)

    async def action_cancel(self) -> None:
        if self.terminal.is_working:
            self.terminal.cancel()
        elif selected := self.get_selected_text():
            self.app.copy_to_clipboard(selected)
        else:
            await self.app.action_quit()

    def action_browse(self, what: Browse | None = None, place: Place | None = None) -> None:
        def chosen(outcome: UserKey | str | None) -> None:
            if browser.place_to_come_back_to and self.terminal.is_idle:
                self._ways_back.append(
                    (self._row.prompt, browser.what, browser.place_to_come_back_to)
                )
            if isinstance(outcome, str):
                self.interject(outcome)
            else:
                self._type_key(outcome)

        if self.library is not None:
            browser = Browser(self.library, what or Browse(), self._row.takes_text, place=place)
            self.app.push_screen(browser, chosen)

    def _browse_again(self, what: Browse, place: Place) -> None:
        """The browser hides the transcript, so how the change ended is said again."""
        latest = self.transcript.lines[self.transcript.since_answer :]
        if said := "\n".join(line for line, tone in latest if line and tone != "prompt"):
            self.notify(
                said, severity="error" if self._has_complained else "information", markup=False
            )
        if self.library is not None:
            with suppress(MslsError):  # the browser reports a damaged library itself
                place = place.brought_up_to_date(self.library)
            self.action_browse(what, place)

    def action_pick_key(self) -> None:
        if self.library is None:
            return
        picker = KeyPicker(self.library, self.transcript.recent_keys())
        if picker.records:
            self.app.push_screen(picker, self._pick_key)
        else:
            self.notify("No record's key has been printed yet. F2 finds a record by its name.")

    def action_resize_plot(self) -> None:
        if self.has_class("touring"):
            self.gallery.toggle_class("pointed-at")
        else:
            self._size_plot((self._plot_size + 1) % len(_PLOT_SIZES))

    def action_structure(self) -> None:
        self.gallery.swap_structure()

    def action_save(self) -> None:
        self.interject("!save")

    def action_move(self, pages: int, columns: int) -> None:
        self.transcript.move(pages, columns)

    def _type_key(self, key: UserKey | None) -> None:
        if key:
            self._row.type(str(key))

    def _pick_key(self, key: UserKey | None) -> None:
        if key and not self._row.takes_text:
            self.interject(f"!show {key}")
        else:
            self._type_key(key)

    def _size_plot(self, size: int) -> None:
        self._plot_size = size
        for number, name in enumerate(_PLOT_SIZES[1:], 1):
            self.set_class(number == size, name)
        self._row.hint()
        self.refresh_bindings()
