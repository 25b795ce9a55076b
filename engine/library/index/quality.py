"""The quality index of a reference: a product of factors, each from 0 to 1."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.chemistry.derivatives import UNKNOWN, groups_in, with_groups
from engine.chemistry.protonation import is_protonated
from engine.compound import CompoundFacts
from engine.errors import counted
from engine.formula import VALENCES, Formula
from engine.library.index.compounds import is_low_energy, structure_of
from engine.library.index.packed_peaks import PackedPeaks, at_unit_mass
from engine.library.index.possible_ions import LOSSES_NOT_SEEN, possible_ions
from engine.library.index.replicate_quality import LEAST_FACTOR
from engine.record import Entry, Record

_ENOUGH_PEAKS = 16
_MASS_PER_ATOM = 7
_LOW_ENERGY = 0.7
_USUAL_START = 50
_FOREIGN_PEAK = 20
_DOUBLY_CHARGED = 350
"""The most that such an ion reaches, as in large aromatic compounds."""
_FAR_ABOVE = 10
_PROTONATED, _CUT_SHORT = 0.2, 0.3
_USUAL_LOSS = {"TMS": 15, "MEOX": 31, "TBDMS": 57}
_SHOWS_ITS_MASS_UP_TO, _HIDES_IT_FROM = 300, 450
"""Of MassBank's silyl derivatives, 2 % lack that ion below the first, and half above the second."""
_RICH_IN_RINGS, _NITRO_GROUP = 0.6, 46
"""With so many rings and double bonds to a carbon, 99 % of spectra end within that loss."""
_WORTH_SAYING = 0.95
# A factor below its limit is a sign of a mistake, and not only of a modest measurement.
_SUSPECT_BELOW = {"peaks": 0.3, "formula": 0.9, "replicates": 0.7, "end": 0.5, "ionisation": 1}


@dataclass(frozen=True, slots=True)
class Flaw:
    reason: str
    is_suspect: bool


def own_qualities(
    entries: Sequence[Entry], facts: Sequence[CompoundFacts], unit: PackedPeaks
) -> tuple[Floats, Mask]:
    """Each record's, before it is compared with its replicates; and whether it looks like CI."""
    factors, _ = _factors(entries, facts, unit)
    return np.prod(list(factors.values()), axis=0), factors["ionisation"] < 1


def flaws_of(records: Sequence[Record]) -> list[list[Flaw]]:
    """For each record, what lowers its quality."""
    if not records:
        return []
    unit, _ = at_unit_mass([record.spectrum for record in records])
    factors, foreign = _factors(records, [record.compound for record in records], unit)
    own = np.prod(list(factors.values()), axis=0)
    # The stored quality is rounded, which must not pass for disagreement.
    stored = np.array([1 if each.quality is None else each.quality + 0.005 for each in records])
    factors["replicates"] = stored / own
    tallest = foreign.strongest().tolist()
    return [
        [
            Flaw(_reason(name, record, tallest[at]), bool(each[at] < _SUSPECT_BELOW.get(name, 0)))
            for name, each in factors.items()
            if each[at] < _WORTH_SAYING
        ]
        for at, record in enumerate(records)
    ]


def _reason(factor: str, record: Record, foreign: int) -> str:
    mz, mw, eluting = record.spectrum.unit.mz, record.mw, _eluting_mass(record, record.compound)
    if factor == "formula":
        if foreign > mw + _FAR_ABOVE:
            return (
                f"ions far above MW {mw}, up to m/z {max(record.spectrum.rounded(_FOREIGN_PEAK))}"
            )
        if mw - foreign in LOSSES_NOT_SEEN:
            return f"an impossible loss of {mw - foreign}, at m/z {foreign}"
        return f"m/z {foreign} cannot come from {record.formula or f'MW {mw}'}"
    return {
        "peaks": f"only {counted(len(mz), 'peak')}",
        "energy": "measured at a low ionisation energy",
        "start": f"nothing below m/z {mz[0]}",
        "end": f"nothing above m/z {mz[-1]}, though the MW is {eluting}",
        "ionisation": protonation_remark(mw),
        "replicates": "unlike the other spectra of this compound",
    }[factor]


def _looks_like_ci(entry: Entry, facts: CompoundFacts) -> bool:
    if entry.mw_is_estimate or not is_protonated(entry, entry.mw):
        return False
    return structure_of(entry, facts).endswith(b"/")


def protonation_remark(mw: int) -> str:
    return f"m/z {mw + 1} is M+1, and so tall that it looks like chemical ionisation"


