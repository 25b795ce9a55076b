"""What a chemist would see on laying one reference beside the unknown, and the words for it."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Mask
from engine.errors import counted
from engine.library.index.snapshot import Snapshot
from engine.record import Record
from engine.search.best.features import compared_from
from engine.search.best.grid import Candidates, Grid
from engine.spectrum import Spectrum

_NAMED = 3
_WORTH_NAMING = 10


@dataclass(frozen=True, slots=True)
class Seen:
    """Heights are of 1000."""

    record: Record
    match: int
    reverse: int
    ri_difference: float | None
    heights: dict[int, tuple[int, int]]
    """By m/z, in the reference and in the unknown."""
    missing: dict[int, int]
    foreign: dict[int, int]
    unlike: list[int]
    """The shared m/z, if any, whose heights differ most."""
    quality: float
    low_energy: bool
    spectra: int


def seen_in(
    snapshot: Snapshot,
    spectrum: Spectrum,
    row: int,
    first: int | None,
    match: int,
    reverse: int,
    ri_difference: float | None,
) -> Seen:
    """The peaks of a mixture's `first` component are not foreign."""
    rows = np.array([row] if first is None else [row, first])
    mz, unknown, references = Grid.of_one(snapshot, spectrum, rows)
    ours, theirs = unknown > 0, references[0] > 0
    our_start = np.array(snapshot.scanned.low or mz[ours.argmax()], float)
    compared = mz >= compared_from(our_start, mz[theirs.argmax()], theirs.sum())

    def of_1000(roots: Floats) -> list[int]:
        return [max(round(1000 * root**2), int(root > 0)) for root in roots.tolist()]

    def tallest(roots: Floats, among: Mask) -> dict[int, int]:
        order = [at for at in np.argsort(-roots, kind="stable") if among[at] and compared[at]]
        return dict(zip(mz[order].tolist(), of_1000(roots[order]), strict=True))

    pairs = zip(of_1000(references[0]), of_1000(unknown), strict=True)
    apart = np.abs(unknown - references[0]) * np.sqrt(mz)
    index = Candidates.at(snapshot, rows)
    return Seen(
        record=snapshot.record_at(row),
        match=match,
        reverse=reverse,
        ri_difference=ri_difference,
        heights=dict(zip(mz.tolist(), pairs, strict=True)),
        missing=tallest(references[0], theirs & ~ours),
        foreign=tallest(unknown, ours & ~references.any(axis=0)),
        unlike=list(tallest(apart, ours & theirs & (apart > 0.5)))[:1] if first is None else [],
        quality=float(index.quality[0]),
        low_energy=bool(index.low_energy[0]),
        spectra=int(index.spectra[0]),
    )


def worded(aspect: str, seen: Seen) -> str:
    match aspect:
        case "missing peaks":
            return _peaks("the unknown lacks", seen.missing, "its peaks are all in the unknown")
        case "foreign peaks":
            return _peaks("does not explain", seen.foreign, "explains every peak of the unknown")
        case "molecular ion":
            return _molecular_ion(seen)
        case "scan range" if not any(theirs for theirs, _ in seen.heights.values()):
            return "has no peak among the m/z that were compared"
        case "scan range":
            start, ours = (min(mz for mz, h in seen.heights.items() if h[at]) for at in (0, 1))
            return f"starts at m/z {start}, the unknown at {ours}"
        case "silyl ions" if seen.record.compound.derivative:
            return "a derivative, but the unknown lacks the silyl ions m/z 73 and 75"
        case "silyl ions":
            return "needs none"
        case "quality":
            return f"quality {seen.quality:.2f}" + (
                ", taken below 70 eV" if seen.low_energy else ""
            )
        case "replicates":
            others = counted(seen.spectra - 1, "other record") if seen.spectra > 1 else "no other"
            return f"the library has {others} of the compound"
        case "retention" if seen.ri_difference is None:
            return "no index to compare"
        case "retention":
            return f"the unknown's index differs by {seen.ri_difference:+.0f}"
    return "; ".join([f"match {seen.match}", *(_against(seen, mz) for mz in seen.unlike)])


def _peaks(verb: str, peaks: dict[int, int], if_none: str) -> str:
    named = [f"{mz}({height})" for mz, height in peaks.items() if height >= _WORTH_NAMING][:_NAMED]
    if not named:
        return f"{verb} {counted(len(peaks), 'peak')} under 1 %" if peaks else if_none
    if more := len(peaks) - len(named):
        named.append(f"and {more} more")
    return f"{verb} {' '.join(named)}"


def _against(seen: Seen, mz: int) -> str:
    theirs, ours = seen.heights.get(mz, (0, 0))
    return f"m/z {mz} is {theirs}, against {ours} in the unknown"


def _molecular_ion(seen: Seen) -> str:
    mw, top = seen.record.key.mw, max(mz for mz, (_, ours) in seen.heights.items() if ours)
    return _against(seen, mw) + ("" if mw <= top <= mw + 2 else f", which ends at {top}")
