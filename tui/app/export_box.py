"""The export key's question: which file, and so which part of what is shown."""

import asyncio
from pathlib import Path
from typing import ClassVar, Protocol, runtime_checkable

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Input, Static

from engine.errors import MslsError, os_cause
from engine.io import printable
from tui.app.typed_line import TypedLine
from tui.dialogue.questions import parse_path
from tui.reports.exporting import (
    check_ending,
    offered,
    offered_lines,
    suggested_name,
    write_export,
)
from tui.reports.hints import IN_THE_CONSOLE
from tui.reports.pictures import Exports


@runtime_checkable
class Exporting(Protocol):
    """A screen on which the export key works."""

    def exports(self) -> Exports: ...


class ExportBox(ModalScreen[str | None]):
    """Its result says what was written."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss", "Back"),
        Binding("down,tab", "next_ending(1)", show=False),
        Binding("up", "next_ending(-1)", show=False),
    ]

    def __init__(self, exports: Exports) -> None:
        super().__init__()
        self._exports = exports
        self._name_line = TypedLine(suggested_name(exports), compact=True)
        self._name_line.cursor_blink = False
        self._remark = Static(id="remark")
        self._may_replace: Path | None = None

    def compose(self) -> ComposeResult:
        with Vertical(classes="box") as box:
            box.border_title = Text(printable(f"EXPORT {self._exports.name}"))
            box.border_subtitle = "Up, Down: another ending. Enter writes, Esc goes back"
            yield Static(Text("\n".join([*offered_lines(self._exports), ""])))
            yield self._name_line
            yield self._remark

    def action_next_ending(self, step: int) -> None:
        endings = [each for some in offered(self._exports).values() for each in some]
        stem, dot, ending = self._name_line.value.rpartition(".")
        if dot and ending in endings:
            self._name_line.value = (
                f"{stem}.{endings[(endings.index(ending) + step) % len(endings)]}"
            )
        else:
            self._name_line.value += f".{endings[0]}"
        self._name_line.action_end()

    async def on_input_submitted(self, message: Input.Submitted) -> None:
        try:
            path = parse_path(message.value.strip(), must_exist=False)
            check_ending(self._exports, path)
            if path.exists() and path != self._may_replace:
                self._may_replace = path
                self._say(f"{path} EXISTS. Enter again replaces it.")
                return
            self._say("WRITING…")
            self.dismiss(await asyncio.to_thread(write_export, self._exports, path))
        except MslsError as error:
            self._say(f"*** {error.worded(IN_THE_CONSOLE)}")
        except OSError as error:
            self._say(f"*** {message.value}: {os_cause(error)}")

    def _say(self, text: str) -> None:
        self._remark.update(Text(printable(text)))
