"""MS-Numpress (Teleman and others, 2014), through pynumpress."""

import numpy as np

from engine.arrays import Floats
from engine.errors import missing_extra


def decoded(raw: bytes, method: str) -> Floats:
    """`method` is linear, pic or slof."""
    try:
        import pynumpress
    except ImportError:
        raise missing_extra("it is packed with Numpress", "numpress") from None
    if not raw or (method != "pic" and len(raw) == 8):
        return np.zeros(0)
    if method == "linear" and len(raw) == 12:  # pynumpress refuses a single value
        return decoded(raw + bytes(4), method)[:1]
    return np.asarray(getattr(pynumpress, f"decode_{method}")(np.frombuffer(raw, np.uint8).copy()))
