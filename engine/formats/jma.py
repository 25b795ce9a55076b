"""The JMA-3500 data system's listing: blocks of columns, the left read first, closed by `(/)`."""

import re
from collections.abc import Iterable, Iterator

from engine.errors import InputError, quoted
from engine.formats.items import Item, PeakLines, one_record
from engine.formats.metadata import Field, build_entry
from engine.formats.signs import JMA_HEADING
from engine.io.lines import Line, LineError
from engine.io.numbers import is_number, read_columns
from engine.io.text_file import TextFile
from engine.record import Entry
from engine.spectrum import Spectrum
from engine.user_input import plain

_COLUMNS = 4
_LAST = "(/)"


def read(file: TextFile) -> Iterator[Item]:
    for listing in _listings(file.lines()):
        yield from _record(file, listing)


def _listings(lines: Iterable[Line]) -> Iterator[PeakLines]:
    listing, has_rows = PeakLines(), False
    for number, line in lines:
        text = plain(line)
        if has_rows and re.match(r"MASS SPECTRUM|SAMPLE\s*:", text, re.I):
            yield listing
            listing, has_rows = PeakLines(), False
        if text:
            listing.add(number, text)
            has_rows = has_rows or bool(JMA_HEADING.search(text))
    if listing:
        yield listing


def _record(file: TextFile, listing: PeakLines) -> list[Item]:
    heading = next(
        (at for at, (_, text) in enumerate(listing) if JMA_HEADING.search(text)), len(listing)
    )
    fields: list[Field] = []
    for _, text in listing[:heading]:
        if labelled := re.match(r"(SAMPLE|FILE)\s*:\s*(.*)", text, re.I):
            fields.append(("Name" if labelled[1].upper() == "SAMPLE" else "File", labelled[2]))
        elif text.upper() != "MASS SPECTRUM":
            fields.append(("Listing", text))

    def build() -> Entry:
        rows = [line for line in listing[heading:] if not JMA_HEADING.search(line[1])]
        if not any(_LAST in text for _, text in rows):
            raise InputError(f"the listing is cut short: {_LAST} does not follow its last peak")
        peaks = [_row(*line) for line in rows]
        blocks = range(max(map(len, peaks)))
        in_order = [row[block] for block in blocks for row in peaks if block < len(row)]
        mz, intensity = zip(*in_order, strict=True) if in_order else ((), ())
        numbers = read_columns(mz, intensity, file.options.decimal, file.numbers)
        return build_entry(fields, Spectrum(*numbers), file)

    return one_record(file.name, listing[0][0], dict(fields).get("Name"), build)


def _row(line: int, text: str) -> list[tuple[Line, Line]]:
    """m/z and relative intensity, which has more digits than the raw one."""
    numbers = [(line, word) for word in text.replace(_LAST, " ").split()]
    if faulty := [word for _, word in numbers if not is_number(word)]:
        raise LineError(line, f"{quoted(faulty[0])} is not a number")
    if len(numbers) % _COLUMNS:
        raise LineError(line, f"{quoted(text)} does not have {_COLUMNS} numbers for each peak")
    return list(zip(numbers[0::_COLUMNS], numbers[2::_COLUMNS], strict=True))
