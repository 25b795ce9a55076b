"""An evaluation of the search methods as plain data."""

from collections import Counter
from collections.abc import Iterator

from engine.rows.records import Data
from engine.search.evaluation import Evaluation
from engine.search.methods import CLASSIC_METHODS
from engine.search.shared_ranks import RANKS, SUCCESS_WITHIN, within

EVALUATION_COLUMNS = (
    *("method", "mode", "unknowns", "success", "failure", "disqualified"),
    *(f"rank_{rank}" for rank in range(1, RANKS + 1)),
    *("beta", "mixtures", "not_in_library"),
)


def evaluation_data(evaluation: Evaluation) -> Iterator[Data]:
    """One item a method."""
    filters = filters_data(evaluation)
    for method, ranks in evaluation.ranks.items():
        is_classic = method in CLASSIC_METHODS
        yield {
            "method": method,
            "mode": evaluation.mode,
            "beta": evaluation.settings.beta if is_classic and "M" in evaluation.mode else None,
            "unknowns": evaluation.unknowns,
            "ranks": [ranks[rank] for rank in range(1, RANKS + 1)],
            "success": evaluation.within(method, 1, SUCCESS_WITHIN),
            "failure": evaluation.within(method, SUCCESS_WITHIN + 1, RANKS),
            "disqualified": ranks[None],
            "mixtures": evaluation.mixtures,
            "not_in_library": evaluation.absent,
            "mean_scount": [each["mean_left"] for each in filters] if is_classic else None,
            "filters": filters if is_classic else None,
            "each_filter": _trials_data(evaluation, method) if is_classic else None,
            "by_weight": _poisk_data(evaluation) if method == "poisk" else None,
        }


def _ranks_data(ranks: Counter[int | None]) -> Data:
    listed = within(ranks, RANKS)
    return {"first": ranks[1], "success": within(ranks, SUCCESS_WITHIN), "listed": listed}


def _trials_data(evaluation: Evaluation, method: str) -> list[Data] | None:
    searches = max(evaluation.study.searches, 1)
    return [
        {
            "name": each.name,
            "mean_left": round(each.left / searches, 1),
            "mean_ms": round(1000 * each.seconds / searches, 3),
            "answers_lost": each.lost,
            **_ranks_data(each.ranks.get(method, Counter())),
        }
        for each in evaluation.presearch_trials
    ] or None


def _poisk_data(evaluation: Evaluation) -> list[Data]:
    return [
        {
            "poisk_mode": each.mode,
            "mw_stated": each.is_mw_stated,
            "mw": each.group,
            "unknowns": unknowns,
            "mean_compared": round(each.compared / unknowns, 1),
            **_ranks_data(each.ranks),
        }
        for each in evaluation.poisk_trials
        if (unknowns := each.ranks.total())
    ]


def filters_data(evaluation: Evaluation) -> list[Data]:
    searches = max(evaluation.study.searches, 1)
    return [
        {
            "name": each.name,
            "mean_left": round(each.left / searches, 1),
            "removed_pct": round(100 * each.share_removed, 1),
            "mean_ms": round(1000 * each.seconds / searches, 3),
            "answers_lost": each.lost,
        }
        for each in evaluation.study.filters
    ]


def evaluation_rows(data: Data) -> list[Data]:
    return [data | {f"rank_{rank}": count for rank, count in enumerate(data["ranks"], 1)}]
