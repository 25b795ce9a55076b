"""What the user may state about a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypedDict

from engine.errors import InputError, quoted
from engine.retention import Scale

_CHOICES = {
    "decimal": ("point", "comma"),
    "ri_scale": ("alkane", "fame"),
    "time_unit": ("s", "min"),
    "scan_type": ("full", "sim"),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What the user may state where a file is ambiguous."""

    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    columns: tuple[int, int] | None = None
    """A table's m/z and intensity columns, counted from 1."""
    ri_scale: Scale | None = None
    time_unit: Literal["s", "min"] | None = None
    """Of the times of a run or a ladder whose file does not state it."""
    scan_type: Literal["full", "sim"] | None = None
    """Whether a run holds full scans or selected ions, where msls takes it for the other."""
    sheet: Sequence[str] = ()
    """The sheets to read, in any workbook that has one of them."""
    take_column: Sequence[str | int] = ()
    """The headings or numbers of the columns to take, where a table offers a choice."""

    def __post_init__(self) -> None:
        for name, allowed in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, *allowed):
                raise InputError(f"{name} is {' or '.join(allowed)}, not {quoted(str(value))}")
        for name in ("sheet", "take_column"):
            given = getattr(self, name) or ()
            several = given if isinstance(given, list | tuple) else (given,)
            object.__setattr__(self, name, tuple(map(str, several)))
        if self.encoding is not None:
            parse_encoding(self.encoding)
        if self.columns is not None:
            object.__setattr__(self, "columns", parse_columns(str(self.columns).strip("()[]")))


class ReadKeywords(TypedDict, total=False):
    """The same, as the keywords of a function."""

    encoding: str | None
    decimal: Literal["point", "comma"] | None
    columns: tuple[int, int] | None
    ri_scale: Scale | None
    time_unit: Literal["s", "min"] | None
    scan_type: Literal["full", "sim"] | None
    sheet: Sequence[str]
    take_column: Sequence[str | int]


def parse_encoding(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name, "ignore")
    except (LookupError, ValueError):
        raise InputError(f"'{name}' is no encoding; try utf-8, cp1252 or shift_jis") from None
    return name


def parse_columns(text: str) -> tuple[int, int]:
    numbers = [int(word) for word in text.split(",") if word.strip().isdecimal() and len(word) < 6]
    if len(numbers) != 2 or 0 in numbers or numbers[0] == numbers[1]:
        raise InputError("give two column numbers, m/z first, such as 2,3")
    return numbers[0], numbers[1]
