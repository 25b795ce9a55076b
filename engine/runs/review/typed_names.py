"""The formula and the identifiers that a name, typed by the operator, stands for."""

from collections.abc import Iterable

from engine.library.query.identities import rows_of_name
from engine.library.store import Library
from engine.record import Record
from engine.runs.review.decision import Identity


def looked_up(library: Library, typed: Identity) -> Identity:
    """By a compound's main name, in the library or in the tables of substances.

    Lesser synonyms do not count: they hold such words as "alkane" and "alcohol". The tables are
    the more careful of stereoisomers, but a library that gives the name to another formula wins.
    The key stays empty, since the operator has not chosen a reference spectrum.
    """
    from engine.chemistry.look_up import by_name, formula_in

    name = typed.name
    own = _agreed(name, _records_called(library, name))
    if not own.derivative and (row := by_name(name)):
        formula = str(formula_in(row) or row.formula)
        if own.formula in (None, formula):
            return Identity(name, formula=formula, cas=row.cas, inchikey=row.inchikey)
    return own


def _records_called(library: Library, name: str) -> list[Record]:
    """A derivative is often filed under its parent's name, which does not stand for it."""
    from engine.chemistry.derivatives import groups_in
    from engine.chemistry.synonyms import comparable

    with library.snapshot() as snapshot:
        return [
            record
            for record in snapshot.records_at(rows_of_name(snapshot, name)[1])
            if comparable(record.name or "") == comparable(name)
            and bool(record.compound.derivative) == bool(groups_in(name))
        ]


def _agreed(name: str, records: list[Record]) -> Identity:
    """A name that leaves the isomer open, such as xylene, gives only the formula."""
    from engine.chemistry.look_up import lacks_locants

    formula = _only(each.formula for each in records)
    derivatives = {each.compound.derivative for each in records}
    if not formula or len(derivatives) > 1:
        return Identity(name)
    derivative = derivatives.pop()
    skeletons = {each.inchikey[:14] for each in records if each.inchikey}
    names = [other for each in records for other in (*each.names, *each.compound.names)]
    if len(skeletons) > 1 or lacks_locants(name, names):
        return Identity(name, formula=formula, derivative=derivative)
    cas, inchikey = _only(x.known_cas for x in records), _only(x.inchikey for x in records)
    return Identity(name, None, formula, cas, inchikey, derivative)


def _only(values: Iterable[str | None]) -> str | None:
    stated = set(filter(None, values))
    return stated.pop() if len(stated) == 1 else None
