"""MS-Numpress (Teleman and others, 2014), through pynumpress."""

import re

import numpy as np

from engine.arrays import Floats
from engine.errors import missing_extra
from engine.io.centroids import MAX_POINTS

# In half bytes: each number's first says how many more it has. One 0 may fill the last byte.
_NUMBERS = re.compile("(?:0.{8}|[19].{7}|[2a].{6}|[3b].{5}|[4c].{4}|[5d].{3}|[6e].{2}|[7f].|8)*+0?")


def decoded(raw: bytes, method: str) -> Floats:
    """`method` is linear, pic or slof."""
    try:
        import pynumpress
    except ImportError:
        raise missing_extra("it is packed with Numpress", "numpress") from None
    if not raw or (method != "pic" and len(raw) == 8):
        return np.zeros(0)
    if len(raw) > 4 * MAX_POINTS:
        raise ValueError(f"it is past the limit of {MAX_POINTS:,} points")
    if method == "linear" and len(raw) == 12:  # pynumpress refuses a single value
        return decoded(raw + bytes(4), method)[:1]
    if not _is_whole(raw, method):  # pynumpress would end the whole process
        raise ValueError("its Numpress data are cut short")
    return np.asarray(getattr(pynumpress, f"decode_{method}")(np.frombuffer(raw, np.uint8).copy()))


def _is_whole(raw: bytes, method: str) -> bool:
    if method == "slof":
        return len(raw) >= 8 and len(raw) % 2 == 0
    head = 16 if method == "linear" else 0
    return len(raw) >= head and bool(_NUMBERS.fullmatch(raw[head:].hex()))
