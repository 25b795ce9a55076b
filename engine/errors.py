"""Errors whose message is written for the user. Only the edge of the program draws them."""


class MslsError(Exception):
    """Something that the user can put right; the message says what."""


class InputError(MslsError):
    """A value or a file cannot be used."""


class LibraryError(MslsError):
    """The library cannot be opened, read or written."""


class ConflictError(LibraryError):
    """Someone else changed or deleted a record after it was read."""


def damaged(how: str) -> LibraryError:
    return LibraryError(f"the library is damaged: {how}; 'msls check' says more")


def quoted(text: str, longest: int = 40) -> str:
    """A user's text, cut to fit in a message."""
    return f"'{text if len(text) <= longest else text[:longest] + '...'}'"


def os_cause(error: OSError) -> str:
    """The system's reason, without Python's error number and file name."""
    reason = error.strerror or str(error)
    return reason[:1].lower() + reason[1:]
