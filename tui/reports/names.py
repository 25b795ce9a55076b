"""A row's label, fitted into a column of a printout."""

from engine.rows import DECIDED, LIKELY, label_of, other_name_of
from engine.runs import Finding
from engine.search import BestHit
from tui.reports.layout import clipped, one_line

IONS_OF_AN_UNKNOWN = 3
_LEAST_NEAR_MATCH = 700


def finding_name(finding: Finding, width: int = 40) -> str:
    """With its origin before it and its doubt after it. A long name gives way to those marks."""
    label = label_of(finding)
    before = (f"{DECIDED} " if finding.decision else "") + (
        label.origin and f"{label.origin.upper()}: "
    )
    if not finding.name:
        return before + f"{label.formula} {label.name.upper()}".lstrip()
    after = label.derivative + label.doubt.upper()
    name = before + clipped(label.name, max(8, width - len(before + after))) + after
    with_other = f"{name} {_other_name(finding)}".rstrip()
    return with_other if len(with_other) <= width else name


def _other_name(finding: Finding) -> str:
    return f"[{one_line(other)}]" if (other := other_name_of(finding)) else ""


def other_name_below(finding: Finding, cell: str, width: int) -> list[str]:
    """The record's own name, if the row's cell had no room for it."""
    other = _other_name(finding)
    return [] if cell.endswith(other) else [f"[{clipped(other[1:-1], width - 2)}]"]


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
    if len(name) > width and label_of(finding).doubt:  # it must not come to look sure
        return clipped(name, width - len(LIKELY)) + LIKELY
    return clipped(name, width)


def near_hit(finding: Finding) -> BestHit | None:
    """The reference that is most like an unknown, if it is like enough to be worth a look."""
    hit = finding.nearest_hit
    return hit if hit and hit.match >= _LEAST_NEAR_MATCH else None
