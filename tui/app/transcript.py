"""The roll of paper. Lines never wrap, and a long printout stops at its first page."""

import re
from dataclasses import dataclass
from typing import ClassVar

from rich.cells import cell_len
from textual import events
from textual.geometry import Size
from textual.message import Message

from engine.key import UserKey
from tui.app.line_view import LineView, Pieces
from tui.dialogue.terminal import Tone

_KEY = re.compile(r"\b([0-9A-F]{12})\b")


@dataclass(frozen=True)
class Mark:
    rows: range
    columns: tuple[int, int] | None = None


@dataclass(frozen=True)
class Spotlight:
    """Marked lines stand out, the others are dimmed, and those from `end` on are put away."""

    marks: tuple[Mark, ...]
    end: int


@dataclass
class KeyPicked(Message):
    key: UserKey


class Transcript(LineView):
    COMPONENT_CLASSES: ClassVar[set[str]] = {
        f"transcript--{tone}"
        for tone in ("printout", "prompt", "answer", "note", "error", "key", "lit", "unlit")
    }

    class Scrolled(Message):
        """What is in view has changed."""

    @dataclass
    class Clicked(Message):
        """Anywhere but on a key."""

        line: str
        column: int
        lines_from_end: int

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[tuple[str, Tone]] = []
        self._widest = 0
        self._unread_from = 0
        self._fitted_to = Size()
        self._following = True
        self._opens_on_top = False
        """Whether the first unread line is on top even if that leaves the foot of the view bare."""
        self.since_answer = 0
        """The first row after the last answer."""
        self.question = range(0)
        """The rows of the last question."""
        self.spotlight: Spotlight | None = None

    def add(self, lines: list[str], tone: Tone) -> None:
        self.lines += [(line, tone) for line in lines]
        self._widest = max([self._widest, *map(cell_len, lines)])
        if tone == "answer":
            self._unread_from = self.since_answer = len(self.lines)
            self._following, self._opens_on_top = True, False
        elif tone == "prompt":
            self.question = range(len(self.lines) - max(1, len(lines) - 1), len(self.lines))
        self._follow()

    def light(self, spotlight: Spotlight | None) -> None:
        self.spotlight, self._following = spotlight, True
        self._follow()

    @property
    def _length(self) -> int:
        return self.spotlight.end if self.spotlight else len(self.lines)

    def show_from(self, start: str) -> None:
        """Of what has been printed since the last answer, puts the line that starts so on top."""
        rows = range(self._unread_from, len(self.lines))
        found = (row for row in rows if self.lines[row][0].lstrip().startswith(start))
        self._unread_from, self._opens_on_top = next(found, self._unread_from), True
        self._follow()

    @property
    def lines_below(self) -> int:
        """The bare colon of the last question is nothing to read."""
        below = self._length - self.scroll_offset.y - self.scrollable_content_region.height
        return 0 if below == 1 and self.lines[self._length - 1][0] == ":" else max(0, below)

    def move(self, pages: int = 0, columns: int = 0) -> None:
        self._following = False
        page = max(1, self.scrollable_content_region.height - 1)
        self.scroll_relative(columns, pages * page, animate=False, immediate=True)

    def recent_keys(self, most: int = 100) -> list[UserKey]:
        """Those in view first, then those below, then the earlier ones, latest first."""
        top = self.scroll_offset.y
        lines = self.lines[top : top + 2000] + self.lines[max(0, top - 2000) : top][::-1]
        keys = dict.fromkeys(key for line, _ in lines for key in _KEY.findall(line))
        return [UserKey.parse(key) for key in list(keys)[:most]]

    def pieces(self, row: int) -> Pieces:
        text, tone = self.lines[row] if row < self._length else ("", "printout")
        if self.spotlight and self.spotlight.marks:
            mark = next((each for each in self.spotlight.marks if row in each.rows), None)
            left, right = (0, 0) if mark is None else mark.columns or (0, self._widest)
            return [
                (text[:left].ljust(left), "transcript--unlit"),
                (text[left:right].ljust(right - left), "transcript--lit"),
                (text[right:], "transcript--unlit"),
            ]
        styles = (f"transcript--{tone}", "transcript--key")
        return [(piece, styles[at % 2]) for at, piece in enumerate(_KEY.split(text))]

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is None or (row := offset.y + self.scroll_offset.y) >= len(self.lines):
            return
        text = self.lines[row][0]
        for key in _KEY.finditer(text):
            if 0 <= offset.x + self.scroll_offset.x - cell_len(text[: key.start()]) < len(key[0]):
                self.post_message(KeyPicked(UserKey.parse(key[0])))
                return
        column = offset.x + self.scroll_offset.x
        self.post_message(self.Clicked(text, column, len(self.lines) - 1 - row))

    def on_mount(self) -> None:
        # Textual loses a Resize event when the layout changes just after a scroll.
        self.screen.screen_layout_refresh_signal.subscribe(self, lambda _: self._fit())

    def _fit(self) -> None:
        if self.container_size != self._fitted_to:
            self._fitted_to = self.container_size
            self._follow()

    def watch_scroll_y(self, old_value: float, new_value: float) -> None:
        super().watch_scroll_y(old_value, new_value)
        self.post_message(self.Scrolled())

    def _follow(self) -> None:
        def scroll() -> None:
            if self._following:
                self.scroll_to(*self._place_to_show(), animate=False, immediate=True)
            self.post_message(self.Scrolled())

        shown = self.lines[: self._length] if self.spotlight else ()
        width = max((cell_len(text) for text, _ in shown), default=self._widest)
        height = self._length
        if self._opens_on_top and not self.spotlight:
            height = max(height, self._unread_from + self.size.height)
        self.virtual_size = Size(width, height)
        self.refresh()
        self.call_after_refresh(scroll)

    def _place_to_show(self) -> tuple[int, int]:
        if self.spotlight is None:
            rows = range(self._unread_from, len(self.lines))
            return 0, next((row for row in rows if self.lines[row][0]), self._unread_from)
        marks = self.spotlight.marks
        right = max((mark.columns[1] for mark in marks if mark.columns), default=0)
        top = min((mark.rows.start for mark in marks if mark.rows), default=self._length)
        return max(0, right - self.size.width), top
