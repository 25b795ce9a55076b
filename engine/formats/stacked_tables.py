"""Where one spectrum ends and the next begins, in a table that has a peak a row."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from engine.errors import quoted
from engine.formats.items import PeakLines
from engine.formats.peak_columns import Columns, by_heading, heading_in
from engine.formats.peak_text import is_peak_line
from engine.io.cells import Row, cell_at
from engine.io.lines import LineError
from engine.io.numbers import is_number
from engine.problems import Kind, Problem
from engine.spectrum import unit_mass

MOST_TITLES = 100
_MOST_OPEN = 1000  # names whose rows may still follow, as in a table that is sorted by m/z
_FEWEST_IN_ORDER = 3
_NUMBER_FIRST = re.compile(r"[(\[{\s]*[.+-]?\d")
_NUMBERS_IN_A_TITLE = re.compile(
    r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}\b|\(?(?:[\d,'αβ]|alpha|beta){1,20}[A-Za]?\)?-\(?[^\W\d]"
    r"|\{\d,\d\}\s+[+-] "  # a date, locants, or Thermo's scan filter
)
_TOTAL = re.compile(
    r"((grand |sub-?)?totals?|sum|summe|somme|suma|gesamt|合計|σ)"
    r"( (of )?(intensit\w+|abundances?|ion current|counts?))?:?"
)
_NUMBERED = re.compile(r"(spectrum|scan|sample|peak|compound|component|unknown|page)\b", re.I)
_ASIDE = re.compile(r"#|//|[\W_]*$|.{0,80}\b(page|continued)\b", re.I)


@dataclass
class Part:
    """Rows of peaks, with what stands above them. Each row's cells are joined by NUL."""

    titles: list[Row]
    heading: Row | None
    columns: Columns | None
    name: str
    after_heading: bool
    lines: PeakLines = field(default_factory=PeakLines)
    is_stacked: bool = False
    order: _Order | None = None

    @property
    def rows(self) -> list[Row]:
        return [(line, text.split("\0")) for line, text in self.lines]


Peaks = tuple[list[float], list[float]]


@dataclass
class _Order:
    """Enough of some peaks to tell whether others carry on from them."""

    first: tuple[float, float]
    last: tuple[float, float]
    masses: set[float]
    sorted_by: set[str]

    @staticmethod
    def of(mz: list[float], intensity: list[float]) -> _Order:
        peaks = list(zip(mz, intensity, strict=True))
        kept = {"rising", "falling", "intensity"}
        for before, after in pairwise(peaks):
            kept &= _steps(before, after)
        return _Order(peaks[0], peaks[-1], set(mz), kept)

    def runs_on_in(self, after: _Order) -> set[str]:
        return self.sorted_by & after.sorted_by & _steps(self.last, after.first)

    def starts_again_in(self, after: _Order) -> bool:
        if not self.masses.isdisjoint(after.masses):
            return True
        both_sorted = (
            self.sorted_by & after.sorted_by and min(map(len, (self.masses, after.masses))) > 1
        )
        return bool(both_sorted and not self.runs_on_in(after))

    def extend(self, after: _Order) -> None:
        self.sorted_by, self.last = self.runs_on_in(after), after.last
        self.masses |= after.masses


def _steps(before: tuple[float, float], after: tuple[float, float]) -> set[str]:
    holds = (before[0] <= after[0], before[0] >= after[0], before[1] >= after[1])
    return {
        name for name, yes in zip(("rising", "falling", "intensity"), holds, strict=True) if yes
    }


def text_of(cells: list[str], joint: str) -> str:
    return joint.join(cells).strip(f" {joint}")


def passed_over(file: str, row: Row) -> Problem:
    cause = f"passed over {quoted(' '.join(filter(None, row[1])))}, which is not a peak"
    return Problem(f"{file}, line {row[0]}", cause, Kind.REMARK)


def is_total(cell: str, of: str) -> bool:
    """A spreadsheet's subtotals are labelled with the name that they are `of`."""
    return bool(_TOTAL.fullmatch(cell.casefold().removeprefix(of.casefold()).strip()))


