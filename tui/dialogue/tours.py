"""Walk-throughs: scripts that type into the real dialogue, on a scratch library.

A script's first line is its title. `> text` is typed; other lines are narration.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from engine.errors import InputError, quoted
from engine.library import FIXTURES, scratch_library
from tui.dialogue.questions import Choice, Questions, Step
from tui.dialogue.session import Session
from tui.dialogue.terminal import Back, EndOfInput, InUse, LeaveTour, Menu, Terminal

Dialogue = Callable[[Session], None]


@dataclass(frozen=True)
class Tour:
    name: str
    title: str
    steps: tuple[Step, ...]


@cache
def tours() -> list[Tour]:
    files = sorted((FIXTURES / "walkthroughs").glob("*.txt"))
    return [_parse(file.stem.split("-", 1)[1], file.read_text("utf-8")) for file in files]


def find_tour(name: str) -> Tour:
    for number, tour in enumerate(tours(), 1):
        if name.lower() in (tour.name, str(number)):
            return tour
    names = ", ".join(tour.name for tour in tours())
    raise InputError(f"there is no walk-through {quoted(name)}; there are {names}")


def play(tour: Tour, terminal: Terminal, converse: Dialogue, host: Questions | None = None) -> None:
    """The host's transcript takes in the walk-through."""

    with scratch_library() as library:
        session = Session(library, terminal, log=host.log if host else None, is_scratch=True)
        session.transcript = host.transcript if host else []
        session.script.extend(tour.steps)
        session.say(["", f"WALK-THROUGH: {tour.title}", ""], "note")
        try:
            converse(session)
        except LeaveTour:
            session.say(["", "END OF THE WALK-THROUGH."], "note")
        except EndOfInput:
            if host:
                raise
        finally:
            terminal.show(InUse(None))


def tour_menu(session: Session, converse: Dialogue) -> None:
    play(_choose(session), session.terminal, converse, session)
    session.terminal.show(InUse(session.library, session.is_scratch))


def choose_and_play(terminal: Terminal, converse: Dialogue) -> None:
    questions = Questions(terminal)
    with suppress(Back, EndOfInput):
        while True:
            play(_choose(questions), terminal, converse, questions)


def _choose(questions: Questions) -> Tour:
    lines = [f"{n:2} {tour.name.upper():14}{tour.title}" for n, tour in enumerate(tours(), 1)]
    choices = [Choice(tour.name, "") for tour in tours()]
    return tours()[questions.choose(Menu.of("SELECT WALK-THROUGH NUMBER", lines), choices) - 1]


def _parse(name: str, script: str) -> Tour:
    title, *lines = script.splitlines()
    steps, narration = [], ""
    for line in [*lines, None]:
        if line is None or line.startswith(">"):
            paragraphs = (" ".join(each.split()) for each in narration.split("\n\n"))
            typed = None if line is None else line[1:].strip().replace("{fixtures}", str(FIXTURES))
            steps.append(Step(tuple(filter(None, paragraphs)), typed))
            narration = ""
        else:
            narration += f"{line}\n"
    return Tour(name, title, tuple(steps))
