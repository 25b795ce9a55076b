"""Plain tables of m/z and intensity: CSV, TSV, xlsx and pasted text."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice, pairwise

import numpy as np

from engine.errors import quoted
from engine.formats import pairs_column, spectrum_per_row
from engine.formats.area_tables import check_is_spectrum
from engine.formats.items import Found, Item, one_record, possible_peaks
from engine.formats.metadata import Field, build_entry, first_name, is_known_label
from engine.formats.peak_columns import Columns, by_content, is_heading
from engine.formats.peak_text import is_peak_line, peak_numbers
from engine.formats.stacked_tables import (
    MOST_TITLES,
    Part,
    Peaks,
    passed_over,
    spectra_in,
    text_of,
)
from engine.hints import Hint
from engine.io.cells import Row, cell_at, check_width, delimiter_of, numbers_of_rows, text_rows
from engine.io.centroids import centroided, is_profile
from engine.io.lines import LineError
from engine.io.numbers import NumberReader, is_number, read_columns
from engine.io.read_options import ReadOptions
from engine.io.text_file import TextFile
from engine.problems import Kind, Problem
from engine.record import Entry, bare_label

_Pair = tuple[int, int]
_STATISTIC = re.compile(r"average|mean|median|m(ax|in)(imum)?|count|tic|st?d(ev)?", re.I)
_NO_PEAK = re.compile(r"|[-–]|0+([.,]0*)?|n/?a|n\.?d\.?|nan", re.I)


def has_heading(head: str) -> bool:
    delimiter = delimiter_of(head)
    lines = head.split("\n", MOST_TITLES)[:MOST_TITLES]
    rows = ([cell.strip('" ') for cell in line.split(delimiter)] for line in lines)
    if any(is_heading(row) or spectrum_per_row.is_heading(row) for row in rows):
        return True
    try:
        cells = csv.reader(lines, delimiter=delimiter or "\t", skipinitialspace=True)
        return bool(pairs_column.layout_of(list(enumerate(cells, 1))))
    except csv.Error, ValueError:
        return False


def is_mostly_peaks(head: str) -> bool:
    """Whether at least a third of its first lines start with two numbers."""
    first = head.split("\n", 2 * MOST_TITLES)[: 2 * MOST_TITLES]
    lines = [line[:200].lstrip(" \t,;") for line in first if line.strip(" \t,;")]
    return 3 * sum(map(is_peak_line, lines)) >= max(1, len(lines))


def read(file: TextFile) -> Iterator[Item]:
    numbers = numbers_of_rows(lambda: text_rows(file), file.options.decimal)
    joint = delimiter_of(file.head) or " "
    return read_rows(file.name, text_rows(file), file.options, numbers, joint, is_text=True)


def read_rows(
    file: str,
    given: Iterable[Row],
    options: ReadOptions,
    numbers: NumberReader,
    joint: str = "\t",
    is_text: bool = False,
) -> Iterator[Item]:
    """`joint` puts a row's cells together again."""
    rest = iter(given)
    first = list(islice(rest, MOST_TITLES))
    rows = chain(first, rest)
    layout = None if options.columns else pairs_column.layout_of(_uncut(first, joint))
    ours = next((row for row in first if spectrum_per_row.is_heading(row[1])), None)
    delimiter = joint if is_text else None
    if ours and not (layout and _counts_peaks(ours, first)):
        yield from spectrum_per_row.read_rows(file, ours, rows, numbers, delimiter)
    elif layout:
        rows = chain(_uncut(first, joint), (_uncut([row], joint)[0] for row in rest))
        yield from pairs_column.read_rows(file, layout, rows, numbers, delimiter)
    else:
        table = _Table(file, options, numbers, joint, is_text)
        for part in spectra_in(file, rows, joint, options.columns, table.first_peaks):
            yield from [part] if isinstance(part, Problem) else table.read(part)


def _uncut(rows: list[Row], joint: str) -> list[Row]:
    """Spaces part the pairs within a cell, so a table that has no delimiter has one column."""
    return [(line, [" ".join(cells)]) for line, cells in rows] if joint == " " else rows


def _counts_peaks(heading: Row, rows: list[Row]) -> bool:
    at = [cell.lower() for cell in heading[1]].index("peaks")
    return any(cell_at(cells, at).isdecimal() for line, cells in rows if line > heading[0])


