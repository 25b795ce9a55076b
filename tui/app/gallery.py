"""The panel under the transcript: a list, such as a search's hits, and the pictures of its line."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import OptionList

from engine.io import printable
from tui.app.answer_line import AnswerLine
from tui.app.plot import Plot, zoom_bindings
from tui.app.transcript import KeyPicked
from tui.reports.pictures import Exhibit, Gallery

# Each exhibit says which of these keys it offers, and what they type.
_SHORTCUT_KEYS = {"t": "Trace", "m": "M1", "s": "Search", "i": "Input", "a": "Add"}


class GalleryPanel(Horizontal):
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(key, f"type_shortcut('{key}')", label) for key, label in _SHORTCUT_KEYS.items()),
        *zoom_bindings("plus,equals_sign", "minus", "left", "right"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.gallery = Gallery("")
        self.options, self.plot = OptionList(compact=True), Plot()

    def compose(self) -> ComposeResult:
        yield self.options
        yield self.plot

    @property
    def exhibit(self) -> Exhibit | None:
        at = self.options.highlighted
        return None if at is None or at >= len(self.gallery.exhibits) else self.gallery.exhibits[at]

    def show(self, gallery: Gallery) -> None:
        self.gallery = gallery
        self.border_title = Text(printable(gallery.title))
        self.set_class(not gallery.exhibits, "empty")
        single = len(gallery.exhibits) == 1 and not gallery.exhibits[0].shortcuts
        self.set_class(single, "single")
        labels = [" "] if single else [each.label for each in gallery.exhibits]
        self.options.set_options(Text(printable(label)) for label in labels)
        self.plot.show(())
        self.options.highlighted = gallery.start if gallery.exhibits else None
        self._draw()

    def on_option_list_option_highlighted(self) -> None:
        self._draw()

    def on_option_list_option_selected(self) -> None:
        if self.exhibit and self.exhibit.enter:
            self.post_message(AnswerLine.Entered(self.exhibit.enter))
        elif self.exhibit and self.exhibit.key:
            self.post_message(KeyPicked(self.exhibit.key))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "type_shortcut":
            return self.exhibit is not None and parameters[0] in self.exhibit.shortcuts
        return True

    def action_type_shortcut(self, key: str) -> None:
        if self.exhibit:
            self.post_message(AnswerLine.Entered(self.exhibit.shortcuts[key]))

    def action_zoom(self, factor: float) -> None:
        self.plot.zoom(factor)

    def action_pan(self, widths: float) -> None:
        self.plot.pan(widths)

    def _draw(self) -> None:
        if exhibit := self.exhibit:
            self.plot.show(exhibit.draw(), keep_zoom=True)
            key = f"  {exhibit.key}" if exhibit.key else ""
            self.border_title = Text(printable(self.gallery.title) + key)
        self.refresh_bindings()
