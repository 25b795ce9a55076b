"""One operator's sitting at one library."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import IO, TYPE_CHECKING

from engine.declaring import settings_of
from engine.errors import InputError, LibraryError
from engine.io import ReadOptions, write_text
from engine.key import UserKey
from engine.library import Library, best_record, key_or_name, only_record
from engine.progress import Progress
from engine.record import Entry, Record
from engine.restricted import announce
from engine.search import SearchSettings
from engine.user_input import plain
from tui.dialogue.questions import Choice, Questions, parse_path
from tui.dialogue.terminal import Back, Drafts, InUse, Menu, Terminal
from tui.dialogue.visiting import NO_CHANGE, Visit
from tui.reports.exporting import check_ending, offered, offered_lines, suggested_name, write_export
from tui.reports.layout import SCREEN_WIDTH
from tui.reports.pictures import Gallery

if TYPE_CHECKING:
    from engine.runs import Ladder

NOTHING = Gallery("")
"""To draw in place of what is out of date."""
_RECORD_HELP = "The record's 12 hex digits, or its whole name or CAS number."


class Session(Questions):
    def __init__(
        self,
        library: Library,
        terminal: Terminal,
        classic: bool = False,
        log: IO[str] | None = None,
        is_scratch: bool = False,
        is_tour: bool = False,
    ) -> None:
        super().__init__(terminal, log)
        self.library, self.classic, self.is_scratch = library, classic, is_scratch
        self.is_tour = is_tour
        self.visit: Visit | None = None
        """If the operator is a guest."""
        self.unknown: Entry | None = None
        self.mw_range: tuple[int, int] | None = None
        """What the first filter kept for that unknown."""
        self.settings = SearchSettings()
        """The operator's options, for searches to come."""
        self.search_ladder: Ladder | None = None
        self.last_settings = self.settings
        self.reading = ReadOptions()
        self.kept: dict[str, object] = {}
        """What a job leaves for its next visit, such as an open run."""
        self.shortcuts |= {"save": self.save_transcript, "read": self._set_reading}
        self.shortcuts["export"] = self.export
        self.drafts = Drafts()
        self.drawn = NOTHING

    def take_up_library(self) -> None:
        self.library.while_waiting = self._waiting
        self.terminal.show(InUse(self.library, self.is_scratch, self.classic))

    def draw(self, gallery: Gallery) -> None:
        """It is also what F5 and !export write, until the next."""
        self.drawn = gallery
        self.terminal.show(gallery)

    @contextmanager
    def previewing(self) -> Iterator[None]:
        """If the operator backs out, what was drawn before comes back."""
        before = self.drawn
        try:
            yield
        except Back:
            if self.drawn is not before:
                self.draw(before)
            raise

    def _waiting(self, name: str) -> AbstractContextManager[Progress]:
        self.note(f"{name.upper()}.")
        return self.stage("Waiting")

    def _set_reading(self, text: str) -> None:
        """`decimal=comma` holds for every file from now on; `decimal=` takes it back."""
        name, equals, value = (part.strip() for part in plain(text).lower().partition("="))
        name, known = name.lstrip("-").replace("-", "_"), settings_of(ReadOptions)
        if text and (not equals or name not in known):
            raise InputError(f"type !read NAME=VALUE, where NAME is one of {', '.join(known)}")
        self.reading = replace(self.reading, **({name: known[name].read(value)} if text else {}))
        texts = {name: each.text(getattr(self.reading, name)) for name, each in known.items()}
        stated = [f"{name}={its}" for name, its in texts.items() if its]
        self.note(f"FILES ARE READ WITH {', '.join(stated) or 'NOTHING STATED'}.")

    def require_writing(self) -> None:
        if self.library.read_only:
            cause = "this session is read-only, so the library cannot be changed"
            raise LibraryError(NO_CHANGE if self.visit else cause)

    def go_to_scratch(self, wanted: bool = True) -> None:
        """Or, if it is not wanted, back to the host's library. Only a guest has both."""
        if self.visit and wanted != self.is_scratch:
            self.library = self.visit.scratch if wanted else self.visit.hosts
            self.is_scratch = wanted
            self.kept.clear()
            self.take_up_library()
            self.draw(NOTHING)
            self.note(f"NOW ON THE {'SCRATCH' if wanted else "HOST'S"} LIBRARY.")

    def present_unknown(self) -> Entry:
        if self.unknown is None:
            raise InputError("there is no unknown yet: give SEARCH one with 1, 2 or 3")
        return self.unknown

    def ask_record(self, question: str = "ENTER USER KEY") -> Record:
        """For changing or deleting: a name that fits several records is refused with their keys."""
        return self.ask(question, self.one_record, _RECORD_HELP)

    def one_record(self, text: str) -> Record:
        with self.library.snapshot() as snapshot:
            return only_record(snapshot, text)

    def ask_reference(self, question: str = "ENTER USER KEY") -> Record:
        return self.ask(question, self.reference, _RECORD_HELP)

    def reference(self, text: str) -> Record:
        """For searching: of several records, the best."""
        with self.library.snapshot() as snapshot:
            record, remark = best_record(snapshot, text)
        if remark:
            self.note(f"{remark}.")
        return record

    def key_meant(self, text: str) -> UserKey:
        """A key stands as it is, whether or not a record has it."""
        meant = key_or_name(text)
        return self.reference(meant).key if isinstance(meant, str) else meant

    def loop(
        self,
        heading: str,
        choices: Sequence[Choice],
        actions: Sequence[Callable[[], None]],
        leave: int | None = None,
    ) -> None:
        """A menu that comes back after each action, until the one choice that has none.

        That is the last, unless `leave` gives its number.
        """
        leave = leave or len(choices)
        menu = menu_of(f"{heading} (ENTER = {leave})", choices)
        numbers = (number for number in range(1, len(choices) + 1) if number != leave)
        action_of = dict(zip(numbers, actions, strict=True))
        while (number := self.choose(menu, choices, leave)) != leave:
            with self.guarded():
                action_of[number]()

    @contextmanager
    def drafting(self, has_changed: Callable[[], bool]) -> Iterator[None]:
        """While there is typing that is not stored, the console asks before it quits."""
        if self.script:  # a walk-through's typing is no loss
            yield
            return
        before, self.drafts = self.drafts, Drafts((*self.drafts.changed, has_changed))
        self.terminal.show(self.drafts)
        try:
            yield
        finally:
            self.drafts = before
            self.terminal.show(before)

    def may_discard(self) -> bool:
        with suppress(Back):
            return self.confirm(
                "NOTHING IS STORED YET. DISCARD WHAT YOU TYPED?", "N goes on with it."
            )
        return False

    def export(self, file: str = "") -> None:
        exports = self.terminal.exports
        if not offered(exports):
            raise InputError("there is nothing to export yet: search, or print a record, first")
        name = suggested_name(exports)

        def parse(line: str) -> Path:
            path = parse_path(line or name, must_exist=False)
            check_ending(exports, path)
            return path

        question = f"ENTER FILE NAME (ENTER = {name})"
        help_text = "\n".join(["Its ending says what is written:", *offered_lines(exports)])
        path = parse(file) if file else self.ask(question, parse, help_text, wants_file=True)
        if self.may_write(path):
            self.say(["", write_export(exports, path)])

    def save_transcript(self, file: str = "") -> None:
        announce("write spectra or records")
        if not file:
            path = self.ask_new_file("ENTER FILE NAME FOR THE TRANSCRIPT", "A plain text file.")
        elif not self.may_write(path := parse_path(file, must_exist=False)):
            return
        write_text((line + os.linesep for line in self.transcript), path)
        self.note(f"TRANSCRIPT SAVED TO {path}")


@dataclass(frozen=True)
class MenuItem(Choice):
    run: Callable[[Session], None]


def on_demand(module: str, function: str) -> Callable[[Session], None]:
    """A job whose module is imported when it is chosen, since SciPy is slow to load."""
    return lambda session: getattr(import_module(f"tui.dialogue.{module}"), function)(session)


def menu_of(heading: str, choices: Sequence[Choice]) -> Menu:
    """The heading, and the numbered choices across the screen."""
    lines = [""]
    for number, choice in enumerate(choices, 1):
        cell = f"{number:2} {choice.name}"
        if len(lines[-1]) + len(cell) > SCREEN_WIDTH - 3:
            lines.append("")
        lines[-1] += f"  {cell}" if lines[-1] else cell
    return Menu.of(heading, lines)


def offer(session: Session, title: str, jobs: Sequence[MenuItem]) -> None:
    """A second-stage menu, which runs one of its jobs."""
    number = session.choose(menu_of(f"{title}\nSELECT FUNCTION NUMBER", jobs), jobs)
    jobs[number - 1].run(session)
