"""The columns of a run's table, and its rows as spectra."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from engine.record import Entry, with_items
from engine.rows.columns import Column, Shown, Table, marks_of, percent
from engine.rows.labels import (
    common_name_of,
    formula_shown,
    is_air,
    label_of,
    origin_of,
    other_name_of,
)
from engine.rows.literature import published_index
from engine.rows.marks import (
    DECIDED_IN_REPORTS,
    MANUAL,
    ON_THE_SCORES,
    ON_THE_VERDICT,
    REMARKS,
    area_sign,
    manual_words,
    score_sign,
)
from engine.rows.records import RECORD_COLUMNS, Data, record_data, rounded
from engine.rows.search import best_data
from engine.rows.species import Species, species_from, species_of
from engine.runs.manual.steps import kinds_of
from engine.runs.naming.finding import Finding
from engine.runs.run import SelectedIon
from engine.search.methods import CLASSIC_METHODS
from engine.spectrum import Spectrum

_WIDE_PAGE, _PRINTER_PAGE = 110, 132
_FIRST = ("file", "rt_min", "common_label", "label", "sure")
_LAST = ("proposed_name", "verdict")


def _of(part: Callable[[Finding], Any], name: str, digits: int = 0) -> Callable[[Finding], Any]:
    """An attribute of something that a row may lack."""

    def value(finding: Finding) -> Any:
        found = getattr(part(finding), name, None)
        return round(found, digits) if found and digits else found

    return value


_automatic_limits = _of(lambda f: f.component.manual, "automatic_limits")


def _of_hit(name: str, digits: int = 0) -> Callable[[Finding], Any]:
    return _of(lambda f: f.good_hit, name, digits)


def _of_compound(name: str) -> Callable[[Finding], Any]:
    return lambda finding: (_compound_data(finding) or {}).get(name)


def _compound_data(finding: Finding) -> Data | None:
    """The compound that the row is named after, as far as it is known."""
    if not (identity := finding.identity):
        return None
    if finding.record:
        return record_data(finding.record) | {"name": identity.name}
    known = {name: getattr(identity, name) for name in ("name", "formula", "cas", "inchikey")}
    return dict.fromkeys((*RECORD_COLUMNS, "smiles")) | known


def _species(finding: Finding) -> Species | None:
    if finding.record:
        return species_of(finding.record)
    return species_from(known.formula, known.derivative) if (known := finding.identity) else None


def _score_text(score: Callable[[Finding], Any], form: str = "") -> Callable[[Finding], str]:
    def text(finding: Finding) -> str:
        value = score(finding)
        return "" if value is None else score_sign(finding) + format(value, form)

    return text


def _scan_ranges(finding: Finding) -> list[str] | None:
    scans = finding.component.scans
    return [str(each) for each in scans.parts] if scans else None


def _score(name: str, heading: str = "") -> Column[Finding]:
    def value(finding: Finding) -> float | None:
        is_scored = finding.good_hit and finding.good_hit is finding.hits[0]
        return rounded(finding.scores).get(name) if is_scored else None

    shown = Shown[Finding](
        90, heading, _score_text(value, ".3f"), 7, _PRINTER_PAGE, is_in_reports=False
    )
    return Column(name, value, shown if heading else None, only="cells")


def _classic_hits(method: str) -> Column[Finding]:
    def value(finding: Finding) -> list[Data]:
        ranking = finding.result.rankings.get(method)
        return [
            record_data(e.record) | rounded(e.scores) for e in (ranking.hits if ranking else ())
        ]

    return Column(method, value, only="json")


def _peaks(spectrum: Spectrum) -> list[list[float]]:
    return [[int(mz), round(height, 1)] for mz, height in spectrum.peaks]


def _index_text(finding: Finding) -> str:
    """With ~ if extrapolated; or < or > if too far outside the ladder."""
    side = {"before": "<", "after": ">"}.get(finding.outside_ladder or "", "")
    return f"{'~' if side else ''}{finding.entry.ri:.0f}" if finding.entry.ri else side


def _share_text(finding: Finding) -> str:
    sign = (MANUAL if finding.component.manual else "") + area_sign(finding)
    share = 100 * finding.area_share
    decimals = min(2, max(0, 4 - len(f"{sign}{share:.0f}")))
    return sign + (f"{share:.{decimals}f}" if finding.counts else "-")


def _automatic_text(finding: Finding) -> str:
    if not (manual := finding.component.manual):
        return ""
    return "no row" if manual.automatic_area is None else f"{manual.automatic_area:,.0f}"


def _standing(finding: Finding) -> str:
    """Who named it and how surely, and where it comes from unless that is the sample."""
    words = ["identified" if finding.is_sure else "needs checking"] if finding.name else []
    words = [f"{DECIDED_IN_REPORTS} {finding.decided}"] if finding.decided else words
    return ", ".join([*words, origin_of(finding)] if finding.origin != "sample" else words)


def _hits_data(finding: Finding) -> list[Data]:
    listed = zip(finding.hits, best_data(finding.result.best), strict=True)
    lost = {key: {"less_common_by": factor} for key, factor in finding.rarity.items()}
    return [data | lost.get(hit.key_value, {}) for hit, data in listed]


def _hit_name(hit: Callable[[Finding], Any]) -> Callable[[Finding], str | None]:
    return lambda finding: found.record.name if (found := hit(finding)) else None


RUN: Table[Finding] = Table(
    (
        Column("file", lambda f: f.file),
        Column("rt_min", lambda f: f.component.minutes, Shown(10, "Min", ".3f"), digits=4),
        Column("ri", lambda f: f.entry.ri, Shown(40, "RI", _index_text, 6)),
        Column("outside_ladder", lambda f: f.outside_ladder),
        Column(
            "area",
            lambda f: f.component.area,
            Shown(70, "Area", ",.0f", 11, _WIDE_PAGE, printed=lambda f: f"{f.component.area:.0f}"),
            digits=1,
        ),
        Column(
            "area_pct", lambda f: 100 * f.area_share, Shown(50, "Area%", _share_text, 6), digits=3
        ),
        Column("verdict", lambda f: f.result.best and f.result.best.verdict.value),
        Column("standing", _standing, Shown(31, "Verdict", is_words=True), only="people"),
        Column(
            "key",
            _of_compound("key"),
            Shown(80, "ID No.", "", 14, _WIDE_PAGE, is_words=True, is_in_reports=False),
            only="cells",
        ),
        Column("name", lambda f: f.name or "unknown", sheet_width=40),
        Column(
            "formula",
            _of_compound("formula"),
            Shown(30, "Formula", lambda f: str(_species(f) or ""), is_words=True),
            only="cells",
        ),
        Column("cas", _of_compound("cas"), only="cells"),
        Column("inchikey", _of_compound("inchikey"), only="cells", sheet_width=31),
        Column("source_id", _of_compound("source_id"), only="cells"),
        Column(
            "match",
            _of_hit("match"),
            Shown(60, "Match", _score_text(_of_hit("match")), 6),
            only="cells",
        ),
        Column("reverse", _of_hit("reverse"), only="cells"),
        Column(
            "probability",
            _of_hit("probability", 4),
            Shown(61, "Prob.", lambda f: percent(f.good_hit.probability) if f.good_hit else "", 6),
            only="cells",
        ),
        Column("ri_difference", _of_hit("ri_difference", 1), only="cells"),
        *map(
            _score,
            ("ks", "pc", "k", "k_pct", "c_pct", "si"),
            ("KS", "PC", "", "K%", "C%", "SI"),
            strict=True,
        ),
        Column("compound_class", lambda f: f.compound_class, sheet_width=22),
        Column("origin", lambda f: f.origin),
        Column("derivative", _of(lambda f: f.identity, "derivative")),
        Column(
            "main_ions",
            lambda f: f.main_ions,
            cell=lambda f: " ".join(map(str, f.main_ions)),
            sheet_width=17,
        ),
        Column("nearest_hit", _hit_name(lambda f: not is_air(f) and f.nearest_hit), sheet_width=30),
        Column("remarks", lambda f: [each.words for each in marks_of(f, REMARKS + ON_THE_VERDICT)]),
        Column("blank_area", lambda f: f.blank_area),
        Column("decision", lambda f: f.decided),
        Column("proposed_name", _of(lambda f: f.proposed, "name")),
        Column("series", _of(lambda f: f.homologue, "series"), only="json"),
        Column("apex_scan", _of(lambda f: f.component.scans, "apex")),
        Column("scan_before", _of(lambda f: f.component.scans, "before")),
        Column("scan_after", _of(lambda f: f.component.scans, "after")),
        Column("label", lambda f: str(label_of(f, as_recorded=True)), sheet_width=40),
        Column("sure", lambda f: f.is_sure),
        Column("start_min", lambda f: f.component.start, digits=4),
        Column("end_min", lambda f: f.component.end, digits=4),
        Column(
            "manual",
            lambda f: kinds_of(f.component.manual.steps) if f.component.manual else [],
            Shown(71, "Manual", is_words=True),
        ),
        Column(
            "automatic_area",
            _of(lambda f: f.component.manual, "automatic_area"),
            Shown(72, "Automatic area", _automatic_text),
            digits=1,
        ),
        Column("automatic_start_min", _of(_automatic_limits, "first"), digits=4),
        Column("automatic_end_min", _of(_automatic_limits, "last"), digits=4),
        Column("scan_ranges", _scan_ranges),
        Column("background_coefficient", _of(lambda f: f.component.scans, "coefficient")),
        Column("shaped_by_library", lambda f: bool(score_sign(f))),
        Column("common_name", common_name_of, sheet_width=40),
        Column("common_label", lambda f: str(label_of(f)), sheet_width=40),
        Column("other_name", other_name_of, Shown(20, "Record's name", is_words=True), "people"),
        Column("formula_of", _of(_species, "stated_is_of"), only="cells", sheet_width=16),
        Column("eluting_formula", _of(_species, "eluting")),
        Column(
            "ri_literature",
            _of(published_index, "value"),
            Shown(41, "RI, literature", ".0f", is_in_reports=False),
            digits=1,
        ),
        Column(
            "ri_literature_source",
            _of(published_index, "source"),
            Shown(42, "Source", is_words=True, is_in_reports=False),
        ),
        Column("likely_formula", formula_shown),
        Column("decided_record", lambda f: _compound_data(f) if f.decision else None, only="json"),
        Column("scores", lambda f: rounded(f.scores), only="json"),
        Column("best", _hits_data, only="json"),
        *map(_classic_hits, CLASSIC_METHODS),
        Column("peaks", lambda f: _peaks(f.component.recorded), only="json"),
        Column(
            "flank_peaks",
            lambda f: _peaks(f.component.spectrum) if f.component.overloaded else None,
            only="json",
        ),
    )
)
RUN_SHEET = Table(
    [
        *map(RUN.column, _FIRST),
        *(each for each in RUN.columns if each.name not in _FIRST + _LAST),
        *map(RUN.column, _LAST),
    ]
)
"""For people: the answer leads, and what the search said before any decision comes last."""

IONS: Table[tuple[str, SelectedIon]] = Table(
    (
        Column("file", lambda row: row[0]),
        Column("mz", lambda row: row[1].mz, Shown(1, "m/z", width=5)),
        Column("from_min", lambda r: r[1].first_minutes, Shown(2, "From min", ".3f", 10), digits=4),
        Column("to_min", lambda r: r[1].last_minutes, Shown(3, "To min", ".3f", 10), digits=4),
        Column("rt_min", lambda r: r[1].apex_minutes, Shown(4, "Highest at", ".3f", 12), digits=4),
        Column("height", lambda r: r[1].height, Shown(5, "Height", ",.0f", 14), digits=1),
    )
)
"""Of SIM runs, each ion with its run's name."""


