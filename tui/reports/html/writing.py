"""Putting a report together."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

from engine.errors import InputError, counted
from engine.io import ReadOptions, printable, write_text
from engine.library import Library
from engine.runs import Run, RunTable, SampleTable, read_run
from engine.screening import GradedTarget
from engine.search import SearchResult
from tui.reports.figures.svg import svg_of
from tui.reports.html.curves import curves_section
from tui.reports.html.parts import Section
from tui.reports.html.runs import run_section
from tui.reports.html.samples import samples_section
from tui.reports.html.screening import overview_section, screening_section
from tui.reports.html.searches import search_section

Reported = SearchResult | RunTable | SampleTable | Sequence[GradedTarget]
_MOST_WARNINGS = 100


def check_report_ending(path: Path) -> None:
    """For refusing before the work is done."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"cannot write {path}: a report's name ends in .html; a browser prints it as PDF"
        )


def write_report(
    path: str | Path,
    results: Sequence[Reported] | SampleTable,
    library: Library,
    settings: Mapping[str, str],
    runs: Sequence[Run] = (),
    *,
    warnings: Sequence[str] = (),
    reading: ReadOptions | None = None,
    every_row: bool = False,
) -> None:
    """A run that is not among `runs` is read again from its file, for its chromatogram."""
    import jinja2

    path = Path(path)
    check_report_ending(path)
    said = list(dict.fromkeys([*warnings, *(str(note) for run in runs for note in run.notes)]))

    def run_of(file: str) -> Run | None:
        if given := next((each for each in runs if each.name == file), None):
            return given
        try:
            if Path(file).is_fifo():
                raise InputError(f"{file}: a pipe cannot be read twice")
            return read_run(file, reading)
        except InputError as error:
            said.append(f"a chromatogram is missing: {error}")
            return None

    items = [results] if isinstance(results, SampleTable) else results
    sections = list(_sections(items, library, run_of, every_row))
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
        title=_title(items),
        sections=sections,
        warnings=said[:_MOST_WARNINGS] + [f"and {more:,} more"] * (more > 0),
        library=f"{library.path.absolute()} ({counted(len(library), 'record')})",
        settings=settings,
        made=datetime.now().astimezone().strftime("%Y-%m-%d %H:%M UTC%z"),
        version=version("msls"),
    )
    write_text(page, path)


def _title(items: Sequence[Reported]) -> str:
    if all(isinstance(each, SearchResult) for each in items):
        return "Library search"
    if all(isinstance(each, RunTable | SampleTable) for each in items):
        return "GC/MS analysis"
    return "Target screening"


def _sections(
    items: Sequence[Reported],
    library: Library,
    run_of: Callable[[str], Run | None],
    every_row: bool,
) -> Iterator[Section]:
    if searches := [each for each in items if isinstance(each, SearchResult)]:
        yield search_section("unknown", searches)
    screened = []
    for number, each in enumerate(items, 1):
        if isinstance(each, RunTable):
            yield run_section(f"run{number}", each, run_of(each.file), every_row)
        elif isinstance(each, SampleTable):
            yield samples_section(f"table{number}", each, run_of, every_row)
        elif not isinstance(each, SearchResult) and each:
            screened.append(each)
    if len(screened) > 1:
        yield overview_section(screened)
    fitted = {(it.target.name, it.target.curve): it.target for run in screened for it in run}
    if any(each.curve for each in fitted.values()):
        yield curves_section(list(fitted.values()))
    for number, graded in enumerate(screened, 1):
        yield screening_section(f"sample{number}", graded, run_of(graded[0].file), library)
