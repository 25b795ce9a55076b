"""What a blank run holds of a sample's compounds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.runs.alignment.drift import drift_of
from engine.runs.alignment.filling import filled_areas
from engine.runs.alignment.pairing import paired
from engine.runs.deconvolution.component import Component
from engine.runs.naming.finding import Finding
from engine.runs.run import Run

_TIMES_THE_BLANK = 3
"""A compound with more than this many times its area in the blank is the sample's."""


@dataclass(frozen=True)
class Blank:
    run: Run
    components: Sequence[Component]

    def areas_of(self, peaks: Sequence[Component]) -> list[float]:
        """From its components, or else from its raw data; 0 for what it lacks."""
        drift = drift_of(self.components, peaks)
        expected = [drift.applied(each) for each in peaks]
        pairs = paired(expected, self.components)
        areas = {at: self.components[its].area for at, its in pairs.items()}
        rest = [at for at in range(len(peaks)) if at not in pairs]
        # A component that went with no peak may be a mixture that holds one, so it stays in.
        taken = [self.components[its] for its in pairs.values()]
        measured = filled_areas(self.run, [expected[at] for at in rest], taken)
        areas |= {at: area or 0 for at, area in zip(rest, measured, strict=True)}
        return [areas[at] for at in range(len(peaks))]


def areas_in_blanks(peaks: Sequence[Component], blanks: Sequence[Blank]) -> tuple[float, ...]:
    """Of several blanks, the one with most of a compound counts."""
    held = [blank.areas_of(peaks) for blank in blanks if peaks]
    return tuple(max((areas[at] for areas in held), default=0) for at in range(len(peaks)))


def with_blanks(findings: Sequence[Finding], areas: Sequence[float] | None) -> tuple[Finding, ...]:
    """Solvent and bleed stay so."""
    return tuple(map(_marked, findings, areas, strict=True) if areas else findings)


def is_from_blank(area: float, in_blank: float) -> bool:
    return bool(in_blank) and area <= _TIMES_THE_BLANK * in_blank


def _marked(finding: Finding, area: float) -> Finding:
    if not area:
        return finding
    is_blank = finding.origin == "sample" and is_from_blank(finding.component.area, area)
    return replace(
        finding, blank_area=round(area, 1), origin="blank" if is_blank else finding.origin
    )
