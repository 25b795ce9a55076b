"""Help on the present prompt, and on the keys."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Static

from tui.dialogue.terminal import Prompt

_KEYS = """\
AT THE PROMPT
  ?  explains the question      <  or Esc  goes back one stage
  Up, Down      earlier answers       Tab     completes a file name
  PgUp, PgDn    page the transcript   Shift+Left, Right  scroll it sideways
  F2  browse the library              F3  pick a key (or click one)
  F4  plot large, hidden, usual       F6  phosphor or paper
  Ctrl+S  save the transcript         Ctrl+Q  quit
  Esc also cancels long work.

IN THE LIST UNDER THE TRANSCRIPT (Tab goes there and back)
  Up, Down  draw another line         + -  zoom      Left, Right  pan
  t  trace the hit                    m  take it as first component (M1)
  Enter  type its key                 A dotted peak, with *, is unmatched.

IN THE BROWSER
  Type any part of a key, name, formula, MW (or range) or CAS number.
  key: name: formula: mw: cas: inchikey: or source: names the field.
  Terms combine: mw:150-250 has:Cl2 without:N peak:149:50% sub:c1ccccc1
  Up, Down, PgUp, PgDn  move          Enter  type the key at the prompt
  Shift+Up, Down  zoom                Shift+Left, Right  pan
  Tab  the whole record in place of the plot

IN A WALK-THROUGH
  Space  step    p  play or pause    o  take over    Esc  leave"""


class Help(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,f1,q", "dismiss", "Back")]

    def __init__(self, prompt: Prompt | None) -> None:
        super().__init__()
        self.prompt = prompt

    def compose(self) -> ComposeResult:
        question = f"\n\nTHE PRESENT QUESTION\n{self.prompt.help}" if self.prompt else ""
        page = VerticalScroll(Static(Text(_KEYS + question)))
        page.border_title, page.border_subtitle = "HELP", "Down for more, Esc goes back"
        yield page
