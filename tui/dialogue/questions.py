"""Asking until the answer is good, with help and a way back at every prompt."""

import os
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

from engine.errors import NO_MEMORY, InputError, MslsError, os_cause, quoted
from engine.io import printable
from engine.problems import Problem
from engine.progress import Progress
from engine.user_input import plain
from tui.dialogue.steps import Cue
from tui.dialogue.terminal import (
    NARRATOR,
    Back,
    Cancelled,
    LeaveTour,
    Menu,
    Prompt,
    TakeOver,
    Terminal,
    Tone,
    Unspoken,
)
from tui.reports.hints import IN_THE_CONSOLE
from tui.reports.layout import wrapped

BACK, HELP, SHORTCUT = "<", "?", "!"
_PAGE = 500
_MOST_PROBLEMS = 20


@dataclass(frozen=True)
class Choice:
    name: str
    help: str


class Questions:
    def __init__(self, terminal: Terminal, log: IO[str] | None = None) -> None:
        self.terminal, self.log = terminal, log
        self.transcript: list[str] = []
        self.script: deque[Cue] = deque()
        self.shortcuts: dict[str, Callable[[str], object]] = {}
        """Lines such as `!trace KEY`, which act at any prompt and then return to it."""
        self.last_menu: Menu | None = None
        """That of the latest question, if it had one."""
        self.own_folder = ""
        """A guest's, which is left out of the paths that are printed."""

    def say(self, lines: Iterable[str], tone: Tone = "printout") -> None:
        lines = (each.replace(self.own_folder, "") for each in lines)
        safe = [part for line in lines for part in printable(line).expandtabs().split("\n")]
        self.transcript += safe
        if self.log:
            self.log.write("".join(f"{line}\n" for line in safe))
        self.terminal.say(safe, tone)

    def note(self, text: str) -> None:
        self.say(wrapped(text.replace(self.own_folder, "")), "note")

    def complain(self, fault: str | MslsError | Problem) -> None:
        text = fault if isinstance(fault, str) else fault.worded(IN_THE_CONSOLE)
        self.say(wrapped(f"*** {text.replace(self.own_folder, '')}", indent="    "), "error")

    def report(self, problems: Sequence[Problem]) -> None:
        for problem in problems[:_MOST_PROBLEMS]:
            (self.complain if problem.refused else self.note)(problem.worded(IN_THE_CONSOLE))
        if len(problems) > _MOST_PROBLEMS:
            more = len(problems) - _MOST_PROBLEMS
            self.note(f"AND {more} MORE; 'msls import --dry-run FILE' lists them all.")

    def sifted[T](self, items: Iterable[T | Problem]) -> list[T]:
        """The results, once the problems among them have been reported."""
        everything = list(items)
        self.report([each for each in everything if isinstance(each, Problem)])
        return [each for each in everything if not isinstance(each, Problem)]

    def stage(self, name: str) -> AbstractContextManager[Progress]:
        return self.terminal.working(name.upper())

    def ask[T](
        self,
        question: str,
        parse: Callable[[str], T],
        help_text: str,
        *,
        wants_file: bool = False,
        present: str = "",
        menu: Menu | None = None,
        takes_paste: bool = False,
    ) -> T:
        """An empty question continues the one before. `parse` refuses by raising InputError."""
        prompt = Prompt(
            question, help_text, wants_file, present, menu=menu, takes_paste=takes_paste
        )
        while True:
            self._narrate()
            self.say(["", *question.split("\n"), ":"] if question else [":"], "prompt")
            self.last_menu = menu
            line = self._answer(prompt)
            if line is None:
                continue
            word = plain(line)
            if word == BACK:
                raise Back
            if word == HELP:
                for paragraph in help_text.split("\n"):
                    self.note(paragraph)
                self.note(f"{BACK} goes back one stage.")
            elif word.startswith(SHORTCUT):
                self._run_shortcut(line[1:])
            else:
                try:
                    return parse("" if line == present.strip() else line)
                except InputError as error:
                    self.complain(error)
                    prompt = replace(prompt, retype="" if "\n" in line else line)

    def choose(self, menu: Menu, choices: Sequence[Choice], default: int | None = None) -> int:
        """The number of a choice, given by number or by the start of its name."""

        def parse(line: str) -> int:
            word = " ".join(plain(line).upper().split())
            if not word and default:
                return default
            names = {n: " ".join(each.name.upper().split()) for n, each in enumerate(choices, 1)}
            found = [n for n, name in names.items() if word.lstrip("0") in (str(n), name)]
            found = found or [n for n, name in names.items() if word[1:] and name.startswith(word)]
            if len(found) != 1:
                given = f"{quoted(line)} is not on the menu: " if word else ""
                raise InputError(
                    f"{given}type a number from 1 to {len(choices)}, or {HELP} for help"
                )
            return found[0]

        lines = (f"{n} {each.name}: {each.help}" for n, each in enumerate(choices, 1) if each.help)
        help_text = "\n".join(lines) or "Type a number, or the start of a name."
        return self.ask(menu.text, parse, help_text, menu=menu)

    def confirm(self, question: str, help_text: str) -> bool:
        def parse(line: str) -> bool:
            word = plain(line).upper()
            if word not in ("Y", "YES", "1", "N", "NO", "2"):
                raise InputError("answer Y for yes or N for no")
            return word in ("Y", "YES", "1")

        return self.ask(f"{question} (Y/N)", parse, help_text)

    def ask_path(self, question: str, help_text: str, *, must_exist: bool = True) -> Path:
        return self.ask(
            question, lambda line: parse_path(line, must_exist), help_text, wants_file=True
        )

    def ask_path_or_none(self, question: str, help_text: str) -> Path | None:
        return self.ask(
            question, lambda line: parse_path(line) if line else None, help_text, wants_file=True
        )

    def ask_new_file(self, question: str, help_text: str) -> Path:
        while True:
            path = self.ask_path(question, help_text, must_exist=False)
            if self.may_write(path):
                return path

    def may_write(self, path: Path) -> bool:
        return not path.exists() or self.confirm(f"{path} EXISTS. REPLACE IT?", "N keeps the file.")

    def say_paged(self, printouts: Iterable[list[str]], total: int) -> None:
        """A script is not stopped between pages, since it could not know when to answer."""
        lines = 0
        for number, printout in enumerate(printouts):
            if lines >= _PAGE and self.terminal.is_attended and not self.script:
                lines = 0
                question = f"{number} OF {total} PRINTED. ENTER = MORE, {BACK} = STOP"
                self.ask(question, _only_enter, "Enter prints the next page.")
            self.say(printout)
            lines += len(printout)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """One job, after which the menu comes back whatever has happened."""
        try:
            yield
        except Back:
            pass
        except Cancelled:
            self.note("CANCELLED.")
        except MslsError as error:
            self.complain(error)
        except MemoryError:
            self.complain(NO_MEMORY)
        except BrokenPipeError:
            raise
        except OSError as error:
            self.complain(f"{error.filename or 'the file'}: {os_cause(error)}")

    def _answer(self, prompt: Prompt) -> str | None:
        """None if something was printed in its place, so that the question must be put again."""
        line = self._scripted_answer(prompt) if self.script else None
        if line is None:
            line = self.terminal.ask(prompt)
        while isinstance(line, Unspoken):
            printed = len(self.transcript)
            self.say([], "answer")  # what follows is then shown from its start
            self._run_shortcut(line.removeprefix(SHORTCUT))
            if len(self.transcript) > printed:
                return None
            line = self.terminal.ask(prompt)
        first, *more = line.strip().split("\n")
        self.say([f"{first}  ({len(more) + 1:,} LINES PASTED)" if more else line], "answer")
        return line.strip()

    def _narrate(self) -> None:
        if not self.script:
            return
        for step in self.script[0].steps:
            if step.slide:
                self.say(["", *step.slide])
            if step.text:
                lines = (f"{NARRATOR}{line}" for line in wrapped(step.text, 76))
                self.say(["", *lines], "narration")
        if self.script[0].typed is None and not self.terminal.is_full_screen:
            raise LeaveTour

    def _scripted_answer(self, prompt: Prompt) -> str | None:
        cue = self.script.popleft()
        try:
            return self.terminal.ask(replace(prompt, cue=cue.typed, steps=cue.steps))
        except TakeOver:
            self.script.clear()
        self.note("The keyboard is yours. END on the first menu leaves the walk-through.")
        return None

    def _run_shortcut(self, line: str) -> None:
        name, _, argument = line.strip().partition(" ")
        if action := self.shortcuts.get(plain(name).lower()):
            with self.guarded():
                action(argument.strip())
        else:
            known = ", ".join(SHORTCUT + name for name in self.shortcuts)
            self.complain(f"there is no shortcut {quoted(name)} at present; there are {known}")


def parse_path(line: str, must_exist: bool = True) -> Path:
    """Also as a file manager drops it on a terminal: in quotes, or with escaped spaces."""
    if not line or "\0" in line:
        raise InputError(f"type a file's name, or {BACK} to go back")
    forms = (line, line.strip("'\""), re.sub(r"\\(\W)", r"\1", line))
    paths = [
        Path(os.path.expanduser(form)).absolute() if form == "-" else Path(os.path.expanduser(form))
        for form in forms
    ]
    found = next((path for path in paths if os.path.exists(path)), None)  # noqa: PTH110
    if found is None and must_exist:
        raise InputError(f"{paths[1]}: no such file or folder")
    return found or paths[1]


def _only_enter(line: str) -> None:
    if line.lower() in ("q", "n", "no", "stop"):
        raise Back
    if line.lower() not in ("", "y", "yes", "more"):
        raise InputError(f"press Enter for more, or {BACK} to stop")
