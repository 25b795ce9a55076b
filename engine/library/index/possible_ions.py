"""The m/z values at which a formula can give an ion."""

from functools import cache, lru_cache

from engine.formula import Formula, commonest_isotope, isotopes

LOSSES_NOT_SEEN = range(5, 14)
"""Too much for hydrogen alone, and too little for a methylene or a methyl group."""
_SMALL_SKELETON = 6  # up to this many atoms, a skeleton may be stripped of all its hydrogen
_RARE_ISOTOPE = 0.02
_ADD_NO_HYDROGEN = ("C", "H", "D", "O", "F", "Cl", "Br", "I")


@lru_cache(maxsize=1 << 15)
def possible_ions(formula: Formula) -> int:
    """Bit n is set if some of the atoms, in any common isotopes, make a singly charged ion of n."""
    counts = dict(formula.atoms)
    carbons, hydrogens = counts.pop("C", 0), counts.pop("H", 0)
    spare = 3 + 2 * sum(n for atom, n in counts.items() if atom not in _ADD_NO_HYDROGEN)
    ions = 0
    for kept in range(carbons + 1):
        ions |= ((2 << min(hydrogens, 2 * kept + spare)) - 1) << 12 * kept
    has_lighter_isotopes, heavier_by = False, 0
    for atom, count in counts.items():
        masses = _common_masses(atom)
        has_lighter_isotopes |= masses[0] < commonest_isotope(atom)[0]
        heavier_by += count * (masses[-1] - masses[0])
        for _ in range(count):
            without = ions
            for mass in masses:
                ions |= without << mass
    ions |= ions << 1  # one carbon-13, or a proton picked up in the source
    # The molecular cluster grows longer with the number of carbons.
    ions |= ((2 << carbons // 20) - 1) << ions.bit_length()
    skeleton = carbons + sum(counts.values()) - counts.get("D", 0)
    if skeleton > _SMALL_SKELETON and not has_lighter_isotopes and "D" not in counts:
        # The isotope peaks of M - 15 reach up into these losses.
        for loss in range(LOSSES_NOT_SEEN.start, LOSSES_NOT_SEEN.stop - heavier_by):
            ions &= ~(1 << formula.nominal_mass - loss)
    return ions


@cache
def _common_masses(atom: str) -> list[int]:
    return sorted(number for number, _, share in isotopes(atom) if share >= _RARE_ISOTOPE)
