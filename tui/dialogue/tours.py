"""Walk-throughs: scripts that type into the real dialogue, on a scratch library.

A script's first line is its title. `> text` is typed. Each paragraph of narration is a step, and
lines before it say what it points at:

    @ FIRST              the line that holds these words
    @ FIRST .. LAST      from that line to the next that holds LAST; without LAST, to a blank line
    @ FIRST .. [74:101]  only these columns of those lines
    @ picture            the list and the plot
"""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import count

from engine.errors import InputError, quoted
from engine.library import FIXTURES, scratch_library
from tui.dialogue.questions import Choice, Questions
from tui.dialogue.session import NOTHING, Session
from tui.dialogue.steps import Cue, Pointer, Step
from tui.dialogue.terminal import Back, EndOfInput, InUse, LeaveTour, Menu, Terminal

Dialogue = Callable[[Session], None]

_POINTER = re.compile(r"@ (?P<first>.+?)(?: \.\. ?(?P<last>.*?))? ?(?:\[(\d+):(\d+)\])?")
_PICTURE = "@ picture"


@dataclass(frozen=True)
class Tour:
    name: str
    title: str
    cues: tuple[Cue, ...]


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
        session.script.extend(tour.cues)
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
    session.draw(NOTHING)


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
    title, _, body = script.partition("\n")
    parts = re.split(r"^>(.*)$", body, flags=re.MULTILINE)
    typed = [line.strip().replace("{fixtures}", str(FIXTURES)) for line in parts[1::2]]
    narrations = [part.strip().split("\n\n") for part in parts[::2]]
    numbers, total = count(1), sum(map(len, narrations))
    cues = (
        Cue(tuple(_step(next(numbers), total, paragraph) for paragraph in paragraphs), line)
        for paragraphs, line in zip(narrations, [*typed, None], strict=True)
    )
    return Tour(name, title, tuple(cues))


def _step(number: int, total: int, paragraph: str) -> Step:
    lines = paragraph.splitlines()
    pointers = (
        Pointer(found["first"], found["last"], (int(found[3]), int(found[4])) if found[3] else None)
        for line in lines
        if line != _PICTURE and (found := _POINTER.fullmatch(line))
    )
    text = " ".join(line for line in lines if not line.startswith("@"))
    return Step(number, total, text, tuple(pointers), _PICTURE in lines)
