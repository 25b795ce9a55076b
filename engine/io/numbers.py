"""The numbers of a file, whose points and commas may mark decimals or thousands."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

from engine.errors import InputError, quoted
from engine.hints import Hint
from engine.io.lines import Line, LineError
from engine.limits import MAX_MZ
from engine.user_input import GROUPED, NUMBER, Possible, plain, readings

Sample = tuple[str, Possible | None]
"""A number as it is written, and what it can be."""

_MARKS = {"point": ".", "comma": ","}
_ENOUGH_SIGNS = 1000
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_BEYOND_DOUBT = re.compile(r"[0-9]{1,15}(?:\.(?:[0-9]{1,2}|[0-9]{4,}))?")
_MARKED = re.compile(r"\d[.,]\d")


def possible_index(value: float) -> bool:
    """From below methane's 100 to past the end of Fiehn's scale."""
    return 50 <= value <= 2e6


def possible_mw(value: float) -> bool:
    """The lightest molecules weigh very nearly a whole number."""
    return 10 <= value <= MAX_MZ or (1 <= value < 10 and abs(value - round(value)) < 0.05)


def possible_mz(value: float) -> bool:
    return value <= MAX_MZ


# Other fields may hold lists or locants, such as 91,92 or 2,4, which say nothing about decimals.
_QUANTITIES = (
    (re.compile(r"(\b|_)l?ri$|retention.?index$", re.I), possible_index),
    (re.compile(r"\bmw$|weight$|exact.?mass$", re.I), possible_mw),
    (re.compile(r"\brt$|time$|[xy]factor$|(first|last|delta)[xy]$", re.I), None),
)


class NumberReader:
    """Reads one file's numbers. It looks through the file only if one of them needs that."""

    def __init__(
        self, decimal: str | None = None, samples: Callable[[], Iterable[Sample]] = tuple
    ) -> None:
        self._stated, self._samples = _MARKS.get(decimal or ""), samples
        self.first_guess: str | None = None
        """The first number whose mark was taken for decimals with nothing to go by."""

    @cached_property
    def mark(self) -> str | None:
        """The decimal mark; None if the file shows neither, or both."""
        if self._stated:
            return self._stated
        signs: Counter[str] = Counter()
        for text, possible in self._samples():
            if _MARKED.search(text) and len(left := _possible_readings(text, possible)) == 1:
                signs.update(left.keys())
                if signs.total() >= _ENOUGH_SIGNS:
                    break
        return next(iter(signs)) if len(signs) == 1 else None

    def read(
        self, text: str, possible: Possible | None = None, usually_decimals: bool = False
    ) -> float | None:
        """None if it is no number. Where nothing settles it, a point marks decimals.

        A comma is then refused, unless the quantity is one that has `usually_decimals`.

        >>> NumberReader().read("1,182", possible_index), NumberReader("comma").read("1.200")
        (1182.0, 1200.0)
        """
        if _BEYOND_DOUBT.fullmatch(text):
            return float(text)
        if self._stated and self._stated in text:
            possible = None
        values = _possible_readings(text, possible)
        if len(set(values.values())) < 2:
            return next(iter(values.values()), None)
        if mark := self.mark or ("." if "." in text else "," if usually_decimals else None):
            self.first_guess = self.first_guess or (None if self.mark else text)
            return values[mark]
        raise InputError(_either(text), Hint.DECIMAL)

    def required(self, text: str, what: str, possible: Possible | None = None) -> float:
        value = self.read(text, possible)
        if value is None:
            raise InputError(f"{what} must be a number, not {quoted(text)}")
        return value


def samples_in_text(lines: Iterable[Line]) -> Iterator[Sample]:
    """The numbers of labelled quantities and of lines of peaks."""
    for _, line in lines:
        if not _MARKED.search(line):
            continue
        if field := re.fullmatch(r"(.{1,60}?)\s?[:=]\s*([\d.,]+)\s*[a-z]{0,7}\s*", line):
            yield from ((field[2], can) for label, can in _QUANTITIES if label.search(field[1]))
        elif re.fullmatch(r"[\d\s.,;()]+", line):
            words = re.findall(r"[\d.,]+", line)
            if not all("," in word for word in words):  # else the commas may join pairs
                yield from ((word, None) for word in words)


def _possible_readings(text: str, possible: Possible | None) -> dict[str, float]:
    values = readings(_digits(text))
    left = {mark: value for mark, value in values.items() if not possible or possible(value)}
    return left or values


def _either(text: str) -> str:
    return f"the comma in {quoted(text)} may mark decimals or thousands"


def to_number(line: int, text: str) -> float:
    if not NUMBER.fullmatch(text) or not math.isfinite(value := float(text)):
        raise LineError(line, f"{quoted(text)} is not a number")
    return value


def is_number(text: str) -> bool:
    """In any convention."""
    return bool(NUMBER.fullmatch(_digits(text).replace(",", "").replace(".", "")))


def read_columns(
    mz: Sequence[Line],
    intensity: Sequence[Line],
    decimal: str | None,
    file: NumberReader | None = None,
) -> tuple[list[float], list[float]]:
    """Numbers from cells, with the decimal mark that they, or else their file, give away."""
    mz = [(line, _digits(cell)) for line, cell in mz]
    intensity = [(line, _digits(cell)) for line, cell in intensity]
    mark = _MARKS[decimal] if decimal else _decimal_mark(mz, intensity, file)
    return [_read(*cell, mark) for cell in mz], [_read(*cell, mark) for cell in intensity]


def _digits(cell: str) -> str:
    return _SPACED_THOUSANDS.sub("", plain(cell).removesuffix("%").strip())


def _decimal_mark(mz: Sequence[Line], intensity: Sequence[Line], file: NumberReader | None) -> str:
    for _, cell in (*mz, *intensity):
        marks = re.findall(r"[.,]", cell)
        if len(set(marks)) == 2 or (len(marks) == 1 and not GROUPED[marks[0]].fullmatch(cell)):
            return str(marks[-1])
        if len(marks) > 1 and GROUPED[marks[0]].fullmatch(cell):
            return "." if marks[0] == "," else ","
    for _, cell in mz:
        if found := re.match(r"\d{2,}([.,])", cell):  # as thousands, it would be past any m/z
            return found[1]
    if file and any(_MARKED.search(cell) for _, cell in intensity) and file.mark:
        return file.mark
    unsure = [(line, cell) for line, cell in intensity if "," in cell]
    if unsure and len(unsure) < len(intensity):
        line, cell = unsure[0]
        raise LineError(line, _either(cell), Hint.DECIMAL)
    return "," if unsure else "."


def _read(line: int, cell: str, mark: str) -> float:
    if (value := readings(cell).get(mark)) is not None:
        return value
    if not cell:
        raise LineError(line, "a number is missing")
    because = f" with '{mark}' as the decimal mark" if readings(cell) else ""
    raise LineError(line, f"{quoted(cell)} is not a number{because}")
