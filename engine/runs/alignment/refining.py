"""A table by samples made ready for statistics: less the blank, relative, and without poor rows."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from engine.chemistry.common_names import common_name
from engine.chemistry.synonyms import comparable
from engine.errors import InputError, quoted
from engine.runs.alignment.table import SampleRow, SampleTable
from engine.runs.injection import Spread
from engine.user_input import number_or_none, possible_minutes

_NEAR_MINUTES = 0.05
_FEWEST_QCS = 3


def standard_row(table: SampleTable, which: str) -> int:
    """The place of the row with this name, or with this time in the first run that was read."""
    if (minutes := number_or_none(which.removesuffix("min"), possible_minutes)) is None:
        named = [at for at, row in enumerate(table) if comparable(which) in _names(row)]
        if len(named) > 1:
            times = ", ".join(f"{table[at].finding.component.minutes:.3f}" for at in named)
            raise InputError(f"{quoted(which)} names the rows at {times} min; give the time")
        if not named:
            raise InputError(
                f"no row is named {quoted(which)}; give its time, or name it in review"
            )
        return named[0]
    first = next(each for each in table.files if each not in table.unread)
    cells = {at: cell for at, row in enumerate(table) if (cell := row.cells[first])}
    near = [at for at, cell in cells.items() if abs(cell.minutes - minutes) <= _NEAR_MINUTES]
    if not near:
        raise InputError(f"{first} has no peak at {minutes:g} min")
    # Nobody takes a trace for an internal standard, though it may lie nearer a rounded time.
    large = [at for at in near if cells[at].area >= max(cells[x].area for x in near) / 10]
    return min(large, key=lambda at: abs(cells[at].minutes - minutes))


def _names(row: SampleRow) -> set[str]:
    name, record = row.finding.name, row.finding.record
    others = (*record.names, *record.compound.names, common_name(record)) if record else ()
    return {comparable(each) for each in (name, *others) if each}


def normalised(table: SampleTable, standard: int) -> SampleTable:
    """The standard counts as the samples' own, though the blank has it too."""
    areas, rows = table[standard].areas, list(table)
    rows[standard] = replace(
        rows[standard], finding=replace(rows[standard].finding, origin="sample"), is_standard=True
    )
    return replace(table, rows=tuple(replace(each, standard_areas=areas) for each in rows))


def less_the_blank(table: SampleTable) -> SampleTable:
    """Down to 0 at most. The internal standard stays whole."""

    def one(row: SampleRow) -> SampleRow:
        if row.is_standard or not (held := row.finding.blank_area):
            return row
        cells = {f: x and x._replace(area=max(0, x.area - held)) for f, x in row.cells.items()}
        return replace(row, cells=cells)

    return replace(table, rows=tuple(map(one, table)), is_less_the_blank=True)


def groups_of(table: SampleTable) -> dict[str, list[str]]:
    """The files of each group that were read."""
    files = defaultdict(list)
    for each in table.injections:
        if each.replicates and each.file not in table.unread:
            files[each.replicates].append(each.file)
    return files


def spread_in(row: SampleRow, files: Sequence[str]) -> Spread | None:
    values = row.values
    return Spread.of([values[each] for each in files])


def is_in_a_group(table: SampleTable, least_percent: float) -> Callable[[SampleRow], bool]:
    """Whether some group has it in that share of its samples. Those without a group make one."""
    groups = defaultdict(list)
    for file, each in zip(table.files, table.injections or [None] * len(table.files), strict=True):
        if file not in table.unread and (not each or each.type == "sample"):
            groups[each.group if each else ""].append(file)

    def holds(row: SampleRow) -> bool:
        areas = row.areas
        shares = (sum(bool(areas[x]) for x in files) / len(files) for files in groups.values())
        return 100 * max(shares, default=1) >= least_percent

    return holds


def is_steady(table: SampleTable, most_rsd: float) -> Callable[[SampleRow], bool]:
    """Whether its areas in the QCs agree so well. One that most QCs lack cannot be shown to."""
    kinds = defaultdict(list)
    for each in table.injections:
        if each.type == "qc" and each.file not in table.unread:
            kinds[each.replicates].append(each.file)
    if len(qcs := max(kinds.values(), key=len, default=[])) < _FEWEST_QCS:
        raise InputError(f"it needs a sample sheet with at least {_FEWEST_QCS} QCs of one group")

    def holds(row: SampleRow) -> bool:
        spread = spread_in(row, qcs)
        if not spread or spread.rsd_pct is None:
            return False
        return 2 * spread.counted > len(qcs) and spread.rsd_pct <= most_rsd

    return holds


def keeping(table: SampleTable, holds: Callable[[SampleRow], bool], why: str) -> SampleTable:
    kept = tuple(row for row in table if row.is_standard or holds(row))
    return replace(table, rows=kept, left_out=(*table.left_out, (why, len(table) - len(kept))))
