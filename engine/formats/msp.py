"""NIST's MSP text and its dialects, and AMDIS's MSL, which differs only in spelling."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain

from engine.formats.items import Item, PeakLines, one_record
from engine.formats.metadata import (
    COUNT_LABELS,
    Field,
    build_entry,
    first_name,
    is_known_label,
    named_fields,
)
from engine.formats.peak_text import is_peak_line, peak_lines, record_peaks
from engine.io.lines import Line, LineError
from engine.io.text_file import NIST_PAIRS, PLAIN_PAIR, TextFile
from engine.limits import MAX_LINE_BYTES, MAX_PEAKS
from engine.record import Entry, bare_label
from engine.user_input import plain

_FIELD = re.compile(r"([^\W\d][^:：]{0,60}+)\s*[:：]\s*(.*)", re.S)
_COUNT = re.compile(r"(\d{1,9})(?:[\s;]+(.*))?$")
_PEAK_STARTS = frozenset("0123456789([{")
# The most characters that NIST's manual allows. A longer value is also written whole.
_LONGEST = {"Name": 511, "Comments": 1023, "Formula": 23}
_WHOLE = {f"Full_{label.lower()}": label for label in _LONGEST}


@dataclass
class Block:
    """One record's lines."""

    line: int = 0
    fields: list[Field] = field(default_factory=list)
    declared: int | None = None
    counted: bool = False
    peaks: PeakLines = field(default_factory=PeakLines)

    @property
    def name(self) -> str | None:
        return first_name(self.fields)

    @property
    def has_name_field(self) -> bool:
        return any(bare_label(label) == "name" for label, _ in self.fields)

    def add(self, number: int, label: str, value: str) -> None:
        self.line = self.line or number
        if label in _WHOLE:
            label = _WHOLE[label]
            if self.fields and self.fields[-1][0] == label and value.startswith(self.fields[-1][1]):
                self.fields.pop()
        if bare_label(label) not in COUNT_LABELS:
            self.fields.append((label, value))
            if len(self.fields) > MAX_PEAKS:
                raise LineError(number, f"a record has more than {MAX_PEAKS:,} fields")
            return
        self.counted = True
        if found := _COUNT.match(plain(value)):
            self.declared = int(found[1])
            if found[2]:
                self.peaks.add(number, found[2])


def read(file: TextFile) -> Iterator[Item]:
    for block in blocks(file.lines(together=[PLAIN_PAIR, NIST_PAIRS])):
        yield from read_block(block, file)


def read_block(block: Block, file: TextFile) -> list[Item]:
    def build() -> Entry:
        spectrum = record_peaks(block.peaks, block.declared, file.options.decimal, file.numbers)
        return build_entry(block.fields, spectrum, file)

    return one_record(file.name, block.line, block.name, build, block.declared)


def blocks(lines: Iterable[Line]) -> Iterator[Block]:
    """A record ends where a field follows its peaks, or where its name or count comes again.

    Blank lines do not end it, since some files have none and some have one too many.
    """
    block = Block()
    before: Block | None = None  # the last record, while fields that follow may still be its own
    after_blank = False
    for number, line in chain(lines, [(0, "")]):
        text = line.strip()
        if not text:
            if before and _trails(block, before):
                before.fields += block.fields
                block = Block()
            elif _is_title(block):
                block = Block()
            if before:
                yield before
            before = None
        elif block.counted and text[0] in _PEAK_STARTS and not after_blank:
            block.peaks.add(number, text)
        elif found := _FIELD.match(text):
            label, value = found[1].rstrip(), found[2]
            bare = bare_label(label)
            if (
                block.peaks
                or (bare in COUNT_LABELS and block.counted)
                or (bare == "name" and block.has_name_field)
            ):
                if before:
                    yield before
                if after_blank:
                    yield block
                before, block = None if after_blank else block, Block()
            block.add(number, label, value)
        elif is_peak_line(text) or (
            block.counted
            and (block.peaks or text[0].isdigit())
            and not after_blank
            and not _is_remark(text)
        ):
            block.line = block.line or number
            block.peaks.add(number, text)
        elif block.fields and not (block.peaks or block.counted or _is_remark(text)):
            label, value = block.fields[-1]  # its value runs on
            block.fields[-1] = (label, f"{value} {text}".strip()[:MAX_LINE_BYTES])
        after_blank = not text
    if block.line:
        yield block


def _is_remark(text: str) -> bool:
    return text.startswith(("#", "//"))


def _trails(block: Block, before: Block) -> bool:
    """Whether it is only fields that came straight after the peaks of the record before."""
    return not (block.peaks or block.counted or (block.name and before.name))


def _is_title(block: Block) -> bool:
    if block.peaks or block.counted:
        return False
    return not any(is_known_label(label) for label, _ in block.fields)


def write(entries: Iterable[Entry]) -> Iterator[str]:
    for entry, fields in named_fields(entries):
        lines = [f"{label}: {value}" for each in fields for label, value in _within_limit(*each)]
        lines.append(f"Num Peaks: {len(entry.spectrum)}")
        lines += peak_lines(entry.spectrum)
        yield "\n".join(lines) + "\n\n"


def _within_limit(label: str, value: str) -> list[Field]:
    if len(value) <= _LONGEST.get(label, len(value)):
        return [(label, value)]
    whole = (f"Full_{label.lower()}", value)
    if label == "Formula":  # a part of one would be another formula
        return [whole]
    cut = value[: _LONGEST[label]]
    if cut.count('"') % 2:  # nor half of a quoted item
        cut = cut[: cut.rindex('"')].strip() or cut
    return [(label, cut.strip()), whole]
