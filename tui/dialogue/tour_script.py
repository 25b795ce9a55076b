"""A walk-through's script, and the steps that it gives.

The first line is the title. `> text` is typed. Each paragraph of narration is a step, and lines
before it say what it points at:

    @ FIRST              the line that holds these words
    @ FIRST .. LAST      from that line to the next that holds LAST; without LAST, to a blank line
    @ FIRST .. [74:101]  only these columns of those lines
    @ FIRST after WORDS  the first such after the line that holds WORDS
    @ picture            the list and the plot
    @ picture KEY 88 74  only the plot of that record, with these peaks lit; either may be left out
    @ picture 2.2-2.4    only the plot, between these minutes
    | text               a line of a slide, which is printed

Other lines say what it plays on, and which parts are played:

    + KEY 88/400         the scratch library gets a copy of this record, with that peak changed
    + own library        it plays on the operator's library
    ? classic            from here to a lone ?, only under --classic
    ? holds NAME         only if the library has this compound; `? not ...` says the opposite
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from engine.key import UserKey
from engine.library import FIXTURES
from tui.dialogue.steps import Cue, Pointer, Step

_POINTER = re.compile(r"@ (?P<first>.+?)(?: \.\. ?(?P<last>.*?))? ?(?:\[(\d+):(\d+)\])?")
_PICTURE = re.compile(
    r"@ picture(?: (?P<key>[0-9A-F]{12}))?(?P<lit>( \d+)*)(?: (?P<span>[\d.]+-[\d.]+))?"
)
_ALTERED = re.compile(r"^\+ ([0-9A-F]{12}) (\d+)/(\d+)$", re.MULTILINE)


@dataclass(frozen=True)
class Tour:
    name: str
    title: str
    script: str

    @property
    def wants_own_library(self) -> bool:
        return "+ own library" in self.script.splitlines()

    @property
    def alterations(self) -> list[tuple[UserKey, int, int]]:
        """Each is a record, an m/z, and its new intensity."""
        found = _ALTERED.findall(self.script)
        return [(UserKey.parse(key), int(mz), int(height)) for key, mz, height in found]

    def cues(
        self,
        classic: bool = False,
        holds: Callable[[str], bool] = lambda name: False,
        listings: Path = FIXTURES,
    ) -> list[Cue]:
        body = "\n".join(_lines_played(self.script, classic, holds))
        parts = re.split(r"^>(.*)$", body, flags=re.MULTILINE)
        typed = [line.strip().replace("{fixtures}", str(listings)) for line in parts[1::2]]
        narrations = [_steps(part, classic) for part in parts[::2]]
        numbers, total = count(1), sum(map(len, narrations))
        return [
            Cue(tuple(replace(each, number=next(numbers), total=total) for each in steps), line)
            for steps, line in zip(narrations, [*typed, None], strict=True)
        ]


def copy_listings(folder: Path) -> Path:
    """The files that walk-throughs read, into a guest's folder. Returns where they are in it."""
    (folder / (copies := Path("examples"))).mkdir(exist_ok=True)
    for each in FIXTURES.glob("*-listing.txt"):
        each.copy_into(folder / copies)
    return copies


def _lines_played(script: str, classic: bool, holds: Callable[[str], bool]) -> Iterator[str]:
    conditions: list[bool] = []
    for line in script.splitlines():
        if line == "?":
            conditions.pop()
        elif found := re.fullmatch(r"\? (not )?(?:classic|holds (.+))", line):
            is_so = holds(found[2]) if found[2] else classic
            conditions.append(is_so != bool(found[1]))
        elif all(conditions) and not line.startswith("+ "):
            yield line


def _steps(narration: str, classic: bool) -> list[Step]:
    """One at least, which shows what is typed next. The original drew nothing."""
    steps = [_step(each.splitlines()) for each in re.split(r"\n\n+", narration.strip())]
    if classic:
        printed = (each for each in steps if each.pointers or not each.shows_picture)
        steps = [replace(each, shows_picture=False) for each in printed]
    return steps or [Step("")]


def _step(lines: list[str]) -> Step:
    text = " ".join(line for line in lines if not line.startswith(("@", "|")))
    step = Step(text, slide=tuple(line[2:] for line in lines if line.startswith("|")))
    pointers = [Pointer(step.slide[0], step.slide[-1])] if step.slide else []
    for line in lines:
        pointed, _, after = line.partition(" after ")
        if found := _PICTURE.fullmatch(line):
            key = UserKey.parse(found["key"]) if found["key"] else None
            lit = tuple(map(int, found["lit"].split()))
            first, _, last = (found["span"] or "").partition("-")
            minutes = (float(first), float(last)) if last else None
            step = replace(step, shows_picture=True, record=key, lit=lit, minutes=minutes)
        elif found := _POINTER.fullmatch(pointed):
            columns = (int(found[3]), int(found[4])) if found[3] else None
            pointers.append(Pointer(found["first"], found["last"], columns, after or None))
    return replace(step, pointers=tuple(pointers))
