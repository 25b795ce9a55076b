"""A run's components as plain data, and as spectra."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from engine.record import Entry, with_items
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
)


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
        "name": finding.name or "unknown",
        "decision": finding.decided,
        "decided_record": decided_record_data(finding),
        "proposed_name": proposed.record.name if proposed else None,
        "sure": finding.is_sure,
        "derivative": identity.derivative if identity else None,
        "compound_class": finding.compound_class,
        "origin": finding.origin,
        "nearest_hit": nearest.record.name if (nearest := finding.nearest_hit) else None,
        "blank_area": finding.blank_area,
        "apex_scan": scans.apex if scans else None,
        "scan_before": scans.before if scans else None,
        "scan_after": scans.after if scans else None,
        "main_ions": finding.main_ions,
        "remarks": remarks_on(finding),
        "scores": rounded(finding.scores),
        **{name: searched[name] for name in ("verdict", "best", "nies", "pbm", "biemann")},
        "peaks": [[int(mz), round(height, 1)] for mz, height in finding.component.spectrum.peaks],
    }


def decided_record_data(finding: Finding) -> Data | None:
    """The compound that the operator named, as far as it is known."""
    if not (finding.decision and (identity := finding.identity)):
        return None
    if finding.record:
        return record_data(finding.record) | {"name": identity.name}
    known = {name: getattr(identity, name) for name in ("name", "formula", "cas", "inchikey")}
    return dict.fromkeys((*RECORD_COLUMNS, "smiles")) | known


def remarks_on(finding: Finding) -> list[str]:
    component, best = finding.component, finding.result.best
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
        f"the verdict is the search's, from before the operator's decision ({finding.decided})": (
            best
            and finding.decided
            and (finding.decided, best.verdict) != ("accepted", "identified")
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
    if data["name"] == "unknown":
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
    yield RUN_COLUMNS
    for finding in findings:
        yield from (
            [row.get(name) for name in RUN_COLUMNS] for row in finding_rows(finding_data(finding))
        )
