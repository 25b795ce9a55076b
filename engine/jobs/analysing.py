"""From runs to tables of named components."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from engine.errors import InputError, quoted
from engine.hints import Hint
from engine.io.read_options import ReadOptions
from engine.jobs.cautions import short_blanks, time_outside, unknown_column
from engine.jobs.each_run import RunSource, one_run, worked_runs
from engine.library.store import Library
from engine.problems import Kind, Problem
from engine.progress import Progress, no_progress, part_of
from engine.runs.alignment.blanks import Blank, with_blanks
from engine.runs.deconvolution.chosen_scans import ScanChoice, with_chosen_scans
from engine.runs.deconvolution.component import Component
from engine.runs.deconvolution.components import Extraction, find_components
from engine.runs.ladder import Ladder
from engine.runs.naming.doubts import doubts_about
from engine.runs.naming.identify import identify_components
from engine.runs.naming.table import RunTable
from engine.runs.readers.reading import runs_among
from engine.runs.review.applying import reviewed
from engine.runs.review.decision import Fingerprint
from engine.runs.review.keeping import Review
from engine.runs.review.placing import unplaced
from engine.runs.run import NO_SEARCH, Run, Span
from engine.search.settings import Mode


@dataclass(frozen=True, kw_only=True)
class RunSettings:
    extraction: Extraction = "deconvolution"
    sensitivity: float = 1
    mode: Mode = "S1"
    ladder: Ladder | None = None
    column: str = ""
    minutes: tuple[float, float] | None = None
    """Only the rows from the first of these times to the second."""
    least_area: float = 0
    """In % of the sample's area."""
    blanks: tuple[RunSource, ...] = ()
    review: bool = True
    """Whether the operator's saved decisions are applied."""
    scans: tuple[ScanChoice, ...] = ()
    """The operator's own apex and background scans, for one run."""
    classic_hits: bool = True
    """Whether each row also gets the 1986 methods' own lists of hits, which no name rests on."""

    def __post_init__(self) -> None:
        if self.scans and self.extraction != "apex":
            raise InputError("scans can be chosen only with the apex method")
        if self.extraction not in ("deconvolution", "apex"):
            raise InputError(
                f"the extraction is deconvolution or apex, not {quoted(self.extraction)}"
            )
        if not 0.01 <= self.sensitivity <= 20:
            raise InputError("the sensitivity is from 0.01 to 20")
        if self.minutes and not self.minutes[0] < self.minutes[1]:
            raise InputError("the time range runs backwards: put the earlier time first")
        if not 0 <= self.least_area <= 100:
            raise InputError("the least area is from 0 to 100 %")

    @property
    def column_name(self) -> str:
        return self.column or (self.ladder.column if self.ladder else "")


def read_blanks(
    settings: RunSettings, reading: ReadOptions | None
) -> tuple[list[Blank], list[Problem]]:
    """A blank that cannot be read stops the job, since the table would be wrong without it."""
    blanks, problems = [], []
    for given in settings.blanks:
        sources: Sequence[RunSource] = [given] if isinstance(given, Run) else runs_among([given])
        for source in sources:
            run, notes = one_run(source, reading)
            blanks.append(
                Blank(run, find_components(run, settings.extraction, settings.sensitivity))
            )
            problems += notes
    return blanks, problems


class Resolved(NamedTuple):
    """What is kept of a run once its components are found."""

    components: list[Component]
    fingerprint: Fingerprint
    span: Span


def components_of(run: Run, settings: RunSettings, progress: Progress = no_progress) -> Resolved:
    found = find_components(run, settings.extraction, settings.sensitivity, progress=progress)
    if settings.scans:
        found = with_chosen_scans(run, found, settings.scans)
    return Resolved(found, Fingerprint.of(run), run.span)


def _components_or_ions(
    run: Run, settings: RunSettings, progress: Progress = no_progress
) -> Resolved | RunTable:
    if run.is_sim:
        return RunTable(run.name, (), selected_ions=run.selected_ions())
    return components_of(run, settings, progress)


def named(
    library: Library,
    file: str,
    components: Sequence[Component],
    settings: RunSettings,
    progress: Progress,
) -> RunTable:
    ladder, mode, column = settings.ladder, settings.mode, settings.column
    return identify_components(
        library, file, components, ladder, mode, column, progress, settings.classic_hits
    )


def analyse_runs(
    library: Library,
    sources: Sequence[RunSource],
    settings: RunSettings,
    reading: ReadOptions | None = None,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Iterator[RunTable | Problem]:
    if settings.scans:
        paths = [each for each in sources if not isinstance(each, Run)]
        if len(sources) - len(paths) + len(runs_among(paths)) > 1:
            raise InputError("chosen scans belong to one run, but several runs are given")
    blanks, problems = read_blanks(settings, reading)
    yield from problems
    yield from unknown_column(settings.column_name)
    work = partial(_components_or_ions, settings=replace(settings, blanks=()))
    found = list(worked_runs(sources, work, reading, jobs, part_of(progress, 0, 0.6)))
    for number, item in enumerate(found):
        if isinstance(item, Problem):
            yield item
            continue
        its_progress = part_of(
            part_of(progress, 0.6, 1), number / len(found), (number + 1) / len(found)
        )
        file, outcome = item
        if isinstance(outcome, RunTable):
            yield Problem(file, NO_SEARCH, Kind.REMARK, Hint.SCREEN_RUN)
            yield replace(outcome, file=file)
            continue
        components, fingerprint, span = outcome
        table = named(library, file, components, settings, its_progress)
        table = replace(table, findings=with_blanks(table, blanks))
        if settings.review:
            review = Review(file, fingerprint)
            yield from review.load()
            table, left = reviewed(library, table, review)
            yield from unplaced(file, left, fingerprint)
        yield from doubts_about(file, table.within(settings.minutes, 0))
        table = table.within(settings.minutes, settings.least_area)
        yield from time_outside(file, span, settings.minutes)
        yield from short_blanks(blanks, file, table)
        yield table
