"""What the commands that take runs share."""

import functools
import inspect
from pathlib import Path
from typing import Any

import click

from engine.runs import parse_carbons, read_ladder
from tui.commands.options import Command, parsed_by, together
from tui.commands.output import Complaints

sensitivity_option = click.option(
    "--sensitivity",
    type=click.FloatRange(0.01, 20),
    default=1.0,
    show_default=True,
    help="Raise it to find smaller peaks. 2 finds those with half the usual signal to noise; "
    "0.5 only those with twice.",
)
jobs_option = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1, 60),
    help="How many runs to work on at once. The default is one for each processor core.",
)


def ladder_options(command: Command) -> Command:
    """Hands the command one `ladder: Ladder | None`. Reading options must stand above it."""

    takes_column = "column" in inspect.signature(command).parameters

    @functools.wraps(command)
    def gathered(ladder: Path | None, carbons: Any, column: Any, **others: Any) -> Any:
        if carbons and not ladder:
            raise click.UsageError("--carbons describes a --ladder")
        read = read_ladder(ladder, carbons, column, others["reading"]) if ladder else None
        Complaints().add(*read.notes if read else ())
        others |= {"column": column} if takes_column else {}
        return command(ladder=read, **others)

    return together(
        click.option(
            "--ladder",
            type=Path,
            metavar="FILE",
            help="For retention indices: a run of alkanes or FAMEs, an AMDIS .cal, or a table.",
        ),
        click.option(
            "--carbons",
            metavar="LIST",
            callback=parsed_by(parse_carbons),
            help="Correct an alkane run's numbering: the first, as in 10, or all, as in 8-20,22.",
        ),
        click.option("--column", metavar="NAME", help="The GC column, such as DB-5 or DB-WAX."),
    )(gathered)
