"""What the commands that take runs share."""

import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from engine.errors import InputError
from engine.io.read_options import ReadOptions
from engine.problems import Problem
from engine.runs.ladder import parse_carbons, read_ladder
from engine.runs.parallel import for_each_run
from engine.runs.readers.reading import runs_among
from engine.runs.run import Run
from tui.commands.options import Command, parsed_by, together
from tui.commands.output import Complaints, warn
from tui.progress_bar import progress_bar
from tui.reports.hints import AT_THE_COMMAND_LINE

T = TypeVar("T")

sensitivity_option = click.option(
    "--sensitivity",
    type=click.FloatRange(0.01, 20),
    default=1.0,
    show_default=True,
    help="2 finds peaks of half the signal to noise; 0.5 only those of twice.",
)
many_runs_options = together(
    click.option("-j", "--jobs", type=click.IntRange(1, 60), help="Runs at once. Else one a core."),
    click.option("--time-unit", type=click.Choice(["s", "min"]), help="For JCAMP-DX runs."),
)


def ladder_options(command: Command) -> Command:
    """Hands the command one `ladder: Ladder | None`."""

    @functools.wraps(command)
    def gathered(ladder: Path | None, carbons: Any, column: Any, **others: Any) -> Any:
        if (carbons or column) and not ladder:
            raise click.UsageError("--carbons and --column describe a --ladder")
        read = read_ladder(ladder, carbons, column) if ladder else None
        for note in read.notes if read else ():
            warn(note.worded(AT_THE_COMMAND_LINE))
        return command(ladder=read, **others)

    return together(
        click.option(
            "--ladder",
            type=Path,
            metavar="FILE",
            help="For retention indices: an alkane run, an AMDIS .cal, or a two-column table.",
        ),
        click.option(
            "--carbons",
            metavar="LIST",
            callback=parsed_by(parse_carbons),
            help="Correct an alkane run's numbering: the first, as in 10, or all, as in 8-20,22.",
        ),
        click.option("--column", metavar="NAME", help="The GC column, such as DB-5 or DB-WAX."),
    )(gathered)


def worked_runs(
    files: Sequence[str],
    work: Callable[[Run], T],
    jobs: int | None,
    time_unit: str | None,
    complaints: Complaints,
) -> list[tuple[str, T]]:
    """What came of each run that could be read."""
    paths, done = runs_among(files), []
    with progress_bar("Runs") as progress:
        for number, (path, outcome) in enumerate(
            zip(
                paths,
                for_each_run(paths, work, jobs, ReadOptions(time_unit=time_unit)),
                strict=True,
            ),
            1,
        ):
            progress(number / len(paths))
            if isinstance(outcome, InputError):
                complaints.add(Problem.of("", outcome))
                continue
            for note in outcome[1]:
                complaints.add(note)
            done.append((str(path), outcome[0]))
    return done
