"""The three printouts of a record."""

from collections.abc import Iterable
from typing import Literal

import numpy as np

from engine.key import UserKey
from engine.library import (
    ISOTOPE_ELEMENTS,
    LONGEST_CLUSTER,
    MOST_REARRANGEMENTS,
    Derived,
    U,
    abundance,
    derive,
)
from engine.record import Entry, Record, as_entered
from engine.retention import SLOT_COLUMNS, in_slots
from tui.reports.compound_items import compound_items, provenance_text
from tui.reports.layout import SCREEN_WIDTH, clipped, hanging, in_rows, packed, wrapped

Depth = Literal["short", "input", "all"]
RULE = "-" * SCREEN_WIDTH
_LABEL = 17
_VALUE = SCREEN_WIDTH - _LABEL - 2


def record_printout(entry: Entry, depth: Depth, classic: bool = False) -> list[str]:
    key = str(entry.key) if isinstance(entry, Record) else "(GIVEN AT EXECUTE)"
    lines = [RULE, *_item("KEY      NUMBER", [key]), *_names(entry)]
    lines += _item("CAS NUMBER", [cas_digits(entry)])
    lines += _item("MOLECULA FORMULA", [spaced_formula(entry)])
    if depth == "short":
        return lines + _weight(entry)
    if depth == "input":
        lines += peak_listing(entry.spectrum.rounded())
    lines += _retention(entry) + _item("COMMENT", wrapped(entry.comment, _VALUE))
    if depth == "all":
        derived = derive(entry)
        lines += [*_weight(entry), *_stored_peaks(derived), "", *_derived_items(derived)]
    additions = [] if classic else _additions(entry)
    return [*lines, "", *additions] if additions else lines


def record_summary(record: Record) -> list[str]:
    """All but the key and the peaks, for the browser, which shows those in other ways."""
    return [
        *record_printout(record, "short")[2:],
        *_retention(record),
        *_item("COMMENT", wrapped(record.comment, _VALUE)),
        *_additions(record),
    ]


def cas_digits(entry: Entry) -> str:
    return entry.cas.replace("-", "") if entry.cas else "U"


def spaced_formula(entry: Entry) -> str:
    return entry.composition.spaced if entry.composition else "U"


def slot_values(entry: Entry) -> list[float]:
    return [index.value if index else 0.0 for index in in_slots(entry.retention)]


def peak_listing(peaks: dict[int, int]) -> list[str]:
    falling = sorted(peaks.items(), reverse=True)
    cells = [f"{number:3}({mz:4},{i:5})" for number, (mz, i) in enumerate(falling, 1)]
    return _item("SPECTRUM DATA", (" ".join(row) for row in in_rows(cells, 3)))


def record_line(record: Record, name_width: int = 40) -> str:
    formula, name = clipped(record.formula, 16), marked_name(record, name_width, at_least=8)
    return f"{record.key}  {record.key.mw:4}  {formula:16}  {name}"


def marked_name(record: Record, width: int, at_least: int) -> str:
    """A long name gives way to the mark of a derivative."""
    kind = record.compound.derivative
    mark = f" [{'derivative' if kind == 'unknown' else kind}]" if kind else ""
    return clipped(record.name, max(width - len(mark), at_least)) + mark