def finding_entry(finding: Finding) -> Entry:
    """The component's spectrum. A mere hit goes in the comment, so as not to pass for a fact."""
    if finding.decision:
        return _decided_entry(finding)
    hit = finding.good_hit
    said = f"best hit {hit.record.name}, match {hit.match}" if hit else "unknown"
    return replace(finding.entry, comment=f"{said}; {_peak_words(finding)}")


def _peak_words(finding: Finding) -> str:
    peak = finding.component
    area = f"area {peak.area:.0f}" + (f", {manual_words(peak.manual)}" if peak.manual else "")
    return "; ".join([area, *(each.words for each in marks_of(finding, ON_THE_SCORES))])


def _decided_entry(finding: Finding) -> Entry:
    entry, identity = finding.entry, finding.identity
    said = f"{finding.decided} by the operator; {_peak_words(finding)}"
    if identity and identity.basis:
        said += "; a suggestion, which no reference spectrum supports"
    elif finding.decided == "named" and identity and identity.formula:
        said += "; formula and identifiers looked up by that name"
    if not identity:
        return replace(entry, comment=said if finding.is_rejected else f"unknown, {said}")
    return with_items(
        entry,
        names=(identity.name,),
        formula=identity.formula,
        cas=identity.cas,
        inchikey=identity.inchikey,
        comment=f"{entry.name}; {said}",
    )
