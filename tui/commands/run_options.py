"""What the commands that take runs share."""

import functools
import inspect
from pathlib import Path
from typing import Any

import click

from engine.runs import parse_carbons, read_ladder
from tui.commands.numbers import Number, Whole
from tui.commands.options import Command, parsed_by, together
from tui.commands.output import Complaints

sensitivity_option = click.option(
    "--sensitivity",
    type=Number(0.01, 20),
    default=1.0,
    show_default=True,
    help="Raise it to find smaller peaks. 2 halves the signal to noise that a peak needs, and "
    "0.5 doubles it.",
)
no_review_option = click.option(
    "--no-review",
    is_flag=True,
    help="Ignore the names and rejections that were saved when a run was reviewed in the console.",
)
jobs_option = click.option(
    "-j",
    "--jobs",
    type=Whole(1, 60),
    help="How many runs to work on at once. The default is one for each processor core.",
)


def ladder_options(command: Command) -> Command:
    """Hands the command one `ladder: Ladder | None`, and `column` if it takes that.

    The reading options must stand above it, since the ladder's file is read by them.
    """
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
            help="For retention indices: a run of n-alkanes or FAMEs by the same GC method, "
            "an AMDIS .cal file, or a table of their times.",
        ),
        click.option(
            "--carbons",
            metavar="LIST",
            callback=parsed_by(parse_carbons),
            help="If msls numbers the ladder's alkanes wrongly, give the carbon number of the "
            "first, as in 10, or those of all, as in 8-20,22.",
        ),
        click.option(
            "--column",
            metavar="NAME",
            help="The GC column, such as DB-5 or DB-WAX. Without it, a non-polar one is assumed.",
        ),
    )(gathered)