class _Table:
    """Reads the parts of one table."""

    def __init__(
        self, file: str, options: ReadOptions, numbers: NumberReader, joint: str, is_text: bool
    ) -> None:
        self.file, self.options, self.numbers = file, options, numbers
        self.joint, self.is_text = joint, is_text

    def first_peaks(self, part: Part) -> Peaks:
        """Those of its first columns, if it has several of intensities."""
        if part.columns and part.columns.share_mz:
            return self._in_columns(part.rows, ((part.columns.mz, part.columns.mz),))
        if part.columns:
            return self._in_columns(part.rows, part.columns.pairs[:1])
        return self._without_heading(part.rows)

    def read(self, part: Part) -> Iterator[Item]:
        rows, columns = part.rows, part.columns
        while rows and columns and columns.name is not None:
            if re.match(r"[\d(\[.+-]", cell_at(rows[-1][1], columns.mz)):
                break
            yield passed_over(self.file, rows.pop())
        is_statistic = len(rows) == 1 and _STATISTIC.fullmatch(part.name)
        if is_statistic or _ends_in_sums(rows, columns or Columns(0, 1)):
            yield passed_over(self.file, rows.pop())
        if not rows:
            return
        for line, cells in part.titles:
            is_pair = self.joint != " " and len(cells) == 2 and is_number(cells[1])
            if is_pair and (title := self._title(cells))[0] == "Heading":
                cause = f"took {quoted(title[1])} for a title"
                yield Problem(f"{self.file}, line {line}", cause, Kind.REMARK)
        try:
            self._check_widths(part, rows)
            if not self.options.columns:
                check_is_spectrum(part, rows, self.joint, self.options.decimal)
            spectra = self._spectra(part, rows, columns) if columns else [(part.name, None)]
        except LineError as error:
            yield Problem.of(f"{self.file}, line {error.line}", error)
            return
        titles = [self._title(cells) for _, cells in part.titles]
        headings = [text for label, text in titles if label == "Heading"]
        for name, pairs in spectra:
            if not (name or first_name(titles)) and part.is_stacked and headings:
                name = headings[-1].lstrip("#> ")
                name = name[1:-1] if re.fullmatch(r'"[^"]+"', name) else name
            fields = [("Name", name), *titles, *_same_in_every_row(part, rows)]
            its_rows = rows
            if pairs and columns and columns.share_mz:
                its_rows = [
                    row for row in rows if not _NO_PEAK.fullmatch(cell_at(row[1], pairs[0][1]))
                ]
            remarks: list[str] = []
            build = partial(self._entry, its_rows, pairs, fields, remarks)
            named = first_name(each for each in fields if each[1])
            items = one_record(self.file, rows[0][0], named, build)
            for cause in remarks if isinstance(items[-1], Found) else []:
                yield Problem(items[-1].place, cause, Kind.REMARK)
            yield from items

    def _title(self, cells: list[str]) -> Field:
        text, filled = text_of(cells, self.joint), list(filter(None, cells))
        labelled = re.fullmatch(
            rf"#*\s*([^\W\d][^:=]{{0,40}}?)\s*[:=][\s{re.escape(self.joint)}]*(.+)", text
        )
        if labelled:
            return labelled[1], labelled[2]
        is_pair = self.joint != " " and len(filled) == 2
        if is_pair and (is_known_label(filled[0]) or bare_label(filled[0]) in ("ri", "rt")):
            return filled[0], filled[1]
        return "Heading", text

    def _check_widths(self, part: Part, rows: list[Row]) -> None:
        if not (self.is_text and part.heading and part.columns):
            return
        if max(part.columns.mz, part.columns.intensity) < len(part.heading[1]):
            for row in rows:
                if cell_at(row[1], part.columns.mz)[:1].isdigit():  # else a fault of its own
                    check_width(row, part.heading[1], self.joint.strip(" ") or None)

    def _spectra(
        self, part: Part, rows: list[Row], columns: Columns
    ) -> list[tuple[str, tuple[_Pair, ...] | None]]:
        """Each spectrum's name, and its columns."""
        if not (columns.more and part.heading):
            return [(part.name, columns.pairs)]
        line, labels = part.heading
        if columns.share_mz:
            spectra = [(labels[pair[1]], pair) for pair in columns.pairs]
        else:
            above = next((cells for at, cells in reversed(part.titles) if at < line), [])
            names = [cell_at(above, mz) or cell_at(above, at) for mz, at in columns.pairs]
            if self.joint == " " or not all(names):
                if self._run_across(rows, columns):
                    return [(part.name, columns.pairs)]
                names = [labels[at] for _, at in columns.pairs]
                names = names if len(set(names)) > 1 else [""] * len(names)
            spectra = list(zip(names, columns.pairs, strict=True))
        if self.joint == " " and (short := [n for n, cells in rows if len(cells) < len(labels)]):
            cause = "a cell is empty, and spaces do not show which; save the table as CSV"
            raise LineError(short[0], cause)
        return [(name, (pair,)) for name, pair in spectra]

    def _run_across(self, rows: list[Row], columns: Columns) -> bool:
        """Whether pairs side by side are one spectrum, read down the columns or along the rows."""
        down, heights = self._in_columns(rows, columns.pairs)
        along = [self._in_columns([row], columns.pairs) for row in rows[:MOST_TITLES]]
        if len(set(down)) < len(down):
            return False
        orders = [down, heights, *([x for each in along for x in each[at]] for at in (0, 1))]
        if any(each in (sorted(each), sorted(each, reverse=True)) for each in orders):
            return True
        cause = "it is unclear whether the columns side by side are one spectrum or several"
        if any(a > b for a, b in pairwise(self._in_columns(rows, columns.pairs[:1])[0])):
            raise LineError(rows[0][0], cause, Hint.COLUMNS)
        return False

    def _entry(
        self, rows: list[Row], pairs: tuple[_Pair, ...] | None, fields: list[Field], said: list[str]
    ) -> Entry:
        peaks = self._in_columns(rows, pairs) if pairs else self._without_heading(rows)
        mz, heights = (np.array(each, float) for each in peaks)
        if is_profile(mz, heights):
            mz, heights = centroided(mz, heights)
        if len(mz) < len(peaks[0]):
            said.append("its points look like a profile, so they were centroided")
        elif pairs and len(rows) == len(mz) == 1 and len(rows[0][1]) > 3:
            said.append("it has only one peak; does the table list features rather than spectra?")
        elif again := [each for each, count in Counter(peaks[0]).items() if count > 1]:
            said.append(f"m/z {again[0]:g} is listed more than once; are these several spectra?")
        return build_entry(fields, possible_peaks(mz, heights), None, self.numbers)

    def _in_columns(self, rows: list[Row], pairs: tuple[_Pair, ...]) -> Peaks:
        cells = [
            ((line, cell_at(row, mz)), (line, cell_at(row, at)))
            for mz, at in pairs
            for line, row in rows
            if cell_at(row, mz) or cell_at(row, at)
        ]
        mz, intensity = ([each[at] for each in cells] for at in (0, 1))
        return read_columns(mz, intensity, self.options.decimal, self.numbers)

    def _without_heading(self, given: list[Row]) -> Peaks:
        rows = [(line, list(filter(None, cells))) for line, cells in given]
        widths = {len(cells) for _, cells in rows}
        if len(widths) == 1 and all(is_number(cell) for _, cells in rows for cell in cells):
            if widths == {2} and self.joint != " " and (len(rows) > 1 or self.joint != ";"):
                return self._in_columns(rows, ((0, 1),))
            is_wide = min(widths) > 2 and not _are_pairs(rows, self.joint)
            if is_wide and (columns := by_content(rows, self.options.decimal)):
                return self._in_columns(rows, columns.pairs)
        written = [(line, self.joint.join(cells)) for line, cells in rows]
        numbers = peak_numbers(written, None, self.options.decimal).tolist()
        return numbers[0::2], numbers[1::2]


def _same_in_every_row(part: Part, rows: list[Row]) -> Iterator[Field]:
    """Such a column is about the spectrum. Beside a name, only its first row need be filled."""
    if not (part.heading and part.columns and len(rows) > 1):
        return
    taken = {part.columns.name, *chain(*part.columns.pairs)}
    for at, label in enumerate(part.heading[1]):
        if label and at not in taken and (value := cell_at(rows[0][1], at)):
            alike = (value, "") if part.name else (value,)
            if all(cell_at(cells, at) in alike for _, cells in rows):
                yield label, value


def _ends_in_sums(rows: list[Row], columns: Columns) -> bool:
    """A total row that has no label."""
    try:
        both = [[float(cell_at(cells, at)) for _, cells in rows] for at in columns.pairs[0]]
    except ValueError:
        return False
    return len(rows) > 3 and all(abs(sum(each[:-1]) - each[-1]) < 0.01 for each in both)


def _are_pairs(rows: list[Row], joint: str) -> bool:
    """As in `41,100 43,999 57,300`."""
    return joint in " ;" and all(cell.count(",") == 1 for _, cells in rows for cell in cells)
