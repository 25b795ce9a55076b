"""The common series of straight chains: how to know a member, and what each is called."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from engine.formula import Formula

_FIRST_STEMS = ("", "meth", "eth", "prop", "but", "pent", "hex", "hept", "oct", "non")
_UNITS = ("", "hen", "do", "tri", "tetra", "penta", "hexa", "hepta", "octa", "nona")
_TENS = ("", "dec", "cos", "triacont", "tetracont", "pentacont")
_IRREGULAR = {11: "undec", 20: "eicos", 21: "heneicos"}
SHORTEST, LONGEST = 5, 59
"""The chains that `name_of` can name."""
_SILYL, _SILYL_MASS = "[Si](C)(C)C", 72


class Chains(NamedTuple):
    """Each has a chain of n carbons, which `smiles` writes with `{}` for the plain ones."""

    plural: str
    name: str
    smiles: str
    in_group: int
    """The chain's carbons that `smiles` spells out."""
    besides: str
    """The atoms besides (CH2)n."""
    derivative: str | None = None

    def name_of(self, carbons: int) -> str:
        """
        >>> [SERIES[0].name_of(n) for n in (7, 11, 14, 21, 24, 31)]
        ['Heptane', 'Undecane', 'Tetradecane', 'Heneicosane', 'Tetracosane', 'Hentriacontane']
        """
        stem = (
            _FIRST_STEMS[carbons] if carbons < 10 else _UNITS[carbons % 10] + _TENS[carbons // 10]
        )
        name = self.name.format(_IRREGULAR.get(carbons, stem))
        return re.sub("[a-z]", lambda first: first[0].upper(), name, count=1)

    def key_of(self, carbons: int, group: str = "") -> str:
        """The InChIKey. That of a derivative is its parent's, unless its `group` is given."""
        return _inchikey(self.smiles.format("C" * (carbons - self.in_group)) + group)

    def formula_of(self, carbons: int) -> Formula:
        """Of what elutes."""
        return _formula(f"C{carbons}H{2 * carbons}{self.besides}")


_formula = cache(Formula.parse)


@cache
def _inchikey(smiles: str) -> str:
    from engine.chemistry.structure import read_structure

    structure = read_structure(smiles)
    return (structure and structure.inchikey) or ""


SERIES = (
    Chains("n-alkanes", "{}ane", "{}", 0, "H2"),
    Chains("1-alkenes", "1-{}ene", "C={}", 1, ""),
    Chains("methyl esters", "methyl {}anoate", "{}(=O)OC", 0, "CH2O2"),
    Chains("ethyl esters", "ethyl {}anoate", "{}(=O)OCC", 0, "C2H4O2"),
    Chains("acids", "{}anoic acid", "{}(=O)O", 0, "O2"),
    Chains("silylated acids", "{}anoic acid", "{}(=O)O", 0, "C3H8O2Si", "1 TMS"),
    Chains("1-alkanols", "1-{}anol", "{}O", 0, "H2O"),
    Chains("silylated 1-alkanols", "1-{}anol", "{}O", 0, "C3H10OSi", "1 TMS"),
    Chains("aldehydes", "{}anal", "{}=O", 0, "O"),
    Chains("2-alkanones", "2-{}anone", "{}C(C)=O", 2, "O"),
)


@lru_cache(maxsize=20_000)
def member_of(mw: int, carbons: int, skeleton: str, derivative: str) -> tuple[Chains, int] | None:
    """A compound's series and the length of its chain, if it is in one.

    Libraries give a derivative its own formula or its parent's, and either's InChIKey.
    """
    is_silyl = derivative.replace(" ", "") in ("TMS", "1TMS")
    for series in SERIES if skeleton and (is_silyl or not derivative) else ():
        besides = series.formula_of(LONGEST)
        n = carbons - (besides.elements["C"] - LONGEST)
        weight = besides.nominal_mass - 14 * LONGEST
        if series.derivative and mw == 14 * carbons + weight - _SILYL_MASS and is_silyl:
            n = carbons
        elif mw != 14 * n + weight or (is_silyl and not series.derivative):
            continue
        groups = ("", _SILYL) if series.derivative else ("",)
        if series.in_group < n <= LONGEST and any(
            series.key_of(n, group).startswith(skeleton) for group in groups
        ):
            return series, n
    return None
