"""Records as rows that tell a compound's replicates apart."""

import re
from collections.abc import Iterable, Iterator, Sequence

from engine.record import Record
from tui.reports.layout import clipped

_FIXED_COLUMNS = 31


def instrument(record: Record) -> str:
    """For want of one, whatever else says where the spectrum came from."""
    return record.field("Instrument", "Instrument_type") or record.comment or record.source_id or ""


def energy(record: Record) -> str:
    return record.field("Ionization_energy", "Ionization_potential", "Electron_energy") or ""


def list_heading(width: int) -> list[tuple[str, int]]:
    """Each column's heading and width."""
    free = max(width - _FIXED_COLUMNS, 30)
    formula, made_on = min(free // 5 + 1, 16), min(free * 3 // 10, 30)
    return [
        *(("USER KEY", 12), ("  MW", 4), ("FORMULA", formula), ("NAME", free - formula - made_on)),
        *(("INSTRUMENT", made_on), ("  eV", 4), ("QUAL", 4)),
    ]


def list_cells(record: Record, name_width: int) -> list[str]:
    """A long name gives way to the mark of a derivative."""
    kind = record.compound.derivative
    mark = f" [{'derivative' if kind == 'unknown' else kind}]" if kind else ""
    volts = re.search(r"\d+(\.\d+)?", energy(record))
    return [
        str(record.key),
        f"{record.key.mw:4}",
        record.formula or "",
        clipped(record.name, max(name_width - len(mark), 4)) + mark,
        instrument(record),
        f"{float(volts[0]):4g}" if volts else "",
        "" if record.quality is None else f"{record.quality:4.2f}",
    ]


def record_rows(records: Iterable[Record]) -> Iterator[Sequence[object]]:
    yield (
        *("key", "name", "formula", "mw", "cas", "inchikey", "smiles", "source_id"),
        *("instrument", "energy", "quality", "derivative"),
    )
    for each in records:
        yield (
            *(str(each.key), each.name, each.formula, each.mw, each.known_cas, each.inchikey),
            *(each.smiles, each.source_id, each.field("Instrument", "Instrument_type")),
            *(energy(each), each.quality, each.compound.derivative),
        )
