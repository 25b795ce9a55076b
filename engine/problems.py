"""What a job has to say beside its results: things refused, and warnings."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from engine.errors import InputError, MslsError
from engine.hints import Hint, Wording, with_hint


class Kind(Enum):
    REFUSED = auto()
    """One record, row or file could not be used."""
    BROKEN_OFF = auto()
    """The file broke off here, so what was read from it is only a part."""
    COUNT_DIFFERS = auto()
    """A record was read, though it has more or fewer peaks than it declares."""
    PASSED_OVER = auto()
    """Something that was never meant to be read, such as a note in an archive."""
    REMARK = auto()
    """Anything else that the user should know, such as a guess."""


@dataclass(frozen=True, slots=True)
class Problem:
    place: str
    """The file, and where in it. Empty if the cause names its own place."""
    cause: str
    kind: Kind = Kind.REFUSED
    hint: Hint | None = None

    @staticmethod
    def of(place: str, error: MslsError, kind: Kind = Kind.REFUSED) -> Problem:
        return Problem(place, error.cause, kind, error.hint)

    @property
    def refused(self) -> bool:
        return self.kind in (Kind.REFUSED, Kind.BROKEN_OFF)

    @property
    def suggests_cut(self) -> bool:
        """Whether a file that is still being written could give it."""
        return self.refused or self.kind is Kind.COUNT_DIFFERS

    def as_error(self) -> InputError:
        return InputError(f"{self.place}: {self.cause}" if self.place else self.cause, self.hint)

    def worded(self, wording: Wording | None) -> str:
        return with_hint(self.as_error().cause, self.hint, wording)

    def __str__(self) -> str:
        return self.worded(None)


class MslsWarning(UserWarning):
    """Something was guessed or passed over, and the work went on."""


def raised_or_warned[T](items: Iterable[T | Problem]) -> Iterator[T]:
    """The results, for a script: a refusal raises, and any other problem is a Python warning."""
    for item in items:
        if not isinstance(item, Problem):
            yield item
        elif item.refused:
            raise item.as_error()
        else:
            warnings.warn(str(item), MslsWarning, stacklevel=3)
