"""The top line: which library is in use."""

from rich.text import Text
from textual.widgets import Static

from engine.errors import MslsError, counted
from engine.io import printable
from tui.dialogue.terminal import InUse


class Heading(Static):
    def describe(self, in_use: InUse) -> None:
        heading, library = "NIES-MSLS", in_use.library
        if library is not None:
            try:
                size = counted(len(library), "record")
            except MslsError:  # a walk-through's library, closed a moment ago
                return
            where = "scratch library" if in_use.is_scratch else library.label or library.path
            access = "  ·  read-only" if library.read_only else ""
            heading += f"  ·  {size}{access}  ·  {where}"
        self.update(Text(printable(heading)))
