"""The settings of an analysis as a script's keywords, made from their declarations."""

import os
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from inspect import Parameter, cleandoc, signature
from textwrap import fill
from typing import Any

from engine.analysis.analysis import Analysis, RunSource, Work
from engine.analysis.opening import read_settings
from engine.analysis.settings import SETTINGS, Settings
from engine.arguments import checks_keywords
from engine.declaring import Job, Setting, Stage
from engine.errors import InputError
from engine.library.store import Library, require_library
from engine.problems import Kind, Problem, raised_or_warned
from engine.runs.ladder import Ladder
from engine.runs.run import Run
from msls._arguments import FilePath, all_paths, one_path
from msls._ladders import ladder_of_times

__all__ = ["Analysis", "Settings"]

Runs = FilePath | Run | Iterable[FilePath | Run]

_OTHERS = {
    "settings": (None, "`Settings`, a settings file or a saved analysis. Keywords override it."),
    "blank": (None, "The same as `blanks`."),
    "jobs": (
        1,
        "How many runs to work on at once. With more than 1, a script must have its work under "
        '`if __name__ == "__main__":`.',
    ),
}
_MORE_FORMS = {
    "ladder": " Or what `read_ladder` gave, or minutes by carbon number, as in {11: 4.5, 12: 5.3}.",
    "targets": " Or its rows as dicts or a DataFrame, or what `targets_from_standards` gave.",
    "minutes": " Also as a pair, such as (2, 10).",
    "scans": " It is a list, such as [95, (120, 110, 131)].",
    "blanks": " Several may be given in a list.",
}


def _described(listed: Iterable[Setting]) -> dict[str, tuple[Any, str]]:
    return {e.name: (e.default, e.help + _MORE_FORMS.get(e.name, "")) for e in listed}


def _with_keywords(doc: str | None, keywords: Mapping[str, tuple[Any, str]]) -> str:
    lines = (
        fill(f"{name}: {text}", 92, initial_indent=" " * 4, subsequent_indent=" " * 8)
        for name, (_, text) in keywords.items()
    )
    return "\n".join([cleandoc(doc or ""), "", "Keyword Args:", *lines])


def takes_settings[**P, R](
    *jobs: Job, up_to: Stage = Stage.DECIDE, but: Collection[str] = ()
) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Its `**options` become the settings of these jobs, in its signature and in its help."""

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        own = signature(function)
        named = [each for each in own.parameters.values() if each.kind is not each.VAR_KEYWORD]
        listed = (e for e in SETTINGS.values() if {*jobs} & {*e.jobs} or e.stage is Stage.READ)
        keywords = _described(each for each in listed if each.stage <= up_to)
        keywords |= _OTHERS if up_to is Stage.DECIDE else {"settings": _OTHERS["settings"]}
        keywords = {e: its for e, its in keywords.items() if e not in (*but, *own.parameters)}
        added = [
            Parameter(e, Parameter.KEYWORD_ONLY, default=its[0]) for e, its in keywords.items()
        ]
        function.__signature__ = own.replace(parameters=[*named, *added])  # type: ignore[attr-defined]
        function.__doc__ = _with_keywords(function.__doc__, keywords)
        return checks_keywords(function)

    return decorate


Settings.__doc__ = _with_keywords(Settings.__doc__, _described(SETTINGS.values()))


def tell(problem: Problem) -> None:
    list(raised_or_warned([problem]))


def warn(problem: Problem) -> None:
    tell(replace(problem, kind=Kind.REMARK))


def understood(
    library: Library, options: Mapping[str, Any], before: Settings | None = None
) -> tuple[Work, Settings]:
    require_library(library)
    given = dict(options)
    jobs, start = given.pop("jobs", 1), given.pop("settings", None)
    if isinstance(start, Analysis):
        start = start.settings
    elif isinstance(start, str | os.PathLike):
        start = read_settings(one_path(start), tell)
    elif not isinstance(start, Settings | None):
        raise InputError(f"settings are Settings, or the name of a file; not {start!r:.60}")
    start = start or before or Settings()
    if "blank" in given:
        given["blanks"] = sources_of(given.pop("blank")) + sources_of(given.get("blanks") or None)
    if not isinstance(ladder := given.get("ladder"), str | os.PathLike | Ladder | None):
        given["ladder"] = ladder_of_times(ladder, given.get("time_unit", start.time_unit))
    settings = start.changed(given, lambda each: each.name)
    # One unreadable run of a sample sheet must not lose the day's others.
    return Work(library, warn if settings.samples else tell, jobs=jobs), settings


def runs_for(runs: Runs | None, settings: Settings) -> list[RunSource]:
    if runs is None and not settings.samples:
        raise InputError("give the runs, or a sample sheet as samples=")
    return [] if runs is None else sources_of(runs)


def sources_of(runs: Runs | None) -> list[RunSource]:
    several = runs if isinstance(runs, Iterable) and not isinstance(runs, str) else [runs]
    return [e for run in several for e in ([run] if isinstance(run, Run) else all_paths(run))]
