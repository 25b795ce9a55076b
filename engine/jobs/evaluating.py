"""Measuring how often each search method finds the right compound."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from engine.errors import InputError
from engine.formats.ionisation import with_not_ei_remarks
from engine.formats.reading import read_files
from engine.io.read_options import ReadOptions
from engine.library.store import Library
from engine.problems import Problem
from engine.progress import Progress, no_progress, part_of
from engine.search.evaluation import Evaluation, evaluate
from engine.search.right_answers import why_not_judged
from engine.search.settings import Mode, SearchSettings


def evaluate_methods(
    library: Library,
    paths: Iterable[str | os.PathLike[str]] | None,
    settings: SearchSettings,
    modes: Sequence[Mode],
    betas: Sequence[str | float],
    reading: ReadOptions | None = None,
    progress: Progress = no_progress,
    each_filter: bool = False,
) -> Iterator[Evaluation | Problem]:
    """One for each mode, and in M1 and M2 for each beta. With no paths, of the library itself."""
    if paths is None and "M1" in modes:
        raise InputError("mode M1 needs a file of mixtures")
    if each_filter and not settings.classic_methods:
        raise InputError(
            "the filters are tried with nies, pbm or biemann; give one of those methods"
        )
    queries = []
    for item in with_not_ei_remarks(read_files(paths or (), reading)):
        if isinstance(item, Problem):
            yield item
        elif cause := why_not_judged(item.entry, "M1" if "M1" in modes else modes[0]):
            yield Problem(item.place, cause)
        else:
            queries.append(item.entry)
    if paths is not None and not queries:
        raise InputError("there is nothing to evaluate: no spectrum says what it is")
    ways = [(mode, beta) for mode in modes for beta in (betas if "M" in mode else betas[:1])]
    with library.snapshot() as snapshot:
        evaluations = [
            evaluate(
                snapshot,
                queries or None,
                replace(settings, beta=beta),
                mode,
                part_of(progress, at / len(ways), (at + 1) / len(ways)),
                each_filter,
            )
            for at, (mode, beta) in enumerate(ways)
        ]
    if not evaluations[0].unknowns:
        raise InputError("there is nothing to evaluate: no compound has two spectra in the library")
    yield from evaluations
