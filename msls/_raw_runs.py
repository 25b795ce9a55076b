"""A run's scans as they were measured."""

from typing import Unpack

from engine.arguments import checks_keywords
from engine.io.read_options import ReadKeywords, ReadOptions
from engine.problems import raised_or_warned
from engine.runs.readers import reading
from engine.runs.run import Run
from msls._arguments import FilePath, one_path


@checks_keywords
def read_run(path: FilePath, **options: Unpack[ReadKeywords]) -> Run:
    """Read a GC/MS run into arrays, at unit mass. What msls has to assume is an `MslsWarning`.

    Args:
        path: The run's file, or its .D folder.
        **options: `time_unit` ("s" or "min"), `scan_type` ("full" or "sim"), `decimal` or
            `encoding`, if msls misreads the file without them.

    Returns:
        The run. Its `intensity` has a row for each of its `times`, in minutes, and a column for
        each of its `mz`. `tic` and `ion_chromatogram(mz)` have a value for each time.
    """
    run = reading.read_run(one_path(path), ReadOptions(**options))
    list(raised_or_warned(run.notes))
    return run
