"""Tables as the operator has decided them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from engine.errors import InputError
from engine.library.store import Library
from engine.problems import Kind, Problem
from engine.record import Record
from engine.runs.alignment.table import SampleRow
from engine.runs.naming.finding import Finding
from engine.runs.naming.table import RunTable
from engine.runs.review.decision import Decision, Fingerprint, Identity
from engine.runs.review.placing import placed
from engine.search.classes import class_of_structure


class Sources:
    """Where the records of the operator's choices are looked for."""

    def __init__(self, library: Library | None, kept: Sequence[Record] = ()) -> None:
        self._library, self._kept = library, kept
        self.used: tuple[Record, ...] = ()

    def record_of(self, finding: Finding, identity: Identity) -> Record | None:
        """A key alone would not do: in another library it is another compound's."""
        fitting = (
            e for e in self._candidates(finding, identity) if identity.is_same(Identity.of(e))
        )
        if (record := next(fitting, None)) and not any(record is e for e in self.used):
            self.used += (record,)
        return record

    def _candidates(self, finding: Finding, identity: Identity) -> Iterator[Record]:
        yield from (each.record for each in finding.hits if str(each.key) == identity.key)
        yield from (each for each in self._kept if str(each.key) == identity.key)
        with suppress(InputError):
            if self._library is not None and identity.key and identity.key in self._library:
                yield self._library[identity.key]
        yield from (*(each.record for each in finding.hits), *self._kept)
        with suppress(InputError):
            if self._library is not None and identity.inchikey:
                yield from self._library.find(inchikey=identity.inchikey)
            if self._library is not None:
                yield from self._library.find(name=identity.name)


def reviewed(
    sources: Sources,
    table: RunTable,
    corrected: Sequence[Finding],
    decisions: Sequence[Decision],
    run: Fingerprint,
) -> tuple[RunTable, list[Decision]]:
    """The table, which must be whole and as yet undecided, and the decisions that found no row.

    The decision on a row that a `corrected` one has replaced passes to that, or waits for an undo.
    """
    every = [*table, *corrected]
    found = placed(decisions, run, {at: each.component for at, each in enumerate(every)})
    gone = {at for e in corrected if e.component.manual for at in e.component.manual.replaces}

    def row(at: int) -> Finding:
        manual, decision = every[at].component.manual, found.get(at)
        if not decision and manual and manual.follows is not None:
            decision = found.get(manual.follows)
        return decided(sources, every[at], decision) if decision else every[at]

    rows = (row(at) for at in range(len(every)) if at not in gone)
    in_order = tuple(sorted(rows, key=lambda each: each.component.minutes))
    left = [each for each in decisions if each not in found.values()]
    return replace(table, findings=in_order).with_area_shares(), left


def decided(sources: Sources, finding: Finding, decision: Decision) -> Finding:
    identity, proposed = decision.identity, finding.proposed_hit
    record = sources.record_of(finding, identity) if identity and identity.key else None
    kind = finding.compound_class
    if identity and not (record and proposed and record.key == proposed.key):
        smiles = record.smiles if record else None
        kind = class_of_structure(smiles, identity.derivative) if smiles else None
    origin = "sample" if decision.from_sample else finding.origin
    return replace(
        finding, decision=decision, decided_record=record, compound_class=kind, origin=origin
    )


def decided_row(
    sources: Sources, row: SampleRow, decisions: dict[str, Decision]
) -> tuple[SampleRow, list[Problem]]:
    """A rejection empties its own sample's cell. A name is the whole row's, if the runs agree."""
    rejected = tuple(file for file, each in decisions.items() if each.action == "rejected")
    cells = {file: None if file in rejected else cell for file, cell in row.cells.items()}
    row = replace(row, cells=cells, rejected=rejected)
    others = {file: each for file, each in decisions.items() if file not in rejected}
    if rejected and not any(cells.values()):
        return replace(row, finding=decided(sources, row.finding, decisions[rejected[0]])), []
    if not others:
        return row, []
    # That a peak was unknown in one run does not speak against its name in another.
    named = [each for each in others.values() if each.identity] or list(others.values())
    if _agree([each.identity for each in named if each.identity]):
        fullest = max(named, key=lambda each: bool(each.identity and each.identity.key))
        fullest = replace(fullest, from_sample=any(each.from_sample for each in others.values()))
        return replace(row, finding=decided(sources, row.finding, fullest)), []
    listed = "; ".join(f"{file}: {each}" for file, each in others.items())
    cause = f"the operator's names for one compound differ, so none is applied ({listed})"
    return row, [Problem("", cause, Kind.REMARK)]


def _agree(identities: Sequence[Identity]) -> bool:
    return all(a.is_same(b) for a in identities for b in identities)
