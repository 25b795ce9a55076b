"""Structures as sums of groups: kinds of atom, pairs of them, and rings.

RDKit gives each molecule's matrices, and the rest is done for all the molecules at once, since a
call for each property of each atom would take several times as long.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import Floats, Ints, Mask

if TYPE_CHECKING:
    from rdkit.Chem import Mol

_CARBON, _NITROGEN, _OXYGEN, _SILICON = 6, 7, 8, 14
_ELEMENTS = (5, 6, 7, 8, 9, 14, 15, 16, 17, 35, 53)
_MOST_ATOMS = 150
_KINDS = 4096
_SINGLE, _AROMATIC, _DOUBLE = range(3)


class Family(IntEnum):
    """The first two are alike for isomers that differ in branching or in position."""

    FUNCTION = 0
    FUNCTION_BY_SIZE = 1
    ATOM = 2
    ATOM_BY_SIZE = 3
    RING = 4
    BOND = 5
    TWO_APART = 6
    THREE_APART = 7


@dataclass(frozen=True)
class Groups:
    """Each group that is found has its molecule, its code and its amount."""

    owner: Ints
    code: Ints
    amount: Floats
    atoms: Floats
    """Of each molecule, without hydrogen; 0 for one that is outside the method."""
    hetero_atoms: Floats
    polar_atoms: Floats
    rings: Floats
    is_n_alkane: Mask


def family_of(codes: Ints) -> Ints:
    return codes // _KINDS**2


def groups_of(molecules: Sequence[Mol]) -> Groups:
    count = len(molecules)
    sizes, element, distance, order, ring_list = _matrices(molecules)
    owner = np.repeat(np.arange(count), sizes)
    first_atom, first_cell = np.cumsum(sizes) - sizes, np.cumsum(sizes**2) - sizes**2
    cells = np.flatnonzero((distance > 0) & (distance <= 3))
    whose = np.repeat(np.arange(count), sizes**2)[cells]
    one, other = np.divmod(cells - first_cell[whose], sizes[whose]) + first_atom[whose]
    apart, bond_order = distance[cells], order[cells]

    def around(amount: Floats | Ints | Mask | None = None) -> Ints:
        """The sum over each atom's bonds."""
        counted = (apart == 1) if amount is None else (apart == 1) * amount
        return np.bincount(one, counted, len(element)).astype(np.int64)

    def total(amount: Floats | Ints | Mask) -> Floats:
        return np.bincount(owner, amount, count).astype(np.float64)

    degree = np.minimum(around(), 4)
    multiple = np.minimum(around(np.floor(bond_order) - 1), 2)
    bonding = np.where(around(bond_order == 1.5), _AROMATIC, multiple + (multiple > 0))
    in_ring = np.zeros(len(element), np.int64)
    in_ring[[first_atom[at] + atom for at, ring in ring_list for atom in ring]] = 1
    ring_owner = np.array([at for at, _ in ring_list], np.int64)
    ring_size = np.array([min(len(ring), 9) for _, ring in ring_list], np.int64)
    is_carbon = element == _CARBON
    is_polar = (element == _NITROGEN) | (element == _OXYGEN)
    oxo = np.minimum(around((bond_order == 2) & (element[other] == _OXYGEN)), 1)
    # What an atom is bound to tells an ester's oxygen from an ether's, or a phenol from an alcohol.
    setting = np.select(
        [around(each[other]) > 0 for each in (element == _SILICON, oxo, bonding == _AROMATIC)],
        [3, 2, 1],
    )
    plain = np.searchsorted(_ELEMENTS, element) * 4 + bonding
    rough = (plain * 5 + degree) * 2 + in_ring
    kind = rough * 4 + np.where(is_carbon, oxo, setting)
    function = np.where(is_carbon, plain * 40, kind - 4 * in_ring)
    by_size = 3 / np.sqrt(sizes[owner])
    rings = np.bincount(ring_owner, minlength=count).astype(np.float64)

    polar = total(is_polar & (setting != 3))
    polar_aromatic = np.flatnonzero(polar * total(bonding == _AROMATIC))

    parts = [
        _coded(Family.FUNCTION, owner, function),
        _coded(Family.FUNCTION, owner, element, 1),
        _coded(Family.FUNCTION, ring_owner, 0 * ring_size, 2),
        _coded(Family.FUNCTION, np.arange(count), 0 * sizes, 3, rings * (rings - 1) / 2),
        _coded(Family.FUNCTION_BY_SIZE, owner, function, 0, 4.5 / sizes[owner]),
        _coded(Family.FUNCTION_BY_SIZE, polar_aromatic, 0 * polar_aromatic, 1),
        _coded(Family.ATOM, owner, kind),
        _coded(Family.ATOM_BY_SIZE, owner, kind, 0, by_size),
        _coded(Family.RING, ring_owner, ring_size),
    ]
    for steps, kinds in enumerate((kind, plain * 5 + degree, plain * 5 + degree), 1):
        at = (apart == steps) & (one < other)
        pair = kinds[one[at]], kinds[other[at]]
        family = Family(Family.BOND + steps - 1)
        parts.append(_coded(family, whose[at], np.minimum(*pair), np.maximum(*pair)))
    owners, codes, amounts = map(np.concatenate, zip(*parts, strict=True))
    not_in_chain = total(~is_carbon | (bonding != _SINGLE) | (degree > 2)) + rings
    return Groups(
        owners,
        codes,
        amounts,
        sizes.astype(np.float64),
        total(~is_carbon),
        polar,
        rings,
        (not_in_chain == 0) & (sizes > 0),
    )


def _coded(
    family: Family, owner: Ints, first: Ints, second: Ints | int = 0, amount: Floats | None = None
) -> tuple[Ints, Ints, Floats]:
    code = (family * _KINDS + first) * _KINDS + second
    return owner, code, np.ones(len(owner)) if amount is None else amount


def _matrices(
    molecules: Sequence[Mol],
) -> tuple[Ints, Ints, Floats, Floats, list[tuple[int, tuple[int, ...]]]]:
    """Sizes, elements, distances in bonds, bond orders and rings, of all the molecules in a row."""
    from rdkit import Chem

    sizes, elements, rings = np.zeros(len(molecules), np.int64), [], []
    distances, orders = [np.empty(0)], [np.empty(0)]
    known = frozenset(_ELEMENTS)
    for at, molecule in enumerate(molecules):
        if molecule.GetNumAtoms() != molecule.GetNumHeavyAtoms():  # such as deuterium
            molecule = Chem.RemoveAllHs(molecule, sanitize=False)
            Chem.GetSymmSSSR(molecule)
        size, atom = molecule.GetNumAtoms(), molecule.GetAtomWithIdx
        numbers = [atom(each).GetAtomicNum() for each in range(size)]
        if size > _MOST_ATOMS or _CARBON not in numbers or not known.issuperset(numbers):
            continue
        distance = Chem.GetDistanceMatrix(molecule)
        if max(distance[0].tolist()) > size or Chem.GetFormalCharge(molecule):  # a salt or an ion
            continue
        sizes[at] = size
        elements += numbers
        distances.append(distance.ravel())
        orders.append(Chem.GetAdjacencyMatrix(molecule, useBO=True).ravel())
        rings += [(at, ring) for ring in molecule.GetRingInfo().AtomRings()]
    return (
        sizes,
        np.array(elements, np.int64),
        np.concatenate(distances),
        np.concatenate(orders),
        rings,
    )
