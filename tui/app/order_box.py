"""Choosing the order of the browser's list."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import OptionList

from engine.library import Order, SortItem

_CHOICES: dict[str, tuple[SortItem | None, str]] = {
    "u": (None, "as usual: the very name first, then by key"),
    "k": ("key", "user key"),
    "m": ("mw", "molecular weight"),
    "f": ("formula", "formula"),
    "n": ("name", "name"),
    "i": ("instrument", "instrument"),
    "e": ("energy", "electron energy"),
    "q": ("quality", "quality"),
    "d": ("date", "date added"),
    "c": ("from", "where it came from"),
}


def next_order(present: Order | None, by: SortItem) -> Order:
    """Chosen again, an order turns round. Dates start with the latest."""
    return Order(by, not present.is_falling if present and present.by == by else by == "date")


class OrderBox(ModalScreen[Order | None]):
    """Its result is the order from now on."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,ctrl+o", "keep", "Back"),
        *(Binding(f"{key},{key.upper()}", f"choose('{key}')", show=False) for key in _CHOICES),
    ]

    def __init__(self, present: Order | None) -> None:
        super().__init__()
        self._present = present

    def compose(self) -> ComposeResult:
        options = OptionList(*(f"{key}  {x[1]}" for key, x in _CHOICES.items()), compact=True)
        items = [item for item, _ in _CHOICES.values()]
        options.highlighted = items.index(self._present.by if self._present else None)
        with Vertical(classes="box") as box:
            box.border_title = "ORDER BY"
            box.border_subtitle = "A letter or Enter. The same again reverses"
            yield options

    def on_option_list_option_selected(self, message: OptionList.OptionSelected) -> None:
        self.action_choose(list(_CHOICES)[message.option_index])

    def action_choose(self, key: str) -> None:
        item = _CHOICES[key][0]
        self.dismiss(next_order(self._present, item) if item else None)

    def action_keep(self) -> None:
        self.dismiss(self._present)
