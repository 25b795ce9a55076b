"""What opens over the review screen: a line for a name, and the help."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Input, Static

from engine.io import printable

_KEYS = """\
Left, Right  another peak, or click the chromatogram
Up, Down     another hit, drawn under the peak's spectrum
a  accept the row as it stands      Enter or 1-9  take a hit
n  type a name                      k  take any record of the library
r  reject the peak                  u  undo this decision, or the last one
s  count a solvent, bleed or blank peak in AREA%; s again leaves it out
m  every row, or the main ones      z  zoom in on the chromatogram
+ -  zoom the spectra               Shift+Left, Right  pan them
F7  the structure, large            F5  export      Esc or q  leave

> marks the hit that names the row, and = the operator's decision.
MATCH       likeness of the two spectra, up to 999
REV.        the same, ignoring peaks that the reference lacks
PROB.       the chance that the hit is right
RI DIFF.    the peak's retention index minus the hit's
AGAINST IT  why a good match is unlikely: the compound IS AT another time
            in this run, or its retention makes it DUE EARLIER or LATER
"""


class NameBox(ModalScreen[str | None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss", "Back")]

    def __init__(self, present: str) -> None:
        super().__init__()
        self._line = Input(printable(present), compact=True)
        self._line.cursor_blink = False

    def compose(self) -> ComposeResult:
        with Vertical(classes="box") as box:
            box.border_title, box.border_subtitle = "ENTER THE NAME", "Enter saves, Esc goes back"
            yield self._line

    def on_input_submitted(self, message: Input.Submitted) -> None:
        self.dismiss(message.value.strip())


class ReviewHelp(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,f1,q", "dismiss", "Back")]

    def __init__(self, whereabouts: str) -> None:
        super().__init__()
        self._text = f"{_KEYS}\nEach decision is saved at once.\n{printable(whereabouts)}"

    def compose(self) -> ComposeResult:
        page = VerticalScroll(Static(Text(self._text)), classes="box")
        page.border_title, page.border_subtitle = "PEAK REVIEW", "Esc goes back"
        yield page