def spectra_in(
    file: str,
    rows: Iterable[Row],
    joint: str,
    stated: tuple[int, int] | None,
    peaks_of: Callable[[Part], Peaks],
) -> Iterator[Part | Problem]:
    """A part for each spectrum. A blank line or a heading ends one if the peaks start anew."""

    def order_of(part: Part) -> _Order | None:
        try:
            if not part.order and (peaks := peaks_of(part))[0]:
                part.order = _Order.of(*peaks)
        except LineError:
            pass  # it is reported when the spectrum is read
        return part.order

    latest: dict[str, Part] = {}
    waiting: list[Part] = []
    for part in _cut_at_restarts(file, _parts(file, rows, joint, stated), peaks_of):
        if isinstance(part, Problem):
            yield part
            continue
        before = latest.get(part.name.casefold())
        if before and before.columns == part.columns:
            first, second = order_of(before), order_of(part)
            anew = first.starts_again_in(second) if first and second else None
            titles = [] if _cells(part.titles) == _cells(before.titles) else part.titles
            titles = [row for row in titles if not _is_aside(row, joint)]
            faulty = not part.after_heading and any(_is_faulty(row, part, joint) for row in titles)
            if anew is None:  # they cannot be compared
                carries_on = not (titles or part.after_heading)
            else:
                carries_on = not anew and (faulty or not titles)
            if carries_on:
                yield from _join(file, before, part, titles)
                if first and second:
                    first.extend(second)
                continue
        if before or (waiting and not part.name):
            part.is_stacked = waiting[-1].is_stacked = True
        latest[part.name.casefold()] = part
        waiting.append(part)
        if len(waiting) > (_MOST_OPEN if part.name else 1):
            done = waiting.pop(0)
            if latest.get(done.name.casefold()) is done:
                del latest[done.name.casefold()]
            yield done
    yield from waiting


def _cut_at_restarts(
    file: str, parts: Iterable[Part | Problem], peaks_of: Callable[[Part], Peaks]
) -> Iterator[Part | Problem]:
    """Spectra may follow one another with nothing between them."""
    for part in parts:
        if isinstance(part, Problem) or len(part.lines) < 2 * _FEWEST_IN_ORDER:
            yield part
            continue
        try:
            mz, intensity = peaks_of(part)
        except LineError:
            mz, intensity = [], []
        starts = _restarts(mz, intensity) if len(mz) == len(part.lines) else []
        if starts:
            cause = f"the peaks start anew here, so the rows were read as {len(starts) + 1} spectra"
            yield Problem(f"{file}, line {part.lines[starts[0]][0]}", cause, Kind.REMARK)
        for start, end in pairwise([0, *starts, len(part.lines)]):
            piece = replace(part, lines=PeakLines(part.lines[start:end])) if starts else part
            yield replace(piece, titles=[], after_heading=False) if start else piece


def _restarts(mz: list[float], intensity: list[float]) -> list[int]:
    """Where a sorted list gives way to another, if such lists repeat a mass."""
    with np.errstate(all="ignore"):
        masses, steps = unit_mass(np.array(mz)), np.diff(mz)
        breaks = (steps < 0, steps > 0, np.diff(intensity) > 0)
    starts = min((np.flatnonzero(each) + 1 for each in breaks), key=len)
    lists = [set(each.tolist()) for each in np.split(masses, starts)]
    is_sorted = min(map(len, lists)) >= _FEWEST_IN_ORDER
    return starts.tolist() if is_sorted and sum(map(len, lists)) > len(set(masses)) else []


def _cells(rows: list[Row]) -> list[list[str]]:
    return [cells for _, cells in rows]


def _join(file: str, before: Part, part: Part, faulty: list[Row]) -> Iterator[Problem]:
    """The faulty rows go among the peaks, where they will be refused."""
    if not (faulty or part.name) and min(len(before.lines), len(part.lines)) > 1:
        cause = "the peaks carry on here after a break, so they were taken for the same spectrum"
        yield Problem(f"{file}, line {part.lines[0][0]}", cause, Kind.REMARK)
    for line, text in [*((line, "\0".join(cells)) for line, cells in faulty), *part.lines]:
        before.lines.add(line, text)


