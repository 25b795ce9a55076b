"""Checks of the search methods, and of the instrument."""

from collections.abc import Sequence
from typing import Unpack

from engine.arguments import checks_keywords
from engine.errors import InputError, quoted
from engine.io.read_options import ReadKeywords, ReadOptions
from engine.jobs.evaluating import evaluate_methods
from engine.jobs.tuning import Tuning, tune_files
from engine.library.store import Library, require_library
from engine.problems import raised_or_warned
from engine.search.evaluation import Evaluation
from engine.search.searching import changed
from engine.search.settings import BETA_RULES, MODES, Mode, parse_beta
from msls._arguments import Paths, all_paths, reading_among


class _EvaluationKeywords(ReadKeywords, total=False):
    methods: str | Sequence[str]
    thresholds: dict[str, float]
    popularity: bool


@checks_keywords
def evaluate(
    library: Library,
    paths: Paths | None = None,
    *,
    mode: Mode = "S1",
    beta: str | float = BETA_RULES[0],
    each_filter: bool = False,
    **options: Unpack[_EvaluationKeywords],
) -> Evaluation:
    """Measure how often each search method finds the right compound, as `msls evaluate` does.

    Args:
        library: The open library.
        paths: Files of spectra that say what they are: in a field called Expected, or else by
            InChIKey, CAS number or name. A mixture has a field called Components. Without files,
            each record whose compound has another spectrum is searched for among the others.
        mode: "S1" for clean spectra, "S2" for impure ones, "M1" or "M2" for mixtures.
        beta: In M1 and M2, how much of the first component to subtract, as in `SearchSettings`.
        each_filter: Whether also to search with no filter, and with each of the seven alone.
        **options: `methods`, `thresholds` and `popularity`, as in `SearchSettings`; and any
            keywords of `read_spectra`.

    Returns:
        The number of `unknowns`, and the `ranks` at which each method listed the right answer.
        `to_rows` gives a row for each method.

    Raises:
        InputError: If a spectrum cannot be read, or does not say what it is.
    """
    require_library(library)
    if not (modes := [each for each in MODES if each == str(mode).upper()]):
        raise InputError(f"the mode is one of {', '.join(MODES)}, not {quoted(str(mode))}")
    reading, changes = reading_among(options)
    files = None if paths is None else all_paths(paths)
    settings, betas = changed(None, changes), [parse_beta(str(beta))]
    found = evaluate_methods(
        library, files, settings, modes, betas, reading, each_filter=each_filter
    )
    return next(raised_or_warned(found))


@checks_keywords
def tune(paths: Paths, **options: Unpack[ReadKeywords]) -> list[Tuning]:
    """Check the instrument's tuning from its spectra of the test compounds, as `msls tune` does.

    They are DFTPP, cholesterol, methylparathion, pentachlorophenol and anthracene.

    Args:
        paths: A file of spectra, or a run in which the compounds are looked for; or a list of such.
        **options: Any keywords of `read_spectra` or `read_run`.

    Returns:
        An item for each test `compound` that was found, DFTPP first, with its `checks` and its
        `repeatability`. `to_rows` gives the rows of `msls tune --all-compounds`.

    Raises:
        InputError: If a file cannot be read, or a run holds no test compound.
    """
    return list(raised_or_warned(tune_files(all_paths(paths), ReadOptions(**options))))
