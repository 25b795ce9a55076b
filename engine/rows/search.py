"""Searches as plain data."""

from collections.abc import Iterator
from dataclasses import asdict

from engine.rows.records import RECORD_COLUMNS, Data, record_data, rounded
from engine.search.best.results import BestMatch, BestTrace, Blend
from engine.search.classic.advice import advice, beta_advice
from engine.search.classic.results import ClassicSearch
from engine.search.classic.trace import Trace
from engine.search.methods import CLASSIC_METHODS, MODULES, USUAL_METHODS
from engine.search.results import SearchResult
from engine.search.searching import methods_named
from engine.search.settings import SearchSettings

SEARCH_COLUMNS = (
    *("unknown", "mode", "first", "beta", "method", "rank"),
    *RECORD_COLUMNS,
    *("ks", "pc", "k", "k_pct", "c_pct", "si"),
    *("match", "reverse", "probability", "spectra", "ri_difference", "share", "verdict"),
    "compound_class",
)


def search_data(result: SearchResult) -> Data:
    best, mixture = result.best, result.mixture
    data: Data = {
        "name": result.unknown.name,
        "mode": result.settings.mode,
        **_classic_data(result, result.main_search),
        "second": [
            {
                "first": record_data(each.first),
                "beta": round(each.beta, 6),
                "beta_advice": beta_advice(each),
            }
            | _classic_data(result, each.search)
            for each in result.second
        ],
        "best": best_data(best),
        "verdict": best.verdict.value if best else None,
        "pairs": [_blend_data(pair) for pair in mixture.pairs] if mixture else [],
        "triple": _blend_data(mixture.triple) if mixture and mixture.triple else None,
        "source": result.source,
        "compound_class": result.compound_class,
        **{
            method: [record_data(hit.record) | rounded(hit.scores) for hit in ranking.hits]
            for method, ranking in result.rankings.items()
            if method not in USUAL_METHODS
        },
    }
    if trace := result.best_trace:
        data["trace"] = data.get("trace", record_data(trace.record)) | {"best": _best_trace(trace)}
    return data


def search_columns(settings: SearchSettings) -> list[str]:
    scores = (name for method in methods_named(settings.methods) for name in method.SCORES)
    return list(dict.fromkeys([*SEARCH_COLUMNS, *scores]))


def best_data(best: BestMatch | None) -> list[Data]:
    return [
        record_data(hit.record)
        | {"match": hit.match, "reverse": hit.reverse, "probability": round(hit.probability, 4)}
        | {
            "spectra": hit.spectra,
            "ri_difference": hit.ri_difference and round(hit.ri_difference, 1),
        }
        for hit in (best.hits if best else ())
    ]


def _blend_data(blend: Blend) -> Data:
    return {
        "components": [record_data(record) for record in blend.components],
        "shares": [round(share, 4) for share in blend.shares],
        "match": blend.match,
    }


def search_rows(data: Data) -> Iterator[Data]:
    """One row a hit; and one for an unknown without any, so that it does not go missing."""
    unknown = {
        "unknown": data["name"] or data.get("source"),
        "mode": data["mode"],
        "verdict": data["verdict"],
        "compound_class": data.get("compound_class"),
    }
    passes: list[tuple[Data, Data]] = [] if data["mode"] == "M1" else [({}, data)]
    passes += [
        ({"first": each["first"]["key"], "beta": each["beta"]}, each) for each in data["second"]
    ]
    rows = [
        unknown | first | {"method": method, "rank": rank} | hit
        for first, found in passes
        for method in CLASSIC_METHODS
        for rank, hit in enumerate(found[method], 1)
    ]
    rows += [
        unknown | {"method": method, "rank": rank} | hit
        for method in MODULES
        if method not in CLASSIC_METHODS
        for rank, hit in enumerate(data.get(method, ()), 1)
    ]
    blends = [("pair", rank, pair) for rank, pair in enumerate(data["pairs"], 1)]
    blends += [("triple", 1, data["triple"])] if data["triple"] else []
    rows += [
        unknown | {"method": kind, "rank": rank, "match": blend["match"], "share": share} | record
        for kind, rank, blend in blends
        for record, share in zip(blend["components"], blend["shares"], strict=True)
    ]
    yield from rows or [unknown]


def _classic_data(result: SearchResult, found: ClassicSearch | None) -> Data:
    rankings = found.rankings if found else {}
    data: Data = {"scount": list(found.scount) if found else [0] * 7}
    for method in CLASSIC_METHODS:
        hits = rankings[method].hits if method in rankings else ()
        data[method] = [record_data(hit.record) | rounded(hit.scores) for hit in hits]
    data["selected"] = {method: ranking.selected for method, ranking in rankings.items()}
    data["advice"] = advice(found, result.settings) if found else []
    if found and found.trace:
        data["trace"] = _trace_data(found.trace)
    return data


def _best_trace(trace: BestTrace) -> Data:
    plain = ("shortlisted", "shortlist", "barred", "match", "reverse", "rank", "listed")
    return {name: getattr(trace, name) for name in plain} | {
        "probability": trace.probability and round(trace.probability, 4),
        "ranked_by": trace.ranked_by and record_data(trace.ranked_by),
        "missing": [list(peak) for peak in trace.missing.items()],
        "foreign": [list(peak) for peak in trace.foreign.items()],
        "rival": trace.rival and record_data(trace.rival),
        "points": [asdict(each) | {"log_odds": round(each.log_odds, 3)} for each in trace.points],
    }


def _trace_data(trace: Trace) -> Data:
    scores, peaks = trace.scores, trace.scores.matching
    by_peak = {
        "mz": peaks.mz,
        "reference": peaks.reference,
        "unknown": peaks.unknown,
        "matched": peaks.matched,
        "u_plus_a": peaks.worth,
        "bad_marks": peaks.bad_marks,
        "pc_excess": scores.nies.excess.round(6),
        "k": scores.pbm.k_by_peak,
        "contamination": scores.pbm.contamination_by_peak,
    }
    columns = [values[peaks.present].tolist() for values in by_peak.values()]
    return {
        **record_data(trace.record),
        **rounded(scores.of_each(trace.ranks)[0]),
        "filters": [
            {"name": v.name, "passed": v.passed, "reason": v.reason} for v in trace.filters
        ],
        "ranks": trace.ranks,
        "peaks": [dict(zip(by_peak, row, strict=True)) for row in zip(*columns, strict=True)],
    }
