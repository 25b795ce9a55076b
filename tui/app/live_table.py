"""A table that sorts, and whose highlighted row is always in view. It draws only what is seen."""

from collections.abc import Callable
from typing import ClassVar

from rich.segment import Segment
from textual import events

from engine.io import printable
from tui.app.drawn_once import DrawnOnce
from tui.reports.layout import clipped, columns_of, in_columns
from tui.reports.listings import ListColumn, Listing

_NARROWEST, _WIDEST = 22, 56
"""Of the column that takes the room which the others leave."""


class LiveTable(DrawnOnce):
    COMPONENT_CLASSES: ClassVar[set[str]] = {
        f"live-table--{part}" for part in ("heading", "cursor", "cell")
    }

    def __init__(self, chosen: Callable[[int], None], opened: Callable[[], None]) -> None:
        """These are called, not posted: what follows the table is then drawn in the same frame."""
        super().__init__()
        self._chosen, self._opened = chosen, opened
        self.listing = Listing((), (), (), lambda _: False)
        self.rows: list[int] = []
        """Their places in the whole table, in the order shown."""
        self.at = self.sample = 0
        self._sorted_by: str | None = None
        self._top = self._first_sample = 0
        self._is_reversed = False

    def show(self, listing: Listing, at: int) -> None:
        self.listing = listing
        self.highlight(at)

    def highlight(self, at: int) -> None:
        """A minor row joins the main ones while it is highlighted."""
        self.at = at
        self.rows = sorted({*self.listing.main, at} if self.listing.names else ())
        if column := next((e for e in self._every_column if e.heading == self._sorted_by), None):
            known = [each for each in self.rows if column.value(each) is not None]
            known.sort(key=column.value, reverse=column.is_words == self._is_reversed)
            self.rows = [*dict.fromkeys([*known, *self.rows])]
        elif self._is_reversed:
            self.rows.reverse()
        self._redraw()

    def move(self, by: int) -> None:
        if self.rows:
            self._chosen(self.rows[min(max(self.rows.index(self.at) + by, 0), len(self.rows) - 1)])

    def after_this(self, rows: list[int]) -> list[int]:
        """In the order shown, going round from the highlighted one. Rows not shown come last."""
        start = self.rows.index(self.at) + 1 if self.rows else 0
        order = dict.fromkeys([*self.rows[start:], *self.rows[:start], *rows])
        return [each for each in order if each in rows]

    def sort_by_next(self) -> str:
        """Returns the heading."""
        headings = [each.heading for each, _ in self._laid_out() if each.heading not in ("", "MIN")]
        now = headings.index(self._sorted_by) if self._sorted_by in headings else 0
        self.sort_by(heading := headings[(now + 1) % len(headings)])
        return heading

    def sort_by(self, heading: str | None) -> None:
        """Figures start with the greatest, and words with A. Asked again, it turns round."""
        heading = None if heading in ("NO.", "MIN") else heading
        self._is_reversed = heading == self._sorted_by and not self._is_reversed
        self._sorted_by = heading
        self.highlight(self.at)

    def reverse(self) -> None:
        self.sort_by(self._sorted_by)

    def on_click(self, event: events.Click) -> None:
        if not (offset := event.get_content_offset(self)):
            return
        x, column = offset.x, None
        for column, width in self._laid_out():  # noqa: B007
            if (x := x - width - 1) < 0:
                break
        if column and not offset.y:
            self.sort_by(column.heading)
        elif 0 <= self._top + offset.y - 1 < len(self.rows):
            if column in self.listing.samples:
                self.sample = self.listing.samples.index(column)
            if event.chain == 2:
                self._opened()
            else:
                self._chosen(self.rows[self._top + offset.y - 1])

    def on_mouse_scroll_down(self) -> None:
        self.move(1)

    def on_mouse_scroll_up(self) -> None:
        self.move(-1)

    def _draw(self, width: int, height: int) -> list[list[Segment]]:
        room, columns = max(1, height - 1), self._laid_out()
        place = self.rows.index(self.at) if self.rows else 0
        # A row of context stays in view on either side, where there is room for that.
        margin = int(room >= 5)
        self._top = min(max(self._top, place + 1 + margin - room), place - margin)
        self._top = max(0, min(self._top, len(self.rows) - room))
        plain, sample = self.rich_style, self.listing.samples[self.sample : self.sample + 1]
        heading, cursor, cell = (
            self.get_component_rich_style(f"live-table--{part}")
            for part in ("heading", "cursor", "cell")
        )
        lines = [[Segment(_cell(self._heading(e, wide), e, wide), heading) for e, wide in columns]]
        for at in self.rows[self._top : self._top + room]:
            lines.append([])
            for column, wide in columns:
                style = plain if at != self.at else cell if column in sample else cursor
                lines[-1].append(Segment(_cell(column.text(at, wide), column, wide), style))
        return lines + [[]] * (height - len(lines))

    @property
    def _every_column(self) -> list[ListColumn]:
        return [*self.listing.columns, *self.listing.samples]

    def _heading(self, column: ListColumn, width: int) -> str:
        if column.heading != self._sorted_by:
            return clipped(column.heading, width)
        arrow = "▲" if column.is_words != self._is_reversed else "▼"
        return arrow + clipped(column.heading, width - 1)

    def _laid_out(self) -> list[tuple[ListColumn, int]]:
        """Each column with its width. Of the samples, as many as fit around the highlighted one."""
        fixed = [each for each in self.listing.columns if each.least_width <= self.size.width]
        room = self.size.width + 1 - sum(each.width + 1 for each in fixed)
        samples = list(self.listing.samples)

        def taken(some: list[ListColumn]) -> int:
            return sum(each.width + 1 for each in some)

        self._first_sample = min(self._first_sample, self.sample)
        while (
            self._first_sample < self.sample
            and taken(samples[self._first_sample : self.sample + 1]) > room - _NARROWEST
        ):
            self._first_sample += 1
        samples = samples[self._first_sample :]
        while len(samples) > 1 and taken(samples) > room - _NARROWEST:
            samples.pop()
        rest = min(max(room - taken(samples), 8), _WIDEST)
        return [(each, each.width or rest) for each in (*fixed, *samples)]


def _cell(text: str, column: ListColumn, width: int) -> str:
    if text.isascii() and text.isprintable():  # far quicker than measuring cells
        return (text.ljust(width) if column.is_words else text.rjust(width))[:width] + " "
    text = printable(text)
    padding = "" if column.is_words else " " * (width - columns_of(text))
    return in_columns(padding + text, width) + " "
