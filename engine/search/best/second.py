"""Whether a second reference really explains what the first hit leaves.

A compound that the library lacks often holds all the ions of a smaller relative, and more besides,
as a mixture does. But no reference then matches the rest.
"""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.library.index.snapshot import Snapshot
from engine.search.best import model
from engine.search.best.fitting import fit_blends, left_by, probes, scanned
from engine.search.best.grid import Grid, compounds_at
from engine.search.best.shortlist import leaders
from engine.spectrum import Spectrum

SUSPECT_FROM = 0.5
_PARTNERS = 8
_AT_ONCE = 16
_TINY = 1e-9


def confirmed(
    snapshot: Snapshot, spectra: Sequence[Spectrum], firsts: Ints, suspicion: Floats
) -> Floats:
    """The chance that each is a mixture. Only suspects are looked into, which keeps it quick."""
    chances, suspects = np.zeros(len(spectra)), np.flatnonzero(suspicion > SUSPECT_FROM)
    for start in range(0, len(suspects), _AT_ONCE):
        some = suspects[start : start + _AT_ONCE]
        its = [spectra[at] for at in some.tolist()]
        evidence, has_partner = second_evidence(snapshot, its, firsts[some], suspicion[some])
        chances[some] = model.chance("mixture_confirmed", evidence) * has_partner
    return chances


def second_evidence(
    snapshot: Snapshot, spectra: Sequence[Spectrum], firsts: Ints, suspicion: Floats
) -> tuple[dict[str, Floats], Mask]:
    """The measures for each, and whether any other compound shares an ion with what is left."""
    first_misfit, partners = _alone(snapshot, spectra, firsts)
    is_new = compounds_at(snapshot, partners) != compounds_at(snapshot, firsts)[:, None]
    grid = Grid.of(snapshot, spectra, np.column_stack([firsts, partners]))
    heights = grid.references**2 * scanned(grid.mz, grid.unknown)
    pairs = np.stack(np.broadcast_arrays(heights[:, :1], heights[:, 1:]), axis=2)
    fitted, misfits = fit_blends(grid.mz, grid.unknown, pairs, tilted=True)
    best = np.arange(len(firsts)), np.where(is_new, misfits, np.inf).argmin(axis=1)

    parts, mass, unknown = fitted[best], grid.mz, grid.unknown
    ours, blend = unknown**2, parts.sum(axis=1, keepdims=True)
    # Each part against the unknown's signal, shared out between the two as the fit shares it.
    theirs = parts * ours / (blend + _TINY)
    lengths = np.sqrt(np.vecdot(parts, mass) * np.vecdot(theirs, mass) + _TINY)
    cosines = np.vecdot(np.sqrt(parts * theirs), mass) / lengths
    currents = parts.sum(axis=2) + 1e-12
    foreign = np.vecdot(ours * (blend < 0.1 * ours), mass) / np.vecdot(ours, mass)
    strong = ((ours - blend) ** 2).sum(axis=(1, 2)) / (ours**2).sum(axis=(1, 2))
    return {
        "constant": np.ones(len(firsts)),
        "suspicion": suspicion,
        "first_misfit": np.log(first_misfit + 0.005),
        "pair_misfit": np.log(misfits[best] + 0.005),
        "worse_part": np.log(1.005 - cosines.min(axis=1)),
        "better_part": np.log(1.005 - cosines.max(axis=1)),
        "minor_share": np.log(currents.min(axis=1) / currents.sum(axis=1) + 0.02),
        "tallest_left": (unknown - np.sqrt(blend)).max(axis=(1, 2), initial=0),
        "foreign_share": np.sqrt(foreign[:, 0]),
        "strong_misfit": np.log(strong + 0.005),
    }, is_new.any(axis=1)


def _alone(snapshot: Snapshot, spectra: Sequence[Spectrum], firsts: Ints) -> tuple[Floats, Ints]:
    """The misfit of each first reference, and the rows most like what it leaves.

    Where there are too few of those, the first fills up the row.
    """
    grid = Grid.of(snapshot, spectra, firsts[:, None])
    mz, unknown = grid.mz[:, 0], grid.unknown[:, 0]
    seen = grid.references[:, 0] * scanned(mz, unknown)
    part = seen * (np.vecdot(seen, unknown * mz) / (np.vecdot(seen**2, mz) + _TINY))[:, None]
    misfit = np.vecdot((unknown - part) ** 2, mz) / np.vecdot(unknown**2, mz)
    partners = firsts[:, None].repeat(_PARTNERS, axis=1)
    sought = probes(mz, unknown, left_by(unknown, part**2))
    for row, found in zip(partners, leaders(snapshot, sought, _PARTNERS, None), strict=True):
        row[: len(found.rows)] = found.rows
    return misfit, partners
