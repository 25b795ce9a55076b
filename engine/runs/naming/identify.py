"""From a run's components to the rows of its table."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.library.snapshot import Snapshot
from engine.library.store import Library
from engine.progress import Progress, no_progress
from engine.record import Entry
from engine.retention import phase_of
from engine.runs.deconvolution.component import Component
from engine.runs.ladder import Ladder
from engine.runs.naming.candidates import Candidates
from engine.runs.naming.finding import Finding, entry_at
from engine.runs.naming.origins import with_origins
from engine.runs.naming.regrouping import regrouped
from engine.runs.naming.table import RunTable
from engine.runs.naming.weighing import weigh
from engine.search.best.results import BestHit, BestMatch
from engine.search.best.verdict import with_verdict
from engine.search.classes import class_of_structure, classify
from engine.search.classic.scoring import Scores
from engine.search.classic.unknown import Unknown
from engine.search.methods import CLASSIC_METHODS
from engine.search.ranking import Ranking
from engine.search.results import SearchResult
from engine.search.searching import search_batch
from engine.search.settings import Mode, SearchSettings

_LISTED = 15
_CLASS_FROM = 0.75
_SURE_FROM = ((0.85, 750), (0.97, 700))
"""A name without a question mark needs one of these probabilities, with its match."""


def identify_components(
    library: Library,
    file: str,
    components: Sequence[Component],
    ladder: Ladder | None = None,
    mode: Mode = "S1",
    column: str = "",
    progress: Progress = no_progress,
) -> RunTable:
    if not components:
        return RunTable(file, ())
    with library.snapshot() as snapshot:
        progress(0)
        peaks, candidates = zip(*regrouped(snapshot, components), strict=True)
        progress(0.3)
        entries = [entry_at(file, each.minutes, each.spectrum, ladder) for each in peaks]
        phase = phase_of(column or (ladder.column if ladder else ""))
        weighed = weigh(snapshot, entries, peaks, list(candidates), ladder, phase)
        findings = []
        for at, (peak, entry) in enumerate(zip(peaks, entries, strict=True)):
            progress(0.6 + 0.4 * at / len(peaks))
            best = _ranked(
                weighed.candidates[at], weighed.chances[at], entry, weighed.retention_used
            )
            if peak.by_library and _is_the_lesser(peak, peaks) and best.verdict == "identified":
                best = BestMatch(best.hits, "uncertain", 1)
            result = _with_classic(snapshot, entry, best, mode)
            outside = ladder.side_of(peak.minutes) if ladder else None
            findings.append(Finding(file, peak, result, _classic_scores(snapshot, result), outside))
    rows = tuple(with_origins(_with_classes(findings)))
    return RunTable(file, rows, weighed.retention_used, weighed.retention_note).with_area_shares()


def _is_the_lesser(part: Component, peaks: Sequence[Component]) -> bool:
    """Of a divided peak. A reference shaped its spectrum, so its match proves little."""
    return any(each.minutes == part.minutes and each.area > 2 * part.area for each in peaks)


def _with_classes(findings: list[Finding]) -> list[Finding]:
    """By the structures of the hits, where those that are likely agree; else by the spectrum."""

    def by_hits(finding: Finding) -> tuple[bool, str | None]:
        chances: dict[str | None, float] = defaultdict(float)
        for hit in finding.result.best.hits if finding.result.best and finding.good_hit else ():
            if hit.probability >= 0.05 and (record := hit.record).smiles:
                chances[class_of_structure(record.smiles, record.compound.derivative)] += (
                    hit.probability
                )
        likeliest = max(chances, key=chances.__getitem__, default=None)
        return chances[likeliest] >= _CLASS_FROM, likeliest

    by_spectrum = classify([each.component.spectrum for each in findings], of_one_sample=True)
    return [
        replace(each, compound_class=named if agree else seen)
        for each, (agree, named), seen in zip(
            findings, map(by_hits, findings), by_spectrum, strict=True
        )
    ]


def _ranked(candidates: Candidates, chances: Floats, entry: Entry, by_retention: bool) -> BestMatch:
    def weighed(at: int) -> BestHit:
        hit = replace(candidates.best.hits[at], probability=float(chances[at]))
        if (
            by_retention
            and entry.ri
            and (known := hit.record.expected_ri)
            and known.source == "measured"
        ):
            hit.ri_difference = entry.ri - known.value
        return hit

    order = np.argsort(-chances, kind="stable")[:_LISTED]
    hits, present = tuple(map(weighed, order.tolist())), float(chances.sum())
    if not hits:
        return candidates.best
    best = with_verdict(hits, chances[order] / (present + 1e-12), present, mixture=0)
    if best.verdict == "identified" and not _is_sure(hits[0]):
        return BestMatch(hits, "uncertain", 1)
    if present < 0.5 and candidates.best.verdict == "probably a mixture: try M2":
        return replace(best, verdict=candidates.best.verdict)
    return best


def _is_sure(hit: BestHit) -> bool:
    return any(hit.probability >= chance and hit.match >= match for chance, match in _SURE_FROM)


def _with_classic(snapshot: Snapshot, entry: Entry, best: BestMatch, mode: Mode) -> SearchResult:
    blank = SearchResult(entry, SearchSettings(mode=mode, methods=CLASSIC_METHODS))
    (result,) = search_batch(snapshot, [blank])
    result = result.with_ranking("best", Ranking(best.hits, len(best.hits)))
    return replace(result, best=best, settings=SearchSettings(mode=mode))


def _classic_scores(snapshot: Snapshot, result: SearchResult) -> dict[str, float]:
    if not (result.best and result.best.hits):
        return {}
    key = result.best.hits[0].key
    stored = snapshot.peaks("stored", snapshot.rows_between(key, key))
    scores = Scores(Unknown(result.unknown.spectrum), stored, result.settings.limits)
    printed = (scores.printed(method) for method in CLASSIC_METHODS)
    return {name: values[0].item() for each in printed for name, values in each.items()}
