"""What takes long to work out from a large library, kept beside it. Such a file may be lost."""

from contextlib import suppress
from pathlib import Path

from engine.library.storage.transaction import sealed, unsealed


def recall(path: Path, stamp: bytes) -> bytes | None:
    """None unless it was kept whole, and with this stamp of the library's state."""
    try:
        return unsealed(stamp, path.read_bytes())
    except OSError:
        return None


def keep(path: Path, stamp: bytes, value: bytes) -> None:
    with suppress(OSError):  # it is then only worked out again
        path.write_bytes(sealed(stamp, value))
