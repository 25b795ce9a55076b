"""A component of a run, as a row and as a card."""

from collections.abc import Collection, Iterable

from engine.record import Record
from engine.rows import (
    REMARKS,
    RUN,
    label_of,
    manual_words,
    marks_of,
    percent,
    record_title,
    sentence,
)
from engine.runs import Finding
from tui.reports.figures.chromatograms import draw_curves
from tui.reports.figures.scene import Scene
from tui.reports.galleries import comparison
from tui.reports.html.parts import (
    HALF_WIDTH,
    MIRROR_NOTE,
    PEAK_WIDTH,
    PLOT_WIDTH,
    Card,
    plot_of,
    record_facts,
    structure_of,
)
from tui.reports.layout import clipped
from tui.reports.names import IONS_OF_AN_UNKNOWN, near_hit
from tui.reports.peak_areas import AREA_NOTE, area_picture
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
    label = label_of(finding)
    return label.title if finding.name or label.formula else label.title.capitalize()


def cells_of(number: int, finding: Finding, only: Collection[str] = ()) -> dict[str, str]:
    """By heading. With `only`, the columns of those names."""
    ions = ", ".join(map(str, finding.main_ions[:IONS_OF_AN_UNKNOWN]))
    name = title_of(finding) + (f" (m/z {ions})" if finding.counts and not finding.name else "")
    cells = {
        shown.heading: column.text_of(finding)
        for column, shown in RUN.for_people()
        if shown.is_in_reports and (column.name in only or not only)
    }
    return {"No.": str(number), "Min": cells.pop("Min"), "Name": name, **cells}


WORDS = ("Name", *(shown.heading for _, shown in RUN.for_people() if shown.is_words))


def style_of(finding: Finding) -> str:
    return "rejected" if finding.is_rejected else "" if finding.counts else "aside"


def has_card(finding: Finding) -> bool:
    """Bleed and solvent need no evidence, but the operator's decisions do."""
    return finding.origin == "sample" or bool(finding.decision or finding.component.manual)


def lowest_mass(findings: Iterable[Finding]) -> int:
    return min((int(each.component.spectrum.unit.mz[0]) for each in findings), default=0)


def _mirror(finding: Finding, record: Record, lowest: int) -> SpectrumPicture:
    """A run cannot be said to lack what it never scanned."""
    return comparison("", finding.component.spectrum, (record, 1), lowest=lowest)


def plots_note(lowest: int) -> str:
    return (
        f"{MIRROR_NOTE} They are not marked below m/z {lowest}, the lowest in any component. "
        f"{AREA_NOTE} Its black line is the sum of its ions, with a saturated top restored, and "
        "what is left white under that belongs to its neighbours."
    )


def _peak_of(finding: Finding) -> Scene | None:
    if not (elution := finding.component.elution):
        return None
    scene = Scene(PEAK_WIDTH if finding.name else HALF_WIDTH)
    draw_curves(scene, area_picture(elution), 66 if finding.name else 44, {})
    return scene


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
            f"{clipped(record_title(each.record), 60)} ({each.match}, {percent(each.probability)})"
            for each in rivals[:_RIVALS]
        )
        remarks.append(f"{'Other' if hit else 'Nearest'} hits: {'; '.join(listed)}.")
    remarks += [sentence(each.words) for each in marks_of(finding, REMARKS)]
    if component.manual:
        remarks.append(sentence(f"area {component.area:,.0f}, {manual_words(component.manual)}"))
    cells = cells_of(
        number, finding, ("rt_min", "other_name", "standing", "ri", "match", "probability")
    )
    facts: dict[str, object] = {**cells, **area, "No.": "", "Name": ""}
    facts["Reverse"] = hit and hit.reverse
    facts["Limits"] = component.elution and f"{component.start:.3f}–{component.end:.3f}"
    peak, structure = _peak_of(finding), structure_of(record)
    width = PLOT_WIDTH - PEAK_WIDTH if peak and structure else PLOT_WIDTH
    return Card(
        anchor,
        f"{number}. {title_of(finding)}",
        facts | record_facts(record),
        plot_of(picture, width if finding.name else HALF_WIDTH),
        structure,
        remarks,
        peak=peak,
    )


def _decision(finding: Finding) -> list[str]:
    if not (decision := finding.decision):
        return []
    when = f" on {decision.made[:10]}" if decision.made else ""
    said = f"{_DECISIONS[decision.action].capitalize()} by the operator{when}."
    proposed = finding.proposed_hit
    if finding.homologue:
        return [f"{said} Its series suggested {finding.homologue.identity.name}."]
    if not proposed:
        return [f"{said} The search gave it no name."]
    if proposed is finding.good_hit:
        return [said]
    return [
        f"{said} The search proposed {record_title(proposed.record)}, of match {proposed.match}."
    ]
