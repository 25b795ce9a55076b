"""How long work reports its progress. A callback cancels the work by raising."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

Progress = Callable[[float], None]
"""Called now and then with the share done, from 0 to 1."""


def no_progress(share: float) -> None:
    """For callers that do not watch."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """The progress of one step that takes the whole from `start` to `end`."""
    return lambda share: progress(start + (end - start) * share)


Stages = Callable[[str], AbstractContextManager[Progress]]
"""Given the name of a stage of the work, it shows that stage while it lasts."""


def no_stages(name: str) -> AbstractContextManager[Progress]:
    return nullcontext(no_progress)
