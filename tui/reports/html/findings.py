"""A component of a run, as a row and as a card."""

from collections.abc import Iterable, Sequence

from engine.record import Record
from engine.rows import doubt_of, marked_if_cut, origin_of, unsaid_derivative
from engine.runs import Finding
from tui.reports.best import percent
from tui.reports.findings import IONS_OF_AN_UNKNOWN, index_cell, near_hit
from tui.reports.galleries import comparison, name_of
from tui.reports.html.parts import (
    HALF_WIDTH,
    MATCH_NOTE,
    MIRROR_NOTE,
    PLOT_WIDTH,
    Card,
    plot_of,
    record_facts,
    structure_of,
)
from tui.reports.layout import clipped, holding
from tui.reports.pictures import SpectrumPicture, Sticks

_LEAST_RIVAL_MATCH = 600
_RIVALS = 3
_DECISIONS = {
    "accepted": "accepted",
    "chosen": "chosen from the library",
    "named": "named",
    "rejected": "rejected",
}


def title_of(finding: Finding) -> str:
    kind = finding.compound_class
    if finding.is_rejected:
        return "Rejected"
    if not (identity := finding.identity):
        return (
            kind.capitalize()
            if kind and finding.origin == "bleed"
            else f"Unknown {kind or ''}".strip()
        )
    derivative = unsaid_derivative(identity.name, identity.derivative)
    return marked_if_cut(identity.name) + f" ({derivative})" * bool(derivative) + doubt_of(finding)


def standing_of(finding: Finding) -> str:
    """Who named it and how surely, and where it comes from unless that is the sample."""
    verdict = ""
    if finding.decided:
        verdict = f"◆ {finding.decided}"
    elif finding.name:
        verdict = "identified" if finding.is_sure else "needs checking"
    return ", ".join(filter(None, [verdict, origin_of(finding) * (finding.origin != "sample")]))


def naming_cells(finding: Finding) -> dict[str, str]:
    ions = ", ".join(map(str, finding.main_ions[:IONS_OF_AN_UNKNOWN]))
    hit, identity = finding.good_hit, finding.identity
    return {
        "Name": title_of(finding) + f" (m/z {ions})" * (finding.counts and not identity),
        "Formula": (identity.formula or "") if identity else "",
        "Verdict": standing_of(finding),
        "Match": str(hit.match) if hit else "",
        "Prob.": percent(hit.probability) if hit else "",
    }


def style_of(finding: Finding) -> str:
    return "rejected" if finding.is_rejected else "" if finding.counts else "aside"


def has_card(finding: Finding) -> bool:
    """Bleed and solvent need no evidence, but the operator's decisions do."""
    return finding.origin == "sample" or bool(finding.decision)


def legend(shown: Sequence[Finding]) -> list[str]:
    return holding(
        {
            MATCH_NOTE: any(each.good_hit for each in shown),
            "The verdict blank means that the blank holds at least a third as much.": any(
                each.origin == "blank" for each in shown
            ),
            "◆ marks the operator's decision. All other names are the search's own.": any(
                each.decision for each in shown
            ),
            "Under RI, ~ is extrapolated; < and > are too far before or after the ladder.": any(
                each.outside_ladder for each in shown
            ),
        }
    )


def lowest_mass(findings: Iterable[Finding]) -> int:
    return min((int(each.component.spectrum.unit.mz[0]) for each in findings), default=0)


def _mirror(finding: Finding, record: Record, lowest: int) -> SpectrumPicture:
    """A run cannot be said to lack what it never scanned."""
    return comparison("", finding.component.spectrum, (record, 1), lowest=lowest)


def plots_note(lowest: int) -> str:
    return f"{MIRROR_NOTE} They are not marked below m/z {lowest}, the lowest in any component."


def finding_card(
    anchor: str, number: int, finding: Finding, area: dict[str, str], lowest: int
) -> Card:
    component, hit, record = finding.component, finding.good_hit, finding.record
    remarks = _decision(finding)
    if record:
        picture = _mirror(finding, record, lowest)
    elif (nearest := near_hit(finding)) and not finding.decision:
        picture = _mirror(finding, nearest.record, lowest)
        remarks.append(f"The reference drawn is only the nearest, with a match of {nearest.match}.")
    else:
        picture = SpectrumPicture((Sticks("", component.spectrum.rounded()),))
    rivals = [each for each in finding.hits if each is not hit and each.match >= _LEAST_RIVAL_MATCH]
    if rivals and not finding.is_sure:
        listed = (
            f"{clipped(name_of(each.record), 60)} ({each.match}, {percent(each.probability)})"
            for each in rivals[:_RIVALS]
        )
        remarks.append(f"{'Other' if hit else 'Nearest'} hits: {'; '.join(listed)}.")
    remarks += holding(
        {
            "The detector was saturated, so the area is an estimate.": component.is_saturated,
            "The area is part of one peak's, divided by the references.": component.by_library,
        }
    )
    facts: dict[str, object] = {
        "Min": f"{component.minutes:.3f}",
        "Verdict": standing_of(finding),
        "RI": index_cell(finding),
        **area,
    }
    if hit:
        facts |= {"Match": hit.match, "Reverse": hit.reverse, "Prob.": percent(hit.probability)}
    return Card(
        anchor,
        f"{number}. {title_of(finding)}",
        facts | record_facts(record),
        plot_of(picture, PLOT_WIDTH if finding.name else HALF_WIDTH),
        structure_of(record),
        remarks,
    )


def _decision(finding: Finding) -> list[str]:
    if not (decision := finding.decision):
        return []
    when = f" on {decision.made[:10]}" * bool(decision.made)
    said = f"◆ {_DECISIONS[decision.action].capitalize()} by the operator{when}."
    proposed = finding.proposed_hit
    if not proposed:
        return [f"{said} The search gave it no name."]
    if proposed is finding.good_hit:
        return [said]
    return [f"{said} The search proposed {name_of(proposed.record)}, of match {proposed.match}."]
