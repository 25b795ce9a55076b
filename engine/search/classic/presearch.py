"""The seven filters. Presearch A is for S1; B, which forgives foreign peaks, for the rest."""

from collections.abc import Callable, Iterator

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.key import MW_SHIFT
from engine.library.derived_items import LONGEST_CLUSTER
from engine.library.snapshot import Snapshot
from engine.search.classic.unknown import Unknown
from engine.search.scope import of_elements, stated_elements
from engine.search.settings import SearchSettings

FILTERS = ("MOL-WT", "MOL-ION", "MASS-NUM1", "MASS-NUM2", "BASE-PK", "REARRANGE", "ISO-PK")


class Presearch:
    """Each filter takes rows of the library, and says which of them pass."""

    def __init__(self, snapshot: Snapshot, unknown: Unknown, settings: SearchSettings) -> None:
        self.snapshot, self.unknown, self.limits = snapshot, unknown, settings.limits
        self.clean = settings.mode == "S1"
        self.ions = snapshot.column("ions")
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

    def run(self) -> tuple[Ints, tuple[int, ...]]:
        """The surviving rows, and SCOUNT."""
        stages = list(self.stages())
        return stages[-1], tuple(map(len, stages))

    def stages(self) -> Iterator[Ints]:
        """The rows that are left after each filter."""
        rows = self.snapshot.rows_of_mw(*self.mw_range)  # the first filter is a key range
        if self.of_elements is not None:
            rows = rows[self.of_elements[rows]]
        yield rows
        for passes in self.filters[1:]:
            if len(rows):
                rows = rows[passes(rows)]
            yield rows

    def molecular_weight(self, rows: Ints) -> Mask:
        mw = self.snapshot.keys[rows] >> MW_SHIFT
        return (mw >= self.mw_range[0]) & (mw <= self.mw_range[1])

    def molecular_ion(self, rows: Ints) -> Mask:
        present = self.unknown.at >= self.limits.molecular_ion
        present[0] = True  # MOLION is not set
        passes: Mask = present.take(self.ions["molecular"][rows])
        return passes

    def reference_within_unknown(self, rows: Ints) -> Mask:
        strong_top: Ints = self.ions["strong_top"][rows]
        return strong_top <= self.unknown.top + 5

    def unknown_within_reference(self, rows: Ints) -> Mask:
        if not self.clean:
            return np.ones(len(rows), bool)
        top: Ints = self.ions["top"][rows]
        return top + 3 >= self.unknown.strong_top

    def base_peak(self, rows: Ints) -> Mask:
        least, base = self.limits.base_peak, self.ions["base"]
        strong = self.unknown.at >= least
        passes: Mask = strong.take(base[:, 0][rows]) | strong.take(base[:, 1][rows])
        if self.clean and least:
            peaks = self.snapshot.peaks("stored", rows[passes])
            answers = (peaks.mz == self.unknown.base) & (peaks.intensity >= least)
            passes[passes] = np.bincount(peaks.owner[answers], minlength=len(peaks.counts)) > 0
        return passes

    def rearrangements(self, rows: Ints) -> Mask:
        peaks = self.snapshot.column("rearrangements")[rows]
        found = self.unknown.at[peaks["mz"]]
        enough = (found >= 200) | (found >= self.limits.rearrangement * peaks["intensity"])
        passes: Mask = enough.all(axis=1)
        return passes

    def isotope_cluster(self, rows: Ints) -> Mask:
        return self.cluster_distance(rows) <= self.limits.isotope

    def cluster_distance(self, rows: Ints) -> Floats:
        """d², which is 0 for a reference without a cluster."""
        clusters = self.snapshot.column("cluster")[rows]
        reference = clusters["intensity"].astype(float)
        member = reference > 0
        mz = (clusters["top"][:, None] - 2 * np.arange(LONGEST_CLUSTER)) * member
        found = self.unknown.at[mz]
        at_strongest = found[np.arange(len(rows)), reference.argmax(axis=1)][:, None]
        r = np.where(at_strongest > 0, found / np.maximum(at_strongest, 1), 0)
        isopk = reference / np.maximum(reference.max(axis=1, keepdims=True), 1)
        distance: Floats = ((isopk - r) ** 2).sum(axis=1) / np.maximum(1, member.sum(axis=1) - 2)
        return distance
