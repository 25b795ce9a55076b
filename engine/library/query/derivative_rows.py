"""Selecting the records of derivatives."""

import numpy as np

from engine.arrays import Ints
from engine.chemistry.derivatives import Groups, groups_in, without_groups
from engine.errors import InputError, quoted
from engine.library.index.name_forms import compact
from engine.library.index.snapshot import Snapshot
from engine.library.query.text_columns import rows_holding, skeletons_in, text_cells, united


def with_derivative(snapshot: Snapshot, rows: Ints, wanted: str) -> Ints:
    """`wanted` is yes, no, or groups such as 2TMS."""
    word, groups = wanted.lower(), groups_in(wanted)
    if not groups and word not in ("yes", "no"):
        raise InputError(f"{quoted(wanted)} is not yes, no, or a kind of derivative such as 2TMS")
    found = [row for row, its in _derivatives(snapshot).items() if _fits(its, groups)]
    return rows[np.isin(rows, found, invert=word == "no")]


def derivatives_called(snapshot: Snapshot, name: str, parents: Ints) -> Ints:
    """For a name such as "alanine 2TMS", given the rows that are called alanine."""
    keys, names = text_cells(snapshot, "inchikey"), text_cells(snapshot, "names")
    skeletons = skeletons_in(snapshot, parents)
    parent, groups = compact(without_groups(name)), groups_in(name)

    def is_of_parent(row: int) -> bool:
        called = map(without_groups, names[row].decode(errors="replace").split("\t"))
        return keys[row][:14] in skeletons or any(
            compact(each).removeprefix("D").removeprefix("L") == parent or compact(each) == parent
            for each in called
        )

    found = (row for row, its in _derivatives(snapshot).items() if _fits(its, groups))
    return np.array(list(filter(is_of_parent, found)), np.intp)


def _fits(its: Groups, wanted: Groups) -> bool:
    """A count that is unknown fits any."""
    return all(
        group in its and (None in (count, its[group]) or count == its[group])
        for group, count in wanted.items()
    )


def _derivatives(snapshot: Snapshot) -> dict[int, Groups]:
    """Those that are marked, and those that name silyl groups which their structure holds."""

    def load() -> dict[int, Groups]:
        marks, names = text_cells(snapshot, "structure"), text_cells(snapshot, "names")
        silylated = (rows_holding(snapshot, "names", each) for each in (b"tms", b"tbdms"))
        found = {
            row: groups
            for row in united(snapshot, *silylated).tolist()
            if (groups := groups_in(names[row].decode(errors="replace")))
        }
        for row in rows_holding(snapshot, "structure", b"+").tolist():
            mark = marks[row].partition(b"+")[2].decode(errors="replace")
            found[row] = groups_in(mark.replace("MEOX", "MEOX ").replace("TFA", "TFA "))
        return found

    return snapshot.remembered("derivatives", load)
