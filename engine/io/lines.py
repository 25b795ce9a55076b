"""Numbered lines of text, so that a fault can name its place."""

from engine.errors import InputError
from engine.hints import Hint

Line = tuple[int, str]


class LineError(InputError):
    """A fault on one line of a text."""

    def __init__(self, line: int, cause: str, hint: Hint | None = None) -> None:
        super().__init__(cause, hint)
        self.line = line
