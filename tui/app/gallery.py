"""The panel by the transcript: a list, such as a search's hits, and the pictures of its line."""

from dataclasses import dataclass
from typing import ClassVar

from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Container, Vertical
from textual.message import Message
from textual.widgets import OptionList, Static

from engine.io import printable
from engine.key import UserKey
from tui.app.plot import Plot, zoom_bindings
from tui.reports.pictures import CurvePicture, Exhibit, Exports, Gallery

ZOOM_KEYS = ("+", "=", "-")
_LEAST_PARTS_WIDTH = 52


class GalleryPanel(Vertical):
    """Of several unknowns, an upper list chooses the one whose hits are listed."""

    BINDINGS: ClassVar[list[BindingType]] = [
        *zoom_bindings("plus,equals_sign", "minus", "left", "right")
    ]

    class Moved(Message):
        """Another line is drawn."""

    @dataclass
    class Picked(Message):
        key: UserKey

    def __init__(self) -> None:
        super().__init__()
        self.gallery = self.listed = Gallery("")
        self.parts, self.options = OptionList(id="parts", compact=True), OptionList(compact=True)
        self.plot, self._heading = Plot(), Static(id="columns")
        self._parts_heading = Static(id="parts-heading")
        self._parts_width = 0
        self._list = Vertical(self._heading, self.options, id="list")

    def compose(self) -> ComposeResult:
        yield self._parts_heading
        yield self.parts
        yield Container(self._list, self.plot, id="exhibits")

    @property
    def exhibit(self) -> Exhibit | None:
        at = self.options.highlighted
        return None if at is None or at >= len(self.listed.exhibits) else self.listed.exhibits[at]

    @property
    def exports(self) -> Exports:
        return self.gallery.exports_with(self.exhibit)

    @property
    def hint(self) -> str:
        shortcuts = self.exhibit.shortcuts if self.exhibit else {}
        letters = ", ".join(f"{key} {line.split()[0][1:]}" for key, line in shortcuts.items())
        hints = [f"a letter, then Enter: {letters}"] if letters else []
        if self.plot.structures:
            hints.append("F7 plot" if self.plot.shows_only_structures else "F7 structure")
        return "".join(f"   {each}" for each in hints)  # clear of the cursor

    def show(self, gallery: Gallery) -> None:
        self.gallery = gallery
        self.set_class(bool(gallery.parts), "several")
        self._list_parts(0)
        self._list_lines(gallery)

    def on_resize(self) -> None:
        if self.gallery.parts and self.size.width != self._parts_width:
            with self.prevent(OptionList.OptionHighlighted):
                self._list_parts(self.parts.highlighted or 0)

    def on_option_list_option_highlighted(self, message: OptionList.OptionHighlighted) -> None:
        if message.option_list is self.options:
            self._draw()
        elif (at := self.parts.highlighted) is not None and at < len(self.gallery.parts):
            self._list_lines(self.gallery.parts[at].choose())

    def on_option_list_option_selected(self, message: OptionList.OptionSelected) -> None:
        if message.option_list is self.options and self.exhibit and self.exhibit.key:
            self.post_message(self.Picked(self.exhibit.key))

    def on_plot_clicked(self, message: Plot.Clicked) -> None:
        """On a curve with a mark for each line, it goes to the nearest line."""
        picture = message.picture
        if isinstance(picture, CurvePicture) and len(picture.marks) == len(self.listed.exhibits):
            apart = [abs(each - message.x) for each in picture.marks]
            self.options.highlighted = apart.index(min(apart))

    def swap_structure(self) -> None:
        self.plot.swap_structure()
        self._draw()

    def action_zoom(self, factor: float) -> None:
        self.plot.zoom(factor)

    def action_pan(self, widths: float) -> None:
        self.plot.pan(widths)

    def _list_parts(self, chosen: int) -> None:
        self._parts_width, parts = self.size.width, self.gallery.parts
        width = max(self._parts_width - 2, _LEAST_PARTS_WIDTH)
        self._parts_heading.update(Text(self.gallery.parts_heading(width)))
        self.parts.set_options(Text(printable(each.label(width))) for each in parts)
        self.parts.highlighted = chosen if parts else None

    def _list_lines(self, gallery: Gallery) -> None:
        self.listed, exhibits = gallery, gallery.exhibits
        self.border_title = Text(printable(gallery.title))
        self.set_class(not exhibits, "empty")
        single = len(exhibits) == 1 and not exhibits[0].shortcuts
        self.set_class(single, "single")
        labels = [" "] if single else [printable(each.label) for each in exhibits]
        heading = "" if single else printable(gallery.heading)
        self._heading.update(Text(heading))
        self._heading.display = bool(heading)
        self._list.styles.width = 1 if single else max(map(cell_len, [heading, *labels])) + 2
        self.options.set_options(map(Text, labels))
        self.plot.show(())
        self.options.highlighted = gallery.start if exhibits else None
        self._draw()

    def _draw(self) -> None:
        if exhibit := self.exhibit:
            self.plot.show(exhibit.draw(), keep_zoom=True)
        self.set_class(self.plot.shows_only_structures, "structure")
        self.post_message(self.Moved())
