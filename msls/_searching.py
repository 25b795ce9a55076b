"""Searches of single spectra."""

import sys
from collections.abc import Iterable
from typing import Unpack

from engine.arguments import checks_keywords
from engine.chemistry import formula_finder
from engine.chemistry.formula_finder import FormulaList, parse_elements
from engine.formula import Formula
from engine.io.read_options import ReadKeywords
from engine.jobs import searching
from engine.library.query.mw_and_elements import Composition, mw_range_of, parse_weights
from engine.library.store import Library, require_library
from engine.limits import MAX_MZ
from engine.problems import raised_or_warned
from engine.record import Entry, as_entry
from engine.runs.ladder import Ladder
from engine.runs.naming.finding import Finding
from engine.search.poisk.search import MOST_ANSWERS, PoiskResult, PoiskTask, search_poisk
from engine.search.results import SearchResult
from engine.search.searching import changed
from engine.search.settings import SearchKeywords, SearchSettings
from engine.search.suggest.results import Suggestion
from engine.spectrum import Spectrum
from engine.user_input import parse_whole
from msls._arguments import Paths, all_paths, reading_among


class _FileSearchKeywords(SearchKeywords, ReadKeywords):
    pass


@checks_keywords
def search_files(
    library: Library,
    paths: Paths,
    settings: SearchSettings | None = None,
    *,
    ladder: Ladder | None = None,
    **options: Unpack[_FileSearchKeywords],
) -> list[SearchResult]:
    """Search every spectrum of some files, as `msls search` does.

    Args:
        library: The open library.
        paths: A file, folder or archive, or a list of such.
        settings: How to search. The default takes each spectrum to be of one pure compound, and
            uses the methods "nies", "pbm", "biemann" and "best".
        ladder: From `read_ladder`. It gives an index to each spectrum that states its time.
        **options: Any keywords of `SearchSettings`, such as `methods="best"`, and of
            `read_spectra`.

    Returns:
        A `SearchResult` for each spectrum. Its `best.hits[0]` is the likeliest compound.

    Raises:
        InputError: If a spectrum cannot be read. A mere remark is an `MslsWarning`.
    """
    require_library(library)
    reading, changes = reading_among(options)
    found = searching.search_files(
        library, all_paths(paths), changed(settings, changes), reading, ladder
    )
    return list(raised_or_warned(found))


@checks_keywords
def poisk(
    library: Library,
    unknown: Entry | Spectrum,
    *,
    mode: int = 2,
    mw: int | tuple[int, int] | str | None = None,
    composition: str = "",
    answers: int = MOST_ANSWERS,
) -> PoiskResult:
    """Find compounds whose structure is like an unknown's, as `msls poisk` does.

    Use it when the library does not hold the compound itself.

    Args:
        library: The open library.
        unknown: An entry, or a bare spectrum.
        mode: 1 looks for the compound itself, among the references of a possible weight that share
            a strong peak with it. 2 compares every reference, and so finds more relatives.
        mw: Compare only references of this molecular weight, of this (low, high) range, or of
            the weights in a text such as "156,158".
        composition: Compare only references of this formula, as in "C6H6"; or with only these
            elements, as in "C,H,O,CL2"; or, with a closing comma, with at least these, as in
            "CL2,". CL2 means two chlorines or more.
        answers: How many hits to list, up to 15.

    Returns:
        The number of references `compared`, and the `hits`. Each has its `record`, and a score
        `fs` that is 100 at best.
    """
    require_library(library)
    task = PoiskTask(
        weights=parse_weights(mw) if isinstance(mw, str) else (mw_range_of(mw),) if mw else (),
        composition=Composition.parse(composition),
        answers=parse_whole(str(answers), "answers", 1, MOST_ANSWERS),
        mode=parse_whole(str(mode), "the mode", 1, 2),
    )
    with library.snapshot() as snapshot:
        return search_poisk(snapshot, as_entry(unknown), task)


@checks_keywords
def suggest(
    library: Library,
    unknown: Entry | Spectrum | Finding,
    *,
    mw: int | tuple[int, int] | str | None = None,
) -> Suggestion:
    """Say what an unknown probably is when the library lacks it, as `msls suggest` does.

    Args:
        library: The open library, whose references of like spectra are evidence.
        unknown: An entry, a bare spectrum, or a row of a run's table. Its retention index counts.
        mw: The molecular weight, or a (low, high) range, if it is known.

    Returns:
        Its likely `weights`, `formulas`, `substructures` and `compounds`, each with a
        `probability` and the likeliest first. A compound also has its `reasons`.
    """
    from engine.jobs.suggesting import suggestion_for

    require_library(library)
    subject = unknown if isinstance(unknown, Finding) else as_entry(unknown)
    return suggestion_for(library, subject, None if mw is None else mw_range_of(mw))


@checks_keywords
def compare_cluster(spectrum: Entry | Spectrum, formula: str) -> formula_finder.ClusterComparison:
    """Compare the isotope cluster that a formula predicts with the one in a spectrum.

    Args:
        spectrum: The measured spectrum.
        formula: Such as "C6Cl6".

    Returns:
        `predicted` and `measured`, as dicts by m/z with the tallest peak at 1; and `deviation`,
        their root mean square difference, which is 0 for a perfect fit.
    """
    return formula_finder.compare_cluster(as_entry(spectrum).spectrum, Formula.parse(formula))


@checks_keywords
def find_formulas(
    spectrum: Entry | Spectrum, mz: int, elements: str | Iterable[str] = "C,H,N,O", listed: int = 15
) -> FormulaList:
    """Rank the formulas of a peak by how well each explains its isotope cluster.

    Args:
        spectrum: An entry, or a bare spectrum.
        mz: The m/z of the cluster's first peak.
        elements: The elements to try. In "C,H,O4,Cl2-6", O4 means at most four oxygens, and
            Cl2-6 two to six chlorines.
        listed: How many formulas to list.

    Returns:
        The number of formulas `found`, and the best of them as `candidates`. Each has its
        `formula`, its double-bond equivalents `dbe`, and the `deviation` of its cluster from the
        measured one, which is 0 for a perfect fit.
    """
    allowed = parse_elements(elements if isinstance(elements, str) else ",".join(elements))
    peak = parse_whole(str(mz), "m/z", 1, MAX_MZ)
    most = parse_whole(str(listed), "listed", 1, sys.maxsize)
    return formula_finder.find_formulas(as_entry(spectrum).spectrum, peak, allowed, most)
