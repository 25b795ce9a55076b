"""What a row of a run may be: the suggested compounds, each drawn with its reasons."""

from collections.abc import Callable
from dataclasses import replace
from typing import ClassVar

from rich.text import Text
from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.screen import Screen
from textual.widgets import OptionList, Static

from engine import jobs
from engine.errors import MslsError
from engine.io import printable
from engine.library import Library
from engine.record import Entry
from engine.runs import Finding
from engine.search import SuggestedCompound, Suggestion
from tui.app.footer import FittedFooter
from tui.app.plot import Plot
from tui.app.table_screen import in_order
from tui.reports.galleries import name_of
from tui.reports.hints import IN_THE_CONSOLE
from tui.reports.pictures import Exports, StructurePicture
from tui.reports.suggestions import (
    caution,
    compound_line,
    compound_pictures,
    reason_lines,
    suggestion_exports,
    summary_lines,
)

_KEYS = [
    Binding("escape,q,Q", "dismiss", "Back"),
    Binding("down", "move(1)", "Compound", key_display="↑↓"),
    Binding("up", "move(-1)", show=False),
    Binding("enter", "take", "Take as the name"),
]


class SuggestionScreen(Screen[None]):
    CSS_PATH = "suggestions.tcss"
    BINDINGS: ClassVar[list[BindingType]] = in_order(_KEYS)

    def __init__(
        self,
        library: Library,
        unknown: Entry | Finding,
        take: Callable[[SuggestedCompound], object] | None = None,
    ) -> None:
        super().__init__()
        self._library, self._unknown, self._take = library, unknown, take
        self._found = Suggestion(unknown if isinstance(unknown, Entry) else unknown.entry)
        self._summary, self._said = Static("WORKING…", id="summary"), Static(id="said")
        self._compounds, self._reasons = OptionList(compact=True), Static(id="reasons")
        self._structure = Plot()

    def compose(self) -> ComposeResult:
        title = f"SUGGESTIONS  {name_of(self._found.unknown)}"
        yield from (Static(Text(printable(title)), id="heading"), self._summary, self._compounds)
        yield Horizontal(self._structure, self._reasons)
        yield from (self._said, FittedFooter())

    def on_mount(self) -> None:
        self._work_out()

    @work(thread=True)
    def _work_out(self) -> None:
        try:
            self._found = jobs.suggestion_for(self._library, self._unknown)
        except MslsError as error:
            said = Text(printable(f"*** {error.worded(IN_THE_CONSOLE)}"))
            self.call_later(self._summary.update, said)
        else:
            self.call_later(self._show)

    def _show(self) -> None:
        found, width = self._found, self.size.width - 2
        self._summary.update(Text(printable("\n".join(summary_lines(found, width)))))
        lines = (compound_line(n, each, width) for n, each in enumerate(found.compounds, 1))
        self._compounds.set_options(Text(printable(each)) for each in lines)
        self._compounds.highlighted = 0 if found.compounds else None
        self._said.update(caution(found))
        self.refresh_bindings()

    @property
    def _compound(self) -> SuggestedCompound | None:
        return None if (at := self._compounds.highlighted) is None else self._found.compounds[at]

    def on_option_list_option_highlighted(self) -> None:
        if compound := self._compound:
            lines = reason_lines(compound, self._reasons.size.width or self.size.width // 2)
            self._reasons.update(Text(printable("\n".join(lines))))
            self._structure.show([StructurePicture(compound.smiles)])

    def exports(self) -> Exports:
        found, compound = self._found, self._compound
        pictures = (lambda: compound_pictures(found, compound)) if compound else None
        return replace(suggestion_exports(found), pictures=pictures)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "take" or bool(self._take and self._compound)

    def action_move(self, by: int) -> None:
        if count := self._compounds.option_count:
            self._compounds.highlighted = ((self._compounds.highlighted or 0) + by) % count

    def action_take(self) -> None:
        if self._take and (compound := self._compound):
            self.dismiss()
            self._take(compound)
