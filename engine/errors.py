"""Errors whose message is written for the user. Only the edge of the program draws them."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from engine.hints import Hint, Wording, with_hint

NO_MEMORY = "there is not enough memory for this; try a smaller file"
_PACKAGES = {
    "serial": "pyserial",
    "numpress": "pynumpress",
    "netcdf4": "h5py",
    "serve": "textual-serve",
}
"""What each extra of pyproject.toml installs."""


class MslsError(Exception):
    """Something that the user can put right; the message says what."""

    def __init__(self, cause: str = "", hint: Hint | None = None) -> None:
        super().__init__(with_hint(cause, hint))
        self.cause, self.hint = cause, hint

    def worded(self, wording: Wording) -> str:
        return with_hint(self.cause, self.hint, wording)


class InputError(MslsError):
    """A value or a file cannot be used."""


class LibraryError(MslsError):
    """The library cannot be opened, read or written."""


class ConflictError(LibraryError):
    """Someone else changed or deleted a record after it was read."""


def damaged(how: str) -> LibraryError:
    return LibraryError(f"the library is damaged: {how}", Hint.CHECK)


def quoted(text: str, longest: int = 40) -> str:
    """A user's text, cut to fit in a message."""
    return f"'{text if len(text) <= longest else text[:longest] + '...'}'"


def os_cause(error: OSError) -> str:
    """The system's reason, without Python's error number and file name."""
    reason = error.strerror or str(error)
    reason = reason[:1].lower() + reason[1:]
    if _seems_held_open(error):
        way_out = "close it there, and try again"
        return f"{reason}; another program, such as Excel, probably has it open: {way_out}"
    return reason


def _seems_held_open(error: OSError) -> bool:
    """Windows refuses a file that another program holds as it does one that is not ours."""
    file = error.filename2 or error.filename
    if os.name != "nt" or not isinstance(error, PermissionError) or isinstance(file, int | None):
        return False
    return os.path.isfile(file) and os.access(file, os.W_OK)  # noqa: PTH113 - it never raises


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def first_few(items: Sequence[str], most: int) -> str:
    """
    >>> first_few(["a", "b"], 2), first_few(["a", "b", "c", "d"], 2)
    ('a, b', 'a, b and 2 more')
    """
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if items[most:] else "")


def missing_extra(why: str, extra: str) -> InputError:
    """With the command that suits the way msls was installed: each tool leaves its own file."""
    package, home = _PACKAGES[extra], Path(sys.prefix)
    if (home / "pipx_metadata.json").exists():
        how = f"run: pipx inject msls {package}"
    elif (home / "uv-receipt.toml").exists():
        how = f'in the folder of its source, run: uv tool install --force ".[{extra}]"'
    else:
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        how = f"run: {python} -m pip install {package}"
    return InputError(f"{why}, so msls needs its '{extra}' extra; {how}")
