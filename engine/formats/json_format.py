"""JSON: an array of objects, each with `peaks` as pairs or in another program's dialect."""

import json
import re
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from engine.errors import InputError
from engine.formats.items import Item, one_record
from engine.formats.json_dialects import foreign_entry, name_of, records_in
from engine.formats.plain_data import entry_data, entry_from
from engine.io.lines import LineError
from engine.io.numbers import NumberReader
from engine.io.text_file import TextFile
from engine.limits import MAX_RECORD_BYTES
from engine.record import Entry
from engine.spectrum import Spectrum

_BETWEEN = re.compile(r"[\s,\[\]]*")


def read(file: TextFile) -> Iterator[Item]:
    numbers = NumberReader(file.options.decimal)
    for line, value in _values(file.chunks()):
        for data in records_in(value):
            build = partial(_entry, data, file, numbers)
            yield from one_record(file.name, line, name_of(data), build)


def _values(chunks: Iterator[str]) -> Iterator[tuple[int, Any]]:
    """Object by object, so that each has a line number, and JSON Lines reads too."""
    decoder, text, at, line, open_lists = json.JSONDecoder(), "", 0, 1, 0
    while True:
        between = _BETWEEN.match(text, at)
        assert between
        line, at = line + between[0].count("\n"), between.end()
        open_lists += between[0].count("[") - between[0].count("]")
        try:
            value, end = decoder.raw_decode(text, at)
        except (ValueError, RecursionError) as error:
            held = len(text) - at
            if held <= MAX_RECORD_BYTES and (more := _at_least(held, chunks)):
                text, at = text[at:] + more, 0
                continue
            if not held and open_lists <= 0:
                return
            cause = getattr(error, "msg", "a number or a nesting is too large").lower()
            fault_at = getattr(error, "pos", at)
            cause = f"it is not valid JSON: {cause if held else 'its closing ] is missing'}"
            if held > MAX_RECORD_BYTES:
                cause += f", or a record is past the limit of {MAX_RECORD_BYTES >> 20} MB"
            raise LineError(line + text.count("\n", at, fault_at), cause) from None
        yield line, value
        line, at = line + text.count("\n", at, end), end


def _at_least(size: int, chunks: Iterator[str]) -> str:
    """Doubling what is held keeps a long record from being parsed over and over."""
    pieces = []
    for chunk in chunks:
        pieces.append(chunk)
        if (size := size - len(chunk)) < 0:
            break
    return "".join(pieces)


def _entry(data: Any, file: TextFile, numbers: NumberReader) -> Entry:
    if not isinstance(data, dict):
        raise InputError("it is not an object with 'peaks'")
    if entry := foreign_entry(data, file, numbers):
        return entry
    data = {name.strip().lower(): value for name, value in data.items()}
    try:
        peaks = [(float(mz), float(intensity)) for mz, intensity in data["peaks"]]
    except KeyError, TypeError, ValueError, OverflowError:
        raise InputError("it needs 'peaks', a list of [m/z, intensity] pairs") from None
    return entry_from(data, Spectrum.from_peaks(peaks), numbers)


def write(entries: Iterable[Entry]) -> Iterator[str]:
    yield "["
    for number, entry in enumerate(entries):
        yield (",\n" if number else "\n") + json.dumps(entry_data(entry))
    yield "\n]\n"
