"""What the screens on runs, samples and targets share: a live table, and a line for messages."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import ClassVar

from rich.text import Text
from textual.await_complete import AwaitComplete
from textual.binding import Binding, BindingType
from textual.screen import Screen
from textual.widgets import Static

from engine.errors import InputError, MslsError, counted, quoted
from engine.io import printable
from engine.user_input import plain
from tui.app.answer_line import AnswerLine
from tui.app.boxes import HelpBox, LineBox
from tui.app.live_table import LiveTable
from tui.dialogue.analyses import OpenAnalysis
from tui.reports.hints import IN_THE_CONSOLE
from tui.reports.listings import Listing

TABLE_KEYS = [
    Binding("d", "doubtful", "Doubtful"),
    Binding("slash", "find", "Find", key_display="/"),
    Binding("s", "sort", "Sort"),
    Binding("S", "reverse", show=False),
    Binding("f1,question_mark", "help", "Help"),
    Binding("down", "move(1)", show=False),
    Binding("up", "move(-1)", show=False),
    Binding("pagedown", "page(1)", show=False),
    Binding("pageup", "page(-1)", show=False),
    Binding("ctrl+end", "move(1000000)", show=False),
    Binding("ctrl+home", "move(-1000000)", show=False),
    *(Binding(str(digit), f"answer('{digit}')", show=False) for digit in range(1, 10)),
    Binding("exclamation_mark", "answer('!')", show=False),
]
TABLE_HELP = """\
THE TABLE
  Up, Down, PgUp, PgDn, or a click: another row
  d  the next doubtful row            /  find a name
  s  sort by the next column, or click a heading; S turns the order round
  F5  export     Esc  back to the menu, as is typing a menu's number"""


def in_order(keys: Iterable[Binding]) -> list[BindingType]:
    """All with priority, or a key that has it would overtake those typed just before it."""
    return [replace(each, priority=True) for each in keys]


class TableScreen(Screen[str]):
    CSS_PATH = "tables.tcss"
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (130, "wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "short"), (36, "tall")]  # noqa: RUF012
    HELP_TITLE: ClassVar[str]
    HELP_TEXT: ClassVar[str]

    def __init__(self, opened: OpenAnalysis, hint: str = "") -> None:
        super().__init__(classes="tables")
        self.opened, self._hint = opened, hint
        self.table = LiveTable(self.choose, self.action_open)
        self.heading, self.said = Static(id="heading"), Static(id="said")
        self._sought = ""

    # What each screen has its own way of.

    def listing(self) -> Listing:
        raise NotImplementedError

    @property
    def at(self) -> int:
        """The row in hand, which outlasts the screen."""
        raise NotImplementedError

    def choose(self, at: int) -> None:
        raise NotImplementedError

    def action_open(self) -> None:
        """Enter, or a double click."""

    # What they share.

    def on_mount(self) -> None:
        self.start()
        if self._hint:
            self.say(self._hint)
        elif len(self.app.screen_stack) == 2 and (warnings := self.opened.warnings):
            # It hides the transcript, where they were printed.
            self.say(f"{counted(len(warnings), 'warning').upper()} (F1): {warnings[0]}", "warning")

    def start(self) -> None:
        self.relist()

    def relist(self) -> None:
        """After anything that may have changed the table."""
        self.table.show(self.listing(), self.at)
        self.choose(self.at)

    def say(self, text: str, tone: str = "") -> None:
        was_long = self.said.has_class("error")
        self.said.set_classes(tone)
        self.said.update(Text(printable(text)), layout=was_long or tone == "error")

    def entitle(self, text: str) -> None:
        self.heading.update(Text(printable(text)), layout=False)

    def attempt(self, job: Callable[[], object]) -> bool:
        try:
            job()
        except MslsError as error:
            self.say(f"*** {error.worded(IN_THE_CONSOLE)}", "error")
            return False
        return True

    def ask(
        self, title: str, present: str, then: Callable[[str], None], wants_file: bool = False
    ) -> None:
        def answered(line: str | None) -> None:
            if line is not None:
                self.attempt(lambda: then(line))

        self.app.push_screen(LineBox(title, present, wants_file), answered)

    def dismiss(self, result: str | None = None) -> AwaitComplete:
        """However it is left, by the palette too, the main screen and its exports must follow."""
        return super().dismiss(f"!list\n{result or ''}")

    def action_answer(self, character: str) -> None:
        """The menu is still there, and its numbers work as they always have."""
        self.dismiss()
        self.app.screen_stack[0].query_one(AnswerLine).insert_text_at_cursor(character)

    def action_move(self, rows: int) -> None:
        self.table.move(rows)

    def action_page(self, pages: int) -> None:
        self.table.move(pages * max(1, self.table.size.height - 2))

    def action_doubtful(self) -> None:
        table = self.table
        if rows := table.after_this([at for at in table.rows if table.listing.is_doubtful(at)]):
            self.choose(rows[0])
        else:
            self.say("NONE OF THESE ROWS IS IN DOUBT.")

    def action_sort(self) -> None:
        self.say(f"SORTED BY {self.table.sort_by_next()}. S TURNS THE ORDER ROUND.")

    def action_reverse(self) -> None:
        self.table.reverse()

    def action_find(self) -> None:
        self.ask("FIND A NAME, OR A PART OF ONE", self._sought, self.find)

    def find(self, text: str) -> None:
        self._sought, wanted = text, plain(text).casefold()
        names = enumerate(self.table.listing.names)
        if not (rows := [at for at, name in names if wanted in plain(name).casefold()]):
            raise InputError(f"no row has {quoted(text)} in its name")
        self.choose(self.table.after_this(rows)[0])
        if rows[1:]:
            self.say(f"{len(rows)} ROWS HAVE THAT IN THEIR NAME. / AND ENTER FINDS THE NEXT.")

    def action_help(self) -> None:
        warnings = "\n".join(f"  {each}" for each in self.opened.warnings)
        parts = [warnings and f"WARNINGS\n{warnings}", self.HELP_TEXT, TABLE_HELP]
        self.app.push_screen(HelpBox(self.HELP_TITLE, "\n\n".join(filter(None, parts))))
