"""Agilent ChemStation's DATA.MS, old and new. All numbers are big-endian."""

import struct
from typing import IO

import numpy as np

from engine.errors import InputError
from engine.runs.run import Run, run_of_points

_FIRST_SCAN_AT = 0x10A
"""Where the first scan's place is given, in 2-byte words counted from 1."""
_SCAN_COUNT_AT = 0x116
# Its length in words, its time in milliseconds, its number of peaks; then pairs.
_SCAN_HEAD = struct.Struct(">HI6xH4x")


def read(name: str, stream: IO[bytes]) -> Run:
    data = stream.read()
    if len(data) < _SCAN_COUNT_AT + 4:
        raise InputError("the file is cut short within its header")
    at = 2 * struct.unpack_from(">H", data, _FIRST_SCAN_AT)[0] - 2
    (declared,) = struct.unpack_from(">I", data, _SCAN_COUNT_AT)
    minutes, pairs = [], []
    for scan in range(declared):
        words, time, count = (
            _SCAN_HEAD.unpack_from(data, at)
            if 0 <= at <= len(data) - _SCAN_HEAD.size
            else (len(data), 0, 0)
        )
        if at + 2 * words > len(data):
            raise InputError(f"the file is cut short: it ends in scan {scan + 1} of {declared}")
        if _SCAN_HEAD.size + 4 * count > 2 * words:
            raise InputError(f"the file is damaged at scan {scan + 1} of {declared}")
        minutes.append(time / 60_000)
        pairs.append(data[at + _SCAN_HEAD.size : at + _SCAN_HEAD.size + 4 * count])
        at += 2 * words
    twentieths, packed = np.frombuffer(b"".join(pairs), ">u2").reshape(-1, 2).T
    heights = (packed & 0x3FFF) * 8.0 ** (packed >> 14)
    counts = np.array([len(each) // 4 for each in pairs], int)
    return run_of_points(name, minutes, counts, twentieths / 20, heights)
