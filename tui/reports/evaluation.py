"""The report's table of ranks."""

from collections.abc import Iterator

from engine.rows import Data
from engine.search import FILTERS, RANKS, SUCCESS_WITHIN, Evaluation

EVALUATION_COLUMNS = (
    *("method", "mode", "unknowns", "success", "failure", "disqualified"),
    *(f"rank_{rank}" for rank in range(1, RANKS + 1)),
)


def evaluation_data(evaluation: Evaluation) -> Iterator[Data]:
    """One item a method."""
    for method, ranks in evaluation.ranks.items():
        yield {
            "method": method,
            "mode": evaluation.settings.mode,
            "unknowns": evaluation.unknowns,
            "ranks": [ranks[rank] for rank in range(1, RANKS + 1)],
            "success": evaluation.within(method, 1, SUCCESS_WITHIN),
            "failure": evaluation.within(method, SUCCESS_WITHIN + 1, RANKS),
            "disqualified": ranks[None],
            "mean_scount": None
            if method == "best"
            else [round(x, 1) for x in evaluation.mean_scount],
        }


def evaluation_rows(data: Data) -> list[Data]:
    return [data | {f"rank_{rank}": count for rank, count in enumerate(data["ranks"], 1)}]


def evaluation_printout(evaluation: Evaluation) -> list[str]:
    methods = list(evaluation_data(evaluation))

    def row(label: str, counts: list[int]) -> str:
        return f"{label:19}" + "".join(f"{n:7}{n / evaluation.unknowns:8.1%}" for n in counts)

    lines = [
        f"** EVALUATION **  MODE {evaluation.settings.mode}, {evaluation.unknowns} UNKNOWNS",
        "",
        f"{'RANK':19}" + "".join(f"{each['method'].upper():>15}" for each in methods),
        *(row(f"{at + 1:4}", [each["ranks"][at] for each in methods]) for at in range(RANKS)),
        "",
        row(f"SUCCESS (1-{SUCCESS_WITHIN})", [each["success"] for each in methods]),
        row(f"FAILURE ({SUCCESS_WITHIN + 1}-{RANKS})", [each["failure"] for each in methods]),
        row("DISQUALIFIED", [each["disqualified"] for each in methods]),
    ]
    if evaluation.settings.classic_methods:
        lines += [
            "",
            " " * 10 + "".join(f"{name:>10}" for name in FILTERS),
            "MEAN SCOUNT" + "".join(f"{mean:10.1f}" for mean in evaluation.mean_scount)[1:],
        ]
    return lines
