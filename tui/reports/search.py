"""The search printout, 132 columns wide."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import zip_longest
from pathlib import PureWindowsPath
from typing import NamedTuple

from engine.io import printable
from engine.record import Record
from engine.rows import percent
from engine.search import (
    FILTERS,
    USUAL_METHODS,
    Blend,
    ClassicSearch,
    Ranking,
    Scored,
    SearchResult,
    SecondSearch,
    Unknown,
    Verdict,
    advice,
    beta_advice,
)
from tui.reports.best import best_printout
from tui.reports.layout import (
    PRINTER_WIDTH,
    clipped,
    columns_of,
    hanging,
    in_bands,
    in_columns,
    one_line,
    packed,
    wrapped,
)
from tui.reports.records import cas_digits, slot_values, spaced_formula
from tui.reports.trace import best_trace_printout, trace_printout

_PEAKS_A_ROW = 19
_INDENT = " " * 14
_SHORT_VERDICTS = {
    Verdict.IDENTIFIED: "IDENTIFIED",
    Verdict.ISOMERS: "ISOMERS",
    Verdict.UNCERTAIN: "UNCERTAIN",
    Verdict.MIXTURE: "MIXTURE?",
    Verdict.ABSENT: "NOT IN LIB?",
}


class _Column(NamedTuple):
    """One method's part of the table, by the printer column at which each piece starts."""

    title: tuple[int, str]
    count_at: int
    heading: tuple[int, str]
    row_at: int
    scores: Callable[[dict[str, float]], str]


_COLUMNS = {
    "nies": _Column(
        (10, "*** NIES ***"), 0, (6, "KS     PC     ID NO."), 0,
        lambda s: f"{s['ks']:7.3f}{s['pc']:7.3f}",
    ),
    "pbm": _Column(
        (46, "*** PBM ***"), 34, (40, "K%     KV    C%     ID NO."), 34,
        lambda s: f"{s['k_pct']:7.3f}{s['k']:5}{s['c_pct']:7.3f}",
    ),
    "biemann": _Column(
        (77, "*** BIEMANN ***"), 70, (76, "SI     ID NO."), 72,
        lambda s: f"{s['si']:7.3f}",
    ),
}  # fmt: skip


def search_printout(result: SearchResult, classic: bool = False) -> list[str]:
    peaks = result.classic.peaks if result.classic else Unknown(result.unknown.spectrum).peaks
    lines = ["** SAMPLE DATA **", "", *sample_data(_title(result), peaks)]
    if result.classic:
        lines += _pass(result, result.classic, classic)
    for second in result.second:
        lines += _second(result, second, classic)
    if result.settings.mode == "M2" and result.classic and not result.second and not classic:
        lines += ["", "NO RESIDUAL WAS SEARCHED, SINCE NIES LISTS NO FIRST COMPONENT."]
    if result.best and not classic:
        lines += ["", *best_printout(result, result.best)]
    for method, ranking in result.rankings.items():
        if method not in USUAL_METHODS:
            lines += ["", *_plain_ranking(method, ranking)]
    if result.best_trace and not classic:
        whole = result.main_search.trace if result.main_search else None
        lines += ["", *(trace_printout(whole) if whole else best_trace_printout(result.best_trace))]
    return lines


def _plain_ranking(method: str, ranking: Ranking) -> list[str]:
    """For any method that has no layout of its own."""
    names = "".join(f"{name.upper():>9}" for hit in ranking.hits[:1] for name in hit.scores)
    lines = [f"{'':10}*** {method.upper()} ***", ""]
    lines.append(f"   {names}  ID NO.        NAME" if names else "NOTHING IS LISTED.")
    for rank, hit in enumerate(ranking.hits, 1):
        scores = "".join(f"{value:9.4g}" for value in hit.scores.values())
        lines.append(f"{rank:3}{scores}  {hit.record.key}  {clipped(hit.record.name, 60)}")
    return lines


def sample_data(name: str, peaks: dict[int, int]) -> list[str]:
    rows = in_bands(("M/Z", "INT"), sorted(peaks.items(), reverse=True), _PEAKS_A_ROW)
    name = one_line(name)
    if len(name) > 8:  # the original's names were never longer
        return [*wrapped(name, PRINTER_WIDTH), *hanging(" " * 10, rows)]
    return hanging(f"{name:10}", rows)


def _second(result: SearchResult, second: SecondSearch, classic: bool) -> list[str]:
    first = second.first
    lines = [
        "",
        f"** FIRST COMPONENT **  {first.key}  BETA={second.beta:.3f}  {clipped(first.name, 80)}",
        "",
    ]
    if second.search is None:
        lines.append("NOTHING IS LEFT: THE FIRST COMPONENT ACCOUNTS FOR THE WHOLE SPECTRUM.")
    else:
        lines += sample_data("RESIDUAL", second.search.peaks)
        lines += _pass(result, second.search, classic)
    for sentence in () if classic else beta_advice(second):
        lines += ["", *wrapped(sentence, indent="  ")]
    return lines


