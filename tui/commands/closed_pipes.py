"""When whoever reads our output goes away, as `head` does."""

import errno
import io
import os
import sys
from typing import Any, TextIO

# Windows calls writing to a closed pipe an invalid argument.
_CLOSED = (errno.EPIPE, errno.EINVAL) if os.name == "nt" else (errno.EPIPE,)


class _Pipe(io.FileIO):
    """Once it is closed at the far end, whatever is written to it is dropped."""

    ends_the_work = False
    is_broken = False

    def write(self, data: Any) -> int:
        if not self.is_broken:
            try:
                return super().write(data)
            except OSError as error:
                if error.errno not in _CLOSED:
                    raise
            self.is_broken = True
            if self.ends_the_work:
                raise BrokenPipeError
        return len(data)


def _guarded(stream: TextIO) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper) or stream.isatty():
        return stream
    try:
        pipe = _Pipe(stream.fileno(), "w", closefd=False)
    except io.UnsupportedOperation:  # it is in memory
        return stream
    by_lines = bool(stream.line_buffering or stream.write_through)
    return io.TextIOWrapper(io.BufferedWriter(pipe), stream.encoding, stream.errors, None, by_lines)


def _output_pipe() -> _Pipe | None:
    raw = getattr(getattr(sys.stdout, "buffer", None), "raw", None)
    return raw if isinstance(raw, _Pipe) else None


def guard_streams() -> None:
    """From now on a closed standard output raises BrokenPipeError, once. Lost warnings never do."""
    sys.stdout, sys.stderr = _guarded(sys.stdout), _guarded(sys.stderr)
    go_on_unread(False)


def go_on_unread(goes_on: bool = True) -> None:
    """For work that leaves more than a printout, and so is worth finishing without a reader."""
    if pipe := _output_pipe():
        pipe.ends_the_work = not goes_on


def output_was_cut() -> bool:
    pipe = _output_pipe()
    return bool(pipe and pipe.is_broken)
