"""Loading files into a library."""

import warnings
from typing import Unpack

from engine.arguments import checks_keywords
from engine.io.read_options import ReadKeywords, ReadOptions
from engine.jobs import importing
from engine.jobs.fetching import RELEASE_URL
from engine.jobs.pnnl import PNNL_URL
from engine.library.bulk import ImportSummary
from engine.library.store import Library, require_library
from engine.problems import MslsWarning
from msls._arguments import FilePath, Paths, all_paths

_MOST_DOUBTS = 10


@checks_keywords
def import_files(
    library: Library,
    paths: Paths,
    *,
    dry_run: bool = False,
    keep_non_ei: bool = False,
    **options: Unpack[ReadKeywords],
) -> ImportSummary:
    """Load reference spectra from files into the library, as `msls import` does.

    Spectra that the library holds already are skipped. A faulty record is left out with an
    `MslsWarning`, and the others are stored. If the work is interrupted, none is stored.

    Args:
        library: The open library.
        paths: A file, folder or archive, or a list of such.
        dry_run: Only count what would be stored.
        keep_non_ei: Also store spectra whose files say that they are not by electron ionisation.
        **options: `encoding`, `decimal`, `columns` or `ri_scale`, if msls misreads a file
            without them.

    Returns:
        The counts `added`, `already_held`, `not_ei` and `refused`, and the new records' `keys`.
        Its `needs_a_look` lists the spectra that look wrong, each with `name`, `place` and `cause`.
    """
    require_library(library)
    files, reading = all_paths(paths), ReadOptions(**options)
    return _warned(
        importing.import_files(library, files, reading, dry_run=dry_run, keep_non_ei=keep_non_ei)
    )


@checks_keywords
def fetch(
    library: Library, source: FilePath = RELEASE_URL, *, dry_run: bool = False
) -> ImportSummary:
    """Download MassBank and load its EI spectra, as `msls fetch` does.

    Most are licensed CC BY-NC-SA, which allows no commercial use.

    Args:
        library: The open library.
        source: The URL of another MassBank release, or the path of one that you have downloaded.
        dry_run: Only count what would be stored.

    Returns:
        What `import_files` returns. Its `licences` counts the records under each licence.
    """
    require_library(library)
    return _warned(importing.fetch_massbank(library, *all_paths(source), dry_run=dry_run))


@checks_keywords
def fetch_pnnl(
    library: Library, source: FilePath = PNNL_URL, *, dry_run: bool = False
) -> ImportSummary:
    """Download and load PNNL's library of derivatised metabolites, as `msls fetch pnnl` does.

    Args:
        library: The open library.
        source: Another URL of the same file, or the path of a copy. Any other content is refused.
        dry_run: Only count what would be stored.

    Returns:
        What `fetch` returns.
    """
    require_library(library)
    return _warned(importing.fetch_pnnl(library, *all_paths(source), dry_run=dry_run))


def _warned(summary: ImportSummary) -> ImportSummary:
    doubts = summary.needs_a_look
    messages = [str(each) for each in (*summary.other_problems, *doubts[:_MOST_DOUBTS])]
    if len(doubts) > _MOST_DOUBTS:
        messages.append(f"and {len(doubts) - _MOST_DOUBTS:,} more, in the summary's needs_a_look")
    for message in messages:
        warnings.warn(message, MslsWarning, stacklevel=3)
    return summary
