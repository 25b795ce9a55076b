"""Whether a second reference really explains what the first hit leaves.

A compound that the library lacks often holds all the ions of a smaller relative, and more besides,
as a mixture does. But no reference then matches the rest.
"""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Ints
from engine.library.snapshot import Snapshot
from engine.search.best import model
from engine.search.best.pairs import Fitted, best_partners
from engine.spectrum import Spectrum

SUSPECT_FROM = 0.5
_TINY = 1e-9


def confirmed(
    snapshot: Snapshot, spectra: Sequence[Spectrum], firsts: Ints, suspicion: Floats
) -> Floats:
    """The chance that each is a mixture. Only suspects are looked into, which keeps it quick."""
    chances = np.zeros(len(spectra))
    suspects = np.flatnonzero(suspicion > SUSPECT_FROM).tolist()
    fits = best_partners(snapshot, [spectra[at] for at in suspects], firsts[suspects])
    for at, (alone, pair) in zip(suspects, fits, strict=False):
        if evidence := second_evidence(alone, pair, suspicion[at]):
            (chances[at],) = model.chance("mixture_confirmed", evidence)
    return chances


def second_evidence(
    alone: Fitted, pair: Fitted | None, suspicion: float
) -> dict[str, Floats] | None:
    """None where no other compound shares an ion with what is left."""
    if pair is None:
        return None
    ours, parts, mass = pair.unknown**2, pair.parts[0], pair.mz
    blend = parts.sum(axis=0)
    # Each part against the unknown's signal, shared out between the two as the fit shares it.
    theirs = parts * ours / (blend + _TINY)
    cosines = np.sqrt(parts * theirs) @ mass / np.sqrt((parts @ mass) * (theirs @ mass) + _TINY)
    left = np.maximum(pair.unknown - np.sqrt(blend), 0)
    foreign = ours * (blend < 0.1 * ours)
    measures = {
        "constant": 1,
        "suspicion": suspicion,
        "first_misfit": np.log(alone.misfit[0] + 0.005),
        "pair_misfit": np.log(pair.misfit[0] + 0.005),
        "worse_part": np.log(1.005 - cosines.min()),
        "better_part": np.log(1.005 - cosines.max()),
        "minor_share": np.log(pair.shares.min() + 0.02),
        "tallest_left": left.max(),
        "foreign_share": np.sqrt(foreign @ mass / (ours @ mass)),
        "strong_misfit": np.log(((ours - blend) ** 2).sum() / (ours**2).sum() + 0.005),
    }
    return {name: np.array([value]) for name, value in measures.items()}
