"""The stored peaks and the other items that the 1986 system derives from a record."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from engine.record import Entry
from engine.weights import worth_of_one

WEAKEST_PEAK = 10
STRONG_PEAK = 50
MOST_PEAKS = 100
MOST_REARRANGEMENTS = 10
LONGEST_CLUSTER = 5
ISOTOPE_ELEMENTS = ("Cl", "Br", "Si", "S")
_USUAL_LOSSES = (18, 20, 27, 28, 30, 32, 34, 36, 42, 44, 46, 48, 56, 60, 64)

Peaks = dict[int, int]


@dataclass(frozen=True, slots=True)
class Derived:
    entered: Peaks
    """Every peak of 10 or more, by rising m/z."""
    stored: Peaks
    """In KSORT order."""
    highest_ion: int
    """MME."""
    base_peaks: list[int]
    """BP."""
    molecular_ion: int
    """MOLION, or 0."""
    rearrangements: Peaks
    """MRAP and IRAP, by falling m/z."""
    isotope_atoms: tuple[int, ...]
    """ISNM."""
    cluster: Peaks
    """From ISOTOP down; empty where NIS is 0."""
    k15: int
    unexplained: bool
    """Whether strong peaks lie above MME, as a derivative's do under its parent's formula."""


def derive(entry: Entry) -> Derived:
    mw, composition = entry.mw, entry.composition
    atoms = composition.elements if composition else Counter[str]()
    highest_ion = mw + 2 * atoms["Cl"] + 2 * atoms["Br"] + atoms["Si"] + atoms["S"] + 3
    entered = entry.spectrum.rounded(at_least=WEAKEST_PEAK)
    peaks = {
        mz: intensity
        for mz, intensity in reversed(entered.items())
        if mz <= highest_ion and not 4 <= mw - mz <= 12
    }

    tallest = max(peaks.values(), default=0)
    base_peaks = [mz for mz, intensity in peaks.items() if intensity == tallest][:2]
    molecular = _strongest(peaks, range(mw, highest_ion + 1))
    rearranged = [
        mz for mz, height in peaks.items() if height >= 200 and 60 <= mz < mw and (mw - mz) % 2 == 0
    ][:MOST_REARRANGEMENTS]
    loss = _strongest(peaks, (mw - loss for loss in _USUAL_LOSSES))

    k = _k_values(peaks, favoured={*base_peaks, molecular, *rearranged, loss})
    # The sort is stable and the peaks run from high m/z to low, so ties go to the higher.
    ranked = sorted(peaks, key=k.__getitem__, reverse=True)[:MOST_PEAKS]
    stored = {mz: peaks[mz] for mz in ranked}
    isotope_atoms = tuple(atoms[element] for element in ISOTOPE_ELEMENTS)
    return Derived(
        entered=entered,
        stored=stored,
        highest_ion=highest_ion,
        base_peaks=base_peaks,
        molecular_ion=molecular if peaks.get(molecular, 0) >= STRONG_PEAK else 0,
        rearrangements={mz: peaks[mz] for mz in rearranged},
        isotope_atoms=isotope_atoms,
        cluster=_cluster(stored) if any(isotope_atoms) and stored else {},
        k15=15 + [k[mz] for mz in ranked[15:]].count(k[ranked[14]])
        if len(ranked) > 15
        else len(ranked),
        unexplained=max(entered) > highest_ion
        and any(mz > highest_ion and i >= STRONG_PEAK for mz, i in entered.items()),
    )


def _strongest(peaks: Peaks, among: Iterable[int]) -> int:
    """Its m/z, or 0. Ties go to the higher m/z."""
    return max([(peaks[mz], mz) for mz in among if mz in peaks], default=(0, 0))[1]


def _k_values(peaks: Peaks, favoured: set[int]) -> dict[int, int]:
    """K = U + A + C."""
    return {
        mz: worth_of_one(mz, intensity) + (100 if mz in favoured else 30 if intensity >= 20 else 0)
        for mz, intensity in peaks.items()
    }


def _cluster(stored: Peaks) -> Peaks:
    top = max(stored)
    mz = _strongest(stored, (top, top - 1))
    cluster: Peaks = {}
    while mz in stored and len(cluster) < LONGEST_CLUSTER:
        cluster[mz] = stored[mz]
        mz -= 2
    return cluster if len(cluster) >= 2 else {}
