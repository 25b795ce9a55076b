"""`--report FILE.html`, for the commands whose results can be put on paper."""

import functools
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import click

from tui.commands.opening import open_for_reading
from tui.commands.options import Command, parsed_by
from tui.commands.output import WARNINGS, warn
from tui.commands.spectra_out import in_a_folder

_NO_BEARING = ("report", "form", "summary", "classic", "library")
"""Options that do not change the results, and so are not listed among a report's settings."""


class Report:
    """Keeps the results that pass through it, if a report is wanted."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.results: list[Any] = []

    def of[T](self, results: Iterable[T]) -> Iterator[T]:
        for result in results:
            if self.path:
                self.results.append(result)
            yield result


def _report_path(text: str) -> Path:
    from tui.reports.html import check_report_ending

    check_report_ending(Path(text))
    path = in_a_folder(Path(text))
    click.get_current_context().meta[WARNINGS] = []
    return path


report_path_option = click.option(
    "--report",
    metavar="FILE.html",
    callback=parsed_by(_report_path, as_usage=False),
    help="Also write a report for people: one page, with plots and structures.",
)


def report_option(command: Command) -> Command:
    """Hands a search a `report: Report`, and writes it afterwards. Put it below all others."""

    @functools.wraps(command)
    def reporting(report: Path | None, **given: Any) -> Any:
        kept = Report(report)
        status = command(report=kept, **given)
        if report and not kept.results:
            warn(f"there is nothing to report, so {report} was not written")
        elif report:
            from tui.reports.html import write_search_report

            context = click.get_current_context()
            with open_for_reading(given["library"]) as library:
                write_search_report(
                    report, kept.results, library, _settings(context), context.meta[WARNINGS]
                )
        return status

    return report_path_option(reporting)


def _settings(context: click.Context) -> dict[str, str]:
    """Every option that has a value, given or by default, so that the work can be repeated."""
    settings = {}
    for option in context.command.params:
        value = context.params.get(option.name or "")
        is_off = value is False and not option.secondary_opts
        if option.name in _NO_BEARING or value is None or value == () or is_off:
            continue
        if isinstance(value, tuple) and (option.multiple or option.nargs < 0):
            text = ", ".join(_worded(each, "=") for each in value)
        else:
            text = _worded(value, "-")
        if text:
            settings[max(option.opts, key=len).lstrip("-")] = text
    return settings


def _worded(value: object, between_numbers: str) -> str:
    if isinstance(value, tuple):
        is_pair = len(value) == 2 and not isinstance(value[1], str | tuple)
        return (between_numbers if is_pair else ", ").join(_worded(each, "") for each in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:g}" if isinstance(value, float) else str(value)
