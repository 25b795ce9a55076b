"""The options that DATA CONVERSION SECTION gives each sample of a batch file."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.formats import BATCH_LOSES, Found, Task, parse_batch_beta
from engine.user_input import number_text, parse_mw_range, parse_whole, plain
from tui.dialogue.questions import parse_path
from tui.dialogue.session import Session
from tui.reports.layout import clipped

_OPTION = re.compile(r"(?:^|[\s,;]+)(MW|FIRST|BETA|TRACE)\s*=", re.IGNORECASE)
_MISTYPED = re.compile(r"^[^/\\.]*=|^(\S+ )?(MW|FIRST|BETA|TRACE)[ :][^.]*(\.\d+)?$", re.IGNORECASE)
_WHICH = re.compile(r"ALL|(\d{1,9})(?:\s*-\s*(\d{1,9}))?|", re.IGNORECASE)
_EXAMPLE = "MW=100-300 FIRST=KEY BETA=0.5 TRACE=KEY"
_HELP = (
    f"Note that {BATCH_LOSES}.\n"
    f"Before the file's name you may type lines such as 2 {_EXAMPLE}. The number is a sample's, or "
    "a range; without it the line is for all. A record's name serves as its key, and 0 takes an "
    "option back. FIRST selects mode M1, and BETA without FIRST selects M2."
)
_MOST_LISTED = 40


def ask_batch_file(session: Session, samples: dict[int, Found]) -> Path:
    """Lines of options may come before the file's name. They change `samples`, by number."""

    def take(line: str) -> Path | None:
        which, *options = _OPTION.split(plain(line))
        if not options or not (span := _WHICH.fullmatch(which)):
            if _MISTYPED.search(plain(line)):
                raise InputError(
                    f"options are typed as in 1 {_EXAMPLE}; a file's name must not look like one"
                )
            return parse_path(line, must_exist=False)
        pairs = zip(map(str.lower, options[::2]), map(str.strip, options[1::2]), strict=True)
        numbers = _numbers(span, samples)
        changes = {name: _value(session, name, text) for name, text in pairs}
        for number in numbers:
            task = replace(samples[number].task or Task(), **changes)
            samples[number] = replace(samples[number], task=task)
        session.say(_table({number: samples[number] for number in numbers}))
        return None

    session.say(_table({n: each for n, each in samples.items() if each.has_options}))
    if not session.classic:
        session.note(
            f"TO SET A SAMPLE'S OPTIONS, FIRST TYPE A LINE SUCH AS {min(samples)} {_EXAMPLE}"
        )
    while True:
        path = session.ask("ENTER BATCH FILE NAME", take, _HELP, wants_file=True)
        if path and session.may_write(path):
            return path


def _numbers(span: re.Match[str], samples: dict[int, Found]) -> list[int]:
    if not span[1]:
        return list(samples)
    first = parse_whole(span[1], "the sample", min(samples), max(samples))
    last = parse_whole(span[2] or span[1], "the last sample", first, max(samples))
    if not (numbers := [each for each in samples if first <= each <= last]):
        raise InputError(f"sample {span[0]} is not among those chosen")
    return numbers


def _value(session: Session, name: str, text: str) -> Any:
    if not text.strip("0"):
        return None
    if name == "mw":
        return parse_mw_range(text)
    return parse_batch_beta(text) if name == "beta" else session.key_meant(text)


def _table(samples: dict[int, Found]) -> list[str]:
    if not samples:
        return []
    lines = ["", f"NO. {'SAMPLE':20}  {'MW':11}{'FIRST':14}{'BETA':8}TRACE"]
    for number, each in list(samples.items())[:_MOST_LISTED]:
        task = each.task or Task()
        mw = "{}-{}".format(*task.mw) if task.mw else "-"
        beta = number_text(task.beta) if task.beta else "-"
        name = clipped(each.entry.name or "(NO NAME)", 20)
        first, trace = str(task.first or "-"), str(task.trace or "-")
        lines.append(f"{number:3} {name:20}  {mw:11}{first:14}{beta:7} {trace}")
    more = len(samples) - _MOST_LISTED
    return [*lines, f"AND {more} MORE."] if more > 0 else lines
