"""Suggesting what an unknown may be: a spectrum, or a row of a run's table."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from engine.errors import InputError
from engine.library.store import Library
from engine.problems import Kind, Problem
from engine.record import Entry
from engine.search.suggest.formulas import Clues
from engine.search.suggest.networks import HEAVIEST
from engine.search.suggest.results import Suggestion
from engine.search.suggest.search import stated_index, suggest

if TYPE_CHECKING:
    from engine.runs.naming.finding import Finding
    from engine.runs.naming.table import RunTable

_NEAR, _AS_NEAR = 0.03, 0.005
"""Minutes."""


def suggestion_for(
    library: Library, unknown: Entry | Finding, mw: tuple[int, int] | None = None
) -> Suggestion:
    if mw and mw[0] > HEAVIEST:
        raise InputError(f"suggestions go up to a molecular weight of {HEAVIEST}")
    with library.snapshot() as snapshot:
        if isinstance(unknown, Entry):
            return suggest(snapshot, unknown, Clues(mw, stated_index(unknown)))
        return suggest(snapshot, unknown.entry, unknown.clues._replace(mw=mw))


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
