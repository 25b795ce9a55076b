"""The browser's line of text."""

from collections.abc import Callable
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.geometry import Size
from textual.reactive import Reactive

from tui.app.typed_line import TypedLine


class FilterLine(TypedLine):
    # Its width is fixed, so a longer text needs no new layout of the screen.
    virtual_size = Reactive(Size(0, 0))
    # In place of an Input's own, whose work Home and Delete do too.
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+a", "screen.mark_all", show=False),
        Binding("ctrl+d", "screen.delete", show=False),
    ]

    def __init__(self, changed: Callable[[str], None]) -> None:
        """`changed` is called, not posted: a letter and its list are then drawn in one frame."""
        super().__init__(
            placeholder="name, CAS, formula, MW, key; has:Cl peak:149 from:FILE quality:<0.5",
            compact=True,
            select_on_focus=False,
        )
        self.cursor_blink = False
        self._changed, self._told = changed, ""

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Enter is the screen's. A priority binding there would overtake the letters before it."""
        return action != "submit"

    def on_idle(self) -> None:
        """Only once the waiting keys are in, so that fast typing never builds up a backlog."""
        self.catch_up()

    def put(self, text: str) -> None:
        self.value, self.cursor_position, self._told = text, len(text), text
        self._changed(text)

    def catch_up(self) -> None:
        if self.value != self._told:
            self._told = self.value
            self._changed(self.value)
