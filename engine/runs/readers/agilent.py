"""Agilent ChemStation's DATA.MS, old and new. All numbers are big-endian."""

import struct
from collections.abc import Iterator
from typing import IO

import numpy as np

from engine.errors import InputError
from engine.io.scans.scan import Scan
from engine.io.signatures import is_agilent

_FIRST_SCAN_AT = 0x10A
"""Where the first scan's place is given, in 2-byte words counted from 1."""
_SCAN_COUNT_AT = 0x116
# Its length in words, its time in milliseconds, its number of peaks; then pairs.
_SCAN_HEAD = struct.Struct(">HI6xH4x")
_HEIGHTS = np.outer(8.0 ** np.arange(4), np.arange(1 << 14)).ravel()
"""What each 16-bit word stands for: its low 14 bits, times 8 to the power of its top two."""


def scans(stream: IO[bytes]) -> Iterator[Scan]:
    stream.seek(0)
    data = stream.read(_SCAN_COUNT_AT + 4)
    if not is_agilent(data):
        raise InputError("it does not start as ChemStation's data do; export the run as ANDI")
    if len(data) < _SCAN_COUNT_AT + 4:
        raise InputError("the file is cut short within its header")
    at = 2 * struct.unpack_from(">H", data, _FIRST_SCAN_AT)[0] - 2
    (declared,) = struct.unpack_from(">I", data, _SCAN_COUNT_AT)
    if at < len(data):
        raise InputError("the file is damaged within its header")
    stream.seek(at)
    for scan in range(1, declared + 1):
        head = stream.read(_SCAN_HEAD.size)
        if len(head) < _SCAN_HEAD.size:
            raise _cut_short(scan, declared)
        words, time, count = _SCAN_HEAD.unpack(head)
        if len(head) + 4 * count > 2 * words:
            raise InputError(f"the file is damaged at scan {scan} of {declared}")
        body = stream.read(2 * words - len(head))
        if len(head) + len(body) < 2 * words:
            raise _cut_short(scan, declared)
        pairs = np.frombuffer(body, ">u2", 2 * count).astype(np.intp)
        yield Scan(time / 60_000, pairs[::2] / 20, _HEIGHTS.take(pairs[1::2]))


def _cut_short(scan: int, declared: int) -> InputError:
    return InputError(f"the file is cut short: it ends in scan {scan} of {declared}")
