"""Finding the test compounds' spectra in what the user gives."""

from collections.abc import Iterator
from pathlib import Path

from engine.errors import InputError
from engine.formats.items import Found, Item
from engine.formats.reading import read_files
from engine.instrument.check_compounds import TEST_COMPOUNDS, compound_of, resembled
from engine.io.read_options import ReadOptions
from engine.problems import Kind, Problem
from engine.runs.deconvolution.components import find_components
from engine.runs.naming.finding import entry_at
from engine.runs.readers.reading import is_run, read_run


def tune_spectra_in(path: Path, options: ReadOptions | None = None) -> Iterator[Item]:
    """A run's largest component that resembles each test compound; or a file's spectra that do."""
    if is_run(path):
        try:
            run = read_run(path, options)
        except InputError as error:
            yield Problem.of("", error)
            return
        yield from run.notes
        by_area = sorted(find_components(run), key=lambda each: each.area)
        largest = {resembled(each.spectrum): each for each in by_area}
        chosen = [largest[name] for name in TEST_COMPOUNDS if name in largest]
        for each in chosen:
            yield Found(entry_at(str(path), each.minutes, each.spectrum, None), str(path))
        if not chosen:
            yield Problem(
                str(path), "no component of the run resembles DFTPP or another test compound"
            )
        return
    items = list(read_files([path], options))
    found = [item for item in items if isinstance(item, Found)]
    wanted = [each for each in found if compound_of(each.entry)]
    yield from (item for item in items if isinstance(item, Problem))
    if wanted and len(wanted) < len(found):
        yield Problem(
            str(path),
            f"passed over {len(found) - len(wanted)} spectra that are of no test compound",
            Kind.REMARK,
        )
    yield from wanted or found
