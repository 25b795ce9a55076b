"""A table by samples as a plain matrix, in the layout that MetaboAnalyst and R read."""

import re
from collections.abc import Iterable, Iterator
from unicodedata import normalize

from engine.rows.labels import common_name_of, formula_shown
from engine.runs.alignment.table import SampleRow, SampleTable

_LONGEST_NAME = 50


def matrix_of(table: SampleTable) -> Iterator[list[object]]:
    """A row for each sample that was read: its name, its group, and each compound's value."""
    kept = (x for x in table if x.finding.origin in ("sample", "blank"))
    compounds = [row for row in kept if not (row.is_standard or row.finding.is_rejected)]
    suffix = "_relative" if table.standard else ""
    yield ["Sample", "Group", *_distinct(_title(row) + suffix for row in compounds)]
    values = [row.values for row in compounds]
    groups = [each.replicates or each.type for each in table.injections] or ["sample"] * len(
        table.files
    )
    safe = dict(zip(dict.fromkeys(groups), _distinct(dict.fromkeys(groups)), strict=True))
    for file, name, group in zip(table.files, _distinct(table.headings), groups, strict=True):
        if file not in table.unread:
            numbers = ("NA" if x[file] is None else float(f"{x[file]:.7g}") for x in values)
            yield [name, safe[group], *numbers]


def _title(row: SampleRow) -> str:
    """With its time, and a name that is not sure says so."""
    finding = row.finding
    name = common_name_of(finding) or formula_shown(finding) or "unknown"
    doubt = " unsure" if finding.name and not finding.is_sure else ""
    return f"{name[:_LONGEST_NAME]}{doubt} {finding.component.minutes:.3f}"


def _distinct(names: Iterable[str]) -> list[str]:
    """In letters, digits, points and underscores, and starting with a letter, as R wants them."""
    safe: dict[str, None] = {}
    for name in names:
        letters = normalize("NFKD", name).encode("ascii", "ignore").decode()
        bare = re.sub(r"[^A-Za-z0-9.]+", "_", letters).strip("_")
        bare = bare if bare[:1].isalpha() else f"X{bare}"
        free, number = bare, 1
        while free in safe:
            number += 1
            free = f"{bare}_{number}"
        safe[free] = None
    return list(safe)
