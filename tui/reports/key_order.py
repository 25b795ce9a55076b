"""The library's keys in their order, and the range that the first filter reads."""

from engine.key import MAX_MW, MW_SHIFT
from engine.library import Library
from engine.record import Record
from tui.reports.layout import clipped

_MOST_IN_A_STRETCH = 20
_AT_EACH_END = 4


def key_order(library: Library, mw_range: tuple[int, int] | None, unknown: str) -> list[str]:
    with library.snapshot() as snapshot:

        def stretch(low: int, high: int) -> list[str]:
            rows = snapshot.rows_of_mw(low, high)
            if len(rows) <= _MOST_IN_A_STRETCH:
                return list(map(_line, snapshot.records_at(rows)))
            return [
                *map(_line, snapshot.records_at(rows[:_AT_EACH_END])),
                f"   ... {len(rows) - 2 * _AT_EACH_END:,} MORE",
                *map(_line, snapshot.records_at(rows[-_AT_EACH_END:])),
            ]

        heading = ["** KEYS IN ORDER **", "KEY            MW   H   C   O  SERIAL  NAME"]
        if not mw_range:
            return [*heading, *stretch(0, MAX_MW)]
        low, high = (min(each, MAX_MW) for each in mw_range)
        return [
            f"{heading[0]}  WITH THE RANGE FOR {clipped(unknown, 38)}",
            heading[1],
            *stretch(0, low - 1),
            f"{low << MW_SHIFT:012X}{low:5} ---- MOL-WT STARTS READING HERE ----",
            *stretch(low, high),
            f"{(high + 1 << MW_SHIFT) - 1:012X}{high:5} ---- AND STOPS HERE ----",
            *stretch(high + 1, MAX_MW),
        ]


def _line(record: Record) -> str:
    key = record.key
    counts = f"{key.mw:5}{key.hydrogens:4}{key.carbons:4}{key.oxygens:4}{key.serial:8}"
    return f"{key}{counts}  {clipped(record.name, 40)}"
