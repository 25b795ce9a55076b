"""The table of a run's components."""

from engine.errors import counted
from engine.runs import Finding, RunTable
from tui.reports.best import percent
from tui.reports.layout import clipped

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


def run_printout(findings: RunTable) -> list[str]:
    lines = [f"** RUN **  {findings.file}  {counted(len(findings), 'COMPONENT').upper()}"]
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
