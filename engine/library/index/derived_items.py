"""The stored peaks and the other items that the 1986 system derives from a record."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Ints, Mask, places_in
from engine.library.index.packed_peaks import PackedPeaks, at_unit_mass
from engine.library.index.peak_weights import worth
from engine.record import Entry

WEAKEST_PEAK = 10
STRONG_PEAK = 50
MOST_PEAKS = 100
MOST_REARRANGEMENTS = 10
LONGEST_CLUSTER = 5
ISOTOPE_ELEMENTS = ("Cl", "Br", "Si", "S")
_ISOTOPE_REACH = (2, 2, 1, 1)
_USUAL_LOSSES = (18, 20, 27, 28, 30, 32, 34, 36, 42, 44, 46, 48, 56, 60, 64)

Peaks = dict[int, int]


@dataclass(frozen=True)
class DerivedTable:
    """Of many records. Each array has a row for each."""

    stored: PackedPeaks
    """The peaks that the 1986 methods use, the most telling first (KSORT order)."""
    highest_ion: Ints
    """MME: the highest m/z that the formula and its isotopes allow."""
    base_peaks: PackedPeaks
    """BP: the tallest peak, or two if they are equally tall."""
    molecular_ion: Ints
    """MOLION: the m/z of the molecular ion; 0 if it is absent or weak."""
    rearrangements: PackedPeaks
    """MRAP and IRAP: strong peaks at an even loss from the molecule, by falling m/z."""
    isotope_atoms: Ints
    """ISNM: the number of atoms of each of `ISOTOPE_ELEMENTS`."""
    cluster_top: Ints
    """ISOTOP: the m/z at the top of the highest isotope cluster; 0 if there is none."""
    cluster: Ints
    """The intensities at ISOTOP, ISOTOP - 2 and on; 0 past the cluster's end."""
    k15: Ints
    """K15: how many stored peaks are worth at least as much as the fifteenth."""
    unexplained: Mask
    """Whether strong peaks lie above MME, as a derivative's do under its parent's formula."""


def derive_all(entries: Sequence[Entry], unit: PackedPeaks) -> DerivedTable:
    mw = np.array([entry.mw for entry in entries])
    counts = (each.elements if (each := entry.composition) else Counter[str]() for entry in entries)
    atoms = np.array([[each.get(element, 0) for element in ISOTOPE_ELEMENTS] for each in counts])
    highest_ion = _highest_ions(mw, atoms)

    loss, above = mw[unit.owner] - unit.mz, unit.mz > highest_ion[unit.owner]
    peaks = unit.take((unit.intensity >= WEAKEST_PEAK) & ~above & ((loss < 4) | (loss > 12)))
    peaks = peaks.take(peaks.falling(peaks.mz))
    owner, mz, intensity = peaks.owner, peaks.mz, peaks.intensity
    loss = mw[owner] - mz

    base = _first_among(peaks, intensity == peaks.greatest(intensity)[owner], 2)
    molecular = mz == peaks.strongest(loss <= 0)[owner]
    even_loss = (mz >= 60) & (loss > 0) & (loss % 2 == 0) & (intensity >= 200)
    rearranged = _first_among(peaks, even_loss, MOST_REARRANGEMENTS)
    usual_loss = mz == peaks.strongest(np.isin(loss, _USUAL_LOSSES))[owner]

    c = np.where(base | molecular | rearranged | usual_loss, 100, 30 * (intensity >= 20))
    k = worth(mz, intensity) + c
    order = peaks.falling(k)
    order = order[places_in(owner) < MOST_PEAKS]
    stored, k = peaks.take(order), k[order]
    k_of_15th = stored.greatest(k, places_in(stored.owner) == 14)
    return DerivedTable(
        stored,
        highest_ion,
        peaks.take(base),
        peaks.greatest(mz, molecular & (intensity >= STRONG_PEAK)),
        peaks.take(rearranged),
        atoms,
        *_clusters(stored, atoms.sum(axis=1) > 0),
        k15=np.bincount(stored.owner[k >= k_of_15th[stored.owner]], minlength=unit.size),
        unexplained=unit.greatest(unit.intensity, above) >= STRONG_PEAK,
    )


def highest_ion_of(entry: Entry) -> int:
    """MME, without the work of deriving all the rest."""
    atoms = entry.composition.elements if entry.composition else Counter[str]()
    return int(_highest_ions(np.array(entry.mw), np.array([atoms[e] for e in ISOTOPE_ELEMENTS])))


def _highest_ions(mw: Ints, isotope_atoms: Ints) -> Ints:
    highest: Ints = mw + isotope_atoms @ _ISOTOPE_REACH + 3
    return highest


def _first_among(peaks: PackedPeaks, among: Mask, count: int) -> Mask:
    first = among.copy()
    first[among] = places_in(peaks.owner[among]) < count
    return first


def _clusters(stored: PackedPeaks, has_isotopes: Mask) -> tuple[Ints, Ints]:
    rising = stored.take(stored.falling(-stored.mz))
    top = rising.strongest(rising.mz >= rising.greatest(rising.mz)[rising.owner] - 1)
    cluster = np.column_stack([rising.intensity_at(top - 2 * n) for n in range(LONGEST_CLUSTER)])
    cluster *= (cluster > 0).cumprod(axis=1)
    is_set = has_isotopes & (cluster[:, 1] > 0)
    return top * is_set, cluster * is_set[:, None]


@dataclass(frozen=True, slots=True)
class Derived:
    """One record's items, as a printout needs them."""

    stored: Peaks
    highest_ion: int
    base_peaks: list[int]
    molecular_ion: int
    rearrangements: Peaks
    isotope_atoms: list[int]
    cluster: Peaks
    k15: int
    unexplained: bool


def derive(entry: Entry) -> Derived:
    def listed(peaks: PackedPeaks) -> Peaks:
        return dict(zip(peaks.mz.tolist(), peaks.intensity.tolist(), strict=True))

    table = derive_all([entry], at_unit_mass([entry.spectrum])[0])
    top = int(table.cluster_top[0])
    return Derived(
        listed(table.stored),
        int(table.highest_ion[0]),
        table.base_peaks.mz.tolist(),
        int(table.molecular_ion[0]),
        listed(table.rearrangements),
        table.isotope_atoms[0].tolist(),
        {top - 2 * n: height for n, height in enumerate(table.cluster[0].tolist()) if height},
        int(table.k15[0]),
        bool(table.unexplained[0]),
    )
