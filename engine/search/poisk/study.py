"""The paper's Table 1: POISK 1 and 2 by the unknown's weight, with and without that stated."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import product

from engine.library.index.snapshot import Snapshot
from engine.record import Entry
from engine.search.poisk.chances import ANALOGUE_BY_MW
from engine.search.poisk.search import PoiskTask, search_poisk
from engine.search.shared_ranks import first_right

_GROUPS = {f"{low}-{high}": range(low, high + 1) for low, high in ANALOGUE_BY_MW}
_OTHER, _ALL = "other", "all"


@dataclass
class PoiskTrial:
    """Summed over the unknowns of one group of weights."""

    mode: int
    is_mw_stated: bool
    group: str
    compared: int = 0
    ranks: Counter[int | None] = field(default_factory=Counter)


def new_poisk_trials() -> list[PoiskTrial]:
    return [PoiskTrial(*each) for each in product((1, 2), (False, True), (*_GROUPS, _OTHER, _ALL))]


def add_poisk_trials(
    trials: list[PoiskTrial], snapshot: Snapshot, unknown: Entry, mw: int, right: set[int]
) -> None:
    """`right` has the values of the right records' keys."""
    group = next((name for name, weights in _GROUPS.items() if mw in weights), _OTHER)
    for mode, is_stated in product((1, 2), (False, True)):
        task = PoiskTask(mode=mode, weights=((mw, mw),) if is_stated else ())
        result = search_poisk(snapshot, unknown, task)
        rank = first_right(([hit.fs], hit.record.key.value in right) for hit in result.hits)
        for trial in trials:
            is_its_way = (trial.mode, trial.is_mw_stated) == (mode, is_stated)
            if is_its_way and trial.group in (group, _ALL):
                trial.compared += result.compared
                trial.ranks[rank] += 1
