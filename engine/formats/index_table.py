"""Tables of retention indices: a compound a row, and no peaks."""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from pathlib import PureWindowsPath

from engine.cas import check_digit, parse_cas
from engine.errors import InputError, quoted
from engine.formats import peak_columns
from engine.formats.items import IndexTable, ListedIndex, place_of
from engine.hints import Hint
from engine.io.cells import PAIRS, delimiter_of
from engine.io.numbers import NumberReader, possible_index
from engine.io.read_options import ReadOptions
from engine.io.tables.files import sheet_of_text
from engine.io.tables.sheet import Sheet
from engine.io.tables.table import Layout, Table, table_in
from engine.io.text_file import TextFile
from engine.problems import Kind, Problem
from engine.record import bare_label
from engine.retention import RetentionIndex, phase_of
from engine.user_input import number_or_none, plain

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
_INCHIKEY = re.compile(r"(?:INCHIKEY=)?([A-Z]{14}(?:-[A-Z]{10}(?:-[A-Z])?)?)")
_LOWEST, _HIGHEST = 50, 12_000


def _role_of(label: str) -> str | None:
    """Each column of indices has a role of its own, since all are read."""
    words = plain(label[:80]).lower().replace("_", " ")
    if _INDEX.search(words) and not _ABOUT_AN_INDEX.search(words):
        return f"index {label}"
    patterns = {**_LABELS, "peaks": _PEAKS.pattern}.items()
    return next((role for role, its in patterns if re.fullmatch(its, bare_label(words))), None)


def _is_heading(roles: Collection[str | None]) -> bool:
    has_index = any(role and role.startswith("index ") for role in roles)
    return has_index and not _IDENTIFIERS.isdisjoint(roles) and "peaks" not in roles


_LAYOUT = Layout(_role_of, _is_heading, "a table of indices needs a heading with name and ri")


def has_heading(rows: Iterable[list[str]]) -> bool:
    """Not if it only describes a spectrum whose peaks follow under a heading of their own."""
    found = False
    for cells in islice(rows, FIRST_ROWS):
        if _is_heading([*map(_role_of, cells)]):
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
    yield read_sheet(file.name, sheet_of_text(file), file.options)


def read_sheet(file: str, sheet: Sheet, options: ReadOptions) -> IndexTable:
    if not (table := table_in(file, sheet, _LAYOUT, options)):
        raise InputError(_LAYOUT.lacking)
    titles = {
        role: f"{table.label(role)} {table.units.get(role, '')}".strip()
        for role in table.columns
        if role.startswith("index ")
    }
    asked = {role: title for role, title in titles.items() if table.is_asked(role, options)}
    titles = asked or titles
    usable = [quoted(e) for e in titles.values() if not _why_not(_column_in(e), e, options)]
    if len(usable) > 1 and not asked:
        table.remark(f"{' and '.join(usable)} are all used, by their median", Hint.TAKE_COLUMN)
    numbers = table.numbers(
        options, lambda role, cell: (cell, possible_index) if role in titles else None
    )
    listed: list[ListedIndex] = []
    faults: list[Problem] = []
    for row in table.rows:
        place = place_of(file, row.line, row.values.get("name"))
        try:
            table.check_width(row)
            if indices := _indices(titles, row.values, options, numbers):
                listed.append(_listed(file, place, row.values, indices))
            else:
                faults.append(Problem(place, "passed over: it has no retention index", Kind.REMARK))
        except InputError as error:
            faults.append(Problem.of(place, error))
    if not (listed or any(each.refused for each in faults)):
        faults.append(Problem(file, "its table of retention indices has no rows with an index"))
    for title in titles.values() if listed else ():
        if cause := _why_not(_column_in(title), title, options):
            table.remark(f"passed over the column {quoted(title)}: {cause}")
    if any(not index.column for row in listed for index in row.indices):
        _remark_on_polar_title(table)
    cause = "it is a table of retention indices, not a file of spectra"
    notes = (*faults, *table.notes)
    return IndexTable(file, cause, Kind.REFUSED, Hint.IMPORT_INDICES, tuple(listed), notes)


def _remark_on_polar_title(table: Table) -> None:
    """A title is no proof, since it may speak of waxes or of polar metabolites."""
    above = (cell for line, cells in table.sheet.rows if line < table.heading[0] for cell in cells)
    if polar := next(filter(_is_polar, (table.sheet.title, *above)), None):
        table.remark(
            f"{quoted(polar)} may name a polar phase, but the indices under it were taken for "
            "non-polar ones. If they are not, undo the import, and head them as in RI (DB-WAX)"
        )


def _is_polar(column: str) -> bool:
    return not (phase_of(column) or "non-polar").endswith("non-polar")


def _column_in(title: str) -> str:
    """What a heading such as `RI (polar)` says of the phase, if anything."""
    rest = _INDEX.sub("", title.lower().replace("_", " ")).strip(" ()[],-")
    return rest if phase_of(rest) else ""


def _why_not(column: str, scale: str, options: ReadOptions) -> str | None:
    if _FAME.search(scale) or options.ri_scale == "fame":
        return "only the alkane scale is used, not the FAME scale"
    if _is_polar(column):
        return f"only non-polar phases are used, and {quoted(column)} is not one"
    return None


def _indices(
    titles: dict[str, str], items: dict[str, str], options: ReadOptions, numbers: NumberReader
) -> tuple[RetentionIndex, ...]:
    """Empty if none was measured, for which 0 stands too."""
    indices, cause = [], None
    for role, title in titles.items():
        if not (text := items.get(role)) or number_or_none(text) == 0:
            continue
        column = _column_in(title) or items.get("column", "")
        if why_not := _why_not(column, f"{title} {items.get('scale', '')}", options):
            cause = why_not
            continue
        value = numbers.required(text, "a retention index", possible_index)
        if not _LOWEST <= value <= _HIGHEST:
            raise InputError(f"{quoted(text)} is no retention index on the alkane scale")
        indices.append(RetentionIndex(value, column))
    if cause and not indices:
        raise InputError(cause)
    return tuple(indices)


def _listed(
    file: str, place: str, items: dict[str, str], indices: tuple[RetentionIndex, ...]
) -> ListedIndex:
    from engine.chemistry.derivatives import groups_in, written

    if not items.keys() & _IDENTIFIERS:
        raise InputError("it names no compound")
    cas = parse_cas(items["cas"]) if "cas" in items else None
    if cas and cas[-1] != check_digit(cas):
        raise InputError(f"the CAS number {cas} fails its check digit")
    derivative = written(groups_in(items.get("derivative", "")) or groups_in(items.get("name", "")))
    if re.search(r"Si", items.get("structure", "")):  # it is the derivative's own
        derivative = None
    return ListedIndex(
        place,
        indices,
        _inchikey(items),
        cas,
        items.get("name"),
        derivative,
        PureWindowsPath(file).name,
    )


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
