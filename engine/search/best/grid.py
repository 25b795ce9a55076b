"""An unknown and some references on one m/z axis, as square roots of intensity."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.key import MW_SHIFT, SERIALS
from engine.library.sketch import ROOT_SCALE, sketch_of
from engine.library.snapshot import Snapshot
from engine.spectrum import Spectrum


def sketches_of(spectra: list[Spectrum]) -> Floats:
    return np.array([sketch_of(*each.roots) for each in spectra])


@dataclass(frozen=True, slots=True)
class Candidates:
    """What the index knows of some rows."""

    rows: Ints
    mw: Ints
    low_energy: Ints
    compound: Ints
    """Equal for spectra of one compound."""
    spectra: Ints
    """How many the library holds of that compound."""

    @staticmethod
    def at(snapshot: Snapshot, rows: Ints) -> "Candidates":
        compound, spectra = (
            compounds_at(snapshot, rows),
            snapshot.column("compound")[rows, 1].astype(int),
        )
        if len(snapshot.hidden):
            spectra -= (compound[:, None] == compounds_at(snapshot, snapshot.hidden)).sum(axis=1)
        mw = snapshot.keys[rows] >> MW_SHIFT
        return Candidates(rows, mw, snapshot.column("low_energy")[rows], compound, spectra)

    def take(self, at: Ints) -> "Candidates":
        return Candidates(
            self.rows[at], self.mw[at], self.low_energy[at], self.compound[at], self.spectra[at]
        )


def compounds_at(snapshot: Snapshot, rows: Ints) -> Ints:
    compounds: Ints = (snapshot.keys[rows] & -SERIALS) + snapshot.column("compound")[rows, 0]
    return compounds


@dataclass(frozen=True, slots=True)
class Grid:
    mz: Ints
    unknown: Floats
    references: Floats
    """A row for each."""

    @staticmethod
    def of(snapshot: Snapshot, spectrum: Spectrum, rows: Ints) -> "Grid":
        its_mz, its_roots = spectrum.roots
        peaks = snapshot.peaks("unit", rows)
        used = np.zeros(max(its_mz[-1], peaks.mz.max(initial=0)) + 1, bool)
        used[its_mz] = used[peaks.mz] = True
        mz, column = used.nonzero()[0], used.cumsum() - 1
        unknown = np.zeros(len(mz), np.float32)
        unknown[column[its_mz]] = its_roots
        references = np.zeros((len(rows), len(mz)), np.float32)
        references[peaks.owner, column[peaks.mz]] = peaks.intensity
        references *= 1 / ROOT_SCALE
        return Grid(mz, unknown, references)
