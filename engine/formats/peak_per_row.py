"""Plain tables of m/z and intensity: CSV, TSV, xlsx and pasted text."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, groupby

from engine.errors import quoted
from engine.formats import spectrum_per_row
from engine.formats.items import Item, PeakLines, one_record
from engine.formats.metadata import Field, build_entry, first_name
from engine.formats.peak_columns import Columns, by_content, by_heading, is_heading
from engine.formats.peak_text import is_peak_line, parse_peaks
from engine.io.cells import Row, check_width, delimiter_of, numbers_of_rows, text_rows
from engine.io.lines import Line, LineError
from engine.io.numbers import NumberReader, is_number, read_columns
from engine.io.read_options import ReadOptions
from engine.io.text_file import TextFile
from engine.problems import Kind, Problem
from engine.record import Entry
from engine.spectrum import Spectrum

_MOST_TITLES = 100
_WidthCheck = Callable[[Row], None]


def has_heading(head: str) -> bool:
    """Such a table is not taken for MSP, though its title may well start with `Name:`."""
    if re.search(r"^\s*num[ _]?peaks\s*:", head, re.I | re.M):
        return False
    delimiter = delimiter_of(head)
    rows = (
        [cell.strip('" ') for cell in line.split(delimiter)]
        for line in head.split("\n", _MOST_TITLES)[:_MOST_TITLES]
    )
    return any(is_heading(row) or spectrum_per_row.is_heading(row) for row in rows)


def recognises(head: str) -> bool:
    lines = [
        line[:200]
        for line in head.split("\n", 2 * _MOST_TITLES)[: 2 * _MOST_TITLES]
        if line.strip(" \t,;")
    ]
    return has_heading(head) or 3 * sum(
        is_peak_line(line.lstrip(" \t,;")) for line in lines
    ) >= max(1, len(lines))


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
    rows = iter(given)
    titles: list[Field] = []
    for line, cells in rows:
        text = joint.join(cells).strip(f" {joint}")
        if spectrum_per_row.is_heading(cells):
            check = _width_check(cells, joint) if is_text else None
            yield from _spectrum_rows(file, cells, rows, numbers, check)
        elif is_heading(_mended(cells, joint)):
            columns = by_heading(line, _mended(cells, joint), options.columns)
            stated_past = options.columns and max(options.columns) > len(cells)
            check = (
                _width_check(_mended(cells, joint), joint) if is_text and not stated_past else None
            )
            yield from _in_columns(file, rows, columns, titles, options, numbers, check)
        elif _starts_the_peaks(text, cells, joint):
            yield from _without_heading(
                file, chain([(line, cells)], rows), titles, options, numbers, joint
            )
        elif len(titles) < _MOST_TITLES:
            if joint != " " and len(cells) == 2 and is_number(cells[1]) and ":" not in text:
                yield Problem(
                    f"{file}, line {line}", f"took {quoted(text)} for a title", Kind.REMARK
                )
            labelled = re.fullmatch(
                rf"#*\s*([^\W\d][^:=]{{0,40}}?)\s*[:=][\s{re.escape(joint)}]*(.+)", text
            )
            titles.append((labelled[1], labelled[2]) if labelled else ("Heading", text))


def _width_check(heading: list[str], joint: str) -> _WidthCheck:
    return partial(check_width, heading=heading, delimiter=None if joint == " " else joint)


def _spectrum_rows(
    file: str,
    heading: list[str],
    rows: Iterable[Row],
    numbers: NumberReader,
    check: _WidthCheck | None,
) -> Iterator[Item]:
    for row in rows:
        try:
            if check and not spectrum_per_row.is_heading(row[1]):
                check(row)
        except LineError as error:
            yield Problem.of(f"{file}, line {error.line}", error)
        else:
            yield from spectrum_per_row.read_rows(file, heading, [row], numbers)


def _starts_the_peaks(text: str, cells: list[str], joint: str) -> bool:
    """Also a row with a number and a fault, which must not pass for a title."""
    if re.match(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}\b", text):  # a date
        return False
    return is_peak_line(text) or (joint != " " and len(cells) > 1 and is_number(cells[0]))


def _mended(cells: list[str], joint: str) -> list[str]:
    """A heading such as `Rel. Int. (%)`, which splitting at spaces took apart, in one piece."""
    if joint != " ":
        return cells
    text = re.sub(
        r"\b(rel\w*\.?|abs\w*\.?|peak|scan|raw) +(?!m/?z)| +(?=[(\[%])",
        r"\1",
        " ".join(cells),
        flags=re.I,
    )
    return text.removeprefix("#").split()


def _in_columns(
    file: str,
    rows: Iterable[Row],
    columns: Columns,
    titles: list[Field],
    options: ReadOptions,
    numbers: NumberReader,
    check: _WidthCheck | None = None,
) -> Iterator[Item]:
    """A new name starts a new spectrum; a row without one continues the last."""
    name = ""

    def name_of(row: Row) -> str:
        nonlocal name
        name = _cell(row, columns.name) or name
        return name

    for its_name, its_rows in groupby((row for row in rows if not is_heading(row[1])), name_of):
        peaks = PeakLines()
        too_wide: LineError | None = None
        for row in its_rows:
            pair = f"{_cell(row, columns.mz)}\0{_cell(row, columns.intensity)}"
            if pair != "\0" and (peaks or re.search(r"\d", pair)):  # else a row of units
                peaks.add(row[0], pair)
                try:
                    if check and pair[0].isdigit():  # else a footer, or a fault of its own
                        check(row)
                except LineError as error:
                    too_wide = too_wide or error
        yield from _footers(file, peaks)
        if too_wide:
            yield Problem.of(f"{file}, line {too_wide.line}", too_wide)
        elif peaks:
            fields = [("Name", its_name), *titles]
            build = partial(_entry_of_columns, peaks, fields, options, numbers)
            yield from one_record(
                file, peaks[0][0], first_name(each for each in fields if each[1]), build
            )


def _entry_of_columns(
    peaks: PeakLines, fields: list[Field], options: ReadOptions, numbers: NumberReader
) -> Entry:
    mz, intensity = ([(line, text.split("\0")[at]) for line, text in peaks] for at in (0, 1))
    return build_entry(
        fields, Spectrum(*read_columns(mz, intensity, options.decimal, numbers)), None, numbers
    )


def _cell(row: Row, column: int | None) -> str:
    return row[1][column] if column is not None and column < len(row[1]) else ""


def _footers(file: str, peaks: PeakLines) -> Iterator[Problem]:
    """Takes rows such as a total off the end."""
    while peaks and not re.match(r"[\d(\[.+-]", peaks[-1][1]):
        line, text = peaks.pop()
        cause = f"passed over {quoted(text.replace(chr(0), ' ').strip())}, which is not a peak"
        yield Problem(f"{file}, line {line}", cause, Kind.REMARK)


def _without_heading(
    file: str,
    given: Iterable[Row],
    titles: list[Field],
    options: ReadOptions,
    numbers: NumberReader,
    joint: str,
) -> Iterator[Item]:
    lines = PeakLines()
    for line, cells in given:
        lines.add(line, "\0".join(cells if options.columns else filter(None, cells)))
    rows = [(line, text.split("\0")) for line, text in lines]
    columns = Columns(options.columns[0] - 1, options.columns[1] - 1) if options.columns else None
    if not columns:
        yield from _footers(file, lines)
        rows = rows[: len(lines)]
        widths = {len(cells) for _, cells in rows}
        if len(widths) == 1 and all(is_number(cell) for _, cells in rows for cell in cells):
            if widths == {2} and joint != " " and (len(rows) > 1 or joint != ";"):
                columns = Columns(0, 1)
            elif min(widths) > 2 and not _are_pairs(rows, joint):
                columns = by_content(rows, options.decimal)
    if columns:
        yield from _in_columns(file, rows, columns, titles, options, numbers)
    elif rows:
        written: list[Line] = [(line, joint.join(cells)) for line, cells in rows]
        yield from one_record(
            file,
            rows[0][0],
            first_name(titles),
            lambda: build_entry(titles, parse_peaks(written, None, options.decimal), None, numbers),
        )


def _are_pairs(rows: list[Row], joint: str) -> bool:
    """As in `41,100 43,999 57,300`."""
    return joint in " ;" and all(cell.count(",") == 1 for _, cells in rows for cell in cells)
