"""Writing a file so that it appears whole or not at all."""

import gzip
import uuid
from collections.abc import Iterable
from pathlib import Path

from engine.errors import InputError, os_cause


def write_text(pieces: Iterable[str], path: Path) -> None:
    """The file appears whole or not at all. A name that ends in .gz is compressed."""
    in_place = path.exists() and not path.is_file()  # a device or a pipe cannot be replaced
    target = path if in_place else path.resolve()
    partial = target if in_place else target.with_name(f".{uuid.uuid4().hex}.part")
    opener = gzip.open if path.suffix.lower() == ".gz" else open
    try:
        with opener(partial, "wt", encoding="utf-8", errors="backslashreplace", newline="") as file:
            file.writelines(pieces)
        if not in_place:
            partial.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {os_cause(error)}") from None
    finally:
        if not in_place and partial.exists():
            partial.unlink()
