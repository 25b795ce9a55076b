"""Walk-throughs: scripts that type into the real dialogue, on a scratch library."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from engine.errors import InputError, quoted
from engine.library import FIXTURES, Library, altered_copy, rows_meant, scratch_library
from tui.dialogue.questions import Choice, Questions
from tui.dialogue.session import NOTHING, Session
from tui.dialogue.terminal import Back, EndOfInput, InUse, LeaveTour, Menu, Terminal
from tui.dialogue.tour_script import Tour


@dataclass(frozen=True)
class Stage:
    """What walk-throughs are played with."""

    converse: Callable[[Session], None]
    classic: bool
    own_library: Callable[[], AbstractContextManager[Library]]
    listings: Path = FIXTURES


@cache
def tours() -> list[Tour]:
    files = sorted((FIXTURES / "walkthroughs").glob("*.txt"))
    return [
        Tour(file.stem.split("-", 1)[1], *file.read_text("utf-8").split("\n", 1)) for file in files
    ]


def find_tour(name: str) -> Tour:
    for number, tour in enumerate(tours(), 1):
        if name.lower() in (tour.name, str(number)):
            return tour
    names = ", ".join(tour.name for tour in tours())
    raise InputError(f"there is no walk-through {quoted(name)}; there are {names}")


def play(tour: Tour, terminal: Terminal, stage: Stage, host: Questions | None = None) -> None:
    """The host's transcript takes in the walk-through."""
    with stage.own_library() if tour.wants_own_library else _scratch_for(tour) as library:
        log, is_scratch = host.log if host else None, not tour.wants_own_library
        session = Session(library, terminal, stage.classic, log, is_scratch, is_tour=True)
        session.transcript = host.transcript if host else []
        session.script.extend(tour.cues(stage.classic, partial(_holds, library), stage.listings))
        session.say(["", f"WALK-THROUGH: {tour.title}", ""], "note")
        try:
            stage.converse(session)
        except LeaveTour:
            session.say(["", "END OF THE WALK-THROUGH."], "note")
        except EndOfInput:
            if host:
                raise
        finally:
            terminal.show(InUse(None, is_classic=stage.classic))


def tour_menu(session: Session, converse: Callable[[Session], None]) -> None:
    listings = session.visit.listings if session.visit else FIXTURES
    stage = Stage(converse, session.classic, lambda: nullcontext(session.library), listings)
    play(_choose(session), session.terminal, stage, session)
    session.take_up_library()
    session.draw(NOTHING)


def choose_and_play(terminal: Terminal, stage: Stage) -> None:
    questions = Questions(terminal)
    with suppress(Back, EndOfInput):
        while True:
            play(_choose(questions), terminal, stage, questions)


@contextmanager
def _scratch_for(tour: Tour) -> Iterator[Library]:
    with scratch_library() as library:
        for key, mz, intensity in tour.alterations:
            library.add(altered_copy(library[key], mz, intensity), came_from="the walk-through")
        yield library


def _holds(library: Library, compound: str) -> bool:
    with library.snapshot() as snapshot:
        return len(rows_meant(snapshot, compound)) > 0


def _choose(questions: Questions) -> Tour:
    lines = [f"{n:2} {tour.name.upper():14}{tour.title}" for n, tour in enumerate(tours(), 1)]
    choices = [Choice(tour.name, "") for tour in tours()]
    return tours()[questions.choose(Menu.of("SELECT WALK-THROUGH NUMBER", lines), choices) - 1]
