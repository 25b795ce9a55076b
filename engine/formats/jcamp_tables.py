"""The data tables of a JCAMP-DX file, each with the labels that hold for it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError, quoted
from engine.formats.items import PeakLines
from engine.formats.jcamp_compression import ordinates
from engine.formats.metadata import Field
from engine.formats.peak_text import peak_numbers
from engine.io.centroids import MAX_POINTS
from engine.io.lines import Line, LineError
from engine.io.numbers import NumberReader, is_number, possible_mz
from engine.io.text_file import TextFile
from engine.record import bare_label
from engine.user_input import Possible

WRITTEN_BY_US = "msls"
_LABEL = re.compile(r"\s*#{1,2}([^=]*)=\s*(.*)")
_TABLES = ("peaktable", "xydata", "xypoints", "datatable")
_ASSIGNMENTS = "peakassignments"
_MZ_UNITS = re.compile(r"m\W?[zeq]|mass|amu|dalton|^da$|^u$|thomson|^$", re.I)


@dataclass
class Table:
    line: int
    form: str
    own: list[Field]
    """Of its block, or its page."""
    inherited: list[Field]
    """Of the blocks that link it."""
    numbers: NumberReader
    rows: PeakLines = field(default_factory=PeakLines)
    is_assignments: bool = False

    def __post_init__(self) -> None:
        self.labels = {_standard(label): value for label, value in self.inherited + self.own}
        if self.says_profile:
            self.rows.most = MAX_POINTS

    @property
    def says_profile(self) -> bool | None:
        """None if it does not say."""
        kind = f"{self.labels.get('datatype', '')} {self.labels.get('dataclass', '')}"
        if re.search("continu|profile", kind, re.I):
            return True
        return False if re.search("peak|centroid", kind, re.I) else None

    def number(self, label: str, possible: Possible | None = None) -> float | None:
        return self.numbers.read(self.labels.get(label, ""), possible)

    def of_variable(self, label: str, symbol: str) -> str:
        """One variable's part of an NTUPLES list, such as UNITS."""
        symbols = [each.strip().upper() for each in self.labels.get("symbol", "").split(",")]
        return (
            dict(zip(symbols, self.labels.get(label, "").split(","), strict=False))
            .get(symbol, "")
            .strip()
        )

    @property
    def declared(self) -> int | None:
        count = self.number("npoints", float.is_integer)
        if count is None or "++" in self.form:
            return None
        if self.is_assignments and len(listed := list(self._assigned())) == count:
            return len({peak for _, peak in listed})
        return int(count)

    def _assigned(self) -> Iterator[Line]:
        """The x and y of each (X, Y, <assignment>), which may run over several lines."""
        if not re.match(r"\W*XY", self.form, re.I):
            raise InputError("its peak assignments have no intensities")
        text = "\n".join(text for _, text in self.rows)
        text = re.sub(r"<[^<>]*>", lambda found: "\n" * found[0].count("\n"), text)
        row = 0
        for group in text.split(")"):
            if peak := group.strip("(,; \t\n"):
                line = self.rows[row + group.count("\n", 0, group.index(peak))][0]
                x, y, *_ = (each.strip() for each in f"{peak},".split(","))
                if "(" in peak or not (is_number(x) and is_number(y)):
                    raise LineError(line, f"{quoted(peak)} is not an m/z and an intensity")
                yield line, f"{x} {y}"
            row += group.count("\n")

    def points(self, decimal: str | None) -> tuple[Floats, Floats]:
        kind = self.labels.get("datatype", "")
        if not re.search(r"mass|\bms\b|link|^$", kind, re.I):
            raise InputError(f"it holds {quoted(kind)}, not a mass spectrum")
        x, y = [*re.findall(r"[A-Z]", self.form.upper().split("),")[0]), "X", "Y"][:2]
        units = self.labels.get("xunits") or self.of_variable("units", x)
        if not _MZ_UNITS.search(units):
            raise InputError(f"its x axis is in {quoted(units)}, not m/z")
        factors = [
            self._of_axis("factor", name, symbol) or 1 for name, symbol in (("x", x), ("y", y))
        ]
        with np.errstate(over="ignore"):  # the spectrum's own check reports it
            if "++" in self.form:
                return self._evenly_spaced(x, *factors)
            rows = self.rows
            if self.is_assignments:  # a peak is listed once for each of its assignments
                lines = {peak: line for line, peak in self._assigned()}
                rows = PeakLines((line, peak) for peak, line in lines.items())
            elif len(re.findall(r"[A-Z]", self.form.upper().split("..")[0])) > 2:  # widths follow
                triples = ((n, re.sub(r"\s*,\s*", ",", text)) for n, text in rows)
                rows = PeakLines(
                    (n, ",".join(point.strip("()").split(",")[:2]))
                    for n, text in triples
                    for point in re.split(r"[\s;]+", text)
                    if point
                )
            numbers = peak_numbers(rows, self.declared, decimal, self.numbers)
            return numbers[0::2] * factors[0], numbers[1::2] * factors[1]

    def _of_axis(self, what: str, axis: str, symbol: str) -> float | None:
        label = f"{axis}factor" if what == "factor" else what + axis
        possible = possible_mz if axis == "x" else None
        listed = self.of_variable(what, symbol)
        return self.number(label, possible) or self.numbers.read(listed, possible)

    def _evenly_spaced(self, x: str, x_factor: float, y_factor: float) -> tuple[Floats, Floats]:
        values, anchors = ordinates(self.rows, self.rows.most)
        stated = self.number("npoints", float.is_integer)
        if not values or stated not in (None, len(values)):
            raise InputError(f"it declares {stated or 0:g} points but lists {len(values)}")
        first = self._of_axis("first", "x", x) or anchors[0][1] * x_factor
        last = self._of_axis("last", "x", x)
        step = (last - first) / max(1, len(values) - 1) if last else self.number("deltax")
        if step is None and len(anchors) > 1 and anchors[-1][0]:
            step = (anchors[-1][1] - anchors[0][1]) * x_factor / anchors[-1][0]
        if step is None:
            raise InputError("it gives neither LASTX nor DELTAX, so its m/z are unknown")
        at = np.flatnonzero(values)  # the zeros are only the grid between peaks
        return (first + step * at).round(6), np.array(values)[at] * y_factor


