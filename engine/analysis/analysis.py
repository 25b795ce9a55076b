"""An analysis as one value, and what its stages are given to work with."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from engine.analysis.sample import NOT_IN_THE_RESULTS, Sample
from engine.analysis.settings import Settings
from engine.analysis.sheet import SampleSheet
from engine.declaring import Job, Stage
from engine.errors import counted
from engine.library.store import Library, LibraryStamp
from engine.problems import Problem
from engine.progress import Stages, no_stages
from engine.record import Record
from engine.runs.alignment.table import SampleTable, sample_headings
from engine.runs.deconvolution.component import Component
from engine.runs.injection import Injection
from engine.runs.ladder import Ladder
from engine.runs.naming.table import RunTable
from engine.runs.review.decision import Correction, Decision, Ruling, stamps_of
from engine.runs.run import Run
from engine.screening.checks import Check
from engine.screening.grading import GradedTarget
from engine.screening.targets import Target

RunSource = Run | str
"""A run in memory; or the path of a run, or of a folder or archive of runs."""


@dataclass(frozen=True)
class Aligned:
    """The table by samples, before the blanks and the operator have had their say."""

    table: SampleTable
    peaks: tuple[dict[str, Component], ...]
    """For each row, its peak in each run that has one."""
    in_blanks: tuple[float, ...] | None = None
    corrections: tuple[str, ...] = ()
    """When each of those that it follows was made."""


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Analysis:
    """GC/MS runs with their settings, their results and the operator's decisions.

    `to_rows`, `write_report` and `save_analysis` take it, and `analyse` makes a changed one.

    Attributes:
        settings: How it was done.
        tables: For each run, what `analyse_run` gives. Empty by samples, and in screening.
        by_samples: What `by_samples` gives, if that was asked for.
        graded: In screening, for each run, what `screen` gives.
        targets: In screening, the targets, with any curves.
        checks: In screening, the quality checks, each with whether it `passed`.
        problems: What was refused, guessed or doubted.

    The other attributes are internal.
    """

    job: Job
    settings: Settings = field(default=Settings(), metadata=NOT_IN_THE_RESULTS)
    library: LibraryStamp | None = None
    samples: tuple[Sample, ...] = ()
    blanks: tuple[Sample, ...] = ()
    ladder: Ladder | None = None
    sheet: SampleSheet | None = None
    ladders: dict[str, Ladder] = field(default_factory=dict)
    """Those that the sheet names, by their files."""
    listed: tuple[Target, ...] | None = None
    """The targets as they were given."""
    calibrated: tuple[Target, ...] = ()
    """The same with their look-alikes, and with curves from which no standard is left out."""
    standards: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """By each standard's path, when the corrections that the curves follow were made."""
    digests: dict[str, str] = field(default_factory=dict)
    """Of the files that its settings name, by the setting, as they were when read."""
    aligned: Aligned | None = None
    has_classic_hits: bool = True
    """Whether each row gets the 1986 methods' own lists of hits, which only JSON prints."""
    notes: tuple[tuple[Stage, Problem], ...] = ()
    waiting: tuple[RunSource, ...] = field(default=(), metadata=NOT_IN_THE_RESULTS)
    """Runs that are given but not yet read."""
    decided_records: tuple[Record, ...] = field(default=(), metadata=NOT_IN_THE_RESULTS)
    """Those that the operator chose, which the library may come to lack."""
    targets: tuple[Target, ...] = field(default=(), metadata=NOT_IN_THE_RESULTS)
    tables: tuple[RunTable, ...] = field(default=(), metadata=NOT_IN_THE_RESULTS)
    by_samples: SampleTable | None = field(default=None, metadata=NOT_IN_THE_RESULTS)
    graded: tuple[list[GradedTarget], ...] = field(default=(), metadata=NOT_IN_THE_RESULTS)
    sequence: tuple[list[GradedTarget], ...] = field(default=(), metadata=NOT_IN_THE_RESULTS)
    """The same with the runs that could not be read."""
    checks: tuple[Check, ...] = field(default=(), metadata=NOT_IN_THE_RESULTS)
    unplaced: dict[str, list[Ruling]] = field(default_factory=dict, metadata=NOT_IN_THE_RESULTS)
    """By file, the decisions and corrections that fit no row."""

    @property
    def problems(self) -> list[Problem]:
        return list(dict.fromkeys(problem for _, problem in self.notes))

    @property
    def has_runs(self) -> bool:
        """Whether any was given, though it may not have been read."""
        return bool(self.samples) or any(s is Stage.READ and e.refused for s, e in self.notes)

    @property
    def column(self) -> str:
        return self.settings.column or (self.ladder.column if self.ladder else "")

    @property
    def injections(self) -> list[Injection]:
        """The sheet's rows, and then one for each run that is not in it."""
        rows = list(self.sheet.rows) if self.sheet else []
        listed = {each.file for each in rows}
        others = [each.file for each in self.samples if each.file not in listed]
        return [*rows, *map(Injection, others, sample_headings(others), strict=True)]

    @property
    def unread(self) -> list[Injection]:
        read = {each.file for each in (*self.samples, *self.blanks)}
        rows = self.sheet.rows if self.sheet and self.settings.samples else ()
        return [each for each in rows if each.type != "ladder" and each.file not in read]

    @property
    def own_ladders(self) -> dict[str, Ladder | None]:
        """By file, for each run that the sheet gives one. None if that could not be read."""
        rows = self.sheet.rows if self.sheet else ()
        return {each.file: self.ladders.get(each.ladder) for each in rows if each.ladder}

    def ladder_of(self, file: str) -> Ladder | None:
        return self.own_ladders.get(file, self.ladder)

    def decisions_of(self, sample: Sample) -> list[Decision]:
        made = sample.decisions if self.settings.review else ()
        return [each for each in made if isinstance(each, Decision)]

    def corrections_of(self, sample: Sample) -> list[Correction]:
        """Those that bear on this job, in the order in which they were made."""
        made = sample.decisions if self.settings.review else ()
        found = (each for each in made if isinstance(each, Correction))
        own = (each for each in found if bool(each.target) == (self.job == "screen"))
        return sorted(own, key=lambda each: each.made)

    @property
    def correction_stamps(self) -> tuple[str, ...]:
        return tuple(sorted(stamps_of(e for it in self.samples for e in self.corrections_of(it))))

    def __iter__(self) -> Iterator[Any]:
        """Its tables, of whichever kind."""
        return iter(self.tables or self.graded if self.by_samples is None else [self.by_samples])

    def __repr__(self) -> str:
        return f"<Analysis of {counted(len(self.samples), 'run')}>"


@dataclass(frozen=True)
class Work:
    """Where an analysis is worked out, and who is watching."""

    library: Library
    tell: Callable[[Problem], None] = lambda _: None
    """Called with each problem as it arises. It may raise, which gives the work up."""
    stages: Stages = no_stages
    jobs: int | None = 1
    """How many runs at once; None for one on each core."""


@dataclass(frozen=True)
class Notes:
    """The problems that one stage finds."""

    stage: Stage
    tell: Callable[[Problem], None]
    found: list[tuple[Stage, Problem]]

    def add(self, problems: Iterable[Problem], stage: Stage | None = None) -> None:
        for problem in problems:
            if (note := (stage or self.stage, problem)) not in self.found:
                self.found.append(note)
                self.tell(problem)
