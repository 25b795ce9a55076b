"""Measured normal boiling points.

The package's Joback table is predicted, and Yaws's mixes predictions in unmarked, so both are left.
"""

from functools import cache

from engine.chemistry.synonyms import HANDBOOK
from engine.chemistry.tables import TablesError, by_cas
from engine.formula import Formula

_CRITICAL = (
    "Misc/heos_constants.tsv",
    HANDBOOK,
    "Misc/Physical Constants of Inorganic Compounds.csv",
)
# These may quote a value at reduced pressure without saying so.
_COMPILED = (
    "Misc/webbook_constants.tsv",
    "Misc/common_chemistry_data.tsv",
    "Misc/wikidata_properties.tsv",
)
_ZERO_CELSIUS = 273.15
_AGREEING = 10
# How far below the n-alkane of as many atoms a compound may boil, in kelvin.
_MARGIN, _MARGIN_IF_DOUBTFUL = 90, 35


@cache
def _kelvins(name: str) -> dict[str, float]:
    try:
        return {cas: float(cell) for cas, cell in by_cas(name, "Tb")}
    except ValueError:
        raise TablesError(name) from None


def boiling_point(cas: str, formula: Formula) -> float | None:
    """In °C."""
    digits = cas.replace("-", "")
    critical, compiled = (
        [value for name in names if (value := _kelvins(name).get(digits))]
        for names in (_CRITICAL, _COMPILED)
    )
    alkane = _alkane_like(formula)
    believed = [value for value in critical if value > alkane - _MARGIN]
    # Reduced pressure only ever lowers a value, so one that is well below another is left.
    highest = max(compiled, default=0) - _AGREEING
    believed += [each for each in compiled if each > max(highest, alkane - _MARGIN_IF_DOUBTFUL)]
    return round(believed[0] - _ZERO_CELSIUS, 1) if believed else None


def _alkane_like(formula: Formula) -> float:
    """The n-alkane's boiling point in kelvin, by Kreglewski and Zwolinski's equation."""
    atoms = formula.elements
    if not atoms["C"]:
        return 0
    # Fluorine and silyl groups add size but hardly any attraction.
    size = atoms.total() - atoms["H"] - atoms["F"] - 2 * atoms["Si"]
    return float(1078 - 10 ** (3.03191 - 0.0499901 * max(size, 0) ** (2 / 3)))