def key_fields(key: UserKey) -> list[str]:
    """The key taken apart into its five fields."""
    bits = f"{key.value:048b}"
    fields = [
        ("MW", 0, 11, str(key.mw)),
        ("127 - H", 11, 18, f"H = {key.hydrogens}"),
        ("2047 - C", 18, 29, f"C = {key.carbons}"),
        ("127 - O", 29, 36, f"O = {key.oxygens}"),
        ("SERIAL", 36, 48, str(key.serial)),
    ]
    rows = zip(*((name, bits[a:b], value) for name, a, b, value in fields), strict=True)
    widths = [b - a for _, a, b, _ in fields]
    table = [
        " ".join(f"{cell:{width}}" for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in rows
    ]
    return hanging(f"KEY {key} : ", table)


def _item(label: str, lines: Iterable[str]) -> list[str]:
    return hanging(f"{clipped(label, _LABEL) if len(label) > _LABEL else label:{_LABEL}}: ", lines)


def _names(entry: Entry) -> list[str]:
    pieces = [f"{name} ¥" for name in entry.names[:-1]] + [f"{''.join(entry.names[-1:])} /"]
    return _item("NAME", packed(pieces, _VALUE))


def _weight(entry: Entry) -> list[str]:
    if entry.composition:
        detail = f"{entry.composition.exact_mass:10.6f}"
    else:
        detail = " ESTIMATED" if entry.mw_is_estimate else " AS STATED"
    return _item("MOLECULA WEIGHT", [f"{entry.mw}({detail})"])


def _retention(entry: Entry) -> list[str]:
    cells = [f"{slot}({value:7.1f})" for slot, value in enumerate(slot_values(entry), 1)]
    return _item("RETENTION INDEX", (" ".join(row) for row in in_rows(cells, 3)))


def _additions(entry: Entry) -> list[str]:
    indices = [
        ("RI", f"{index.value:g} ({index.scale} scale; {index.column or 'column not stated'})")
        for index in entry.retention
        if index.column not in SLOT_COLUMNS
    ]
    key = as_entered(entry).inchikey
    items = [("INCHIKEY", key), ("SOURCE ID", entry.source_id), *indices, *entry.fields]
    if isinstance(entry, Record):
        items = [("CAME FROM", provenance_text(entry)), *items, *compound_items(entry)]
    return [
        line
        for label, value in items
        if value
        for line in _item(label.upper(), wrapped(value, _VALUE))
    ]


def _stored_peaks(derived: Derived) -> list[str]:
    mz = np.array(list(derived.stored), np.intp)
    intensity = np.array(list(derived.stored.values()), np.intp)
    table = np.column_stack(
        [mz, intensity, abundance(mz, intensity), U[mz], np.arange(len(mz)) + 1]
    )
    rows = [
        f"{number:4}" + "".join(f"{value:8}" for value in row)
        for number, row in enumerate(sorted(table.tolist(), reverse=True), 1)
    ]
    return _item("SPECTRUM DATA", [" NO.      MZ     INT       A       U   KSORT", *rows])


def _derived_items(derived: Derived) -> list[str]:
    stored, cluster = derived.stored, derived.cluster
    atoms = zip(ISOTOPE_ELEMENTS, derived.isotope_atoms, strict=True)
    ratios = [f"{intensity / max(cluster.values()):.2f}" for intensity in cluster.values()]
    ratios += ["0"] * (LONGEST_CLUSTER - len(ratios))
    npk2, isotop = sum(i >= 20 for i in stored.values()), max(cluster, default=0)
    return [
        f"K15   : {derived.k15:<7}NPK2 : {npk2:<7}NPK : {len(stored)}",
        f"MME   : {derived.highest_ion:<7}ISNM : "
        + " ".join(f"{e.upper()}({n:2})" for e, n in atoms),
        f"NIS   : {len(cluster):<7}ISOTOP : {isotop:<5}ISOPK : ( {' '.join(ratios)})",
        *_ten_values("EVODM", list(derived.rearrangements)),
        *_ten_values("EVODI", list(derived.rearrangements.values())),
        f"ILIM  : {len(derived.rearrangements):<7}MOLION : {derived.molecular_ion}",
    ]


def _ten_values(label: str, values: list[int]) -> list[str]:
    values = values + [0] * (MOST_REARRANGEMENTS - len(values))
    cells = [f"{n:{1 if n % 5 else 2}}({value:4})" for n, value in enumerate(values, 1)]
    return hanging(f"{label} : ", (" ".join(row) for row in in_rows(cells, 5)))
