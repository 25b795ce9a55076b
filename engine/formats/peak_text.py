"""Pairs of m/z and intensity in any of the ways that files and people write them."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from engine.arrays import Floats
from engine.errors import quoted
from engine.formats.items import possible_peaks
from engine.hints import Hint
from engine.io.lines import Line, LineError
from engine.io.numbers import NumberReader, is_number, read_columns, to_number
from engine.io.text_file import NIST_PAIRS
from engine.spectrum import Spectrum
from engine.user_input import number_text, plain

_ONE_PAIR_A_LINE = re.compile(r"(?:[0-9]++\.?+[0-9]*+[ \t]++[0-9]++\.?+[0-9]*+\n)++")
_AS_NIST_WRITES = re.compile(rf"(?:{NIST_PAIRS}\n)++")
_DECIMAL_POINT = re.compile(r"\.(?!\d{3}(?!\d))")
_BRACKETED = re.compile(r"(?:(?<!\d)\d++(?=\())?[(\[{]([^()\[\]{}]*)[)\]}]")
_BRACKETED_PAIR = re.compile(r"[(\[{] *+[\d.]++[ \t,;:]++[\d.]++ *+[)\]}]")
_SEPARATORS = {False: re.compile(r"[\s;:/|,、]+"), True: re.compile(r"(?:[\s;:/|]|,(?!\d))+")}


def parse_peaks(
    lines: Sequence[Line],
    declared: int | None = None,
    decimal: str | None = None,
    file: NumberReader | None = None,
) -> Spectrum:
    """`declared`, the count that the file states, only settles what is otherwise ambiguous.

    >>> parse_peaks([(1, "(41 31) (40,1000)"), (2, "39:783; 27/10")]).peaks
    [(41.0, 31.0), (40.0, 1000.0), (39.0, 783.0), (27.0, 10.0)]
    """
    numbers = peak_numbers(lines, declared, decimal, file)
    return Spectrum(numbers[0::2], numbers[1::2])


def record_peaks(
    lines: Sequence[Line], declared: int | None, decimal: str | None, file: NumberReader | None
) -> Spectrum:
    """As `parse_peaks`, for a record of a file: see `possible_peaks`."""
    numbers = peak_numbers(lines, declared, decimal, file)
    return possible_peaks(numbers[0::2], numbers[1::2])


def parse_peaks_cell(line: int, cell: str, file: NumberReader) -> Spectrum:
    """A spreadsheet leaves such a cell as it was written, whatever marks its own decimals."""
    return record_peaks([(line, cell)], _pairs_in(cell), None, file if "," in cell else None)


def _pairs_in(cell: str) -> int | None:
    """Its colons count them, which tells `39,1:108,5` from four numbers."""
    return count if (count := cell.count(":")) > 1 else None


def peak_lines(spectrum: Spectrum, between: str = " ") -> list[str]:
    return [f"{number_text(mz)}{between}{number_text(height)}" for mz, height in spectrum.peaks]


def is_peak_line(text: str) -> bool:
    """Whether it starts with two numbers."""
    cells = _SEPARATORS[False].split(re.sub(r"[()\[\]{}\"]", " ", plain(text[:200])).strip(), 2)
    return len(cells) >= 2 and is_number(cells[0]) and is_number(cells[1])


def _without_remarks(text: str) -> str:
    return re.sub(r'"[^"]*"?|#.*', " ", plain(text)).strip()


def peak_numbers(
    written: Sequence[Line],
    declared: int | None = None,
    decimal: str | None = None,
    file: NumberReader | None = None,
) -> Floats:
    """m/z, intensity, m/z, intensity and so on, unchecked."""
    block = "\n".join([text for _, text in written]).replace(", ", " ") + "\n"
    # Only where every point could mark thousands is the rest of the file asked.
    in_doubt = "." in block and not _DECIMAL_POINT.search(block)
    points_may_group = in_doubt and file is not None and file.mark == ","
    if decimal != "comma" and not points_may_group:
        with suppress(ValueError):
            return _plain_pairs(block, declared)
    return np.array(_in_any_form(written, declared, decimal, file), float)


def _plain_pairs(block: str, declared: int | None) -> Floats:
    """The two usual forms, read at speed: a pair a line, and NIST's pairs with semicolons."""
    between = block.encode().translate(None, b"0123456789.")
    pairs = between.count(b"\n")
    if between.count(b";") == declared and _AS_NIST_WRITES.fullmatch(block):
        block, pairs = block.replace(";", " "), declared
    elif between != b" \n" * pairs and not _ONE_PAIR_A_LINE.fullmatch(block):
        raise ValueError
    return np.fromstring(block, sep=" ").reshape(2 * pairs)


