"""Finding the DFTPP spectra in what the user gives."""

from collections.abc import Iterator
from pathlib import Path

from engine.errors import InputError
from engine.formats.items import Found, Item
from engine.formats.reading import read_files
from engine.instrument.tuning import resembles_dftpp
from engine.io.read_options import ReadOptions
from engine.problems import Kind, Problem
from engine.runs.deconvolution.components import find_components
from engine.runs.naming.finding import entry_at
from engine.runs.readers.reading import is_run, read_run


def dftpp_in(path: Path, options: ReadOptions | None = None) -> Iterator[Item]:
    """A run's largest component that resembles DFTPP; or a file's spectra that do."""
    if is_run(path):
        try:
            run = read_run(path, options)
        except InputError as error:
            yield Problem.of("", error)
            return
        yield from run.notes
        components = [each for each in find_components(run) if resembles_dftpp(each.spectrum)]
        if largest := max(components, key=lambda each: each.area, default=None):
            yield Found(entry_at(str(path), largest.minutes, largest.spectrum, None), str(path))
        else:
            yield Problem(str(path), "no component of the run resembles DFTPP")
        return
    items = list(read_files([path], options))
    found = [item for item in items if isinstance(item, Found)]
    wanted = [
        each
        for each in found
        if "DFTPP" in (each.entry.name or "").upper() or resembles_dftpp(each.entry.spectrum)
    ]
    yield from (item for item in items if isinstance(item, Problem))
    if wanted and len(wanted) < len(found):
        yield Problem(
            str(path),
            f"passed over {len(found) - len(wanted)} spectra that are not DFTPP",
            Kind.REMARK,
        )
    yield from wanted or found
