"""The browser's view of one record."""

from textual.geometry import Size

from tui.app.line_view import LineView, Pieces


class RecordCard(LineView):
    def __init__(self) -> None:
        super().__init__()
        self._lines: list[str] = []

    def show(self, lines: list[str]) -> None:
        self._lines = lines
        if len(lines) > self.virtual_size.height:
            self.virtual_size = Size(0, len(lines))
        self.scroll_y = 0
        self.refresh()

    def pieces(self, row: int) -> Pieces:
        return [(line, None) for line in self._lines[row : row + 1]]
