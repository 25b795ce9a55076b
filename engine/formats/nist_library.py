"""NIST user libraries: a folder, whose USER.DBU holds the records and whose other files index them.

NIST publishes no specification. The layout was worked out from libraries that Lib2NIST wrote,
against the MassBank records that went into them.
"""

import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePath
from typing import IO

from engine.cas import cas_or_none
from engine.errors import InputError
from engine.formats.items import Found, Item
from engine.formats.metadata import build_entry
from engine.limits import MAX_LINE_BYTES
from engine.problems import Kind, Problem
from engine.record import Entry
from engine.spectrum import Spectrum

_RECORDS, _STRUCTURES = "user.dbu", "usrstruc.db"
_HEADER = 0x200
_COUNTS = struct.Struct("<8xII4xI")  # the last byte in use, the header's size, the blocks in use
_BLOCK = struct.Struct("<2sII")  # a mark, the length with these bytes, the length in use after them
_NUMBERS = struct.Struct("<6xIIH2x")  # id, CAS number, MW
_LIVE, _DELETED, _OWN = b"\xfa\xfa", b"\xfd\xfd", b"\xfe\xfe"
_FIRST_GOES_ON, _STEP_GOES_ON, _TWO_BYTES, _BASE_PEAK = 255, 204, 251, 999
# The text is in code page 437, where these stand for Greek letters that it lacks.
_GREEK = str.maketrans("ßτΩⁿµ", "βγωημ")


def recognises(name: str, start: bytes) -> bool:
    """Some of the indexes begin in the same way, so a renamed file must show a record."""
    if start[_HEADER : _HEADER + 2] != _OWN or _COUNTS.unpack_from(start)[1] != _HEADER:
        return False
    if PurePath(name).name.lower() == _RECORDS:
        return True
    with suppress(struct.error, InputError):
        first = _HEADER + _BLOCK.unpack_from(start, _HEADER)[1]
        return bool(_entry(start[first + _BLOCK.size :]))
    return False


def is_part(name: str) -> bool:
    """Whether it is named as one of a library's files."""
    file = PurePath(name.lower())
    return file.suffix in (".dbu", ".inu") or file.name in ("userid.num", _STRUCTURES)


def records_beside(path: Path) -> Path:
    """Any of a library's files stands for the library. Another path stands for itself."""
    if is_part(path.name) and path.is_file():
        with suppress(OSError):
            return next((p for p in path.parent.iterdir() if p.name.lower() == _RECORDS), path)
    return path


def other_part(name: str, named_by_user: bool) -> Iterator[Problem]:
    if named_by_user:
        cause = "it is part of a NIST user library, but holds no readable spectra"
        yield Problem(name, f"{cause}; give the whole folder, with its USER.DBU")
    elif PurePath(name).name.lower() == _RECORDS:
        yield Problem(name, "the NIST library is damaged, or of a version that msls does not know")
    elif PurePath(name).name.lower() == _STRUCTURES:
        cause = "the library's structures are not read; Lib2NIST exports them with it as SDF"
        yield Problem(name, cause, Kind.REMARK)


def read(name: str, stream: IO[bytes]) -> Iterator[Item]:
    stream.seek(0)
    last, at, stated = _COUNTS.unpack_from(stream.read(_HEADER))
    blocks = number = 0
    while at < last:
        mark, length, used = _BLOCK.unpack(stream.read(_BLOCK.size).ljust(_BLOCK.size, b"\0"))
        fits = mark in (_LIVE, _DELETED, _OWN) and _BLOCK.size <= length <= MAX_LINE_BYTES
        body = stream.read(length - _BLOCK.size) if fits else b""
        if len(body) + _BLOCK.size != length or not fits:
            cause = f"the NIST library is cut short or damaged after record {number}, at byte {at}"
            yield Problem(name, cause, Kind.BROKEN_OFF)
            return
        at += length
        blocks += mark != _DELETED
        if mark == _LIVE:
            number += 1
            yield _item(f"{name}, record {number}", body[:used])
    if blocks < stated:
        cause = f"it declares {stated - blocks + number} records but holds {number}"
        yield Problem(name, cause, Kind.COUNT_DIFFERS)


def _item(place: str, body: bytes) -> Item:
    name = _text(body[_NUMBERS.size :].partition(b"\0")[0]).partition("$$")[0].strip()
    place += f" ({name[:60]})" if name else ""
    try:
        return Found(_entry(body), place)
    except InputError as error:
        return Problem.of(place, error)


def _entry(body: bytes) -> Entry:
    try:
        number, cas, mw = _NUMBERS.unpack_from(body)
        names, formula, rest = body[_NUMBERS.size :].split(b"\0", 2)
        count, codes = int.from_bytes(rest[:2], "little"), iter(rest[2:])
        mz = _masses(codes, count)
        heights = [_height(codes) for _ in range(count)]
        comment, end, _ = bytes(codes).partition(b"\0")
        is_sound = end and len(mz) == count and max(heights) == _BASE_PEAK
    except (struct.error, ValueError, StopIteration):
        is_sound = False
    if not is_sound:
        raise InputError(
            "the record is damaged, or coded in a way that msls does not know; "
            "Lib2NIST exports the library as MSP"
        )
    name, *synonyms = (each.strip() for each in _text(names).split("$$"))
    fields = [
        ("Name", name),
        *(("Synon", each) for each in synonyms),
        ("Formula", _text(formula)),
        ("MW", str(mw)),
        ("CAS#", cas_or_none(str(cas)) or ""),
        ("DB#", str(number)),
        ("Comments", _text(comment)),
    ]
    return build_entry(fields, Spectrum(mz, heights), None)


def _masses(codes: Iterator[int], count: int) -> list[int]:
    """Steps from one peak to the next. A high code is a run of peaks that are one apart."""
    mz = 0
    while (code := next(codes)) == _FIRST_GOES_ON:
        mz += code
    masses = [mz := mz + code]
    while len(masses) < count:
        code = next(codes)
        if code > _STEP_GOES_ON:
            masses += range(mz + 1, mz + 258 - code)
            mz = masses[-1]
        else:
            mz += code
            if code < _STEP_GOES_ON:
                masses.append(mz)
    return masses


def _height(codes: Iterator[int]) -> int:
    code = next(codes)
    return code if code < _TWO_BYTES else 5 * next(codes) + 255 - code


def _text(raw: bytes) -> str:
    return raw.decode("cp437").translate(_GREEK).strip()
