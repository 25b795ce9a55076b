"""The published retention index to set beside a row's own, and where it comes from."""

from typing import NamedTuple

from engine.record import Record
from engine.retention import METHYL_SILICONES, RetentionIndex
from engine.runs.naming.finding import Finding

_SAME_INDEX = 0.5


class Published(NamedTuple):
    value: float
    source: str


def published_index(finding: Finding) -> Published | None:
    """Measured on a like phase. An estimate is no literature, and is never given as such."""
    if not ((record := finding.record) and finding.entry.retention):
        return None
    ours = finding.entry.retention[0]
    own = [each for each in record.retention if each.scale == ours.scale]
    if ours.phase and ours.phase not in METHYL_SILICONES:
        return next((_of_record(record, each) for each in own if each.phase == ours.phase), None)
    expected = record.expected_ri
    if not (expected and expected.source == "measured" and ours.scale == "alkane"):
        return None
    if tables := finding.index_tables.get(record.key.value):
        return Published(expected.value, f"non-polar phases; {tables}")
    for each in own:
        if abs(each.value - expected.value) <= _SAME_INDEX:
            return _of_record(record, each)
    is_a_hit = finding.good_hit is not None
    source = "the median of" if is_a_hit else "an imported table, or the median of"
    return Published(expected.value, f"non-polar phases; {source} the library's records")


def _of_record(record: Record, index: RetentionIndex) -> Published:
    origin = f"record {record.source_id or record.key}"
    parts = (
        index.column or "phase not stated",
        origin,
        record.field("Authors") or record.came_from,
    )
    return Published(index.value, "; ".join(filter(None, parts)))
