"""JSON: an array of objects, each with `peaks` as pairs."""

import json
import re
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from engine.errors import InputError
from engine.formats.items import Item, one_record
from engine.formats.plain_data import entry_data, entry_from
from engine.io.lines import LineError
from engine.io.numbers import NumberReader
from engine.io.text_file import TextFile
from engine.record import Entry
from engine.spectrum import Spectrum

_BETWEEN = re.compile(r"[\s,\[\]]*")


def recognises(head: str) -> bool:
    return bool(re.match(r'\s*(\[\s*)?\{\s*"|\s*\[\s*\]\s*$', head))


def read(file: TextFile) -> Iterator[Item]:
    """Object by object, so that each has a line number, and JSON Lines reads too."""
    text, decoder = "".join(file.chunks()), json.JSONDecoder()
    numbers = NumberReader(file.options.decimal)
    line, counted_to, end = 1, 0, 0
    while (between := _BETWEEN.match(text, end)) and (start := between.end()) < len(text):
        line, counted_to = line + text.count("\n", counted_to, start), start
        try:
            data, end = decoder.raw_decode(text, start)
        except (ValueError, RecursionError) as error:
            cause = getattr(error, "msg", "a number or a nesting is too large").lower()
            raise LineError(
                getattr(error, "lineno", line), f"it is not valid JSON: {cause}"
            ) from None
        name = data.get("name") if isinstance(data, dict) else None
        yield from one_record(file.name, line, name and str(name), partial(_entry, data, numbers))


def _entry(data: Any, numbers: NumberReader) -> Entry:
    if not isinstance(data, dict):
        raise InputError("it is not an object with 'peaks'")
    data = {name.strip().lower(): value for name, value in data.items()}
    try:
        peaks = [(float(mz), float(intensity)) for mz, intensity in data["peaks"]]
    except (KeyError, TypeError, ValueError, OverflowError):
        raise InputError("it needs 'peaks', a list of [m/z, intensity] pairs") from None
    return entry_from(data, Spectrum.from_peaks(peaks), numbers)


def write(entries: Iterable[Entry]) -> Iterator[str]:
    yield "["
    for number, entry in enumerate(entries):
        yield (",\n" if number else "\n") + json.dumps(entry_data(entry))
    yield "\n]\n"
