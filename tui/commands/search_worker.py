"""A confined process that runs `msls search` for the server, on one file after another."""

import io
import json
import sys
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import click

from engine.errors import quoted
from tui.commands import search
from tui.commands.guest import confined
from tui.commands.root import status_of
from tui.guest.limits import GuestLimits

_NOT_SERVED = ("library", "report", "ladder", "column", "form", "summary", "classic")
"""They name the host's files, or shape a printout."""
_YES, _NO = ("", "1", "true", "yes"), ("0", "false", "no")


def serve_searches(path: Path | None, limits: GuestLimits) -> None:
    """Each line of input has a file's name and the options. Each answer follows its length."""
    with confined(path, limits) as (library, meter):
        for line in sys.stdin:
            (name, parameters), results, messages = json.loads(line), io.StringIO(), io.StringIO()
            meter.start_job(may_overrun=False)
            with redirect_stdout(results), redirect_stderr(messages):
                try:
                    arguments = [*_flags(parameters), "--format=json", "--", f"./{name}"]
                    status = status_of(search.command, arguments, obj=library)
                except click.UsageError as error:
                    print(error.message, file=messages)
                    status = error.exit_code
            lines = messages.getvalue().splitlines()
            said = [x for x in lines if x and not x.startswith(("Usage: ", "Try '"))]
            answer = {
                "status": int(status),
                "messages": [x.removeprefix("msls: ").removeprefix("Error: ") for x in said],
                "results": json.loads(results.getvalue() or "[]"),
            }
            meter.end_job()
            print(len(text := json.dumps(answer)), text, sep="\n", end="", flush=True)


def _flags(parameters: list[list[str]]) -> Iterator[str]:
    known = {
        flag.removeprefix("--"): each
        for each in search.command.params
        if isinstance(each, click.Option) and each.name not in _NOT_SERVED
        for flag in (*each.opts, *each.secondary_opts)
    }
    for given, value in parameters:
        if [given, value] == ["format", "json"]:
            continue
        if not (option := known.get(name := given.replace("_", "-"))):
            raise click.UsageError(
                f"there is no parameter {quoted(given)}; there are name, {', '.join(known)}"
            )
        if not option.is_flag:
            yield f"--{name}={value}"
        elif value.lower() in _YES:
            yield f"--{name}"
        elif value.lower() in _NO:
            opposite = {*option.opts, *option.secondary_opts} - {f"--{name}"}
            yield from opposite
        else:
            raise click.UsageError(f"{name} is true or false, not {quoted(value)}")
