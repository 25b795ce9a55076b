"""Making a target list from a run of standards."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real

from engine.analysis.analysis import Analysis, RunSource, Work
from engine.errors import InputError
from engine.hints import Hint
from engine.runs.readers.reading import read_run
from engine.runs.run import NO_SEARCH, Run
from engine.screening.standards import renamed, targets_from, with_response_factors
from engine.screening.targets import Target


@dataclass(frozen=True)
class KnownStandards:
    """What the chemist knows of a run of standards. Each is given by its name or its time."""

    names: Sequence[tuple[str, str]] = ()
    internal_standard: str | None = None
    amounts: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for which, amount in self.amounts.items():
            if not (isinstance(amount, Real) and float(amount) > 0):
                raise InputError(f"the amount of {which} must be above 0, not {amount!r:.30}")


def targets_from_standards(
    analysis: Analysis,
    work: Work,
    source: RunSource,
    review: Callable[[list[Target]], KnownStandards],
) -> tuple[Target, ...]:
    """Make a target of each main peak of a run, by the settings and the ladder of `analysis`.

    `review` is called with those targets, named after their best hits. It returns what the
    chemist knows: the right names, the internal standard and the amounts.
    """
    run = source if isinstance(source, Run) else read_run(source, analysis.settings)
    for note in run.notes:
        work.tell(note)
    if run.is_sim:
        raise InputError(
            f"{run.name}: {NO_SEARCH}, so make the list from full scans, or in a spreadsheet",
            Hint.FULL_SCANS,
        )
    with work.stages("Finding components") as progress:
        targets, left_out = targets_from(
            work.library, run, analysis.ladder, progress, analysis.column
        )
    for problem in left_out:
        work.tell(problem)
    known = review(targets)
    for which, name in known.names:
        targets = renamed(targets, which, name)
    targets, problems = with_response_factors(run, targets, known.internal_standard, known.amounts)
    for problem in problems:
        work.tell(problem)
    return tuple(targets)
