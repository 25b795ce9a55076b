"""What the user may state about a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypedDict

from engine.declaring import Declared, choice, declared, parsed, text
from engine.errors import InputError
from engine.retention import Scale


def parse_encoding(name: str) -> str:
    try:
        b"\0\0\0\0".decode(name, "ignore")
    except LookupError, ValueError:
        raise InputError(f"'{name}' is no encoding; try utf-8, cp1252 or shift_jis") from None
    return name


def parse_columns(text: str) -> tuple[int, int]:
    numbers = [int(word) for word in text.split(",") if word.strip().isdecimal() and len(word) < 6]
    if len(numbers) != 2 or 0 in numbers or numbers[0] == numbers[1]:
        raise InputError("give two column numbers, m/z first, such as 2,3")
    return numbers[0], numbers[1]


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Declared):
    """What the user may state where a file is ambiguous."""

    encoding: str | None = declared(
        None,
        parsed(parse_encoding, "NAME"),
        "The files' text encoding, such as cp1251, if their letters come out wrong.",
    )
    decimal: Literal["point", "comma"] | None = declared(
        None,
        choice("point", "comma"),
        "The files' decimal mark, if a number such as 1,200 could be read both ways.",
    )
    columns: tuple[int, int] | None = declared(
        None,
        parsed(parse_columns, "MZ,INT"),
        "Which columns of a table of peaks hold m/z and intensity, such as 2,3.",
        jobs=(),
    )
    ri_scale: Scale | None = declared(
        None,
        choice("alkane", "fame"),
        "Whether retention indices are based on alkanes or FAMEs, if files do not say.",
        jobs=(),
    )
    time_unit: Literal["s", "min"] | None = declared(
        None,
        choice("s", "min"),
        "Whether the times in a run or a ladder are seconds or minutes, if it does not say.",
    )
    scan_type: Literal["full", "sim"] | None = declared(
        None,
        choice("full", "sim"),
        "Whether the runs hold full scans or selected ions (SIM), if msls guesses wrongly.",
    )
    sheet: Sequence[str] = declared(
        (),
        text("NAME", is_repeated=True),
        "Which sheet to read, in any workbook that has it.",
    )
    take_column: Sequence[str] = declared(
        (),
        text("HEADING", is_repeated=True),
        "Which column of a table to take, by heading or number, where two could be meant.",
    )


class ReadKeywords(TypedDict, total=False):
    """Their types, as the keywords of a function that reads spectra."""

    encoding: str | None
    decimal: Literal["point", "comma"] | None
    columns: tuple[int, int] | None
    ri_scale: Scale | None
    time_unit: Literal["s", "min"] | None
    scan_type: Literal["full", "sim"] | None
    sheet: Sequence[str]
    take_column: Sequence[str]
