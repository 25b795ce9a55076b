"""Records as plain data."""

from typing import Any

from engine.formats.plain_data import entry_data
from engine.record import Record

Data = dict[str, Any]


RECORD_COLUMNS = ("key", "name", "formula", "cas", "inchikey", "source_id")


def record_data(record: Record) -> Data:
    return {name: getattr(record, name) for name in RECORD_COLUMNS} | {"key": str(record.key)}


def rounded(scores: dict[str, float]) -> Data:
    return {name: round(value, 6) for name, value in scores.items()}


def whole_record_data(record: Record) -> Data:
    weight = {"mw": record.mw, "mw_is_estimate": record.mw_is_estimate}
    return record_data(record) | weight | entry_data(record)
