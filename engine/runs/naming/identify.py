"""From a run's components to the rows of its table."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.library.index.snapshot import Snapshot
from engine.library.store import Library
from engine.progress import Progress, no_progress
from engine.record import Entry
from engine.runs.deconvolution.component import Component
from engine.runs.ladder import Ladder
from engine.runs.naming.assignment import misplaced, rarity
from engine.runs.naming.calling import call_on
from engine.runs.naming.candidates import Candidates, candidates_of
from engine.runs.naming.finding import Finding, entry_at
from engine.runs.naming.index_tables import tables_behind
from engine.runs.naming.likely_formulas import with_likely_formulas
from engine.runs.naming.missing_members import with_missing_members
from engine.runs.naming.origins import with_origins
from engine.runs.naming.regrouping import regrouped
from engine.runs.naming.table import RunTable
from engine.runs.naming.weighing import weigh
from engine.scanned import Scanned
from engine.search.best.results import BestHit, BestMatch, Verdict
from engine.search.classes import class_of_structure, classify
from engine.search.classic.scoring import Scores
from engine.search.classic.unknown import Facing, Unknown
from engine.search.methods import CLASSIC_METHODS
from engine.search.nameless import without_nameless
from engine.search.ranking import Ranking
from engine.search.results import SearchResult
from engine.search.searching import search_batch
from engine.search.settings import Mode, SearchSettings

_LISTED = 15
_AT_ONCE = 64
_CLASS_FROM = 0.75
_EVERY_MZ = Scanned()


def identify_components(
    library: Library,
    file: str,
    components: Sequence[Component],
    ladder: Ladder | None = None,
    mode: Mode = "S1",
    column: str = "",
    progress: Progress = no_progress,
    classic_hits: bool = True,
    scanned: Scanned = _EVERY_MZ,
    popularity: bool = True,
) -> RunTable:
    if not components:
        return RunTable(file, ())
    with library.snapshot() as whole:
        snapshot = without_nameless(whole).within(scanned)
        progress(0)
        peaks, candidates = zip(*regrouped(snapshot, components), strict=True)
        progress(0.3)
        entries = [entry_at(file, each.minutes, each.spectrum, ladder) for each in peaks]
        if not popularity:  # which peaks there are stays the same
            bare = [Entry(spectrum=each.spectrum) for each in peaks]
            candidates = tuple(candidates_of(snapshot, bare, popularity=False))
        column = column or (ladder.column if ladder else "")
        weighed = weigh(snapshot, entries, peaks, candidates, ladder, column, popularity)
        progress(0.7)
        ranked = [
            _ranked(its, chances, entry, weighed.retention_used)
            for its, chances, entry in zip(
                weighed.hits.by_peak, weighed.hits.split(weighed.chances), entries, strict=True
            )
        ]
        results, scores = [], []
        for start in range(0, len(peaks), _AT_ONCE):
            part = slice(start, start + _AT_ONCE)
            results += _results(snapshot, entries[part], ranked[part], mode, classic_hits)
            scores += _classic_scores(snapshot, results[part])
            progress(0.7 + 0.3 * len(results) / len(peaks))
        out_of_place = misplaced(weighed.hits, snapshot.keys, weighed.indices)
        less_common = rarity(weighed.hits, snapshot.keys, weighed.chances)
        tables = [tables_behind(snapshot, each.hits if ladder else ()) for each in ranked]
    sides = [ladder.side_of(each.minutes) if ladder else None for each in peaks]
    findings = [
        Finding(
            file,
            peak,
            results[at],
            scores[at],
            sides[at],
            misplaced=out_of_place[at],
            index_is_doubtful=weighed.doubts_ladder and entries[at].ri is not None,
            rarity=less_common[at],
            index_tables=tables[at],
            placed=weighed.indices.of(at) if weighed.indices else None,
        )
        for at, peak in enumerate(peaks)
    ]
    rows = tuple(with_likely_formulas(with_origins(with_missing_members(_with_classes(findings)))))
    table = RunTable(
        file, rows, weighed.retention_used, weighed.retention_note, own_times=weighed.own_times
    )
    return table.with_area_shares()


def _with_classes(findings: list[Finding]) -> list[Finding]:
    """By the structures of the hits, where those that are likely agree; else by the spectrum."""

    def by_hits(finding: Finding) -> tuple[bool, str | None]:
        chances: dict[str | None, float] = defaultdict(float)
        for hit in finding.hits if finding.good_hit else ():
            if hit.probability >= 0.05 and (record := hit.record).smiles:
                kind = class_of_structure(record.smiles, record.compound.derivative)
                chances[kind] += hit.probability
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
        hit = candidates.best.hits[at]._with_probability(float(chances[at]))
        if (
            by_retention
            and entry.ri
            and (known := hit.record.expected_ri)
            and known.source == "measured"
        ):
            hit.ri_difference = entry.ri - known.value
        return hit

    order = np.argsort(-chances, kind="stable")[:_LISTED]
    best = call_on(tuple(map(weighed, order.tolist()))).best
    is_mixture = best.verdict is Verdict.ABSENT and candidates.best.verdict is Verdict.MIXTURE
    return replace(best, verdict=Verdict.MIXTURE) if is_mixture else best


def _results(
    snapshot: Snapshot,
    entries: list[Entry],
    ranked: list[BestMatch],
    mode: Mode,
    classic_hits: bool,
) -> list[SearchResult]:
    classic, whole = SearchSettings(mode=mode, methods=CLASSIC_METHODS), SearchSettings(mode=mode)
    results = [SearchResult(each, classic) for each in entries]
    if classic_hits:
        results = search_batch(snapshot, results)
    return [
        replace(
            each.with_ranking("best", Ranking(best.hits, len(best.hits))), best=best, settings=whole
        )
        for each, best in zip(results, ranked, strict=True)
    ]


def _classic_scores(
    snapshot: Snapshot, results: list[SearchResult]
) -> list[dict[str, float | None]]:
    """Of each one's first hit by `best`."""
    firsts = [each.best.hits[:1] if each.best else () for each in results]
    rows = snapshot.keys.searchsorted([hit.key_value for its in firsts for hit in its]).astype(int)
    facing = Facing.of([Unknown(each.unknown.spectrum) for each in results], list(map(len, firsts)))
    scores = Scores(facing, snapshot.peaks("stored", rows), results[0].settings.limits)
    lines = iter(scores.of_each(CLASSIC_METHODS))
    return [next(lines) if its else {} for its in firsts]
