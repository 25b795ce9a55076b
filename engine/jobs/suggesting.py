"""Suggesting what an unknown may be: a spectrum, or a row of a run's table."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from engine.errors import InputError
from engine.library.store import Library
from engine.problems import Kind, Problem
from engine.record import Entry
from engine.search.best.results import Verdict
from engine.search.searching import search_spectrum
from engine.search.suggest.formulas import Clues
from engine.search.suggest.networks import HEAVIEST
from engine.search.suggest.results import Suggestion
from engine.search.suggest.search import stated_index, suggest

if TYPE_CHECKING:
    from engine.runs.naming.finding import Finding
    from engine.runs.naming.table import RunTable

_NEAR, _AS_NEAR = 0.03, 0.005
"""Minutes."""
_LIKELY = 0.15


def suggestion_for(
    library: Library, unknown: Entry | Finding, mw: tuple[int, int] | None = None
) -> Suggestion:
    if mw and mw[0] > HEAVIEST:
        raise InputError(f"suggestions go up to a molecular weight of {HEAVIEST}")
    if isinstance(unknown, Entry):
        entry, clues = unknown, Clues(mw, stated_index(unknown))
        best = search_spectrum(library, entry, methods=("best",), mw=mw).best
        is_named = best and best.verdict in (Verdict.IDENTIFIED, Verdict.ISOMERS)
        hits = (
            [each for each in best.hits if each.probability >= _LIKELY] if is_named and best else []
        )
    else:
        entry, clues = unknown.entry, unknown.clues._replace(mw=mw)
        hits = [hit] if (hit := unknown.proposed_hit) else []
    with library.snapshot() as snapshot:
        found = suggest(snapshot, entry, clues)
    return replace(found, matches=tuple((each.record, each.probability) for each in hits))


def rows_at(tables: Iterable[RunTable], times: Sequence[float]) -> Iterator[Finding | Problem]:
    """At each time, the largest of the nearest rows."""
    for table in tables:
        for minutes in times:
            apart = {at: abs(row.component.minutes - minutes) for at, row in enumerate(table)}
            over = [at for at in apart if apart[at] <= max(_NEAR, table[at].component.width / 2)]
            if not over:
                yield Problem(table.file, f"it has no peak at {minutes:g} min", Kind.REFUSED)
                continue
            nearest = (
                table[at]
                for at in over
                if apart[at] <= min(map(apart.__getitem__, over)) + _AS_NEAR
            )
            yield max(nearest, key=lambda each: each.component.area)
