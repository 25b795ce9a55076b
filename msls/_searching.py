"""Searches of single spectra."""

from collections.abc import Iterable
from typing import Unpack

from engine.arguments import checks_keywords
from engine.chemistry import formula_finder
from engine.chemistry.formula_finder import FormulaList, parse_elements
from engine.formula import Formula
from engine.io.read_options import ReadKeywords, ReadOptions
from engine.jobs import searching
from engine.library.mw_and_elements import Composition, mw_range_of, parse_weights
from engine.library.store import Library, require_library
from engine.limits import MAX_MZ
from engine.problems import raised_or_warned
from engine.record import Entry, as_entry
from engine.search.poisk.search import MOST_ANSWERS, PoiskResult, PoiskTask, search_poisk
from engine.search.results import SearchResult
from engine.search.searching import changed
from engine.search.settings import SearchKeywords, SearchSettings
from engine.spectrum import Spectrum
from engine.user_input import parse_whole
from msls._arguments import Paths, listed


class _FileSearchKeywords(SearchKeywords, ReadKeywords):
    pass


@checks_keywords
def search_files(
    library: Library,
    paths: Paths,
    settings: SearchSettings | None = None,
    **options: Unpack[_FileSearchKeywords],
) -> list[SearchResult]:
    """Search every spectrum of some files, as `msls search` does.

    Args:
        library: The open library.
        paths: A file, folder or archive, or several.
        settings: How to search. The default is mode S1, by the four usual methods.
        **options: Any keywords of `SearchSettings` and of `read_spectra`.

    Raises:
        InputError: If a spectrum cannot be read. A mere remark is an `MslsWarning`.
    """
    require_library(library)
    changes = dict(options)
    reading = {name: changes.pop(name) for name in options if name in ReadKeywords.__annotations__}
    found = searching.search_files(
        library,
        listed(paths),
        changed(settings, changes),
        ReadOptions(**reading),  # type: ignore[arg-type]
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
    """Find an unknown's compound, or compounds of like structure.

    Args:
        library: The open library.
        unknown: An entry, or a bare spectrum.
        mode: 1 looks for the compound itself, among the references of a possible weight that share
            a strong peak with it. 2 compares every reference, and so finds more relatives.
        mw: One molecular weight, a (low, high) range, or text such as "156,158".
        composition: A formula; the only elements allowed, as "C,H,O,CL2"; or those required,
            as "CL2,".
        answers: How many hits to list, up to 15.

    Returns:
        The number `compared`, and `hits`, each with its `record` and match factor `fs`.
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
def compare_cluster(spectrum: Entry | Spectrum, formula: str) -> formula_finder.ClusterComparison:
    """Set a formula's predicted isotope cluster against the measured one.

    Args:
        spectrum: The measured spectrum.
        formula: Such as "C6Cl6".

    Returns:
        `predicted` and `measured`, as dicts by m/z with the tallest peak at 1; and `deviation`,
        their root mean square difference, which is 0 for a perfect fit.
    """
    return formula_finder.compare_cluster(as_entry(spectrum).spectrum, Formula.parse(formula))


def find_formulas(
    spectrum: Entry | Spectrum, mz: int, elements: str | Iterable[str] = "C,H,N,O", listed: int = 15
) -> FormulaList:
    """Rank the formulas of a peak by how well each explains its isotope cluster.

    Args:
        spectrum: An entry, or a bare spectrum.
        mz: The lowest peak of the cluster.
        elements: Those to try, with limits if you like, as in "C,H,O4,Cl2-6".
        listed: How many formulas to list.

    Returns:
        The number `found`, and `candidates`, each with `formula`, `dbe` and `deviation`.
    """
    allowed = parse_elements(elements if isinstance(elements, str) else ",".join(elements))
    peak = parse_whole(str(mz), "m/z", 1, MAX_MZ)
    return formula_finder.find_formulas(as_entry(spectrum).spectrum, peak, allowed, listed)
