"""Which rows of a run's table, or of a table by samples, deserve a line in a printout."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.errors import counted
from engine.runs import Finding, RunTable, SampleTable

HAS_THEM_ALL = "A table saved as CSV or xlsx has them all."
_SHOWN_WHOLE = 10
"""A table of up to this many rows loses none."""
_USUAL_ROWS, _MOST_ROWS = 60, 150
_MINOR_SHARE = 0.1
"""Rows are minor only if together they have no more of any sample's area."""
_LEAST_SHARE = 0.002
"""Of the sample's area, for an unknown compound."""
_WEIGHT = 10
"""A named row may be this many times smaller, and bleed or solvent must be as many times larger."""


@dataclass(frozen=True)
class LeftOut:
    places: list[int]
    share: float
    """Of the area, in the sample where that is most."""

    @property
    def is_minor(self) -> bool:
        return self.share <= _MINOR_SHARE

    def __str__(self) -> str:
        return counted(len(self.places), "minor row" if self.is_minor else "more row")


def main_rows(table: RunTable | SampleTable, every_row: bool = False) -> list[int]:
    """Their places in the table, in order. What the operator has worked on is always among them."""
    if every_row or len(table) <= _SHOWN_WHOLE:
        return list(range(len(table)))
    shown, left = _usual_rows(table), _shares(table)
    left[shown] = 0
    while len(shown) < _MOST_ROWS and (sums := left.sum(axis=0)).max() > _MINOR_SHARE:
        shown.append(int(left[:, sums.argmax()].argmax()))
        left[shown[-1]] = 0
    return sorted(shown)


def left_out_of(table: RunTable | SampleTable, shown: Sequence[int]) -> LeftOut:
    places = sorted(set(range(len(table))) - set(shown))
    return LeftOut(places, float(_shares(table)[places].sum(axis=0).max()) if places else 0)


def rule_of(table: RunTable | SampleTable, shown: Sequence[int]) -> str:
    """The rule of `main_rows`, for the notes under a printout."""
    if not left_out_of(table, shown).is_minor:
        return f"THE LIST STOPS AT {_MOST_ROWS} ROWS, SO MUCH OF THE AREA IS NOT IN IT."
    if len(shown) > len(_usual_rows(table)):
        return f"ROWS ARE ADDED BY SIZE UNTIL AT MOST {_MINOR_SHARE:.0%} OF THE AREA IS LEFT OUT."
    named, unknown, other = (f"{100 * _LEAST_SHARE * it:g}%" for it in (1 / _WEIGHT, 1, _WEIGHT))
    rule = (
        f"A ROW IS MINOR UNDER {named} IF NAMED, {unknown} IF UNKNOWN, {other} IF NOT THE SAMPLE'S."
    )
    is_full = len(shown) >= _USUAL_ROWS
    return f"{rule} SO ARE ALL BUT THE TOP {_USUAL_ROWS} BY THAT SCALE." if is_full else rule


def _usual_rows(table: RunTable | SampleTable) -> list[int]:
    findings: Sequence[Finding]
    if isinstance(table, SampleTable):
        findings, shares = [row.finding for row in table], table.greatest_shares()
    else:
        total = table.sample_area or sum(each.component.area for each in table) or 1
        findings, shares = table, [each.component.area / total for each in table]
    worth = [share * _weight(each) for each, share in zip(findings, shares, strict=True)]
    largest = sorted(range(len(table)), key=lambda at: -worth[at])[:_USUAL_ROWS]
    worked_on = [at for at, each in enumerate(findings) if _is_the_operators(each)]
    for at, row in enumerate(table if isinstance(table, SampleTable) else ()):
        worked_on += (at for cell in row.cells.values() if cell and cell.manual)
    return sorted({*(at for at in largest if worth[at] >= _LEAST_SHARE), *worked_on})


def _shares(table: RunTable | SampleTable) -> Floats:
    """Of each row in each sample's area. Solvent, bleed and the like have none."""
    if isinstance(table, RunTable):
        return np.array([[each.area_share] for each in table], float)
    areas = np.array(
        [[row.finding.counts * (row.areas[file] or 0.0) for file in table.files] for row in table]
    )
    shares: Floats = areas / np.maximum(areas.sum(axis=0), 1e-30)
    return shares


def _weight(finding: Finding) -> float:
    if finding.origin != "sample":
        return 1 / _WEIGHT
    return _WEIGHT if finding.name else 1


def _is_the_operators(finding: Finding) -> bool:
    scans = finding.component.scans
    return bool(finding.decision or finding.component.manual or (scans and scans.by_operator))
