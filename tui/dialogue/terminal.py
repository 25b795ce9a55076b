"""What the dialogue needs of a terminal. The full screen and plain lines each provide it."""

from collections.abc import Callable, Sequence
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


class Unspoken(str):
    """A shortcut line that a screen gives by itself, and that the transcript does not show."""


@dataclass(frozen=True)
class Menu:
    title: str
    """The line that asks for a choice."""
    lines: tuple[str, ...]
    """The numbered choices, as they are printed."""
    text: str
    """All that is printed."""

    @staticmethod
    def of(heading: str, lines: Sequence[str]) -> Menu:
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
    is_classic: bool = False
    """Plots and full screens then come only when they are asked for."""


@dataclass(frozen=True)
class Browse:
    """Open the browser, perhaps on a few keys only, each with a remark."""

    title: str = "LIBRARY"
    remarks: dict[int, str] | None = None


@dataclass(frozen=True)
class OpenScreen:
    """Open the screen that `screen_for(subject, hint)` in a module of `tui.app` gives.

    If the screen is dismissed with lines, such as `!list`, the prompt gets them as `Unspoken`.
    """

    module: str
    subject: object
    hint: str = ""
    """What it says first."""
    is_unasked: bool = False
    """It then gives way to an operator who is already answering the next question."""


@dataclass(frozen=True)
class OpenAt:
    """Of the latest printout, show first the line that starts so."""

    start: str


@dataclass(frozen=True)
class Drafts:
    """The records that are being typed and are not yet stored."""

    changed: tuple[Callable[[], bool], ...] = ()
    """For each, what tells whether the operator has yet changed anything in it."""

    @property
    def hold_work(self) -> bool:
        """Whether quitting now would lose something."""
        return any(has_changed() for has_changed in self.changed)


Showing = Gallery | InUse | Browse | OpenScreen | OpenAt | Drafts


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
