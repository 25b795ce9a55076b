"""NIST's MSP text and its dialects, and AMDIS's MSL, which differs only in spelling."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from engine.formats.items import Item, Line, one_record
from engine.formats.metadata import (
    Field,
    build_entry,
    fields_of,
    first_name,
    is_known_label,
    is_name_label,
)
from engine.formats.peak_text import is_peak_line, parse_peaks
from engine.formats.text import TextFile
from engine.record import Entry, bare_label
from engine.typed import number_text, plain

_COUNT_LABELS = ("numpeaks", "numberofpeaks", "npeaks", "numpeak", "peaks")
_FIELD = re.compile(r"([^\W\d][^:：]{0,60}?)\s*[:：]\s*(.*)", re.S)
_SIGN = re.compile(r"^[ \t]*(name|compound_name|num[ _]?peaks)[ \t]*[:：]", re.I | re.M)
_PEAK_STARTS = frozenset("0123456789([")


def recognises(head: str) -> bool:
    return bool(_SIGN.search(head))


@dataclass
class Block:
    """One record's lines."""

    line: int = 0
    fields: list[Field] = field(default_factory=list)
    declared: int | None = None
    counted: bool = False
    peaks: list[Line] = field(default_factory=list)

    @property
    def name(self) -> str | None:
        return first_name(self.fields)


def read(file: TextFile) -> Iterator[Item]:
    for block in blocks(file.lines()):
        yield from read_block(block, file)


def read_block(block: Block, file: TextFile) -> list[Item]:
    def build() -> Entry:
        spectrum = parse_peaks(block.peaks, block.declared, file.options.decimal)
        return build_entry(block.fields, spectrum, file)

    return one_record(file.name, block.line, block.name, build, block.declared)


def blocks(lines: Iterable[Line]) -> Iterator[Block]:
    """Blank lines do not end a record, since some files have none and some have one too many."""
    block = Block()
    before: Block | None = None  # the last record, while fields that follow may still be its own
    for number, line in lines:
        text = line.strip()
        if block.counted and text[:1] in _PEAK_STARTS:
            block.peaks.append((number, text))
        elif not text:
            if before and _trails(block, before):
                before.fields += block.fields
                block = Block()
            elif not before and not block.peaks and _is_title(block):
                block = Block()
            yield from [before] if before else []
            before = None
            if block.peaks and block.declared in (None, len(block.peaks)) and block.counted:
                yield block
                block = Block()
        elif text.startswith(("#", "//")):
            continue
        elif found := _FIELD.match(text):
            label, value = found.groups()
            counts = bare_label(label) in _COUNT_LABELS
            if block.peaks or (counts and block.counted) or (is_name_label(label) and block.name):
                if not block.peaks and bare_label(label) != "name" and not counts:
                    block.fields.append((label, value))
                    continue
                yield from [before] if before else []
                before, block = block, Block()
            block.line = block.line or number
            if counts:
                _count(block, number, value)
            else:
                block.fields.append((label, value))
        elif block.peaks or block.counted or is_peak_line(text):
            if block.peaks or not re.match(r"m/?z\b|mass\b", text, re.I):
                block.line = block.line or number
                block.peaks.append((number, text))
        elif block.fields:  # a value that runs on
            block.fields[-1] = (block.fields[-1][0], f"{block.fields[-1][1]} {text}".strip())
    if before and _trails(block, before):
        before.fields += block.fields
        block = Block()
    yield from [before] if before else []
    if block.line and not _is_title(block):
        yield block


def _count(block: Block, number: int, value: str) -> None:
    block.counted = True
    if found := re.match(r"(\d{1,9})(?:[\s;]+(.*))?$", plain(value)):
        block.declared = int(found[1])
        block.peaks += [(number, found[2])] if found[2] else []


def _trails(block: Block, before: Block) -> bool:
    """Whether it is only fields that came straight after the peaks of the record before."""
    return not (block.peaks or block.counted or (block.name and before.name))


def _is_title(block: Block) -> bool:
    known = any(is_known_label(label) for label, _ in block.fields)
    return not (block.peaks or block.counted or known)


def write(entries: Iterable[Entry]) -> Iterator[str]:
    for entry in entries:
        lines = [] if entry.name else ["Name: "]
        lines += [f"{label}: {value}" for label, value in fields_of(entry)]
        lines.append(f"Num Peaks: {len(entry.spectrum)}")
        lines += [f"{number_text(mz)} {number_text(i)}" for mz, i in entry.spectrum.peaks]
        yield "\n".join(lines) + "\n\n"
