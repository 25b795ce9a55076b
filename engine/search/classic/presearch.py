"""The seven filters. Presearch A is for S1; B, which forgives foreign peaks, for the rest."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Ints, Mask
from engine.key import MW_SHIFT
from engine.library.index.derived_items import LONGEST_CLUSTER
from engine.library.index.snapshot import Snapshot
from engine.search.classic.unknown import Facing, Unknown
from engine.search.scope import of_elements, stated_elements
from engine.search.settings import SearchSettings

FILTERS = ("MOL-WT", "MOL-ION", "MASS-NUM1", "MASS-NUM2", "BASE-PK", "REARRANGE", "ISO-PK")
_ROWS_AT_ONCE = 1500


def _apart(ions: NDArray[np.void]) -> dict[str, Ints]:
    """Each field by itself in memory, from where it is picked several times as fast."""
    return {name: np.ascontiguousarray(ions[name].T) for name in ions.dtype.names or ()}


class Presearch:
    """Each filter takes rows of the library, and says which of them pass."""

    def __init__(self, snapshot: Snapshot, unknown: Unknown, settings: SearchSettings) -> None:
        self.snapshot, self.unknown, self.limits = snapshot, unknown, settings.limits
        self.clean = settings.mode == "S1"
        self.ions = snapshot.remembered("ions apart", lambda: _apart(snapshot.column("ions")))
        self.of_elements, self.elements = of_elements(snapshot, settings), stated_elements(settings)
        top, base = unknown.top, unknown.base
        usual = (max(top - 18, base - 10), 2 * top) if self.clean else (base - 10, 3 * top)
        self.mw_range = settings.mw or (max(usual[0], 0), usual[1])

    @property
    def filters(self) -> tuple[Callable[[Ints], Mask], ...]:
        return (
            self.molecular_weight,
            self.molecular_ion,
            self.reference_within_unknown,
            self.unknown_within_reference,
            self.base_peak,
            self.rearrangements,
            self.isotope_cluster,
        )

    def stages(self) -> Iterator[Ints]:
        """The rows that are left after each filter."""
        rows = self.snapshot.rows_of_mw(*self.mw_range)  # the first filter is a key range
        if self.of_elements is not None:
            rows = rows[self.of_elements[rows]]
        yield rows
        for passes in self.filters[1:]:
            if len(rows):
                rows = rows.compress(passes(rows))
            yield rows

    def molecular_weight(self, rows: Ints) -> Mask:
        mw = self.snapshot.keys[rows] >> MW_SHIFT
        return (mw >= self.mw_range[0]) & (mw <= self.mw_range[1])

    def molecular_ion(self, rows: Ints) -> Mask:
        present = self.unknown.at >= self.limits.molecular_ion
        present[0] = True  # MOLION is not set
        passes: Mask = present.take(self.ions["molecular"].take(rows))
        return passes

    def reference_within_unknown(self, rows: Ints) -> Mask:
        strong_top: Ints = self.ions["strong_top"].take(rows)
        return strong_top <= self.unknown.top + 5

    def unknown_within_reference(self, rows: Ints) -> Mask:
        if not self.clean:
            return np.ones(len(rows), bool)
        top: Ints = self.ions["top"].take(rows)
        return top + 3 >= self.unknown.strong_top

    def base_peak(self, rows: Ints) -> Mask:
        passes = self._has_their_base(rows)
        rows = rows[passes]
        passes[passes] = self._have_its_base(self.facing(rows), rows)
        return passes

    def rearrangements(self, rows: Ints) -> Mask:
        return self._has_their_rearrangements(self.facing(rows), rows)

    def isotope_cluster(self, rows: Ints) -> Mask:
        return self._has_their_clusters(self.facing(rows), rows)

    def facing(self, rows: Ints) -> Facing:
        return Facing.of([self.unknown], [len(rows)])

    def _early(self) -> tuple[Ints, list[int]]:
        """The filters that look at many rows, as far as the first half of BASE-PK."""
        stages = list(islice(self.stages(), 4))
        return stages[-1][self._has_their_base(stages[-1])], list(map(len, stages))

    def _has_their_base(self, rows: Ints) -> Mask:
        strong, base = self.unknown.at >= self.limits.base_peak, self.ions["base"]
        passes: Mask = strong.take(base[0].take(rows)) | strong.take(base[1].take(rows))
        return passes

    def _have_its_base(self, facing: Facing, rows: Ints) -> Mask:
        if not (self.clean and self.limits.base_peak):
            return np.ones(len(rows), bool)
        peaks = self.snapshot.peaks("stored", rows)
        bases = np.array([each.base for each in facing.unknowns])[facing.whose].repeat(peaks.counts)
        answers = (peaks.mz == bases) & (peaks.intensity >= self.limits.base_peak)
        return np.bincount(peaks.owner[answers], minlength=len(rows)) > 0

    def _has_their_rearrangements(self, facing: Facing, rows: Ints) -> Mask:
        peaks = self.snapshot.column("rearrangements")[rows]
        found = facing.heights(peaks["mz"])
        enough = (found >= 200) | (found >= self.limits.rearrangement * peaks["intensity"])
        passes: Mask = enough.all(axis=1)
        return passes

    def _has_their_clusters(self, facing: Facing, rows: Ints) -> Mask:
        return cluster_distance(self.snapshot, facing, rows) <= self.limits.isotope


class Survivors(NamedTuple):
    """Of the presearches of several unknowns."""

    presearches: Sequence[Presearch]
    rows: Ints
    facing: Facing
    scounts: list[tuple[int, ...]]


def survivors(presearches: Iterable[Presearch]) -> Iterator[Survivors]:
    """In batches. The presearches must have the same settings."""
    batch, size = [], 0
    for presearch in presearches:
        rows, counts = presearch._early()
        batch.append((presearch, rows, counts))
        if (size := size + len(rows)) > _ROWS_AT_ONCE:
            yield _late(batch)
            batch, size = [], 0
    if batch:
        yield _late(batch)


def _late(batch: list[tuple[Presearch, Ints, list[int]]]) -> Survivors:
    presearches, its_rows, early = zip(*batch, strict=True)
    facing = Facing.of([each.unknown for each in presearches], list(map(len, its_rows)))
    first, rows, counts = presearches[0], np.concatenate(its_rows), list(zip(*early, strict=True))
    for passes in (
        first._have_its_base,
        first._has_their_rearrangements,
        first._has_their_clusters,
    ):
        kept = passes(facing, rows)
        facing, rows = facing.only(kept), rows[kept]
        counts.append(tuple(np.bincount(facing.whose, minlength=len(batch)).tolist()))
    return Survivors(presearches, rows, facing, list(zip(*counts, strict=True)))


def cluster_distance(snapshot: Snapshot, facing: Facing, rows: Ints) -> Floats:
    """d², which is 0 for a reference without a cluster."""
    clusters = snapshot.column("cluster")[rows]
    reference = clusters["intensity"].astype(float)
    member = reference > 0
    mz = (clusters["top"][:, None] - 2 * np.arange(LONGEST_CLUSTER)) * member
    found = facing.heights(mz)
    at_strongest = found[np.arange(len(rows)), reference.argmax(axis=1)][:, None]
    r = np.where(at_strongest > 0, found / np.maximum(at_strongest, 1), 0)
    isopk = reference / np.maximum(reference.max(axis=1, keepdims=True), 1)
    distance: Floats = ((isopk - r) ** 2).sum(axis=1) / np.maximum(1, member.sum(axis=1) - 2)
    return distance
