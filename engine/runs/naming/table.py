"""A run's table."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.errors import counted
from engine.runs.naming.finding import Finding


@dataclass(frozen=True)
class RunTable(Sequence[Finding]):
    """One run's components, in order of time."""

    file: str
    findings: tuple[Finding, ...]
    retention_used: bool = False
    retention_note: str = ""
    """How retention was used as evidence, or why it was not."""

    def __len__(self) -> int:
        return len(self.findings)

    def __getitem__(self, at):  # type: ignore[no-untyped-def]  # an index or a slice
        return self.findings[at]

    def __repr__(self) -> str:
        return f"<RunTable of {self.file}: {counted(len(self), 'component')}>"
