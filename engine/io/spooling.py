"""Making a stream that can be read only once into one that can be read again."""

import io
from typing import IO

from engine.io.text_file import too_large
from engine.limits import MAX_FILE_BYTES

IN_MEMORY = 16 << 20
"""Anything larger goes to a temporary file."""


def spooled(source: IO[bytes]) -> IO[bytes]:
    """The caller closes it."""
    start = source.read(IN_MEMORY)
    if len(start) < IN_MEMORY:
        return io.BytesIO(start)
    from tempfile import TemporaryFile

    spool = TemporaryFile()  # noqa: SIM115
    while start:
        spool.write(start)
        if spool.tell() > MAX_FILE_BYTES:
            spool.close()
            raise too_large()
        start = source.read(IN_MEMORY)
    spool.seek(0)
    return spool