def _pass(result: SearchResult, found: ClassicSearch, classic: bool) -> list[str]:
    lines = []
    if found.rankings:
        lines += [
            "",
            "** SCOUNT **" + "".join(f"{name:>10}" for name in FILTERS),
            " " * 12 + "".join(f"{count:10}" for count in found.scount),
            "",
            *_table(found),
        ]
    listed = {hit.record.key: hit.record for each in found.rankings.values() for hit in each.hits}
    for key in sorted(listed):
        lines += ["", *_description(listed[key])]
    if not classic and (sentences := advice(found, result.settings)):
        lines += ["", *(line for each in sentences for line in wrapped(each, indent="  "))]
    if found.trace and classic:
        lines += ["", *trace_printout(replace(found.trace, best=None))]
    elif found.trace and not found.trace.best:  # which waits until the best matches are printed
        lines += ["", *trace_printout(found.trace, concluded=True)]
    return lines


def _table(found: ClassicSearch) -> list[str]:
    columns = [(_COLUMNS[method], ranking) for method, ranking in found.rankings.items()]
    rows = [
        [_row(column, rank, hit) for rank, hit in enumerate(ranking.hits, 1)]
        for column, ranking in columns
    ]
    return [
        _placed(column.title for column, _ in columns),
        "",
        _placed(
            (c.count_at, f"{ranking.selected:6} SUBSTANCES SELECTED") for c, ranking in columns
        ),
        _placed(column.heading for column, _ in columns),
        *(_placed(filter(None, row)) for row in zip_longest(*rows)),
    ]


def _row(column: _Column, rank: int, hit: Scored) -> tuple[int, str]:
    return column.row_at, f"{rank:3}{column.scores(hit.scores)}  {hit.record.key}"


def _placed(pieces: Iterable[tuple[int, str]]) -> str:
    line = ""
    for start, text in pieces:
        line = line.ljust(start) + text
    return line


def _description(record: Record) -> list[str]:
    if record.composition:
        weight = f"MW={record.composition.exact_mass:7.3f}"
    else:
        weight = f"MW={record.mw}{' EST' if record.mw_is_estimate else ''}"
    width = PRINTER_WIDTH - len(_INDENT)
    return [
        f"{record.key}  {spaced_formula(record):19} {weight:11} CAS={cas_digits(record):11} RI"
        + "".join(f"{value:7.1f}" for value in slot_values(record)),
        f"{_INDENT}NOTE: {clipped(record.comment or record.source_id, width - 6)}".rstrip(),
        *hanging(_INDENT, packed(["/", *(f"{name} /" for name in record.names)], width)),
    ]


def summary_heading(width: int) -> str:
    return _summary("", "UNKNOWN", "VERDICT", "MATCH", "PROB.", "FIRST HIT", width)


def summary_line(number: int, result: SearchResult, width: int) -> str:
    """One unknown's answer, in at most `width` columns."""
    verdict, match, chance = "NO HIT", "", ""
    name: str | None = None
    if pair := _answering_pair(result):
        verdict, match = "BEST PAIR", str(pair.match)
        name = " + ".join(clipped(each.name, max(12, width // 5)) for each in pair.components)
    elif result.best and result.best.hits and not any(hit.match for hit in result.best.hits):
        pass  # no reference has a peak in common with it
    elif result.best and result.best.hits:
        first, others = result.best.hits[0], result.best.contenders - 1
        verdict = _SHORT_VERDICTS[result.best.verdict]
        verdict = f"{others + 1} {verdict}" if verdict == "ISOMERS" else verdict
        match, chance, name = str(first.match), percent(first.probability), first.record.name
    elif listing := [method for method, each in result.rankings.items() if each.hits]:
        verdict, name = f"BY {listing[0].upper()}", result.listed_by(listing[0])[0].name
    return _summary(str(number), _title(result), verdict, match, chance, name or "", width)


def _answering_pair(result: SearchResult) -> Blend | None:
    """In M2, unless one compound accounts for the spectrum."""
    if result.settings.mode != "M2" or not (result.best and result.mixture):
        return None
    is_pure = result.best.verdict in (Verdict.IDENTIFIED, Verdict.ISOMERS)
    return None if is_pure else next(iter(result.mixture.pairs), None)


def _title(result: SearchResult) -> str:
    return result.unknown.name or PureWindowsPath(result.source or "UNKNOWN").name


def _summary(
    number: str, unknown: str, verdict: str, match: str, chance: str, hit: str, width: int
) -> str:
    """Where room is short the scores go first, and then the unknown's name."""
    middle = f"{verdict:11}{match:>5} {chance:>5}  " if width >= 60 else f"{verdict:10} "
    room = width - len(middle) - max(3, len(number)) - 1
    own = min(36, room * 2 // 5) if width >= 40 else 0
    named = in_columns(_cut(unknown, own - 2, keep=own // 3), own) if own else ""
    line = f"{number:>3} {named}{middle}{_cut(hit, max(1, room - own))}"
    return in_columns(line, max(0, width)).rstrip()


def _cut(text: str, cells: int, keep: int = 0) -> str:
    """The last letters may be kept, since they tell the samples of a series apart."""
    text = one_line(printable(text))
    if columns_of(text) <= cells:
        return text
    end = "…" + text[len(text) - keep :]
    return in_columns(text, max(0, cells - columns_of(end))) + end
