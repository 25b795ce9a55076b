"""Results to standard output; progress and warnings to standard error."""

import io
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click

from engine.errors import InputError
from engine.io import LineDecoder, csv_line, printable
from engine.problems import Problem
from engine.user_input import plain
from tui.reports.hints import AT_THE_COMMAND_LINE

if TYPE_CHECKING:
    from engine.rows import Table

Data = dict[str, Any]
WARNINGS = "msls.warnings"
"""If the context's `meta` has a list under this name, it collects the warnings for a report."""


def warn(message: str) -> None:
    if context := click.get_current_context(silent=True):
        context.meta.get(WARNINGS, []).append(message)
    print(printable(f"msls: {message}"), file=sys.stderr, flush=True)


def print_lines(lines: Iterable[str]) -> None:
    print(printable("\n".join(lines)))


def use_utf8() -> None:
    """For output that programs read, whatever the terminal's own encoding."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")


def print_results[T](
    results: Iterable[T],
    form: str,
    report: Callable[[T], Iterable[str]],
    data: Callable[[T], Data],
    columns: Sequence[str],
    rows: Callable[[Data], Iterable[Data]] = lambda data: [data],
    between: str = "\n",
) -> None:
    """Print each result as it comes. `rows` turns one result's JSON into its rows of CSV."""
    write = sys.stdout.write
    if form == "csv":
        use_utf8()
        write(csv_line(columns))
    number = -1
    try:
        for number, result in enumerate(results):
            if form == "json":
                write((",\n" if number else "[\n") + json.dumps(data(result)))
            elif form == "csv":
                write("".join(csv_line(map(row.get, columns)) for row in rows(data(result))))
            else:
                write(between if number else "")
                print_lines(report(result))
    finally:
        if form == "json":  # so that what was printed before a failure can still be parsed
            write("\n]\n" if number >= 0 else "[]\n")


def print_data(
    data: Iterable[Data],
    form: str,
    columns: Sequence[str],
    rows: Callable[[Data], Iterable[Data]] = lambda data: [data],
) -> None:
    """As JSON or CSV."""
    print_results(data, form, list, dict, columns, rows)


def print_table(table: Table[Any], form: str) -> None:
    """As JSON or CSV."""
    if form == "json":
        print_data(table.data(), form, ())
    else:
        use_utf8()
        sys.stdout.writelines(map(csv_line, table.sheet()))


def print_either(
    form: str,
    printout: list[str],
    data: Iterable[Data],
    columns: Sequence[str],
    rows: Callable[[Data], Iterable[Data]] = lambda data: [data],
) -> None:
    """For a command whose report is one piece, rather than one for each result."""
    if form != "report":
        print_data(data, form, columns, rows)
    elif printout:
        print_lines(printout)


class Complaints:
    """Prints problems as they come, and remembers the exit status that they call for."""

    def __init__(self) -> None:
        self.status = 0

    def add(self, *problems: Problem) -> None:
        for problem in problems:
            warn(problem.worded(AT_THE_COMMAND_LINE))
            self.status |= problem.refused

    def sifted[T](self, items: Iterable[T | Problem]) -> Iterator[T]:
        """The results among the items. The problems are printed."""
        for item in items:
            if isinstance(item, Problem):
                self.add(item)
            else:
                yield item


def confirmed(lines: list[str], question: str) -> bool:
    """Shown on standard error, so that standard output holds only the result."""
    print(printable("\n".join([*lines, f"{question} (Y/N) "])), end="", file=sys.stderr, flush=True)
    answer = LineDecoder(sys.stdin.encoding).decode(sys.stdin.buffer.readline())
    if not (answer and sys.stdin.isatty()):
        print(file=sys.stderr)
    if not answer:
        raise InputError(
            "there was no answer, so nothing was changed; --yes does it without asking"
        )
    return plain(answer).lower() in ("y", "yes")
