"""Varian's ion trap runs (.SMS), in the layout that Ethan Bass described for chromConverter."""

import re
import struct
from collections.abc import Iterator
from typing import IO

import numpy as np

from engine.arrays import Ints
from engine.errors import InputError
from engine.io.scans.scan import Scan
from engine.limits import MAX_PEAKS, MAX_RECORDS

_SCAN_COUNT_AT, _SEGMENTS_AT, _SEGMENT = 3268, 3304, 55
_MOST_SEGMENTS = 1000
_ENTRY = struct.Struct("<id2xi21x")  # a scan's number, its time in minutes and its ion current
# A number's first four bits give its length in bytes, and how many of its low bits count.
_NUMBER = rb"[\x00-\x3f]|[\x40-\x7f].|[\x80-\xbf]..|[\xc0-\xff]..."
_BITS = np.array([8, 8, 8, 8, 13, 13, 14, 14, 21, 21, 22, 22, 27, 27, 28, 28])
_NUMBERS = re.compile(_NUMBER, re.S)
_SPECTRUM = re.compile(rb"\0*+((?:(?!\0\0)(?:%b){2})*+)\0\0" % _NUMBER, re.S)
_LONGEST_SPECTRUM = 8 * MAX_PEAKS


def scans(stream: IO[bytes]) -> Iterator[Scan]:
    entries, data, at = _entries(stream), b"", 0
    for scan, (_, minutes, total) in enumerate(entries, 1):
        if total == 0:  # as while the filament is off
            yield Scan(minutes, np.zeros(0), np.zeros(0), profile=False)
            continue
        if len(data) - at < _LONGEST_SPECTRUM and (more := stream.read(4 * _LONGEST_SPECTRUM)):
            data, at = data[at:] + more, 0
        found = _SPECTRUM.match(data, at)
        if not found:
            raise InputError(f"the file is cut short: it ends in scan {scan} of {len(entries)}")
        steps, heights = _numbers(found[1]).reshape(-1, 2).T
        if (int(heights.sum()) - total) % 2**32:
            raise InputError(
                f"scan {scan} does not add up to its stated ion current, so the file is damaged "
                "or of a kind that msls cannot read; export the run as ANDI"
            )
        at = found.end()
        yield Scan(minutes, steps.cumsum() / 10, heights.astype(float))


def _entries(stream: IO[bytes]) -> list[tuple[int, float, int]]:
    stream.seek(0)
    head = stream.read(_SEGMENTS_AT + _MOST_SEGMENTS * _SEGMENT)
    if len(head) < _SEGMENTS_AT + _SEGMENT:
        raise InputError("the file is cut short within its header")
    (count,) = struct.unpack_from("<I", head, _SCAN_COUNT_AT)
    count = count if count <= MAX_RECORDS else count & 0xFFFF
    at = _SEGMENTS_AT
    for segment in range(1, _MOST_SEGMENTS):
        if head[at : at + 2] != segment.to_bytes(2, "little"):
            break
        at += _SEGMENT
        # What follows the last segment may by chance start with the next number.
        if [head[each : each + 4] for each in (at + 8, at + 47)] == [b"\1\0\0\0", b"\2\0\0\0"]:
            break
    stream.seek(at + 8)
    table = stream.read(count * _ENTRY.size)
    if len(table) < count * _ENTRY.size:
        raise InputError("the file is cut short within its list of scans")
    entries = list(_ENTRY.iter_unpack(table))
    if at == _SEGMENTS_AT or (np.diff([each[0] for each in entries]) != 1).any():
        raise InputError(
            "its list of scans is damaged, or of a kind that msls cannot read; "
            "export the run as ANDI"
        )
    return entries


def _numbers(packed: bytes) -> Ints:
    whole = np.fromiter(map(int.from_bytes, _NUMBERS.findall(packed)), np.int64)
    shift = 8 * np.searchsorted([1 << 8, 1 << 16, 1 << 24], whole, "right") + 4
    numbers: Ints = whole & ((1 << _BITS[whole >> shift]) - 1)
    return numbers
