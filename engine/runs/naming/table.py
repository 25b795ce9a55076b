"""A run's table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import overload

from engine.errors import counted
from engine.runs.header import Header
from engine.runs.naming.finding import Finding
from engine.runs.run import SelectedIon


@dataclass(frozen=True)
class RunTable(Sequence[Finding]):
    """One run's components, in order of time."""

    file: str
    findings: tuple[Finding, ...]
    retention_used: bool = False
    retention_note: str = ""
    """How retention was used as evidence, or why it was not."""
    selected_ions: tuple[SelectedIon, ...] = ()
    """Of a SIM run, which has no components."""
    own_times: str = ""
    """A sentence on whose records' own retention times were used, or did not fit."""
    header: Header = field(default_factory=Header)

    def __len__(self) -> int:
        return len(self.findings)

    @overload
    def __getitem__(self, at: int) -> Finding: ...
    @overload
    def __getitem__(self, at: slice) -> Sequence[Finding]: ...
    def __getitem__(self, at: int | slice) -> Finding | Sequence[Finding]:
        return self.findings[at]

    def with_area_shares(self) -> RunTable:
        """Only what comes from the sample counts, unless it is rejected."""
        areas = [each.component.area * each.counts for each in self.findings]
        total = sum(areas) or 1
        shared = (
            replace(each, area_share=area / total)
            for each, area in zip(self.findings, areas, strict=True)
        )
        return replace(self, findings=tuple(shared))

    def within(self, minutes: tuple[float, float] | None, least_percent: float) -> RunTable:
        """The rows of that time, whose areas then make up 100 %, without the smallest."""
        first, last = minutes or (-math.inf, math.inf)
        inside = (each for each in self.findings if first <= each.component.minutes <= last)
        table = replace(self, findings=tuple(inside)).with_area_shares()
        least = table.sample_area * least_percent / 100
        large = (each for each in table.findings if each.component.area >= least)
        return replace(table, findings=tuple(large))

    @property
    def sample_area(self) -> float:
        """What 100 % stands for."""
        return next(
            (each.component.area / each.area_share for each in self.findings if each.area_share), 0
        )

    def __repr__(self) -> str:
        return f"<RunTable of {self.file}: {counted(len(self), 'component')}>"
