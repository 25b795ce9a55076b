"""One run of an analysis, and what has been worked out from it alone."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from engine.declaring import Stage
from engine.errors import InputError
from engine.io.archives import files_under
from engine.io.read_options import ReadOptions
from engine.runs.coverage import seen_spans
from engine.runs.deconvolution.component import Component
from engine.runs.header import Header
from engine.runs.naming.finding import Finding
from engine.runs.naming.table import RunTable
from engine.runs.readers.reading import archive_holding, read_run
from engine.runs.review.decision import Correction, Fingerprint, Ruling
from engine.runs.review.keeping import Review
from engine.runs.run import Chromatogram, Run, SelectedIon
from engine.screening.grading import GradedTarget

NOT_IN_THE_RESULTS = {"saved": False}
"""Marks a field that a saved analysis keeps elsewhere, or works out again."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Corrected:
    """What the operator's corrections make of a run's automatic results."""

    corrections: tuple[str, ...] = ()
    """When each was made."""
    refusals: dict[str, str]
    """Why some of those could not be applied."""
    rows: tuple[Finding, ...] = ()
    """Only those that differ."""
    in_blanks: tuple[float, ...] = ()
    graded: tuple[GradedTarget, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Sample:
    """A result is None until its stage has been done."""

    file: str
    """Its name in the tables."""
    path: str
    """Absolute. Empty for a run that is no file, or that cannot be read twice."""
    file_state: tuple[int, ...]
    fingerprint: Fingerprint
    chromatogram: Chromatogram
    selected_ions: tuple[SelectedIon, ...]
    header: Header = field(default_factory=Header)
    components: tuple[Component, ...] | None = None
    table: RunTable | None = None
    """All its rows, before the blanks and the operator have had their say."""
    in_blanks: tuple[float, ...] | None = None
    """Each row's area there."""
    graded: tuple[GradedTarget, ...] | None = None
    corrected: Corrected | None = None
    decisions: tuple[Ruling, ...] = field(default=(), metadata=NOT_IN_THE_RESULTS)
    in_review_file: tuple[Ruling, ...] = field(default=(), metadata=NOT_IN_THE_RESULTS)
    """What that file held when it was last seen."""
    run: Run | None = field(default=None, metadata=NOT_IN_THE_RESULTS)
    """If there is room to keep it."""

    @classmethod
    def of(cls, file: str, run: Run, path: str) -> Sample:
        state = state_of(path)
        return cls(
            file=file,
            path=os.path.abspath(path) if state else "",  # noqa: PTH100
            file_state=state,
            fingerprint=Fingerprint.of(run),
            chromatogram=Chromatogram(
                file, run.times, run.tic, run.lowest_mz, seen_spans(run), run.highest_mz
            ),
            selected_ions=run.selected_ions(),
            header=run.header,
            run=run,
        )

    def forgetting(self, stage: Stage) -> Sample:
        """Without the results of that stage and of those after it."""
        results = {"components": Stage.RESOLVE, "table": Stage.NAME, "graded": Stage.MEASURE}
        results |= {"in_blanks": Stage.BLANK, "corrected": Stage.BLANK}
        results |= {"run": Stage.READ} if self.path else {}
        lost: dict[str, Any] = {name: None for name, its in results.items() if its >= stage}
        return replace(self, **lost)

    def read_again(self, reading: ReadOptions) -> Run:
        if self.run:
            return self.run
        if not self.path:
            raise InputError(f"{self.file}: it was no file, so it cannot be read again")
        return replace(read_run(self.path, reading), name=self.file)

    def unchanged_run(self, reading: ReadOptions) -> Run:
        run = self.read_again(reading)
        if not self.fingerprint.agrees_with(Fingerprint.of(run)):
            raise InputError(f"{self.file}: its data have changed since it was analysed")
        return run

    def fitting(self, corrections: Iterable[Correction]) -> list[Correction]:
        """Those that were made on these very data."""
        return [each for each in corrections if each.run.agrees_with(self.fingerprint)]

    def review(self) -> Review:
        return Review(self.path, self.fingerprint, self.decisions, self.in_review_file)

    def with_review(self, review: Review) -> Sample:
        return replace(self, decisions=tuple(review.decisions), in_review_file=tuple(review.seen))


def state_of(path: str) -> tuple[int, ...]:
    """The size and the time of last change of a run's files. Empty if it has none."""
    with suppress(OSError, ValueError):
        files = files_under(archive_holding(Path(path)) or Path(path)) if path else []
        if states := [each.stat() for each in files if each.is_file()]:
            return sum(each.st_size for each in states), max(each.st_mtime_ns for each in states)
    return ()
