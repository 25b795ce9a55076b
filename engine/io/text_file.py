"""Bytes to lines: the one place that deals with encodings and line ends."""

import codecs
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import IO

from engine.errors import InputError
from engine.hints import Hint
from engine.io.lines import Line, LineError
from engine.io.numbers import NumberReader, samples_in_text
from engine.io.read_options import ReadOptions
from engine.limits import MAX_FILE_BYTES, MAX_LINE_BYTES
from engine.problems import Kind, Problem

_CHUNK = 1 << 18
PLAIN_PAIR = r"[0-9.]++[ \t]++[0-9.]++"
NIST_PAIRS = r"(?:[ \t]*+[0-9]++[ \t]++[0-9]++;)++[ \t]*+"
# A program that writes from fixed buffers leaves a NUL after a value, and then older text.
_AFTER_NUL = re.compile(r"^((?:##)?[A-Za-z][\w #$]{0,40}[:=][^\0\n]*+)\0.{0,255}$", re.M)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Kana, Greek, symbols and full-width forms; two kanji together; or a half-width word.
_JAPANESE = re.compile(
    "[\u0391-\u03c9\u3000-\u30ff\uff01-\uff5e℃]|[\u4e00-\u9fff]{2}|[\uff66-\uff9f]{3}"
)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Per byte, so that a file joined from UTF-8 and Windows-1252 parts also reads right.
codecs.register_error("msls-1252", _as_windows_1252)


def too_large() -> InputError:
    return InputError(f"it is past the limit of {MAX_FILE_BYTES >> 30} GB a file after unpacking")


def measure(stream: IO[bytes]) -> None:
    """Refuse a stream that is past the limit, without keeping any of it; and rewind it."""
    if stream.seek(MAX_FILE_BYTES) == MAX_FILE_BYTES and stream.read(1):
        raise too_large()
    stream.seek(0)


class TextFile:
    """A text that can be read more than once, without holding it in memory."""

    def __init__(self, name: str, stream: IO[bytes], options: ReadOptions) -> None:
        self.name, self.options, self._stream = name, options, stream
        stream.seek(0)
        start = stream.read(_CHUNK)
        self._encoding = options.encoding or _wide_encoding(start)
        self._errors = "strict"
        self._guessed_encoding: str | None = None
        self.head = _line_feeds(start.decode(self._encoding or "utf-8", "replace"))
        """The first part, for telling formats apart."""

    @property
    def encoding_remark(self) -> Problem | None:
        guess = self._guessed_encoding
        cause = f"not UTF-8, so read as {guess}"
        return Problem(self.name, cause, Kind.REMARK, Hint.ENCODING) if guess else None

    @property
    def is_binary(self) -> bool:
        if "\0" not in self.head:
            return False
        start = _AFTER_NUL.sub(r"\1", self.head.rstrip("\0")[:2048])
        return "\0" in start[:1024] or self.head.startswith("\0")

    def survey(self) -> None:
        """Measure the file and settle its encoding, before anything is kept from it."""
        self._stream.seek(0)
        size, foreign = 0, b""
        while chunk := self._stream.read(_CHUNK):
            if not chunk.isascii():
                chunk += self._stream.readline(_CHUNK)  # so that no character is cut in two
                foreign = foreign or _lines_not_utf8(chunk)
            size += len(chunk)
            if size > MAX_FILE_BYTES:
                raise too_large()
        if self._encoding:
            return
        if foreign and _is_shift_jis(foreign):
            self._encoding, self._guessed_encoding = "cp932", "Shift-JIS"
        else:
            self._encoding, self._errors = "utf-8", "msls-1252"
            self._guessed_encoding = "Windows-1252" if foreign else None

    def chunks(self) -> Iterator[str]:
        """The text, with every kind of line end as a line feed."""
        decoder = codecs.getincrementaldecoder(self._encoding or "utf-8")(self._errors)
        position, line, held = 0, 1, ""
        while True:
            self._stream.seek(position)  # another pass may have moved it
            chunk = self._stream.read(_CHUNK)
            position += len(chunk)
            try:
                text = held + decoder.decode(chunk, final=not chunk)
            except UnicodeError as error:
                before = chunk[: getattr(error, "start", 0)].count(b"\n")
                cause = f"it is not {self._encoding or 'UTF-8'} text, or is cut short"
                raise LineError(line + before, cause, Hint.ENCODING) from None
            whole = max(len(text.rstrip("\r")), len(text) - 2) if chunk else len(text)
            text, held = _line_feeds(text[:whole]), text[whole:]
            line += text.count("\n")
            yield text
            if not chunk:
                return

    def lines(self, together: Sequence[str] = ()) -> Iterator[Line]:
        """For speed, a run of lines that all match one of these patterns comes as one text."""
        runs = "".join(rf"{each}(?:\n{each}(?=\n))*+|" for each in together)
        pattern = re.compile(rf"({runs}.*+)\n")
        number, rest = 1, ""
        for chunk in self.chunks():
            text = rest + chunk
            # Only the first line can be longer than a chunk.
            if len(text) > MAX_LINE_BYTES and not 0 <= text.find("\n") <= MAX_LINE_BYTES:
                raise LineError(number, "the line is past the limit of 1 MB a line")
            whole, end, rest = text.rpartition("\n")
            if "\0" in whole:
                whole = _AFTER_NUL.sub(r"\1", whole)
            for line in pattern.findall(whole + end):
                yield number, line
                number += 1 + line.count("\n")
        if rest:
            yield number, rest

    @cached_property
    def numbers(self) -> NumberReader:
        return NumberReader(self.options.decimal, lambda: samples_in_text(self.lines()))

    @cached_property
    def mentions_fiehn_index(self) -> bool:
        """A sign that the file's retention indices are on the FAME scale throughout."""
        return "fiehnri" in self.head.lower()


class LineDecoder:
    """For lines that must be understood as they come, such as answers through a pipe."""

    def __init__(self, system_encoding: str) -> None:
        # Windows-1252 fits any bytes, so it is left to the last, even where it is the system's.
        is_telling = codecs.lookup(system_encoding).name not in ("cp1252", "iso8859-1")
        self._encodings = ["utf-8", system_encoding] if is_telling else ["utf-8"]
        self.guess: str | None = None
        """The encoding last taken for a line that is in neither UTF-8 nor the system's."""

    def decode(self, line: bytes) -> str:
        line = line.removeprefix(codecs.BOM_UTF8)
        for encoding in self._encodings:
            with suppress(UnicodeDecodeError):
                return line.decode(encoding)
        if _is_shift_jis(line):
            self._encodings.append("cp932")  # a later line may be too short to tell by itself
            self.guess = "Shift-JIS"
            return line.decode("cp932")
        self.guess = "Windows-1252"
        return line.decode("utf-8", "msls-1252")


def _line_feeds(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").replace("\x1a", "")


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd, pairs = start[0:400:2].count(0), start[1:400:2].count(0), len(start[:400]) // 2
    if max(even, odd) > pairs / 2 and min(even, odd) < pairs / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _lines_not_utf8(chunk: bytes) -> bytes:
    lines = (line for line in chunk.splitlines() if not line.isascii())
    return b"\n".join(line for line in lines if line.decode(errors="ignore").encode() != line)


def _is_shift_jis(sample: bytes) -> bool:
    try:
        return bool(_JAPANESE.search(sample.decode("cp932")))
    except UnicodeDecodeError:
        return False
