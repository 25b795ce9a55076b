"""NIST user libraries: a folder, whose USER.DBU holds the records and whose other files index them.

NIST publishes no specification. The layout was worked out from libraries that Lib2NIST wrote,
against the MassBank records that went into them.
"""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePath
from typing import IO

from engine.cas import cas_or_none
from engine.errors import InputError, counted
from engine.formats.items import Found, Item
from engine.formats.metadata import build_entry
from engine.formats.nist_files import RECORDS
from engine.limits import MAX_LINE_BYTES
from engine.problems import Kind, Problem
from engine.record import Entry
from engine.spectrum import Spectrum

_HEADER = 0x200
_COUNTS = struct.Struct("<8xII4xI")  # the last byte in use, the header's size, the blocks in use
_BLOCK = struct.Struct("<2sII")  # a mark, the length with these bytes, the length in use after them
_NUMBERS = struct.Struct("<6xIIH2x")  # id, CAS number, MW
_LIVE, _DELETED, _OWN = b"\xfa\xfa", b"\xfd\xfd", b"\xfe\xfe"
_TEXTS = re.compile(rb"([^\0]*)\0(?:@(\d{1,12})\0)?([^\0]*)\0(.*)", re.S)
"""The names, the place of the structure if there is one, the formula, and the rest."""
_LONGEST_MOLFILE = 1 << 17
_FIRST_GOES_ON, _STEP_GOES_ON, _TWO_BYTES, _BASE_PEAK = 255, 204, 251, 999
# The text is in code page 437, where these stand for Greek letters that it lacks.
_GREEK = str.maketrans("ßτΩⁿµ", "βγωημ")


def recognises(name: str, start: bytes) -> bool:
    """Some of the indexes begin in the same way, so a renamed file must show a record."""
    if start[_HEADER : _HEADER + 2] != _OWN or _COUNTS.unpack_from(start)[1] != _HEADER:
        return False
    if PurePath(name).name.lower() == RECORDS:
        return True
    with suppress(struct.error, InputError):
        first = _HEADER + _BLOCK.unpack_from(start, _HEADER)[1]
        return bool(_entry(start[first + _BLOCK.size :])[0])
    return False


def read(name: str, stream: IO[bytes], structures: IO[bytes] | None) -> Iterator[Item]:
    stream.seek(0)
    last, at, stated = _COUNTS.unpack_from(stream.read(_HEADER))
    blocks = number = undrawn = 0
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
            place = _place(f"{name}, record {number}", body)
            try:
                entry, pointer = _entry(body[:used])
            except InputError as error:
                yield Problem.of(place, error)
                continue
            drawn = _with_structure(entry, structures, pointer) if pointer and structures else None
            undrawn += bool(pointer and not drawn)
            yield Found(drawn or entry, place)
    if undrawn:
        why = (
            "its USRSTRUC.DB has none there that fits the formula"
            if structures
            else "no USRSTRUC.DB lies beside it"
        )
        cause = f"the structures of {counted(undrawn, 'record')} were passed over: {why}"
        yield Problem(name, cause, Kind.REMARK)
    if blocks < stated:
        cause = f"it declares {stated - blocks + number} records but holds {number}"
        yield Problem(name, cause, Kind.COUNT_DIFFERS)


def _place(record: str, body: bytes) -> str:
    name = _text(body[_NUMBERS.size :].partition(b"\0")[0]).partition("$$")[0].strip()
    return f"{record} ({name[:60]})" if name else record


def _with_structure(entry: Entry, structures: IO[bytes], pointer: int) -> Entry | None:
    """USRSTRUC.DB is a row of molfiles, whose bytes the pointer counts from 1.

    None unless a molfile starts just there, and has the record's formula.
    """
    from engine.chemistry.structure import read_structure
    from engine.formats.molfile import with_structure

    structures.seek(at := max(0, pointer - 9))
    before = structures.read(pointer - 1 - at).strip()
    if pointer > 1 and not before.endswith(b"$$$$"):
        return None
    molfile = structures.read(_LONGEST_MOLFILE).partition(b"\n$$$$")[0]
    drawn = with_structure(entry, molfile.decode("latin-1"))
    structure = read_structure(smiles) if (smiles := drawn.field("SMILES")) else None
    return drawn if structure and str(structure.formula) == entry.formula else None


def _entry(body: bytes) -> tuple[Entry, int]:
    """With the place of its structure, or 0."""
    texts = _TEXTS.match(body, _NUMBERS.size)
    try:
        number, cas, mw = _NUMBERS.unpack_from(body)
        names, pointer, formula, rest = texts.groups(b"0") if texts else [b""] * 4
        count, codes = int.from_bytes(rest[:2], "little"), iter(rest[2:])
        mz = _masses(codes, count)
        heights = [_height(codes) for _ in range(count)]
        comment, end, _ = bytes(codes).partition(b"\0")
        is_sound = end and len(mz) == count and max(heights) == _BASE_PEAK
    except struct.error, ValueError, StopIteration:
        is_sound = False
    if not is_sound:
        raise InputError(
            "the record is damaged, or coded in a way that msls does not know; "
            "Lib2NIST exports the library as MSP"
        )
    fields = [
        ("Name", _text(names)),
        ("Formula", _text(formula)),
        ("MW", str(mw)),
        ("CAS#", cas_or_none(str(cas)) or ""),
        ("DB#", str(number)),
        ("Comments", _text(comment)),
    ]
    return build_entry(fields, Spectrum(mz, heights), None), int(pointer)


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
