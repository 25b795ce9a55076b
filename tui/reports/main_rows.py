"""Which rows of a run's table, or of a table by samples, deserve a line in a printout."""

from collections.abc import Sequence

from engine.runs import Finding, RunTable, SampleTable

HAS_THEM_ALL = "A table saved as CSV or xlsx has them all."
_SHOWN_WHOLE = 10
"""A table of up to this many rows loses none."""
_MOST_ROWS = 60
_LEAST_SHARE = 0.002
"""Of the sample's area, for an unknown compound."""
_WEIGHT = 10
"""A named row may be this many times smaller, and bleed or solvent must be as many times larger."""


def main_rows(table: RunTable | SampleTable, every_row: bool = False) -> list[int]:
    """Their places in the table, in order. What the operator has worked on is always among them."""
    if every_row or len(table) <= _SHOWN_WHOLE:
        return list(range(len(table)))
    findings: Sequence[Finding]
    if isinstance(table, SampleTable):
        findings, shares = [row.finding for row in table], table.greatest_shares()
    else:
        total = table.sample_area or sum(each.component.area for each in table) or 1
        findings, shares = table, [each.component.area / total for each in table]
    worth = [share * _weight(each) for each, share in zip(findings, shares, strict=True)]
    largest = sorted(range(len(table)), key=lambda at: -worth[at])[:_MOST_ROWS]
    worked_on = (at for at, each in enumerate(findings) if _is_the_operators(each))
    return sorted({*(at for at in largest if worth[at] >= _LEAST_SHARE), *worked_on})


def what_is_minor(shown: Sequence[int]) -> str:
    """The rule of `main_rows`, for the notes under a printout."""
    named, unknown, other = (f"{100 * _LEAST_SHARE * it:g}%" for it in (1 / _WEIGHT, 1, _WEIGHT))
    rule = (
        f"A ROW IS MINOR UNDER {named} IF NAMED, {unknown} IF UNKNOWN, {other} IF NOT THE SAMPLE'S."
    )
    is_full = len(shown) >= _MOST_ROWS
    return f"{rule} SO ARE ALL BUT THE TOP {_MOST_ROWS} BY THAT SCALE." if is_full else rule


def _weight(finding: Finding) -> float:
    if finding.origin != "sample":
        return 1 / _WEIGHT
    return _WEIGHT if finding.name else 1


def _is_the_operators(finding: Finding) -> bool:
    scans = finding.component.scans
    return bool(finding.decision or (scans and scans.by_operator))
