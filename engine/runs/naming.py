"""A run's components, named."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PureWindowsPath

from engine.library.store import Library
from engine.progress import Progress, no_progress
from engine.record import Entry
from engine.retention import RetentionIndex
from engine.runs.deconvolution.component import Component
from engine.runs.ladder import Ladder
from engine.search.best.results import BestHit
from engine.search.classic.scoring import Scores
from engine.search.classic.unknown import Unknown
from engine.search.methods import CLASSIC_METHODS
from engine.search.results import SearchResult
from engine.search.searching import search_spectra
from engine.search.settings import SearchSettings
from engine.spectrum import Spectrum

_LEAST_MATCH = 600
_LEAST_PRESENT = 0.5


@dataclass(frozen=True)
class Finding:
    file: str
    component: Component
    area_share: float
    outside_ladder: str | None
    """Either "before" or "after", if it is."""
    result: SearchResult
    scores: dict[str, float]
    """The 1986 scores of the first hit of `best`, whether or not those methods list it."""

    def __repr__(self) -> str:
        name = self.good_hit.record.label if self.good_hit else "unknown"
        return f"<Finding at {self.component.minutes:.3f} min: {name}>"

    @property
    def entry(self) -> Entry:
        return self.result.unknown

    @property
    def good_hit(self) -> BestHit | None:
        hits = self.result.best.hits if self.result.best else ()
        good = (
            hits
            and hits[0].match >= _LEAST_MATCH
            and sum(each.probability for each in hits) >= _LEAST_PRESENT
        )
        return hits[0] if good else None


def identify_components(
    library: Library,
    file: str,
    components: Sequence[Component],
    ladder: Ladder | None = None,
    settings: SearchSettings | None = None,
    progress: Progress = no_progress,
) -> list[Finding]:
    total = sum(each.area for each in components)
    findings: list[Finding] = []
    entries = (entry_at(file, each.minutes, each.spectrum, ladder) for each in components)
    for component, result in zip(
        components, search_spectra(library, entries, settings), strict=True
    ):
        progress(len(findings) / len(components))
        outside = None
        if ladder and result.unknown.ri is None:
            outside = "before" if component.minutes < ladder.minutes[0] else "after"
        scores = _classic_scores(library, result)
        findings.append(
            Finding(file, component, component.area / (total or 1), outside, result, scores)
        )
    return findings


def entry_at(file: str, minutes: float, spectrum: Spectrum, ladder: Ladder | None) -> Entry:
    index = ladder.index_at(minutes) if ladder else None
    return Entry(
        spectrum=spectrum,
        names=(f"{PureWindowsPath(file).name} at {minutes:.3f} min",),
        retention=(RetentionIndex(round(index, 1), ladder.column),) if ladder and index else (),
        fields=(("RT", f"{minutes:.4f}"),),
    )


def _classic_scores(library: Library, result: SearchResult) -> dict[str, float]:
    if not (result.best and result.best.hits):
        return {}
    with library.snapshot() as snapshot:
        key = result.best.hits[0].record.key
        rows = snapshot.rows_between(key, key)
        scores = Scores(
            Unknown(result.unknown.spectrum), snapshot.peaks("stored", rows), result.settings.limits
        )
    printed = (scores.printed(method) for method in CLASSIC_METHODS)
    return {
        name: values[0].item() for each in printed for name, values in each.items() if len(values)
    }
