"""Peak tables with a spectrum a row, in a cell of `mz:intensity` pairs: ChromaTOF's, MS-DIAL's."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from engine.formats.items import Item, one_record
from engine.formats.metadata import Field, build_entry, first_name
from engine.formats.peak_text import parse_peaks_cell
from engine.io.cells import PAIRS, Row, cell_at, check_width
from engine.io.lines import LineError
from engine.io.numbers import NumberReader, is_number
from engine.problems import Kind, Problem
from engine.record import Entry, bare_label
from engine.user_input import number_or_none, number_text

_SPECTRUM = re.compile(r"spectr|spektr|peaks|peaklist|ions$")
_OTHER = re.compile(r"isotop|lib|ref|hit|caliper")  # than the peak's own spectrum
# Only a heading shows that these are peaks: `39,108 45,41 …` or `39 108;45 41;…`.
_LOOSE_PAIRS = re.compile(r"(?:[\d.]++,[\d.]++[ ;]++){2}\d|(?:[\d.]++ [\d.]++[;,] ?){2}\d")
_NOTHING = re.compile(r"|-+|null|none|nan|n/?a", re.I)
_USUAL_LABELS = (
    (
        re.compile(r"(metabolite|peak|analyte|component|feature|substance)name|analyte|metabolite"),
        "Name",
    ),
    (re.compile(r"(average|mean|calc(ulated)?)(ri|retentionindex)|ricalc(ulated)?"), "RI"),
)
_TIME = re.compile(
    r"(?:average|mean)?(?:rt|ret(?:ention)?time|1stdimensiontime)(?:(min|minutes)|s|sec|seconds)"
)


@dataclass(frozen=True)
class Layout:
    line: int
    """Of the heading; 0 if there is none."""
    labels: list[str]
    column: int


def layout_of(rows: Sequence[Row]) -> Layout | None:
    """From a table's first rows."""
    for number, (_, cells) in enumerate(rows):
        columns = [at for at, cell in enumerate(cells) if PAIRS.match(cell)]
        loose = [at for at, cell in enumerate(cells) if len(cells) > 1 and _LOOSE_PAIRS.match(cell)]
        if not (columns or loose):
            continue
        for line, labels in reversed(rows[:number]):
            bare = {at: bare_label(cell_at(labels, at)[:80]) for at in columns + loose}
            if headed := [at for at in bare if _SPECTRUM.search(bare[at])]:
                return Layout(
                    line, labels, min(headed, key=lambda at: bool(_OTHER.search(bare[at])))
                )
        words = [at for at, cell in enumerate(cells) if re.search(r"[^\W\d]{2}", cell)]
        if len(columns) != 1 or not words or cells[words[0]].endswith(":"):
            continue
        for line, labels in reversed(rows[:number]):
            if (
                not _NOTHING.fullmatch(cell_at(labels, columns[0]))
                and ":" not in labels[columns[0]]
            ):
                return Layout(line, labels, columns[0])
        if not number:
            labels = ["Name" if at == words[0] else f"Column {at + 1}" for at in range(len(cells))]
            return Layout(0, labels, columns[0])
    return None


def read_rows(
    file: str, layout: Layout, rows: Iterable[Row], numbers: NumberReader, delimiter: str | None
) -> Iterator[Item]:
    """`delimiter` is None for a workbook, whose cells cannot have been cut in two."""
    labels = list(map(_usual, layout.labels))
    for line, cells in rows:
        if line <= layout.line or cells == layout.labels:
            continue
        fields = [
            (label or f"Column {at + 1}", cell)
            for at, (label, cell) in enumerate(zip(labels, cells, strict=False))
            if at != layout.column and not _NOTHING.fullmatch(cell)
        ]
        pairs = cell_at(cells, layout.column)
        if _NOTHING.fullmatch(pairs):
            cause = "passed over: the row has no spectrum"
            yield Problem(f"{file}, line {line}", cause, Kind.REMARK)
            continue
        build = partial(_entry, (line, cells), layout, fields, numbers, delimiter)
        yield from one_record(file, line, first_name(fields), build)


def _usual(label: str) -> str:
    bare = bare_label(label[:80])
    return next((usual for spelling, usual in _USUAL_LABELS if spelling.fullmatch(bare)), label)


def _entry(
    row: Row, layout: Layout, fields: list[Field], numbers: NumberReader, delimiter: str | None
) -> Entry:
    line, cells = row
    if delimiter:
        check_width(row, layout.labels, delimiter)
    if is_number(cells[layout.column]):
        raise LineError(line, "its spectrum is a single number, not pairs of m/z and intensity")
    if "msms" in bare_label(layout.labels[layout.column]):
        fields = [*fields, ("Spectrum_type", "MS/MS")]
    spectrum = parse_peaks_cell(line, cells[layout.column], numbers)
    return build_entry([*fields, *_minutes(fields)], spectrum, None, numbers)


def _minutes(fields: list[Field]) -> list[Field]:
    """The time under its usual label. Of the two that GC×GC gives, the first."""
    for label, value in fields:
        if found := _TIME.fullmatch(bare_label(label[:80])):
            time = number_or_none(re.split(r",\s", value)[0].strip().replace(",", "."))
            if time is not None and (found[1] or "," not in value.split(", ")[0].strip()):
                return [("RetentionTime", number_text(round(time / (1 if found[1] else 60), 5)))]
    return []
