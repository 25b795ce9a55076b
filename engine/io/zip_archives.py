"""The files of a zip archive. Damage of any kind raises EOFError, as it does in a tar archive."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from engine.errors import InputError, quoted


@contextmanager
def _damage_as_eof() -> Iterator[None]:
    try:
        yield
    except OSError, InputError:
        raise
    except Exception as error:  # zipfile lets through whatever a header or a decompressor raises
        raise EOFError(error) from None


class ZipArchive:
    """It holds nothing open but the stream that it is given."""

    def __init__(self, stream: IO[bytes]) -> None:
        with _damage_as_eof():
            self._archive = zipfile.ZipFile(stream)
        self.items = sorted(self._archive.infolist(), key=lambda info: info.filename)

    @property
    def is_openlab_run(self) -> bool:
        return any(item.filename.lower() == "injection.acmd" for item in self.items)

    @property
    def is_one_document(self) -> bool:
        """A workbook, say, whose parts mean nothing on their own."""
        names = set(self._archive.namelist())
        is_analysis = {"analysis.json", "results.json.gz"} <= names
        return "[Content_Types].xml" in names or self.is_openlab_run or is_analysis

    def open(self, item: zipfile.ZipInfo) -> IO[bytes]:
        with _damage_as_eof():
            try:
                return io.BufferedReader(_Content(self._archive.open(item)))
            except RuntimeError:
                raise InputError(
                    f"{quoted(item.filename)} is encrypted, or packed by an unusual method; "
                    "unpack the archive first"
                ) from None


class _Content(io.RawIOBase):
    """Damage to a file shows only as it is read."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with _damage_as_eof():
            data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        with _damage_as_eof():
            return self._stream.seek(offset, whence)

    def close(self) -> None:
        self._stream.close()
        super().close()
