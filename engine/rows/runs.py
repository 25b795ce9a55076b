"""A run's components as plain data, and as spectra."""

from dataclasses import replace

from engine.record import Entry
from engine.rows.records import RECORD_COLUMNS, Data, rounded
from engine.rows.search import search_data
from engine.runs.naming.finding import Finding

RUN_COLUMNS = (
    *("file", "rt_min", "ri", "outside_ladder", "area", "area_pct", "verdict"),
    *RECORD_COLUMNS,
    *("match", "reverse", "probability", "ri_difference", "ks", "pc", "k", "k_pct", "c_pct", "si"),
)


def finding_data(finding: Finding) -> Data:
    searched, hit = search_data(finding.result), finding.good_hit
    return {
        "file": finding.file,
        "rt_min": round(finding.component.minutes, 4),
        "ri": finding.entry.ri,
        "outside_ladder": finding.outside_ladder,
        "area": round(finding.component.area, 1),
        "area_pct": round(100 * finding.area_share, 3),
        "name": hit.record.name if hit else "unknown",
        "scores": rounded(finding.scores),
        **{name: searched[name] for name in ("verdict", "best", "nies", "pbm", "biemann")},
        "peaks": [[int(mz), round(height, 1)] for mz, height in finding.component.spectrum.peaks],
    }


def finding_rows(data: Data) -> list[Data]:
    return [data if data["name"] == "unknown" else data | data["best"][0] | data["scores"]]


def finding_entry(finding: Finding) -> Entry:
    """The component's spectrum. The hit goes in the comment, so that it is not taken for a fact."""
    hit = finding.good_hit
    said = f"best hit {hit.record.name}, match {hit.match}" if hit else "unknown"
    return replace(finding.entry, comment=f"{said}; area {finding.component.area:.0f}")
