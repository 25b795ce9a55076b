"""What a chemist should be warned of in a table as a whole."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from engine.problems import Kind, Problem
from engine.runs.naming.finding import Finding

_MANY_PARTS = 6
_LARGE_SHARE = 0.05


def doubts_about(file: str, findings: Sequence[Finding]) -> Iterator[Problem]:
    if any(each.index_is_doubtful for each in findings):
        cause = (
            "the ladder does not fit, so do not report these retention indices: many well-matched "
            "peaks elute far from where it puts their compounds. It must be run with the same GC "
            "method; and a column that is not non-polar must be named"
        )
        yield Problem(file, cause, Kind.REMARK)
    total = sum(each.component.area for each in findings if each.counts)
    spans = [
        f"{parts[0].component.minutes:.2f} to {parts[-1].component.minutes:.2f}"
        for parts in _overlapping([each for each in findings if each.counts])
        if sum(not each.name for each in parts) >= _MANY_PARTS
        and sum(each.component.area for each in parts) >= _LARGE_SHARE * total
    ]
    if spans:
        cause = (
            f"many unknown components overlap from {', '.join(spans)} min. An overloaded "
            "peak can fall apart in this way: if so, add up its areas, or run a diluted sample"
        )
        yield Problem(file, cause, Kind.REMARK)


def _overlapping(findings: Sequence[Finding]) -> list[list[Finding]]:
    """Chains, in which each is within a peak's width of the next."""
    chains = [list(findings[:1])]
    for before, after in pairwise(findings):
        one, other = before.component, after.component
        if other.minutes - one.minutes >= max(one.width, other.width):
            chains.append([])
        chains[-1].append(after)
    return chains
