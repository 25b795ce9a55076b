"""Receiving the JMA-3500's listings over a serial line."""

import os
import re
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from engine.errors import InputError, missing_extra
from engine.io.library_files import spare_library
from engine.limits import MAX_LINE_BYTES
from engine.restricted import announce

BAUD = 1200
_POLL_SECONDS = 0.1
_QUIET_SECONDS = 1.5
_BROKEN_OFF_SECONDS = 30
"""After so long a silence, a listing is searched even though its end has not come."""
_NEXT_LISTING = re.compile(rb"M/Z.*?[\r\n][ \t\f]*(?=MASS SPECTRUM)", re.S | re.I)
_NO_TEXT = b"\0\x11\x13\x93\xff"
"""Padding, XON and XOFF, as they arrive with their parity bits."""
_SEVEN_BITS = bytes(byte & 0x7F for byte in range(256))


def receive_listings(
    port: str, baud: int = BAUD, waiting: Callable[[], None] = lambda: None
) -> Iterator[bytes]:
    """Each listing as it ends. `waiting` is called several times a second, and may raise to stop.

    `(/)` does not end a listing, because the left block of columns runs on below it. One ends when
    the next begins, or when the line has gone quiet after `(/)`.
    """
    announce("open a serial port")
    try:
        import serial
    except ImportError:
        raise missing_extra("a serial line is read with pyserial", "serial") from None
    spare_library(Path(port))
    received, heard = b"", time.monotonic()
    try:
        # Seven bits with even parity are framed just as eight without, which every adapter can do.
        with serial.Serial(port, baud, timeout=_POLL_SECONDS) as line:
            while True:
                waiting()
                if data := line.read(max(1, line.in_waiting)):
                    received += data.translate(_SEVEN_BITS, _NO_TEXT)
                    heard = time.monotonic()
                while found := _NEXT_LISTING.search(received):
                    yield received[: found.end()]
                    received = received[found.end() :]
                patience = _QUIET_SECONDS if b"(/)" in received else _BROKEN_OFF_SECONDS
                if time.monotonic() - heard > patience or len(received) > MAX_LINE_BYTES:
                    yield from [received] if received.strip() else []
                    received = b""
    except (OSError, ValueError) as error:
        yield from [received] if received.strip() else []
        # pyserial's own text repeats the port and the error number.
        number = getattr(error, "errno", None)
        cause = os.strerror(number).lower() if number else error
        raise InputError(f"{port}: the serial line cannot be read ({cause})") from None