def _factors(
    entries: Sequence[Entry], facts: Sequence[CompoundFacts], unit: PackedPeaks
) -> tuple[dict[str, Floats], PackedPeaks]:
    """Each factor by its name, for every entry; and the peaks that their formulas cannot give."""
    mw, wanted, has_light_ions = np.array([_size_of(entry) for entry in entries]).T
    counts = np.bincount(unit.owner, minlength=unit.size)
    first, last = unit.mz[counts.cumsum() - counts], unit.mz[counts.cumsum() - 1]
    foreign = _foreign_peaks(entries, facts, unit)
    # Weighted by mass, as a search weighs them: air matters less than a heavier compound.
    foreign_sum, whole_sum = (
        np.bincount(each.owner, each.intensity * each.mz, unit.size) for each in (foreign, unit)
    )
    reach, if_short = np.array(list(map(_reach_of, entries, facts, strict=True))).T
    protonated = list(map(_looks_like_ci, entries, facts, strict=True))
    early = np.minimum(1, 0.5 + 1.25 * last / np.maximum(mw, 1))
    return {
        "peaks": np.minimum(1, counts / wanted),
        "energy": np.where([is_low_energy(entry) for entry in entries], _LOW_ENERGY, 1),
        "start": np.clip(1 - has_light_ions * (first - _USUAL_START) / 200, 0.6, 1),
        "end": np.minimum(early, np.where(last < reach, if_short, 1)),
        "ionisation": np.where(protonated, _PROTONATED, 1),
        "formula": np.maximum(LEAST_FACTOR, 1 - 2 * foreign_sum / np.maximum(whole_sum, 1)),
    }, foreign


def _size_of(entry: Entry) -> tuple[int, int, bool]:
    """Its MW, the number of peaks to expect, and whether some of them should be light."""
    if not (formula := entry.composition):
        mw = entry.mw
        return mw, min(_ENOUGH_PEAKS, 1 + mw // _MASS_PER_ATOM), True
    atoms, hydrogens = formula.elements.total(), formula.elements["H"]
    wanted = min(_ENOUGH_PEAKS, atoms, 2 * (atoms - hydrogens) + 2)
    return formula.nominal_mass, wanted, hydrogens > 0 and atoms >= _ENOUGH_PEAKS / 2


def _reach_of(entry: Entry, facts: CompoundFacts) -> tuple[int, float]:
    """The m/z that a spectrum of such a compound reaches, and the factor for one that does not."""
    formula, groups = entry.composition, groups_in(facts.derivative or "")
    if groups.keys() & {"TMS", "TBDMS"} and all(groups.values()):
        mass = _eluting_mass(entry, facts)
        factor = np.interp(mass, (_SHOWS_ITS_MASS_UP_TO, _HIDES_IT_FROM), (_CUT_SHORT, 1))
        return mass - max(_USUAL_LOSS.get(each, 0) for each in groups), float(factor)
    if formula and not facts.derivative and _is_rich_in_rings(formula):
        return formula.nominal_mass - _NITRO_GROUP, _CUT_SHORT
    return 0, 1


def _eluting_mass(entry: Entry, facts: CompoundFacts) -> int:
    """A silyl derivative's own, also where it is filed under its parent's formula."""
    parent, groups = entry.composition, groups_in(facts.derivative or "")
    if parent and not parent.elements["Si"] and groups.keys() & {"TMS", "TBDMS"}:
        return (with_groups(parent, groups) or parent).nominal_mass
    return entry.mw


def _is_rich_in_rings(formula: Formula) -> bool:
    atoms = formula.elements
    dbe = 1 + sum((VALENCES.get(each, 2) - 2) * count for each, count in atoms.items()) / 2
    return atoms["C"] >= 6 and dbe >= _RICH_IN_RINGS * atoms["C"]


def _foreign_peaks(
    entries: Sequence[Entry], facts: Sequence[CompoundFacts], unit: PackedPeaks
) -> PackedPeaks:
    peaks = unit.take(unit.intensity >= _FOREIGN_PEAK)
    bitmaps = list(_bitmaps(entries, peaks.greatest(peaks.mz)))
    lengths = np.array([len(each) for each in bitmaps])
    starts, table = (
        (lengths.cumsum() - lengths)[peaks.owner],
        np.frombuffer(b"".join(bitmaps), "u1"),
    )

    def possible(mass: Ints) -> Mask:
        found: Mask = (table[starts + mass // 8] >> mass % 8) & 1 > 0
        return found

    twice = 2 * peaks.mz
    doubly_charged = (possible(twice) | possible(twice - 1)) & (peaks.intensity <= _DOUBLY_CHARGED)
    foreign = peaks.take(~(possible(peaks.mz) | doubly_charged))
    excused = [
        at for at in set(foreign.owner.tolist()) if _outweighs_formula(entries[at], facts[at])
    ]
    return foreign.take(~np.isin(foreign.owner, excused))


def _bitmaps(entries: Sequence[Entry], highest: Ints) -> Iterator[bytes]:
    """A bit for each mass, up to twice the entry's highest peak at least."""
    for entry, top in zip(entries, highest.tolist(), strict=True):
        formula = entry.composition
        ions = possible_ions(formula) if formula else (2 << entry.mw + _FAR_ABOVE) - 1
        yield ions.to_bytes(max(ions.bit_length(), 2 * top) // 8 + 1, "little")


def _outweighs_formula(entry: Entry, facts: CompoundFacts) -> bool:
    """A derivative or a labelled compound is often filed under its parent's formula."""
    is_marked = not structure_of(entry, facts).endswith(b"/")
    if facts.derivative == UNKNOWN:  # without silyl ions, a wrong formula is as likely
        mz, intensity = entry.spectrum.unit
        is_marked = bool(mz[0] > 73 or intensity[np.isin(mz, (73, 75))].sum() >= _FOREIGN_PEAK)
    return is_marked or entry.mw_is_estimate or bool(entry.field("Derivative_type"))
