"""Tables of numbers that are no spectra: chromatograms, and areas by peak, feature or sample."""

import re
from contextlib import suppress

import numpy as np

from engine.arrays import Floats
from engine.formats.peak_columns import INTENSITY_WORD, by_content
from engine.formats.stacked_tables import Part
from engine.hints import Hint
from engine.io.cells import Row, cell_at, delimiter_of
from engine.io.lines import LineError
from engine.io.numbers import is_number, read_columns
from engine.record import bare_label

LOOKS_LIKE_AREAS = (
    "it looks like a table of areas by samples, or a chromatogram, and not a spectrum"
)
_TIME = re.compile(
    r"(row|average|avg|mean|apex|peak|1stdimension)?(rt|tr|rtime|(ret(ention)?)?time)"
    r"(med|mean|apex|1)?(min(utes)?|s(ec(onds)?)?)?|tmean|x?(minutes|seconds)"
)
_ROW_NUMBER = re.compile(
    r"(row|peak|feature|align(ment)?|compound|cluster)?(id|no|nr|number|index)?"
)
_NEVER_MZ = re.compile(r"(peak|corr(ected)?)?(area|height)|l?ri|ret(ention)?index")
_ROWS_LOOKED_AT = 20
_ONE_PEAK = 0.05
"""The times of one compound's ions differ by less than this share."""


def check_is_spectrum(part: Part, rows: list[Row], joint: str, decimal: str | None) -> None:
    if joint == " " and not part.heading:  # where a cell keeps its quotes
        rows = [(line, [cell.strip('"') for cell in cells]) for line, cells in rows]
    heading = part.heading or _unknown_heading(part, rows, joint)
    if not heading:
        return
    line, labels = heading
    times = [at for at, each in enumerate(labels) if _is_time(each)]
    if part.columns and part.columns.intensity in times:
        why: str | None = "it has times, and no intensities"
    elif part.columns:
        why = "its rows have different times" if times and _vary(rows, times[0]) else None
    elif times:
        why = "it has a column of times, and none headed m/z"
    else:
        why = None if _may_be_peaks(labels, rows, decimal) else "no column is headed m/z"
    if why:
        raise LineError(line, f"{why}, so {LOOKS_LIKE_AREAS}", Hint.COLUMNS)


def has_named_areas(head: str) -> bool:
    """Of text in which no spectrum is recognised: whether its rows are names with numbers."""
    delimiter = delimiter_of(head)
    lines = [line for line in head.split("\n", _ROWS_LOOKED_AT)[1:-1] if line.strip()]
    rows = [line.split(delimiter) for line in lines] if delimiter else []
    numbered = sum(sum(is_number(cell.strip('" ')) for cell in row) > 1 for row in rows)
    return numbered > max(1, len(rows) / 2)


def _unknown_heading(part: Part, rows: list[Row], joint: str) -> Row | None:
    """The last title, if it has a label for each column."""
    if not part.titles:
        return None
    (line, labels), width = part.titles[-1], len(rows[0][1])
    counts_rows = _counts_rows(rows, 0)
    if counts_rows and len(labels) == width - 1:  # R gives its row names no label
        labels = ["", *labels]
    # Spaces part the words of a spectrum's name too.
    has_time = any(map(_is_time, labels[:2])) and not re.search(r"\d", labels[0] + labels[-1][:1])
    is_name = joint == " " and not (counts_rows or has_time)
    return (line, labels) if len(labels) == width and not is_name else None


def _is_time(label: str) -> bool:
    return bool(_TIME.fullmatch(bare_label(label[:80])))


def _counts_rows(rows: list[Row], at: int) -> bool:
    numbers = {str(number) for number in range(1, len(rows) + 1)}
    return len(rows) > 2 and {cell_at(cells, at) for _, cells in rows} == numbers


def _column(rows: list[Row], at: int, decimal: str | None = None) -> Floats:
    cells = [(line, cell_at(row, at)) for line, row in rows if is_number(cell_at(row, at))]
    mark = decimal or ("point" if any("." in cell for _, cell in cells) else "comma")
    return np.array(read_columns([], cells, mark)[1])


def _vary(rows: list[Row], at: int) -> bool:
    times = _column(rows, at)
    return len(times) > 1 and bool(np.ptp(times) > _ONE_PEAK * times.max())


def _may_be_peaks(labels: list[str], rows: list[Row], decimal: str | None) -> bool:
    """Under labels that msls does not know, the numbers must look like those of a spectrum."""
    filled = [at for at in range(len(labels)) if any(is_number(cell_at(r, at)) for _, r in rows)]
    if len(filled) < 2:
        return True
    first = filled[len(filled) > 2 and _counts_rows(rows, filled[0])]
    if _NEVER_MZ.fullmatch(bare_label(labels[first][:80])):
        return False
    if len(filled) == 2:
        is_id = _ROW_NUMBER.fullmatch(bare_label(labels[filled[0]][:80]))
        return not (is_id and _counts_rows(rows, filled[0]))
    if sum(map(bool, labels)) < 2:  # a name, and empty cells
        return True
    numbers = [(line, [cell_at(row, at) for at in filled]) for line, row in rows]
    # The last row of pairs across the page may be short.
    whole = [row for row in numbers if all(map(is_number, row[1]))]
    with suppress(LineError):
        if 2 * len(whole) < len(rows):
            return False
        columns = by_content(whole, decimal)
        if not columns:
            return True
        steps = np.diff(_column(whole, columns.mz, decimal))
        in_order = bool((steps > 0).all() or (steps < 0).all())
        is_plain = filled[columns.intensity] == columns.intensity  # no text comes before it
        return is_plain and (
            in_order or bool(INTENSITY_WORD.search(labels[filled[columns.intensity]]))
        )
    return False
