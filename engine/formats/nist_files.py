"""The files that make up a NIST user library, on disk or in an archive."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import groupby
from pathlib import Path, PurePath
from typing import IO

from engine.io.archives import Member, open_rewindable
from engine.io.spooling import spooled
from engine.problems import Kind, Problem

RECORDS, _STRUCTURES = "user.dbu", "usrstruc.db"


def is_part(name: str) -> bool:
    """Whether it is named as one of a library's files."""
    file = PurePath(name.lower())
    return file.suffix in (".dbu", ".inu") or file.name in ("userid.num", _STRUCTURES)


def holds_no_spectra(name: str, start: bytes) -> bool:
    """Of a file that is not a sound USER.DBU. Any other text may just be oddly named."""
    is_own = b"\0" in start or start.startswith(b"ID Num") or name.lower().endswith(_STRUCTURES)
    return is_own and is_part(name)


def records_beside(path: Path) -> Path:
    """Any of a library's files stands for the library. Another path stands for itself."""
    return (is_part(path.name) and _beside(path, RECORDS)) or path


def _beside(path: Path, name: str) -> Path | None:
    with suppress(OSError):
        if path.is_file():
            return next((p for p in path.parent.iterdir() if p.name.lower() == name), None)
    return None


def with_structures(members: Iterable[Member]) -> Iterator[tuple[Member, IO[bytes] | None]]:
    """Each member, and with a USER.DBU the structures that lie beside it."""
    for _, folder in groupby(members, lambda member: member.name.rpartition("/")[0]):
        with ExitStack() as stack:
            held: dict[str, Member] = {}
            for member in folder:
                name = member.name.replace("\\", "/").rpartition("/")[2].lower()
                if name in (RECORDS, _STRUCTURES) and name not in held:
                    member.stream.seek(0)  # an archive's stream ends with its turn
                    copy = stack.enter_context(spooled(member.stream))
                    held[name] = replace(member, stream=copy)
                else:
                    yield member, None
            records, structures = held.get(RECORDS), held.get(_STRUCTURES)
            if records and (file := _beside(Path(records.name), _STRUCTURES)):
                yield records, stack.enter_context(open_rewindable(file))
            elif records:
                yield records, structures.stream if structures else None
            elif structures and not _beside(Path(structures.name), RECORDS):
                yield structures, None


def other_part(name: str, named_by_user: bool) -> Iterator[Problem]:
    if named_by_user:
        cause = "it is part of a NIST user library, but holds no readable spectra"
        yield Problem(name, f"{cause}; give the whole folder, with its USER.DBU")
    elif PurePath(name).name.lower() == RECORDS:
        yield Problem(name, "the NIST library is damaged, or of a version that msls does not know")
    elif PurePath(name).name.lower() == _STRUCTURES:
        yield Problem(name, "passed over: no USER.DBU lies beside it", Kind.PASSED_OVER)
