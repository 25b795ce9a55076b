"""A guest's two libraries: the host's to read, and a scratch copy of the starter one to change."""

from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from engine.library import Library, scratch_library

WELCOME = (
    "You are a guest. INPUT, CHANGE, DELETE and BATCH work on a scratch library. It and your files "
    "go when you leave."
)
ON_SCRATCH = "YOU ARE ON THE SCRATCH LIBRARY. !library GOES BACK TO THE HOST'S."
NO_CHANGE = (
    "a guest cannot change the host's library; !library, at the first menu, goes to a scratch one"
)


@dataclass
class Visit:
    hosts: Library
    until_the_end: ExitStack
    listings: Path
    """The folder of the files that walk-throughs read."""

    @cached_property
    def scratch(self) -> Library:
        return self.until_the_end.enter_context(scratch_library())