def _is_aside(row: Row, joint: str) -> bool:
    text = text_of(row[1], joint)
    return bool(_ASIDE.match(text)) and not re.match(r"#[A-Z#/0]+[!?]?(?:[\s,;|]|$)", text)


def _is_faulty(row: Row, part: Part, joint: str) -> bool:
    """Whether a row that does not start with a number has the shape of a peak."""
    cells = row[1]
    if _NUMBERED.match(text_of(cells, joint)):
        return False
    if joint == " ":
        return any(map(is_number, cells[1:]))
    return bool(cell_at(cells, part.columns.intensity) if part.columns else any(cells[1:]))


def _parts(
    file: str, rows: Iterable[Row], joint: str, stated: tuple[int, int] | None
) -> Iterator[Part | Problem]:
    """Cuts at every blank line, title, heading and new name."""
    part: Part | None = None
    titles: list[Row] = []
    heading: Row | None = None
    columns = Columns(stated[0] - 1, stated[1] - 1) if stated else None
    name, is_new, unclear, last_line = "", False, None, 0
    spacing = float("inf")  # some files have a blank line after every row
    for row in rows:
        line, cells = row
        is_peak = _NUMBER_FIRST.match(cell_at(cells, columns.mz if columns else 0))
        if not (is_peak and part) and (labels := heading_in(cells, joint)):
            if is_new and heading and len(titles) < MOST_TITLES:
                titles.append(heading)  # it was only a title
            heading, is_new = (line, labels), True
            try:
                columns, unclear = by_heading(line, labels, stated), None
            except LineError as error:
                columns, unclear = None, error
            continue
        named = cell_at(cells, columns.name) if columns else ""
        first = next(filter(None, cells), "")
        if (part or heading) and (is_total(first, name) or is_total(named, name)):
            yield passed_over(file, row)
            continue
        name = named or name
        if not _holds_peaks(cells, columns if heading else None, joint, part is not None):
            if named:
                continue
            if len(titles) < MOST_TITLES:
                titles.append(row)
            elif part:
                yield passed_over(file, row)
            continue
        if unclear:
            raise unclear
        if not part or titles or is_new or name != part.name or line - last_line > spacing:
            if part:
                yield part
            part = Part(titles, heading, columns, name, is_new)
            if is_new and heading:
                _take_first_faults(part, heading[0], joint)
            titles, is_new = [], False
        else:
            spacing = min(spacing, line - last_line)
        part.lines.add(line, "\0".join(cells))
        last_line = line
    if part:
        yield from (passed_over(file, row) for row in titles)
        yield part
    elif unclear:
        raise unclear


def _take_first_faults(part: Part, heading_line: int, joint: str) -> None:
    """Between a heading and its first peak may stand a title, units, or a peak with a fault."""
    for row in [each for each in part.titles if each[0] > heading_line]:
        if _is_faulty(row, part, joint) or re.fullmatch(r"[(\[].*|da|u|%", row[1][0], re.I):
            part.titles.remove(row)
            if re.search(r"\d", "".join(row[1])):
                part.lines.add(row[0], "\0".join(row[1]))


def _holds_peaks(cells: list[str], columns: Columns | None, joint: str, has_begun: bool) -> bool:
    """Also a row with a number and a fault, which must not pass for a title."""
    if columns and columns.name is not None:
        return bool(
            re.search(r"\d", cell_at(cells, columns.mz) + cell_at(cells, columns.intensity))
        )
    text = text_of(cells, joint)
    if _NUMBERS_IN_A_TITLE.match(text) and not (columns and columns.mz):
        return False
    if columns:
        return any(_NUMBER_FIRST.match(cell_at(cells, mz)) for mz, _ in columns.pairs)
    if has_begun and _NUMBER_FIRST.match(text):
        return True
    return is_peak_line(text) or (joint != " " and len(cells) > 1 and is_number(cells[0]))
