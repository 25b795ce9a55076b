"""A table's columns of figures, side by side in a printout."""

from collections.abc import Callable

from engine.rows import Shown, Table
from tui.reports.layout import PRINTER_WIDTH


class PrintedColumns[R]:
    """Those that fit the page. Without a `blank` to print, an empty one is left out."""

    def __init__(self, table: Table[R], page: int = PRINTER_WIDTH, blank: str = "") -> None:
        self._blank = blank
        self._columns: list[tuple[Callable[[R], str], Shown[R]]] = [
            (shown.printed or column.text_of, shown)
            for column, shown in table.for_people()
            if shown.width and page >= shown.least_page
            if blank or any(map(column.text_of, table.rows))
        ]
        self.heading = "".join(
            _cell((shown.short_heading or shown.heading).upper(), shown)
            for _, shown in self._columns
        )

    def line(self, row: R) -> str:
        texts = ((text(row), shown) for text, shown in self._columns)
        return "".join(_cell(text or ("" if e.is_words else self._blank), e) for text, e in texts)


def _cell[R](text: str, shown: Shown[R]) -> str:
    return f"  {text}".ljust(shown.width) if shown.is_words else text.rjust(shown.width)
