"""Records that are called only after where they were measured, such as "a.cdf at 8.617 min".

They match the next run's peak better than any true reference does, and say nothing of it.
"""

import re

import numpy as np

from engine.arrays import Ints
from engine.library.index.blocks import read_column
from engine.library.index.snapshot import Snapshot
from engine.record import Record

_PLACE = re.compile(
    r"""(?ix)
    .*\ at\ \d+\.\d+\ min                          # as msls calls a run's spectra
    | [+-]?(?:ei\ )?scan\ \(rt:.*                  # as MassHunter does
    | (?:unknown|unidentified|scan|peak)(?:[\W\d_]|rt|ri|min|at|of|no|mz)*
    """
)
_MAY_BE_ONE = re.compile(rb" min\b|scan|unknown|unidentified|peak")


def is_nameless(record: Record) -> bool:
    """Whatever else identifies its compound saves it."""
    is_known = record.cas or record.inchikey or record.formula
    return not is_known and bool(_PLACE.fullmatch(record.name or ""))


def without_nameless(snapshot: Snapshot) -> Snapshot:
    def find() -> Ints:
        names = read_column(snapshot.txn, "names")
        ends = np.flatnonzero(np.frombuffer(names, np.uint8) == ord("\n"))
        rows = np.unique(ends.searchsorted([each.start() for each in _MAY_BE_ONE.finditer(names)]))
        return rows[np.fromiter(map(is_nameless, snapshot.records_at(rows)), bool, len(rows))]

    rows = snapshot.remembered("nameless rows", find)
    return snapshot.without(np.union1d(snapshot.hidden, rows)) if len(rows) else snapshot
