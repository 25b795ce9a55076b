"""A run's components as plain data, and as spectra."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from engine.record import Entry, with_items
from engine.rows.labels import LIKELY, doubt_of, is_air, label_of
from engine.rows.records import RECORD_COLUMNS, Data, record_data, rounded
from engine.rows.search import search_data
from engine.runs.naming.finding import Finding

RUN_COLUMNS = (
    *("file", "rt_min", "ri", "outside_ladder", "area", "area_pct", "verdict"),
    *RECORD_COLUMNS,
    *("match", "reverse", "probability", "ri_difference", "ks", "pc", "k", "k_pct", "c_pct", "si"),
    *("compound_class", "origin", "derivative", "main_ions", "nearest_hit", "remarks"),
    *("blank_area", "decision", "proposed_name"),
    *("apex_scan", "scan_before", "scan_after"),
    *("label", "sure"),
)
_FIRST, _LAST = ("file", "rt_min", "label", "sure"), ("proposed_name", "verdict")
_SHEET_COLUMNS = (*_FIRST, *(each for each in RUN_COLUMNS if each not in _FIRST + _LAST), *_LAST)
"""For people: the answer leads, and what the search said before any decision comes last."""


def finding_data(finding: Finding) -> Data:
    searched, identity = search_data(finding.result), finding.identity
    proposed, scans = finding.proposed_hit, finding.component.scans
    return {
        "file": finding.file,
        "rt_min": round(finding.component.minutes, 4),
        "ri": finding.entry.ri,
        "outside_ladder": finding.outside_ladder,
        "area": round(finding.component.area, 1),
        "area_pct": round(100 * finding.area_share, 3),
        **naming_data(finding),
        "decision": finding.decided,
        "decided_record": decided_record_data(finding),
        "proposed_name": proposed.record.name if proposed else None,
        "derivative": identity.derivative if identity else None,
        "compound_class": finding.compound_class,
        "blank_area": finding.blank_area,
        "apex_scan": scans.apex if scans else None,
        "scan_before": scans.before if scans else None,
        "scan_after": scans.after if scans else None,
        "main_ions": finding.main_ions,
        "remarks": remarks_on(finding) + _on_the_verdict(finding),
        "scores": rounded(finding.scores),
        **{name: searched[name] for name in ("verdict", "best", "nies", "pbm", "biemann")},
        "peaks": [[int(mz), round(height, 1)] for mz, height in finding.component.spectrum.peaks],
    }


def naming_data(finding: Finding) -> Data:
    """What a row is called, in a run's table and in one by samples."""
    nearest = None if is_air(finding) else finding.nearest_hit
    return {
        "name": finding.name or "unknown",
        "label": label_of(finding),
        "sure": finding.is_sure,
        "origin": finding.origin,
        "nearest_hit": nearest.record.name if nearest else None,
    }


def _on_the_verdict(finding: Finding) -> list[str]:
    """The verdict is the search's alone, and may seem to contradict the row's name."""
    if finding.decision:
        return ["the verdict is the search's, from before the operator's decision"]
    if is_air(finding):
        return ["air is known by its ions, whatever the search's verdict"]
    if doubt_of(finding) == LIKELY:
        return ["the name is only the likeliest, and the verdict says why it needs checking"]
    return []


def decided_record_data(finding: Finding) -> Data | None:
    """The compound that the operator named, as far as it is known."""
    if not (finding.decision and (identity := finding.identity)):
        return None
    if finding.record:
        return record_data(finding.record) | {"name": identity.name}
    known = {name: getattr(identity, name) for name in ("name", "formula", "cas", "inchikey")}
    return dict.fromkeys((*RECORD_COLUMNS, "smiles")) | known


def remarks_on(finding: Finding) -> list[str]:
    component = finding.component
    remarks = {
        "the detector was saturated, so the area is an estimate": component.is_saturated,
        "it shares its peak, and the area is divided by the references": component.by_library,
        "the operator chose its scans": component.scans and component.scans.by_operator,
        "the ladder does not fit this run, so the index may be wrong": finding.index_is_doubtful,
        "the index is extrapolated": finding.outside_ladder and finding.entry.ri,
        "the blank holds a little of it too": finding.blank_area and finding.origin == "sample",
        "the record that the operator chose is not in this library": (
            finding.identity and finding.identity.key and not finding.record
        ),
        "the formula and the identifiers were looked up by the name that the operator typed": (
            finding.decided == "named" and finding.identity and finding.identity.formula
        ),
    }
    return [remark for remark, holds in remarks.items() if holds]


def finding_rows(data: Data) -> list[Data]:
    cells = {
        "main_ions": " ".join(map(str, data["main_ions"])),
        "remarks": "; ".join(data["remarks"]),
    }
    if record := data["decided_record"]:
        hit: Data = next((each for each in data["best"] if each["key"] == record["key"]), {})
        scores = data["scores"] if hit and hit is data["best"][0] else {}
        return [data | cells | hit | record | scores]
    if not data["proposed_name"] or data["decision"]:
        return [data | cells]
    return [data | cells | data["best"][0] | data["scores"]]


def finding_entry(finding: Finding) -> Entry:
    """The component's spectrum. A mere hit goes in the comment, so as not to pass for a fact."""
    if finding.decision:
        return _decided_entry(finding)
    hit = finding.good_hit
    said = f"best hit {hit.record.name}, match {hit.match}" if hit else "unknown"
    return replace(finding.entry, comment=f"{said}; area {finding.component.area:.0f}")


def _decided_entry(finding: Finding) -> Entry:
    entry, identity = finding.entry, finding.identity
    said = f"{finding.decided} by the operator; area {finding.component.area:.0f}"
    if finding.decided == "named" and identity and identity.formula:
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


def run_sheet(findings: Iterable[Finding]) -> Iterator[Sequence[object]]:
    """The heading, then each row's cells."""
    yield _SHEET_COLUMNS
    for finding in findings:
        yield from (
            [row.get(name) for name in _SHEET_COLUMNS]
            for row in finding_rows(finding_data(finding))
        )
