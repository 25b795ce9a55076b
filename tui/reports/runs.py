"""The table of a run's components."""

from collections.abc import Sequence
from dataclasses import replace

from engine.errors import counted
from engine.record import Entry
from engine.runs.naming import Finding
from tui.reports.best import percent
from tui.reports.data import RECORD_COLUMNS, Data, rounded, search_data
from tui.reports.layout import clipped

RUN_COLUMNS = (
    *("file", "rt_min", "ri", "outside_ladder", "area", "area_pct", "verdict"),
    *RECORD_COLUMNS,
    *("match", "reverse", "probability", "ri_difference", "ks", "pc", "k", "k_pct", "c_pct", "si"),
)
_HEADING = (
    " NO.     MIN     RI        AREA  AREA%  MATCH  PROB.     KS     PC     K%     C%     SI"
    "  ID NO.        NAME"
)


def finding_name(finding: Finding) -> str:
    hit, best = finding.good_hit, finding.result.best
    if not (hit and best):
        return "UNKNOWN"
    doubt = {"identified": "", "one of these isomers": " OR ISOMER"}.get(best.verdict, " ?")
    return clipped(hit.record.name, 29 - len(doubt)) + doubt


def run_printout(file: str, findings: Sequence[Finding]) -> list[str]:
    lines = [f"** RUN **  {file}  {counted(len(findings), 'COMPONENT').upper()}"]
    if not findings:
        return [*lines, "", "No peak stands out of the noise; try a higher sensitivity."]
    lines += ["", _HEADING, *(_line(number, each) for number, each in enumerate(findings, 1))]
    if any(each.outside_ladder for each in findings):
        lines += ["", "< AND > UNDER RI: BEFORE OR AFTER THE LADDER, WHICH IS NOT EXTRAPOLATED."]
    return lines


def _line(number: int, finding: Finding) -> str:
    component, hit, ri = finding.component, finding.good_hit, finding.entry.ri
    index = (
        f"{ri:.0f}" if ri else {"before": "<", "after": ">"}.get(finding.outside_ladder or "", "")
    )
    line = f"{number:4}{component.minutes:8.3f}{index:>7}"
    line += f"{component.area:12.0f}{100 * finding.area_share:7.2f}"
    if not hit:
        return f"{line}{'':65}UNKNOWN"
    scores = "".join(
        f"{finding.scores.get(name, 0):7.3f}" for name in ("ks", "pc", "k_pct", "c_pct", "si")
    )
    line += f"{hit.match:7}{percent(hit.probability):>7}{scores}"
    return f"{line}  {hit.record.key}  {finding_name(finding)}"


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
