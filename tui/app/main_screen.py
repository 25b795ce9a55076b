"""The main screen: transcript, pictures and the answer line."""

from importlib import import_module
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.screen import Screen
from textual.widgets import Footer, Label, ProgressBar, Static

from engine.errors import MslsError, counted
from engine.io import printable
from engine.key import UserKey
from engine.library import Library
from tui.app.answer_line import AnswerLine
from tui.app.bridge import FullScreenTerminal
from tui.app.browser import Browser
from tui.app.gallery import GalleryPanel
from tui.app.key_picker import KeyPicker
from tui.app.tour_bar import TourBar
from tui.app.transcript import KeyPicked, Transcript
from tui.dialogue.questions import BACK
from tui.dialogue.terminal import Browse, InUse, LeaveTour, OpenScreen, Prompt, Showing, Tone
from tui.reports.pictures import Gallery

_PLOT_SIZES = ("", "plot-large", "plot-hidden")


class MainScreen(Screen[None]):
    AUTO_FOCUS = "AnswerLine"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "back", "Back"),
        Binding("ctrl+c", "cancel", show=False),
        Binding("tab", "switch_focus", "List"),
        Binding("f1", "app.help", "Help"),
        Binding("f2", "browse", "Browse"),
        Binding("f3", "pick_key", "Key"),
        Binding("f4", "resize_plot", "Plot"),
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
        self.answer_line, self.tour_bar = AnswerLine(), TourBar(self.transcript, self.gallery)
        self._heading, self._answer_row = Static(id="heading"), Vertical(id="answer")
        self._menu = Static(id="menu")
        """Repeats the menu while a long printout keeps it out of view."""
        self._is_scratch = False
        self._plot_size = 0

    def compose(self) -> ComposeResult:
        yield self._heading
        yield self.transcript
        yield self.gallery.add_class("empty")
        yield self.tour_bar
        with Horizontal(id="work"):
            yield Label(markup=False)
            yield ProgressBar(total=1, show_eta=False)
        with self._answer_row:
            yield self._menu
            with Horizontal(id="line"):
                yield Label(": ")
                yield self.answer_line
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self.terminal.start(self)

    # What the dialogue asks of the screen.

    def print_lines(self, lines: list[str], tone: Tone) -> None:
        if tone != "narration":  # which the tour bar shows, step by step
            self.transcript.add(lines, tone)

    def prompted(self, prompt: Prompt) -> None:
        if title := prompt.menu.title if prompt.menu else prompt.question:
            self._answer_row.border_title = Text(printable(title))
        choices = prompt.menu.lines if prompt.menu else ()
        self._menu.update(Text(printable("\n".join(choices))))
        self._menu.set_class(0 < len(choices) <= 3 and not prompt.steps, "offered")
        self.answer_line.wants_file = prompt.wants_file
        if prompt.steps:
            self.answer_line.disabled = True
            self.answer_line.value = ""
            self.tour_bar.begin(prompt)
        else:
            self._end_tour()
            if prompt is self.terminal.waiting_at and not self.answer_line.value:
                self.answer_line.offer(prompt.retype)
        if not prompt.menu and not self.answer_line.disabled:
            self.answer_line.focus()
        self._update_heading()
        self.refresh_bindings()

    def present(self, showing: Showing) -> None:
        if isinstance(showing, InUse):
            self.library, self._is_scratch = showing.library, showing.is_scratch
            showing = Gallery("")
        if isinstance(showing, Browse):
            self.action_browse(showing)
        elif isinstance(showing, OpenScreen):
            screen = import_module(f"tui.app.{showing.module}").screen_for(showing.subject)
            self.app.push_screen(screen, self._type_line)
        else:
            self.gallery.show(showing)
            self.set_class(bool(showing.exhibits), "has-plot")
            self.refresh_bindings()

    def show_work(self, label: str | None, share: float) -> None:
        work = self.query_one("#work")
        work.set_class(label is not None, "open")
        if label is not None:
            work.query_one(Label).update(f"{printable(label)} (Esc cancels) ")
            work.query_one(ProgressBar).update(progress=share)

    def dialogue_ended(self) -> None:
        self.app.exit()

    # What the operator does.

    def on_answer_line_entered(self, message: AnswerLine.Entered) -> None:
        if not self.answer_line.disabled:
            self.terminal.answer(message.line)

    def on_answer_line_ambiguous(self, message: AnswerLine.Ambiguous) -> None:
        self.notify(printable("  ".join(message.names)) or "No file starts so.", markup=False)

    def on_tour_bar_done(self, message: TourBar.Done) -> None:
        self.terminal.answer(message.answer)

    def on_tour_bar_stepped(self, message: TourBar.Stepped) -> None:
        prompt, cue = message.prompt, message.cue
        title = prompt.menu.title if prompt.menu else prompt.question
        self._answer_row.border_title = Text(printable(title))
        self.answer_line.placeholder = "" if cue is None else cue or "(Enter)"

    def on_key_picked(self, message: KeyPicked) -> None:
        self._type_key(message.key)

    def on_transcript_scrolled(self) -> None:
        below = self.transcript.lines_below
        hints = [f"▼ {counted(below, 'more line')}: PgDn"] if below else []
        hints += ["◀▶ Shift+arrows"] if self.transcript.max_scroll_x else []
        self.transcript.border_subtitle = "  ".join(hints)
        self.set_class(below > 0, "unread")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "pick_key":
            return not self.answer_line.disabled
        return self.has_class("has-plot") if action in ("resize_plot", "switch_focus") else True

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

    def action_cancel(self) -> None:
        if self.terminal.is_working:
            self.terminal.cancel()
        elif selected := self.get_selected_text():
            self.app.copy_to_clipboard(selected)
        else:
            self.app.exit()

    def action_browse(self, what: Browse | None = None) -> None:
        if self.library is not None:
            self.app.push_screen(Browser(self.library, what or Browse()), self._type_key)

    def action_pick_key(self) -> None:
        if self.library is not None:
            self.app.push_screen(
                KeyPicker(self.library, self.transcript.recent_keys()), self._type_key
            )

    def action_resize_plot(self) -> None:
        self._plot_size = (self._plot_size + 1) % len(_PLOT_SIZES)
        for number, name in enumerate(_PLOT_SIZES[1:], 1):
            self.set_class(number == self._plot_size, name)

    def action_save(self) -> None:
        self.post_message(AnswerLine.Entered("!save"))

    def action_move(self, pages: int, columns: int) -> None:
        self.transcript.move(pages, columns)

    def _type_line(self, line: str | None) -> None:
        if line:
            self.post_message(AnswerLine.Entered(line))

    def _type_key(self, key: UserKey | None) -> None:
        if key and not self.answer_line.disabled:
            self.answer_line.replace(str(key), *self.answer_line.selection)
            self.answer_line.focus()

    def _end_tour(self) -> None:
        if self.answer_line.disabled:
            self.tour_bar.close()
            self.answer_line.disabled, self.answer_line.placeholder = False, ""
            self.answer_line.focus()

    def _update_heading(self) -> None:
        heading = "NIES-MSLS"
        if self.library is not None:
            try:
                size = counted(len(self.library), "record")
            except MslsError:  # a walk-through's library, closed a moment ago
                return
            where = "scratch library" if self._is_scratch else str(self.library.path)
            heading += f"  ·  {size}{'  ·  read-only' * self.library.read_only}  ·  {where}"
        self._heading.update(Text(printable(heading)))