def tables(file: TextFile) -> Iterator[Table]:
    blocks: list[list[Field]] = [[]]
    page: list[Field] | None = None
    table: Table | None = None
    assigned: Table | None = None  # it is the spectrum only if its block has no other table
    has_comments, held_table = True, False
    for number, line in file.lines():
        text = (line.split("$$")[0] if has_comments else line).strip()
        found = _LABEL.match(text)
        if not found:
            current = blocks[-1] if page is None else page
            if text and table:
                table.rows.add(number, text)
            elif text and current:
                current[-1] = (current[-1][0], f"{current[-1][1]} {text}".strip()[:10_000])
            continue
        if table and table is not assigned:
            yield table
        table = None
        label, value, bare = found[1].strip(), found[2], _standard(found[1].strip())
        if assigned and bare in ("title", "end"):
            yield assigned
            assigned = None
        if bare == "title":
            if held_table and len(blocks) > 1:  # its END is missing
                blocks.pop()
            blocks.append([(label, line.partition("=")[2].strip())])
            page, held_table, has_comments = None, False, True
        elif bare == "end":
            blocks = blocks[:-1] or [[]]
            page, held_table = None, False
        elif bare in _TABLES or (bare == _ASSIGNMENTS and not held_table):
            if assigned:
                blocks[-1].append(
                    ("PEAK ASSIGNMENTS", " ".join(t for _, t in assigned.rows)[:10_000])
                )
            inherited = [each for block in blocks[:-1] for each in block]
            table = Table(number, value, blocks[-1] + (page or []), inherited, file.numbers)
            table.is_assignments = bare == _ASSIGNMENTS
            assigned, held_table = table if table.is_assignments else None, True
        elif bare == "page" or (bare in ("scannumber", "scan") and not _is_open(page, held_table)):
            page, held_table = [(label, value)], False
        else:
            has_comments = has_comments and (bare, value) != ("origin", WRITTEN_BY_US)
            (blocks[-1] if page is None else page).append((label, value))
    if last := table or assigned:
        yield last


def _standard(label: str) -> str:
    """A private label keeps its $, so that it is never taken for one of the standard's."""
    return f"${bare_label(label)}" if label.startswith("$") else bare_label(label)


def _is_open(page: list[Field] | None, held_table: bool) -> bool:
    return page is not None and not held_table
