"""The work that a guest may be refused, although it touches only their own files."""

import sys
from typing import Literal

EVENT = "msls.restricted"
Work = Literal[
    "fetch a library",
    "watch a folder",
    "open a serial port",
    "copy a library",
    "write spectra or records",
]


def announce(work: Work) -> None:
    """To Python's audit hooks, of which a guest's process has one that may raise.

    The work itself announces it. A dialogue may do so first, to spare a guest its questions.
    """
    sys.audit(EVENT, work)
