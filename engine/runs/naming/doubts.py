"""What a chemist should be warned of in a table as a whole."""

from collections.abc import Iterator, Sequence

from engine.problems import Kind, Problem
from engine.runs.naming.finding import Finding


def doubts_about(file: str, findings: Sequence[Finding]) -> Iterator[Problem]:
    if any(each.index_is_doubtful for each in findings):
        cause = (
            "the ladder does not fit, so do not report these retention indices: many well-matched "
            "peaks elute far from where it puts their compounds. It must be run with the same GC "
            "method; and a column that is not non-polar must be named"
        )
        yield Problem(file, cause, Kind.REMARK)
