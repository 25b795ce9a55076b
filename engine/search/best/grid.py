"""Unknowns and their references on shared m/z axes, as square roots of intensity."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.key import MW_SHIFT, SERIALS
from engine.library.index.replicate_quality import qualities_among
from engine.library.index.sketch import ROOT_SCALE, SKETCH_SIZE, folded
from engine.library.index.snapshot import Snapshot
from engine.spectrum import Spectrum


def sketches_of(spectra: Sequence[Spectrum]) -> Floats:
    if not spectra:
        return np.zeros((0, SKETCH_SIZE))
    mz, roots = map(np.concatenate, zip(*(each.roots for each in spectra), strict=True))
    owner = np.arange(len(spectra)).repeat([len(each.roots[0]) for each in spectra])
    return folded(len(spectra), owner, mz, roots)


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
    quality: Floats

    @staticmethod
    def at(snapshot: Snapshot, rows: Ints) -> Candidates:
        compound, spectra = (
            compounds_at(snapshot, rows),
            snapshot.column("compound")[rows, 1].astype(int),
        )
        quality = snapshot.column("standing")["quality"][rows]
        if len(snapshot.hidden):
            _forget_hidden(snapshot, rows, compound, quality)
            spectra -= (compound[..., None] == compounds_at(snapshot, snapshot.hidden)).sum(axis=-1)
        mw = snapshot.keys[rows] >> MW_SHIFT
        return Candidates(rows, mw, snapshot.column("low_energy")[rows], compound, spectra, quality)


def _forget_hidden(snapshot: Snapshot, rows: Ints, compound: Ints, quality: Floats) -> None:
    """A hidden record must neither vouch for its replicates nor speak against them."""
    if snapshot.txn.version == 1:
        return
    columns = {name: snapshot.column(name) for name in ("own_quality", "sketch", "low_energy")}
    for gone, each in zip(snapshot.hidden, compounds_at(snapshot, snapshot.hidden), strict=True):
        if each not in compound:
            continue
        mw = int(snapshot.keys[gone]) >> MW_SHIFT
        isomers = snapshot.rows_of_mw(mw, mw)
        left = isomers[compounds_at(snapshot, isomers) == each]
        cells = [{name: column[row].tobytes() for name, column in columns.items()} for row in left]
        for row, value in zip(left, qualities_among(cells), strict=True):
            quality[rows == row] = value


def compounds_at(snapshot: Snapshot, rows: Ints) -> Ints:
    compounds: Ints = (snapshot.keys[rows] & -SERIALS) + snapshot.column("compound")[rows, 0]
    return compounds


@dataclass(frozen=True, slots=True)
class Grid:
    """Axis 0 is the unknown, axis 1 the reference, and the last the m/z.

    Each unknown has its own m/z values, padded with empty columns to one width. Working on several
    at once spreads NumPy's cost for each call, which would otherwise be most of a search.
    """

    mz: Ints
    unknown: Floats
    references: Floats

    @staticmethod
    def of(snapshot: Snapshot, spectra: Sequence[Spectrum], rows: Ints) -> Grid:
        count, each = rows.shape
        peaks = snapshot.peaks("unit", rows.ravel())
        own_mz, own_roots = map(np.concatenate, zip(*(one.roots for one in spectra), strict=True))
        whose = np.arange(count).repeat([len(one.roots[0]) for one in spectra])
        span, owner = max(own_mz.max(), peaks.mz.max(initial=0)) + 1, peaks.owner
        places = peaks.mz + (np.arange(rows.size) // each * span).repeat(peaks.counts)

        used = np.zeros((count, span), bool)
        used[whose, own_mz] = used.reshape(-1)[places] = True
        column = used.cumsum(axis=1) - 1
        width = column[:, -1].max() + 1
        mz = np.full((count, 1, width), span - 1)
        row, value = used.nonzero()
        mz[row, 0, column[row, value]] = value

        unknown = np.zeros((count, 1, width), np.float32)
        unknown[whose, 0, column[whose, own_mz]] = own_roots
        references = np.zeros((count, each, width), np.float32)
        references.reshape(-1)[owner * width + column.take(places)] = peaks.intensity / ROOT_SCALE
        if snapshot.scanned:
            references *= snapshot.scanned.keeps(mz)
            references /= references.max(axis=-1, keepdims=True) + np.float32(1e-12)
        return Grid(mz, unknown, references)

    def completed(self, candidates: Candidates) -> Grid:
        """Below its own first peak, a reference gets those of its replicate that starts earliest.

        Otherwise a late scan start would excuse ions that the compound is known not to have.
        """
        references, present = self.references, self.references > 0
        first = np.where(present.any(axis=-1), present.argmax(axis=-1), present.shape[-1])
        same = candidates.compound[..., None] == candidates.compound[:, None]
        same &= candidates.low_energy[:, None] == 0
        starts = np.where(same, first[:, None], present.shape[-1])
        whose, late = (starts.min(axis=-1) < first).nonzero()
        own, other = references[whose, late], references[whose, starts.argmin(axis=-1)[whose, late]]
        below = np.arange(own.shape[-1]) < first[whose, late, None]
        shared = other * ~below
        scale = np.vecdot(own, shared) / (np.vecdot(shared, shared) + np.float32(1e-9))
        added = other * below * scale[:, None]
        floor = np.where(own > 0, own, 1).min(axis=-1, keepdims=True)
        whole = own + added * (added >= floor)
        references = references.copy()
        references[whose, late] = whole / (whole.max(axis=-1, keepdims=True) + np.float32(1e-12))
        return Grid(self.mz, self.unknown, references)

    @staticmethod
    def of_one(snapshot: Snapshot, spectrum: Spectrum, rows: Ints) -> tuple[Ints, Floats, Floats]:
        """The m/z, the unknown and the references, without the axes that one does not need."""
        grid = Grid.of(snapshot, [spectrum], rows[None])
        return grid.mz[0, 0], grid.unknown[0, 0], grid.references[0]
