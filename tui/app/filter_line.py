"""The browser's line of text."""

from collections.abc import Callable

from textual.geometry import Size
from textual.reactive import Reactive
from textual.widgets import Input


class FilterLine(Input):
    # Its width is fixed, so a longer text needs no new layout of the screen.
    virtual_size = Reactive(Size(0, 0))

    def __init__(self, changed: Callable[[str], None]) -> None:
        """`changed` is called, not posted: a letter and its list are then drawn in one frame."""
        super().__init__(
            placeholder="name, CAS, formula, MW, key; has:Cl peak:149 sub:c1ccccc1", compact=True
        )
        self.cursor_blink = False
        self._changed, self._told = changed, ""

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Enter is the screen's. A priority binding there would overtake the letters before it."""
        return action != "submit"

    def on_idle(self) -> None:
        """Only once the waiting keys are in, so that fast typing never builds up a backlog."""
        self.catch_up()

    def catch_up(self) -> None:
        if self.value != self._told:
            self._told = self.value
            self._changed(self.value)