def _in_any_form(
    written: Sequence[Line], declared: int | None, decimal: str | None, file: NumberReader | None
) -> list[float]:
    """First as two columns, a peak a line. Failing that, as pairs in a row.

    A comma between digits may then part two numbers, or lie within one. Both readings are tried,
    and the one that gives the declared number of peaks is taken.
    """
    lines = [
        (number, _without_remarks(line))
        for first, text in written
        for number, line in enumerate(text.split("\n"), first)
    ]
    third_column = declared == len(lines)
    cells = [re.split(r"(?:[\s;]|,(?=\s)|(?<=\s),)+", text.rstrip("; ")) for _, text in lines]
    in_columns = all(len(row) == 2 and all(map(is_number, row)) for row in cells)
    if in_columns and lines and not _commas_join_pairs(lines, cells, declared, decimal):
        columns = (
            [(n, row[at]) for (n, _), row in zip(lines, cells, strict=True)] for at in (0, 1)
        )
        mz, intensity = read_columns(next(columns), next(columns), decimal, file)
        return [number for pair in zip(mz, intensity, strict=True) for number in pair]

    readings, faults = [], []
    has_comma = any("," in text for _, text in lines)
    for comma_inside in (True,) if decimal == "comma" else (False, True)[: 1 + has_comma]:
        words: list[Line] = []
        try:
            # A last number left over may be half of a decimal, unless no comma splits the line.
            spare = third_column and (comma_inside or not any(_mixed(text) for _, text in lines))
            words = [word for line in lines for word in _pairs(*line, comma_inside, spare)]
            if comma_inside or (file and any("." in w for _, w in words) and file.mark == ","):
                mz, intensity = read_columns(words[0::2], words[1::2], decimal, file)
                readings.append([x for pair in zip(mz, intensity, strict=True) for x in pair])
            else:
                readings.append([to_number(*word) for word in words])
        except LineError as fault:
            if fault.hint is Hint.DECIMAL and (not readings or len(words) == 2 * (declared or 0)):
                raise
            faults.append(fault)
    if not readings:
        raise faults[0]
    return next((each for each in readings if len(each) == 2 * (declared or 0)), readings[0])


def _mixed(text: str) -> bool:
    return bool(re.search(r"\d,\d", text) and re.search(r"\d[\s;:]+\d", text) and "." not in text)


def _commas_join_pairs(
    lines: list[Line], cells: list[list[str]], declared: int | None, decimal: str | None
) -> bool:
    """Whether `41,100 43,999` is two peaks, rather than one with decimal commas."""
    pairs = [cell.split(",") for row in cells for cell in row]
    if not pairs or decimal == "comma" or any(len(pair) != 2 for pair in pairs):
        return False
    if decimal or declared in (len(pairs), len(lines)):
        return bool(decimal) or declared == len(pairs)
    if any("." in text for _, text in lines) or _in_order([pair[0] for pair in pairs]):
        return True
    if _in_order([pair[0] for pair in pairs[::2]]) or all(
        re.search(r"\t|\d;\d", text) for _, text in lines
    ):
        return False
    raise LineError(
        lines[0][0],
        f"{quoted(lines[0][1])} may be two peaks, or one with decimal commas",
        Hint.DECIMAL,
    )


def _in_order(cells: list[str]) -> bool:
    values = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 10]
    return len(values) == len(cells) and sorted(values) in (values, values[::-1])


def _pairs(line: int, text: str, comma_inside: bool, spare_columns: bool) -> list[Line]:
    if re.match(r"[\d.]+[\s,]+[\d.]+\s*\)", text):  # an editor has eaten the line's first character
        text = f"({text}"
    if _BRACKETED.match(text) or (not spare_columns and _BRACKETED_PAIR.search(text)):
        groups = _BRACKETED.split(text)
        for rest in (each.strip(" \t,;[]") for each in groups[0::2]):
            if rest and not is_peak_line(rest):
                raise LineError(line, f"{quoted(rest)} is not a pair of m/z and intensity")
        groups[0::2] = [each.strip(" \t,;[]") for each in groups[0::2]]
    else:
        groups = [text]
    numbers = []
    for group in groups:
        words = [word for word in _SEPARATORS[comma_inside].split(group) if word]
        if len(words) > 2 and (spare_columns or not re.match(r"[\d.+-]", words[2])):
            words = words[:2]  # the rest annotates the peak
        if len(words) % 2:
            if faulty := [word for word in words if not is_number(word)]:
                raise LineError(line, f"{quoted(faulty[0])} is not a number")
            raise LineError(line, f"{quoted(group)} has an m/z without an intensity")
        numbers += [(line, word) for word in words]
    return numbers
