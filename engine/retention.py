"""Retention indices, and which columns are alike."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from engine.arrays import Floats
from engine.errors import InputError

Scale = Literal["alkane", "fame"]

SLOT_COLUMNS = ("OV-1", "PEG-20M", "Thermon-3000", "free column 4", "free column 5")
"""The five retention indices of a 1986 record."""

_MAKES = (
    r"(?<![a-z])(?:db|hp|zb|rtx?|ptx|rxi|mxt|vf|tg|tr|bpx?|spb?|slb|ov|at|optima|inertcap|elite|var"
    r"|equity|mdn|mega|sh-i|ec|se|trb)[- ]?"
)
_NUMBERED = rf"(?:sil[- ]?|{_MAKES})"
_PHASES = {
    "thermon": r"thermon",
    "chiral": r"chir[ae]|dex(?!sil)|cyclosil",
    "porous-layer": r"plot|pora|gas-?pro|mol-?sie?ve|alumina|al2o3|[qsu][- ]?bond|gs-[qu]",
    "ionic-liquid": r"ionic|\bil[- ]?\d{2,3}",
    "polar": r"wax|peg|ffap|nukol|bp-?20|stdpolar|^(standard )?polar|"
    + rf"{_MAKES}(20m|21|1000)(?!\d)",
    "cyanopropyl": rf"bis-?cyano|fame|{_NUMBERED}(23|43|70|88|90|225|275|2[345]\d\d)(?!\d)",
    "trifluoropropyl": rf"trifluoro|{_MAKES}(200|210)(?!\d)",
    "semi-non-polar": rf"semi|({_MAKES}5[24]?|sil[- ]?8|ultra[- ]?2)(?!\d)|\b5 ?% ?(di)?phenyl|xlb",
    "mid-polar": rf"mid-?polar|vrx|vms|{_NUMBERED}(1[379]|2[04]|35|50|65|608|624|1[37]01)(?!\d)",
    "non-polar": rf"non[- ]?polar|stdnp|({_MAKES}(1|101|30)|sil[- ]?5|ultra[- ]?1)(?!\d)|pona",
}
METHYL_SILICONES = frozenset({"non-polar", "semi-non-polar"})
"""The phases on which expected indices hold."""
_SLOT_OF_PHASE = {"non-polar": 0, "polar": 1, "thermon": 2}


@lru_cache(maxsize=1024)
def phase_of(column: str) -> str | None:
    """The kind of stationary phase that a column's name gives away.

    >>> phase_of("HP-5MS 30 m"), phase_of("DB-17MS"), phase_of("our old one")
    ('semi-non-polar', 'mid-polar', None)
    >>> phase_of("DB-23"), phase_of("SP-2560"), phase_of("Nukol")
    ('cyanopropyl', 'cyanopropyl', 'polar')
    """
    return next((phase for phase, sign in _PHASES.items() if re.search(sign, column, re.I)), None)


@dataclass(frozen=True, slots=True)
class RetentionIndex:
    """A retention index: its value, the GC column's name, and "alkane" or "fame" as its scale."""

    value: float
    column: str = ""
    scale: Scale = "alkane"

    def __post_init__(self) -> None:
        if not (math.isfinite(self.value) and self.value > 0):
            raise InputError(f"a retention index must be above 0, not {self.value:g}")
        if self.scale not in ("alkane", "fame"):
            raise InputError(f"a retention index's scale is alkane or fame, not {self.scale!r}")

    @property
    def phase(self) -> str | None:
        return phase_of(self.column)


class Placed(NamedTuple):
    """Where a peak elutes on a non-polar phase, as an index on the alkane scale."""

    value: float
    sd: float


def error_density[T: (float, Floats)](error: T, sd: T | float) -> T:
    """Student's t with 4 degrees of freedom, since large errors are commoner than Gauss allows."""
    density: T = 0.375 / sd * (1 + (error / sd) ** 2 / 4) ** -2.5
    return density


def in_slots(indices: Iterable[RetentionIndex]) -> list[RetentionIndex | None]:
    """The alkane indices in the five 1986 places; other columns take the free places."""
    slots: list[RetentionIndex | None] = [None] * len(SLOT_COLUMNS)
    alkane = [index for index in indices if index.scale == "alkane"]
    for index in sorted(alkane, key=lambda index: index.column not in SLOT_COLUMNS):
        if index.column in SLOT_COLUMNS:
            wanted = [SLOT_COLUMNS.index(index.column)]
        else:
            wanted = [_SLOT_OF_PHASE.get(index.phase or "", 3), 3, 4]
        slot = next((slot for slot in wanted if slots[slot] is None), None)
        if slot is not None:
            slots[slot] = index
    return slots
