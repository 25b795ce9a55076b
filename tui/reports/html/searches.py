"""The answers to a search: a line for each unknown, and then its evidence."""

from collections.abc import Iterable, Sequence
from pathlib import PureWindowsPath

from engine.errors import counted
from engine.record import Record
from engine.rows import percent, record_title, species_of
from engine.search import Blend, SearchResult, Verdict
from tui.reports.galleries import blend_comparison, comparison
from tui.reports.html.parts import (
    MATCH_NOTE,
    MIRROR_NOTE,
    Card,
    Row,
    Section,
    Table,
    plot_of,
    record_facts,
    structure_of,
)
from tui.reports.layout import holding
from tui.reports.pictures import SpectrumPicture, Sticks

_MOST_CARDS = 200
_HITS = 5
_STRUCTURES, _BESIDE = 6, 2
_WORDS = (
    "Unknown",
    "Verdict",
    "First hit",
    "Name",
    "Formula",
    "Record",
    "Method",
    "Scores",
    "After subtracting",
    "As a mixture",
)


def search_section(anchor: str, results: Sequence[SearchResult]) -> Section:
    cards = [
        _card(f"{anchor}-{number}", number, result)
        for number, result in enumerate(results[:_MOST_CARDS], 1)
    ]
    rows = [
        Row(_cells(number, result), f"{anchor}-{number}" if number <= _MOST_CARDS else "")
        for number, result in enumerate(results, 1)
    ]
    notes = {
        MATCH_NOTE: any(each.best for each in results),
        MIRROR_NOTE: True,
        f"Only the first {_MOST_CARDS} unknowns have plots.": len(results) > _MOST_CARDS,
    }
    title = counted(len(results), "unknown")
    return Section(title, tables=[Table(rows, _WORDS)], notes=holding(notes), cards=cards)


def _label(result: SearchResult) -> str:
    return result.unknown.name or PureWindowsPath(result.source or "Unknown").name


def _blend(result: SearchResult) -> Blend | None:
    """The mixture that fits best. Only the modes M1 and M2 fit any."""
    if not ((mixture := result.mixture) and mixture.pairs):
        return None
    return mixture.triple or mixture.pairs[0]


def _verdict(result: SearchResult) -> str:
    if not result.best:
        return "" if _first(result) else "no hit"
    verdict = result.best.verdict.value
    if result.mixture and result.best.verdict is Verdict.MIXTURE:
        verdict = "probably a mixture"  # M2 has been tried
    return f"second component: {verdict}" if result.settings.mode == "M1" else verdict


def _first(result: SearchResult) -> Record | None:
    if result.best:
        return next((hit.record for hit in result.best.hits), None)
    return next((hit.record for each in result.rankings.values() for hit in each.hits), None)


def _cells(number: int, result: SearchResult) -> dict[str, str]:
    hit, first = next(iter(result.best.hits if result.best else ()), None), _first(result)
    blend = _blend(result)
    return {
        "No.": str(number),
        "Unknown": _label(result),
        "Verdict": _verdict(result),
        "First hit": record_title(first) if first else "",
        "Match": str(hit.match) if hit else "",
        "Prob.": percent(hit.probability) if hit else "",
        "As a mixture": f"{' + '.join(map(record_title, blend.components))} (match {blend.match})"
        if blend
        else "",
    }


def _card(anchor: str, number: int, result: SearchResult) -> Card:
    first, blend, best = _first(result), _blend(result), result.best
    remarks = []
    if blend:
        shares = zip(blend.components, blend.shares, strict=True)
        parts = " + ".join(f"{record_title(record)} ({share:.0%})" for record, share in shares)
        remarks.append(f"Fitted as a mixture, with match {blend.match}: {parts}.")
        drawn: Iterable[tuple[str, Record]] = ((record_title(r), r) for r in blend.components)
    else:
        rivals = best.hits[: min(best.contenders, _STRUCTURES)] if best else ()
        drawn = [
            (f"{at}. {record_title(hit.record)}", hit.record) for at, hit in enumerate(rivals, 1)
        ]
    several = [each for label, record in drawn for each in structure_of(record, label, 56)]
    is_one = len(several) < 2 and not blend
    facts: dict[str, object] = {
        "Verdict": _verdict(result),
        "Class": result.compound_class if not (best and best.verdict is Verdict.IDENTIFIED) else "",
        "Mode": result.settings.mode,
        "First component": result.settings.first,
        "From": result.source,
    }
    if first and not blend:
        known = record_facts(first).items()
        remarks.append(f"First hit: {'; '.join(f'{k} {v}' for k, v in known if v)}.")
    return Card(
        anchor,
        f"{number}. {_label(result)}",
        facts,
        plot_of(_picture(result, first, blend)),
        structure_of(first, record_title(first)) if first and is_one else several[:_BESIDE],
        remarks,
        _hits(result),
        several[_BESIDE:],
    )


def _picture(result: SearchResult, first: Record | None, blend: Blend | None) -> SpectrumPicture:
    label, spectrum = _label(result), result.unknown.spectrum
    if blend:
        return blend_comparison(label, spectrum, blend)
    if first:
        return comparison(label, spectrum, (first, 1))
    return SpectrumPicture((Sticks(label, spectrum.rounded()),))


def _hits(result: SearchResult) -> Table:
    """Those of `best`; without it, those of each method that was used."""
    if best := result.best:
        rows = [
            {"Hit": str(rank)}
            | _naming(hit.record)
            | {"Match": str(hit.match), "Reverse": str(hit.reverse)}
            | {"Prob.": percent(hit.probability)}
            | {"RI diff.": "" if hit.ri_difference is None else f"{hit.ri_difference:+.0f}"}
            for rank, hit in enumerate(best.hits[: max(_HITS, best.contenders)], 1)
        ]
    else:
        passes = [] if result.settings.mode == "M1" else [("", result.rankings)]
        passes += [(record_title(s.first), s.search.rankings) for s in result.second if s.search]
        rows = [
            {"After subtracting": first, "Method": method.upper(), "Hit": str(rank)}
            | _naming(hit.record)
            | {"Scores": ", ".join(f"{_printed(k)} {v:.3g}" for k, v in hit.scores.items())}
            for first, rankings in passes
            for method, ranking in rankings.items()
            for rank, hit in enumerate(ranking.hits[:_HITS], 1)
        ]
    return Table(list(map(Row, rows)), _WORDS)


def _naming(record: Record) -> dict[str, str]:
    return {
        "Name": record_title(record),
        "Formula": str(species_of(record)),
        "Record": str(record.key),
    }


def _printed(score: str) -> str:
    return score.upper().replace("_PCT", "%")
