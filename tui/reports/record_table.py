"""Records as rows that tell a compound's replicates apart."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.library import SortItem
from engine.measuring import Measuring
from engine.provenance import NOT_RECORDED
from engine.record import Record
from tui.reports.records import marked_name

_FIXED_WIDTH, _DATE_WIDTH, _ENERGY_WIDTH = 31, 10, 4
_ROOM_FOR_ALL = 116
_FILE_WIDTH = 20


class Column(NamedTuple):
    item: SortItem
    heading: str
    width: int


def list_columns(width: int, provenance: bool = False) -> list[Column]:
    """Unless there is room for both, the `provenance` takes the place of how it was measured."""
    has_both = width >= _ROOM_FOR_ALL
    free = max(width - _FIXED_WIDTH - (_DATE_WIDTH + _FILE_WIDTH + 2 if has_both else 0), 30)
    formula, made_on = min(free // 5 + 1, 16), min(free * 3 // 10, 30)
    name = free - formula - made_on
    middle = [Column("instrument", "INSTRUMENT", made_on), Column("energy", "  eV", _ENERGY_WIDTH)]
    added = Column("date", "ADDED", _DATE_WIDTH)
    if has_both:
        middle += [Column("from", "FROM", _FILE_WIDTH), added]
    elif provenance:
        name -= _DATE_WIDTH - _ENERGY_WIDTH
        middle = [Column("from", "FROM", made_on), added]
    return [
        *(Column("key", "USER KEY", 12), Column("mw", "  MW", 4)),
        *(Column("formula", "FORMULA", formula), Column("name", "NAME", name)),
        *(*middle, Column("quality", "QUAL", 4)),
    ]


def list_cells(record: Record, columns: Sequence[Column]) -> list[str]:
    measuring = Measuring.of(record)
    widths, volts = {each.item: each.width for each in columns}, measuring.electron_volts
    cells: dict[SortItem, str] = {
        "key": str(record.key),
        "mw": f"{record.key.mw:4}",
        "formula": record.formula or "",
        "name": marked_name(record, widths["name"], at_least=4),
        "instrument": measuring.instrument,
        "energy": "" if volts is None else f"{volts:4g}",
        "from": record.came_from or NOT_RECORDED,
        "date": f"{record.added_at.astimezone():%Y-%m-%d}" if record.added_at else "",
        "quality": "" if record.quality is None else f"{record.quality:4.2f}",
    }
    return [cells[each.item] for each in columns]
