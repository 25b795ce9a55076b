"""One compound's records under keys that lie apart, which the stored index cannot relate.

A record without a formula is keyed by its weight alone, and a derivative by its own formula in one
library and by its parent's in the next.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from typing import TYPE_CHECKING
from zlib import crc32

import numpy as np

from engine.arrays import Ints
from engine.key import MW_SHIFT, SERIALS
from engine.library.index.blocks import read_column
from engine.library.index.replicate_quality import AGREEMENT
from engine.library.index.sketch import SKETCH_SCALE
from engine.library.storage import side_files

if TYPE_CHECKING:
    from engine.library.index.snapshot import Snapshot

_KEPT_IN, _WORTH_KEEPING = "compounds.cache", 5000
_RULES = 1
"""Raise it when the same records would be joined otherwise."""
_NO_ATOMS = (1 << MW_SHIFT) - SERIALS
_COUNTED = re.compile(rb"\+(\d+[A-Z]+)+$")
_SIGNS = (
    *(("cas", "cas"), ("cas", "other_cas")),
    *(("name_forms", "name_forms"), ("name_forms", "other_names")),
)
"""A record's column and the others' column in which it is sought, the surest first."""


def joined(snapshot: Snapshot, stored: Ints) -> Ints:
    """The compound column, whose first value may now point outside the record's own serials."""
    if not snapshot.folder or len(snapshot) < _WORTH_KEEPING:
        return _worked_out(snapshot, stored)
    # Any change to a record lengthens the history.
    columns = [snapshot.keys.tobytes(), stored.tobytes()]
    columns += (read_column(snapshot.txn, each) for each in ("digest", "structure"))
    stamp = f"{_RULES} {snapshot.history_length} {[*map(crc32, columns)]}".encode()
    path = snapshot.folder / _KEPT_IN
    if (kept := side_files.recall(path, stamp)) is not None:
        return np.frombuffer(kept, "<i8").reshape(-1, 2)
    column = _worked_out(snapshot, stored)
    side_files.keep(path, stamp, column.astype("<i8").tobytes())
    return column


def _worked_out(snapshot: Snapshot, stored: Ints) -> Ints:
    keys = snapshot.keys
    bases = keys & -SERIALS
    firsts: list[int] = keys.searchsorted(bases + stored[:, 0]).tolist()
    structures = _lines(snapshot, "structure")
    loose = {row for row, each in enumerate(structures) if b"+" in each}
    if bare := np.flatnonzero(keys & _NO_ATOMS == _NO_ATOMS).tolist():
        formulas = _lines(snapshot, "formula")
        loose.update(row for row in bare if not formulas[row])
    if not loose:
        return stored.astype(np.int64)
    identities = _identities(snapshot, sorted(loose), firsts, structures)
    labels = np.array(firsts)
    _join_plain(labels, {r: x for r, x in identities.items() if b"+" not in x}, structures)
    _join_derivatives(labels, {r: x for r, x in identities.items() if b"+" in x}, snapshot)
    _, leaders, groups, sizes = np.unique(labels, True, True, True)
    return np.column_stack([keys[leaders[groups]] - bases, sizes[groups]])


def _lines(snapshot: Snapshot, column: str) -> list[bytes]:
    return read_column(snapshot.txn, column).split(b"\n")[:-1]


def _identities(
    snapshot: Snapshot, rows: list[int], firsts: list[int], structures: list[bytes]
) -> dict[int, bytes]:
    """Their structure cells. One without a skeleton borrows it, or else is left out."""
    of_compound = {firsts[row]: structures[row] for row in rows if structures[row][:1] != b"/"}
    known = {row: of_compound[firsts[row]] for row in rows if firsts[row] in of_compound}
    for own, theirs in _SIGNS:
        if keyless := [row for row in rows if row not in known]:
            cells = _lines(snapshot, own)
            signs = {row: _signs(cells[row]) for row in keyless}
            bearers = _bearers(set().union(*signs.values()), _lines(snapshot, theirs), structures)
            for row, its in signs.items():
                if len(skeletons := {x for sign in its for x in bearers.get(sign, ())}) == 1:
                    known[row] = skeletons.pop() + structures[row]
    return known


def _signs(cell: bytes) -> set[bytes]:
    return set(cell.split(b"\t")) - {b""}


def _bearers(
    wanted: set[bytes], cells: Iterable[bytes], structures: Iterable[bytes]
) -> dict[bytes, set[bytes]]:
    """The skeletons that go by each of these names or numbers."""
    bearers = defaultdict(set)
    for cell, structure in zip(cells, structures, strict=True) if wanted else ():
        for sign in wanted.intersection(cell.split(b"\t")):
            if skeleton := structure.partition(b"/")[0]:
                bearers[sign].add(skeleton)
    return bearers


def _join_plain(labels: Ints, identities: dict[int, bytes], structures: list[bytes]) -> None:
    """Each goes to a record of its structure that has a formula; failing that, to its like."""
    wanted = set(identities.values())
    held = [(row, x) for row, x in enumerate(structures) if x in wanted] if wanted else []
    homes: dict[bytes, int] = {}
    for row, identity in (*(x for x in held if x[0] not in identities), *identities.items()):
        homes.setdefault(identity, int(labels[row]))
    for row, identity in identities.items():
        labels[row] = homes[identity]


def _join_derivatives(labels: Ints, identities: dict[int, bytes], snapshot: Snapshot) -> None:
    """Of one parent, those that state the same groups or whose spectra agree.

    A record that does not count its groups may be of any derivative, so only its spectrum can tell.
    Those that it relates to no counted one stay together.
    """
    if not identities:
        return
    rows = sorted(identities, key=identities.__getitem__)
    marks = [identities[row] for row in rows]
    sketches = snapshot.column("sketch")[rows] / np.float32(SKETCH_SCALE)
    links, start = [], 0
    for _, of_parent in groupby(marks, lambda each: each.partition(b"+")[0]):
        its = sketches[start : start + len(list(of_parent))]
        links.append(np.array((its @ its.T >= AGREEMENT).nonzero()) + start)
        start += len(its)
    kinds = np.unique(marks, return_inverse=True)[1]
    counted = np.array([bool(_COUNTED.search(each)) for each in marks])
    links.append(_chains(np.flatnonzero(counted), kinds))
    groups = _connected(len(rows), np.hstack(links))
    has_count = np.bincount(groups, counted, len(rows))[groups] > 0
    links.append(_chains(np.flatnonzero(~has_count), kinds))
    # Past every row, so that they meet no label of a record which stays where it was.
    labels[rows] = len(labels) + _connected(len(rows), np.hstack(links))


def _chains(members: Ints, kinds: Ints) -> Ints:
    """Links between each member and the first of its kind. The kinds are in order."""
    return np.array([members, members[kinds[members].searchsorted(kinds[members])]])


def _connected(count: int, links: Ints) -> Ints:
    """For each, the first of those to which a chain of links leads."""
    groups = np.arange(count)
    while (groups[links[0]] != groups[links[1]]).any():
        np.minimum.at(groups, links[0], groups[links[1]])
        np.minimum.at(groups, links[1], groups[links[0]])
    return groups
