"""How a component of a run is named and annotated, in every table that lists components."""

from collections.abc import Sequence

from engine.rows import LIKELY, OR_ISOMER, doubt_of, marked_if_cut, unsaid_derivative
from engine.runs import Finding, RunTable, SampleTable
from engine.search import BestHit
from tui.reports.layout import clipped, holding

HAS_THEM_ALL = "A TABLE SAVED AS CSV OR XLSX HAS THEM ALL."
IONS_OF_AN_UNKNOWN = 3
_LEAST_NEAR_MATCH = 700


def finding_name(finding: Finding, width: int = 40) -> str:
    """With its origin before it and its doubt after it. A long name gives way to those marks."""
    if finding.is_rejected:
        return "= REJECTED"
    kind = (finding.compound_class or "").upper()
    before = "= " * bool(finding.decision)
    if finding.origin != "sample" and kind != "AIR":
        before += f"{finding.origin.upper()}: "
    if not (identity := finding.identity):
        is_background = kind and finding.origin == "bleed"
        return before + (kind if is_background else f"UNKNOWN {kind}".strip())
    derivative = unsaid_derivative(identity.name, identity.derivative)
    after = f" ({derivative})" * bool(derivative) + doubt_of(finding).upper()
    return (
        before + clipped(marked_if_cut(identity.name), max(8, width - len(before + after))) + after
    )


def is_unknown(finding: Finding) -> bool:
    """Whether it has no name but ought to. Nobody wants one for bleed or for a rejected row."""
    return not (finding.name or finding.is_rejected or finding.origin == "bleed")


def name_cell(finding: Finding, width: int) -> str:
    """In at most `width` columns. An unknown is followed by as many of its main ions as fit."""
    name = finding_name(finding, width)
    if is_unknown(finding):
        for count in range(IONS_OF_AN_UNKNOWN, 0, -1):
            with_ions = f"{name}, M/Z {' '.join(map(str, finding.main_ions[:count]))}"
            if len(with_ions) <= width:
                return with_ions
    if len(name) > width and doubt_of(finding):  # it must not come to look sure
        return clipped(name, width - len(LIKELY)) + LIKELY
    return clipped(name, width)


def near_hit(finding: Finding) -> BestHit | None:
    """The reference that is most like an unknown, if it is like enough to be worth a look."""
    hit = finding.nearest_hit
    return hit if hit and hit.match >= _LEAST_NEAR_MATCH else None


def index_cell(finding: Finding) -> str:
    """The retention index, with ~ if extrapolated; or < or > if too far outside the ladder."""
    side = {"before": "<", "after": ">"}.get(finding.outside_ladder or "", "")
    return f"{'~' * bool(side)}{finding.entry.ri:.0f}" if finding.entry.ri else side


def retention_notes(table: RunTable | SampleTable) -> list[str]:
    """A sentence on the part that retention had in the naming, if there is anything to say."""
    use = "was used in naming, from" if table.retention_used else "is not used:"
    return [f"Retention {use} {table.retention_note}."] if table.retention_note else []


def legend(table: RunTable | SampleTable, shown: Sequence[Finding]) -> list[str]:
    """The notes under a printed table. Only the marks that it shows are explained."""
    doubts = set(map(doubt_of, shown))
    saturated = _times([it for it in shown if it.component.is_saturated and it.origin == "sample"])
    shared = _times([it for it in shown if it.component.by_library])
    notes = {
        "? MARKS THE LIKELIEST NAME, WHICH NEEDS CHECKING.": LIKELY in doubts,
        "OR ISOMER: OTHER COMPOUNDS OF THE SAME FORMULA FIT NEARLY AS WELL.": OR_ISOMER in doubts,
        "BLANK: THE BLANK HOLDS AT LEAST A THIRD AS MUCH OF IT.": any(
            each.origin == "blank" for each in shown
        ),
        "= BEFORE A NAME MARKS THE OPERATOR'S DECISION.": any(each.decision for each in shown),
        "~ UNDER RI: EXTRAPOLATED. < AND >: TOO FAR BEFORE OR AFTER THE LADDER.": any(
            each.outside_ladder for each in shown
        ),
        f"THE DETECTOR WAS SATURATED AT {saturated} MIN, SO THOSE AREAS ARE ESTIMATES.": saturated,
        f"ONE PEAK HOLDS TWO COMPOUNDS AT {shared} MIN. THE REFERENCES DIVIDE ITS AREA.": shared,
    }
    return [*(each.upper() for each in retention_notes(table)), *holding(notes)]


def _times(findings: Sequence[Finding]) -> str:
    return ", ".join(dict.fromkeys(f"{each.component.minutes:.3f}" for each in findings))
