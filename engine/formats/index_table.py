"""Tables of retention indices: a compound a row, and no peaks."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from engine.cas import check_digit, parse_cas
from engine.errors import InputError, quoted
from engine.formats import peak_columns
from engine.formats.items import IndexTable, ListedIndex, place_of
from engine.hints import Hint
from engine.io.cells import PAIRS, Row, delimiter_of, numbers_of_rows, text_rows
from engine.io.lines import LineError
from engine.io.numbers import NumberReader, possible_index
from engine.io.read_options import ReadOptions
from engine.io.text_file import TextFile
from engine.limits import MAX_RECORDS
from engine.problems import Kind, Problem
from engine.record import bare_label
from engine.retention import RetentionIndex, phase_of
from engine.user_input import plain

FIRST_ROWS = 100
"""The heading is among them."""

_LABELS = {
    "inchikey": r"(std|standard)?inchikey",
    "structure": r"(canonical|isomeric)?smiles|(std|standard)?inchi",
    "cas": r"cas(no|nr|rn|num|number|id|reg(istry)?(no|number))?",
    "name": r"(compound|chemical|substance|analyte|metabolite|component|common)?names?"
    r"|compounds?|substance|analyte|metabolite|component",
    "column": r"(gc)?column(name|type|phase)?|(stationary|active)?phase(type)?|polarity",
    "scale": r"(ri|index)?scale|(ri|index)type",
    "derivative": r"derivati(ve|[sz]ation)(type)?",
}
_IDENTIFIERS = {"inchikey", "structure", "cas", "name"}
_INDEX = re.compile(
    r"(?<![a-z])(l?ri|rti|ki|(kov[aá]t[sz]|fiehn|alkane)\W?(ri|index)|kov[aá]t[sz]"
    r"|ret(ention|\.)?[ _.-]?ind(ex|ices))(?![a-z])"
)
_ABOUT_AN_INDEX = re.compile(
    r"err|diff|delta|δ|±|tol|window|dev|source|count|type|scale|score|\b(sd|min|max|column$)\b"
)
_PEAKS = re.compile(r"peaks|peaklist|(ei|mass|ms)?spectr(um|a)|.*(intensit|abund).*|(rel|abs)?int")
_FAME = re.compile(r"fiehn|fame", re.I)
_BLANK = re.compile(r"[-–—?]*|n/?a|n\.?d\.?|nan|none|null", re.I)
_INCHIKEY = re.compile(r"(?:INCHIKEY=)?([A-Z]{14}(?:-[A-Z]{10}(?:-[A-Z])?)?)")
_LOWEST, _HIGHEST = 50, 12_000


@dataclass(frozen=True)
class _Heading:
    cells: list[str]
    items: dict[str, int]
    indices: list[int]


def _heading(cells: list[str]) -> _Heading | None:
    words = [plain(cell[:80]).lower().replace("_", " ") for cell in cells]
    bare = list(map(bare_label, words))
    items = {
        item: at
        for at in reversed(range(len(cells)))
        for item, label in _LABELS.items()
        if re.fullmatch(label, bare[at])
    }
    indices = [
        at for at, x in enumerate(words) if _INDEX.search(x) and not _ABOUT_AN_INDEX.search(x)
    ]
    if indices and items.keys() & _IDENTIFIERS and not any(map(_PEAKS.fullmatch, bare)):
        return _Heading(cells, items, indices)
    return None


def has_heading(rows: Iterable[list[str]]) -> bool:
    """Not if it only describes a spectrum whose peaks follow under a heading of their own."""
    found = False
    for cells in islice(rows, FIRST_ROWS):
        if _heading(cells):
            found = True
        elif peak_columns.is_heading(cells) or any(map(PAIRS.match, cells)):
            return False
    return found


def recognises(head: str) -> bool:
    if not _INDEX.search(head.lower()):
        return False
    delimiter = delimiter_of(head) or ","
    lines = head.split("\n", FIRST_ROWS)
    return has_heading([cell.strip('" ') for cell in line.split(delimiter)] for line in lines)


def read(file: TextFile) -> Iterator[IndexTable]:
    numbers = numbers_of_rows(lambda: text_rows(file), file.options.decimal)
    yield read_rows(file.name, text_rows(file), file.options, numbers)


def read_rows(
    file: str, given: Iterable[Row], options: ReadOptions, numbers: NumberReader
) -> IndexTable:
    rows = iter(given)
    heading = next(filter(None, (_heading(cells) for _, cells in rows)), None)
    listed: list[ListedIndex] = []
    faults: list[Problem] = []
    for line, cells in rows:
        if len(listed) + len(faults) >= MAX_RECORDS:
            raise LineError(line, f"it is past the limit of {MAX_RECORDS:,} rows a table")
        if heading and cells != heading.cells:
            given_items = {
                item: cell for item, at in heading.items.items() if (cell := _cell(cells, at))
            }
            place = place_of(file, line, given_items.get("name"))
            try:
                indices = _indices(heading, cells, given_items, options, numbers)
                listed.append(_listed(place, given_items, indices))
            except InputError as error:
                faults.append(Problem.of(place, error))
    if not (listed or faults):
        faults.append(Problem(file, "its table of retention indices has no rows"))
    elif listed and heading:
        faults += (
            Problem(file, f"passed over the column {quoted(title)}: {cause}", Kind.REMARK)
            for title in (heading.cells[at] for at in heading.indices)
            if (cause := _why_not(_column_in(title), title, options))
        )
    cause = "it is a table of retention indices, not a file of spectra"
    return IndexTable(file, cause, Kind.REFUSED, Hint.IMPORT_INDICES, tuple(listed), tuple(faults))


def _cell(cells: list[str], at: int) -> str:
    return "" if at >= len(cells) or _BLANK.fullmatch(cells[at]) else cells[at]


def _column_in(title: str) -> str:
    """What a heading such as `RI (polar)` says of the phase, if anything."""
    rest = _INDEX.sub("", title.lower().replace("_", " ")).strip(" ()[],-")
    return rest if phase_of(rest) else ""


def _why_not(column: str, scale: str, options: ReadOptions) -> str | None:
    if _FAME.search(scale) or options.ri_scale == "fame":
        return "only the alkane scale is used, not the FAME scale"
    if (phase := phase_of(column)) and not phase.endswith("non-polar"):
        return f"only non-polar phases are used, and {quoted(column)} is not one"
    return None


def _indices(
    heading: _Heading,
    cells: list[str],
    items: dict[str, str],
    options: ReadOptions,
    numbers: NumberReader,
) -> tuple[RetentionIndex, ...]:
    if any(cells[len(heading.cells) :]):
        raise InputError("it has more cells than the heading; a name with a comma needs quotes")
    indices, cause = [], None
    for at in heading.indices:
        if not (text := _cell(cells, at)):
            continue
        title = heading.cells[at]
        column = _column_in(title) or items.get("column", "")
        if why_not := _why_not(column, f"{title} {items.get('scale', '')}", options):
            cause = why_not
            continue
        value = numbers.required(text, "a retention index", possible_index)
        if not _LOWEST <= value <= _HIGHEST:
            raise InputError(f"{quoted(text)} is no retention index on the alkane scale")
        indices.append(RetentionIndex(value, column))
    if not indices:
        raise InputError(cause or "it has no retention index")
    return tuple(indices)


def _listed(place: str, items: dict[str, str], indices: tuple[RetentionIndex, ...]) -> ListedIndex:
    from engine.chemistry.derivatives import groups_in, written

    if not items.keys() & _IDENTIFIERS:
        raise InputError("it names no compound")
    cas = parse_cas(items["cas"]) if "cas" in items else None
    if cas and cas[-1] != check_digit(cas):
        raise InputError(f"the CAS number {cas} fails its check digit")
    derivative = written(groups_in(items.get("derivative", "")) or groups_in(items.get("name", "")))
    if re.search(r"Si", items.get("structure", "")):  # it is the derivative's own
        derivative = None
    return ListedIndex(place, indices, _inchikey(items), cas, items.get("name"), derivative)


def _inchikey(items: dict[str, str]) -> str | None:
    key = None
    if "inchikey" in items:
        if not (found := _INCHIKEY.fullmatch(items["inchikey"].upper())):
            raise InputError(f"{quoted(items['inchikey'])} is not an InChIKey")
        key = found[1]
    if "structure" not in items:
        return key
    from engine.chemistry.structure import read_structure

    structure = read_structure(items["structure"])
    if not (structure and structure.inchikey):
        raise InputError(f"the structure {quoted(items['structure'])} cannot be read")
    if key and not structure.has_skeleton(key):
        raise InputError(f"its structure is {structure.inchikey}, but its InChIKey is {key}")
    return key or structure.inchikey
