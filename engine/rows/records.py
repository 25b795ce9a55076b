"""Records, and the summary of their import, as plain data."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from engine.formats.plain_data import entry_data
from engine.hints import Wording
from engine.measuring import Measuring
from engine.record import Record
from engine.restricted import announce

if TYPE_CHECKING:  # a search must not load what writes a library
    from engine.library.bulk import ImportSummary
    from engine.library.doubts.doubt import Doubt

Data = dict[str, Any]

RECORD_COLUMNS = ("key", "name", "formula", "cas", "inchikey", "source_id")
ORIGIN_COLUMNS = ("cas_is_looked_up", "formula_is_derived", "inchikey_is_derived")
PROVENANCE_COLUMNS = ("came_from", "added_at")
DOUBT_COLUMNS = ("name", "place", "key", "concern", "cause")
IMPORT_COLUMNS = (
    *("added", "already_held", "not_ei", "refused"),
    *("unexplained", "mw_estimated", "dry_run", "contradicted"),
    *("indices_listed", "indices_matched"),
)


def record_data(record: Record) -> Data:
    return {name: getattr(record, name) for name in RECORD_COLUMNS} | {
        "key": str(record.key),
        "cas": record.known_cas,
        "smiles": record.smiles,
    }


def rounded(scores: Mapping[str, float | None]) -> Data:
    return {name: value and round(value, 6) for name, value in scores.items()}


def whole_record_data(record: Record) -> Data:
    weight = {"mw": record.mw, "mw_is_estimate": record.mw_is_estimate}
    expected, facts = record.expected_ri, record.compound
    known = {
        "cas": record.known_cas,
        "cas_is_looked_up": bool(record.known_cas and not record.cas),
        "smiles_is_looked_up": facts.smiles_is_looked_up,
        "formula": record.formula,
        "formula_is_derived": facts.formula is not None,
        "inchikey": record.inchikey,
        "inchikey_is_derived": facts.inchikey is not None,
        "looked_up_cas": list(facts.cas),
        "looked_up_names": list(facts.names),
        "boiling_point": facts.boiling_point,
        "derivative": facts.derivative,
        "contradiction": facts.contradiction,
        "ri_expected": expected and expected.value,
        "ri_uncertainty": expected and expected.uncertainty,
        "ri_source": expected and expected.source,
        "quality": record.quality,
        "came_from": record.came_from,
        "added_at": record.added_at and record.added_at.isoformat(),
    }
    return record_data(record) | weight | entry_data(record) | known


def import_data(summary: ImportSummary, wording: Wording | None = None) -> Data:
    return {name: getattr(summary, name) for name in IMPORT_COLUMNS} | {
        "problems": [problem.worded(wording) for problem in summary.problems],
        "needs_a_look": list(map(doubt_data, summary.needs_a_look)),
    }


def doubt_data(doubt: Doubt) -> Data:
    key = str(doubt.key) if doubt.key else None
    return {name: getattr(doubt, name) for name in DOUBT_COLUMNS} | {"key": key}


def record_rows(records: Iterable[Record]) -> Iterator[Sequence[object]]:
    announce("write spectra or records")
    yield (
        *("key", "name", "formula", "mw", "cas", "inchikey", "smiles", "source_id"),
        *("instrument", "energy", "quality", "derivative", "came_from", "added_at"),
    )
    for each in records:
        yield (
            *(str(each.key), each.name, each.formula, each.mw, each.known_cas, each.inchikey),
            *(each.smiles, each.source_id, each.field("Instrument", "Instrument_type")),
            *(Measuring.of(each).energy, each.quality, each.compound.derivative),
            *(each.came_from, each.added_at and each.added_at.isoformat()),
        )
