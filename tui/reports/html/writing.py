"""Putting a report together."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

from engine.analysis import Analysis
from engine.errors import InputError
from engine.hints import Wording
from engine.io import printable, write_text
from engine.library import Library
from engine.search import SearchResult
from tui.reports.figures.svg import svg_of
from tui.reports.hints import IN_THE_CONSOLE
from tui.reports.html.curves import curves_section
from tui.reports.html.day import checks_section, front_section, runs_section
from tui.reports.html.parts import Section
from tui.reports.html.runs import run_section
from tui.reports.html.samples import samples_section
from tui.reports.html.screening import screening_section
from tui.reports.html.searches import search_section

_MOST_WARNINGS = 100


def check_report_ending(path: Path) -> None:
    """For refusing before the work is done."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"cannot write {path}: a report's name ends in .html; a browser prints it as PDF"
        )


def write_search_report(
    path: Path,
    results: Sequence[SearchResult],
    library: Library,
    settings: Mapping[str, str],
    warnings: Sequence[str] = (),
) -> None:
    sections = [search_section("unknown", results)]
    _write(path, "Library search", sections, str(library.stamp()), settings, warnings)


def write_analysis_report(
    path: Path, analysis: Analysis, wording: Wording | None = IN_THE_CONSOLE
) -> None:
    """It needs neither the runs nor the library."""
    title = "GC/MS analysis" if analysis.job == "run" else "Target screening"
    files = ", ".join(each.file for each in analysis.samples)
    settings = {} if analysis.sheet else {"files": files}
    settings |= analysis.settings.worded(analysis.job)
    warnings = [each.worded(wording) for each in analysis.problems]
    front = front_section(analysis) if analysis.sequence else None
    _write(path, title, list(_sections(analysis)), str(analysis.library), settings, warnings, front)


def _sections(analysis: Analysis) -> Iterator[Section]:
    every_row = analysis.settings.lists_every_row
    signals = {each.file: each.chromatogram for each in analysis.samples}
    for number, table in enumerate(analysis.tables, 1):
        yield run_section(f"run{number}", table, signals[table.file], every_row)
    if analysis.by_samples is not None:
        yield samples_section("table1", analysis.by_samples, signals, every_row)
    if analysis.checks:
        yield checks_section(analysis)
    if any(each.curve for each in analysis.targets):
        yield curves_section(analysis.targets)
    for number, (graded, sample) in enumerate(
        zip(analysis.graded, analysis.samples, strict=False), 1
    ):
        yield screening_section(f"sample{number}", graded, sample.chromatogram)
    yield runs_section(analysis)


def _write(
    path: Path,
    title: str,
    sections: Sequence[Section],
    library: str,
    settings: Mapping[str, str],
    warnings: Sequence[str],
    front: Section | None = None,
) -> None:
    import jinja2

    check_report_ending(path)
    said = list(dict.fromkeys(warnings))
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value if hasattr(value, "__html__") else printable(str(value)),
    )
    pages.filters["svg"] = svg_of
    more = len(said) - _MOST_WARNINGS
    page = pages.get_template("report.html").generate(
        title=title,
        front=front,
        sections=sections,
        warnings=said[:_MOST_WARNINGS] + ([f"and {more:,} more"] if more > 0 else []),
        library=library,
        settings=settings,
        made=datetime.now().astimezone().strftime("%Y-%m-%d %H:%M UTC%z"),
        version=version("msls"),
    )
    write_text(page, path)
