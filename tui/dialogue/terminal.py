"""What the dialogue needs of a terminal. The full screen and plain lines each provide it."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Literal, Protocol

from engine.library import Library
from engine.progress import Progress
from tui.dialogue.steps import Step
from tui.reports.pictures import Exports, Gallery

Tone = Literal["printout", "prompt", "answer", "note", "error", "narration"]
NARRATOR = "│ "
"""What each line of narration starts with."""


class EndOfInput(Exception):
    """There will be no more answers."""


class Back(Exception):
    """The operator wants the stage before."""


class Cancelled(Exception):
    """The operator has stopped the work in hand."""


class TakeOver(Exception):
    """The operator stops a walk-through's typing, and goes on by hand."""


class LeaveTour(Exception):
    """The walk-through is over, or the operator has had enough of it."""


@dataclass(frozen=True)
class Menu:
    title: str
    """The line that asks for a choice."""
    lines: tuple[str, ...]
    """The numbered choices, as they are printed."""
    text: str
    """All that is printed."""

    @staticmethod
    def of(heading: str, lines: Sequence[str]) -> "Menu":
        return Menu(heading.split("\n")[-1], tuple(lines), "\n".join([heading, *lines]))


@dataclass(frozen=True)
class Prompt:
    question: str
    help: str
    wants_file: bool = False
    retype: str = ""
    """A wrong answer, or a present value, offered for editing."""
    cue: str | None = None
    """What a walk-through is about to type."""
    menu: Menu | None = None
    steps: tuple[Step, ...] = ()
    """What a walk-through shows first."""
    takes_paste: bool = False
    """Whether many lines that are pasted at once come as one answer."""


@dataclass(frozen=True)
class InUse:
    """The library that the dialogue is now working on."""

    library: Library | None
    is_scratch: bool = False


@dataclass(frozen=True)
class Browse:
    """Open the browser, perhaps on a few keys only, each with a remark."""

    title: str = "LIBRARY"
    remarks: dict[int, str] | None = None


@dataclass(frozen=True)
class OpenScreen:
    """Open the screen that `screen_for(subject)` in a module of `tui.app` gives.

    If the screen is dismissed with a line, such as `!table`, that is typed at the prompt.
    """

    module: str
    subject: object


@dataclass(frozen=True)
class OpenAt:
    """Of the latest printout, show first the line that starts so."""

    start: str


@dataclass(frozen=True)
class Drafting:
    """A record, which quitting would lose, starts or stops being typed."""

    is_open: bool


Showing = Gallery | InUse | Browse | OpenScreen | OpenAt | Drafting


class Terminal(Protocol):
    is_full_screen: bool
    is_attended: bool
    """Whether a person is answering, rather than a script."""
    exports: Exports
    """What can be written of the gallery that was shown last."""

    @property
    def width(self) -> int:
        """How many columns a printout may have."""
        ...

    def say(self, lines: list[str], tone: Tone) -> None: ...

    def ask(self, prompt: Prompt) -> str: ...

    def show(self, showing: Showing) -> None: ...

    def working(self, label: str) -> AbstractContextManager[Progress]:
        """The progress callback raises `Cancelled` if the operator asks for that."""
        ...
