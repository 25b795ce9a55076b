"""At what rank each method lists the right compound, and what each 1986 filter removes."""

from collections.abc import Iterator

from engine.errors import counted
from engine.rows import Data
from engine.search import CLASSIC_METHODS, RANKS, SUCCESS_WITHIN, Evaluation

EVALUATION_COLUMNS = (
    *("method", "mode", "unknowns", "success", "failure", "disqualified"),
    *(f"rank_{rank}" for rank in range(1, RANKS + 1)),
    *("beta", "mixtures", "not_in_library"),
)
_MIXTURES_ARE_JUDGED = {
    "S1": "ON WHICHEVER COMPONENT RANKS HIGHER",
    "S2": "ON WHICHEVER COMPONENT RANKS HIGHER",
    "M1": "ON THE SECOND COMPONENT, THE FIRST BEING GIVEN",
    "M2": "ON BOTH COMPONENTS, BY THE WORSE RANK",
}


def evaluation_data(evaluation: Evaluation) -> Iterator[Data]:
    """One item a method."""
    filters = _filters_data(evaluation)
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
        }


def _filters_data(evaluation: Evaluation) -> list[Data]:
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


def evaluation_printout(evaluation: Evaluation) -> list[str]:
    methods = list(evaluation_data(evaluation))

    def row(label: str, counts: list[int]) -> str:
        return f"{label:19}" + "".join(f"{n:7}{n / evaluation.unknowns:8.1%}" for n in counts)

    beta = next((f", BETA {each['beta']}".upper() for each in methods if each["beta"]), "")
    lines = [
        f"** EVALUATION **  MODE {evaluation.mode}{beta}, {evaluation.unknowns} UNKNOWNS",
        "",
        f"{'RANK':19}" + "".join(f"{each['method'].upper():>15}" for each in methods),
        *(row(f"{at + 1:4}", [each["ranks"][at] for each in methods]) for at in range(RANKS)),
        "",
        row(f"SUCCESS (1-{SUCCESS_WITHIN})", [each["success"] for each in methods]),
        row(f"FAILURE ({SUCCESS_WITHIN + 1}-{RANKS})", [each["failure"] for each in methods]),
        row("DISQUALIFIED", [each["disqualified"] for each in methods]),
    ]
    lines += ["", f"DISQUALIFIED: THE RIGHT COMPOUND WAS NOT AMONG THE FIRST {RANKS} HITS."]
    if evaluation.mixtures:
        judged = _MIXTURES_ARE_JUDGED[evaluation.mode]
        lines += ["", f"{counted(evaluation.mixtures, 'mixture')} judged {judged}.".upper()]
    if evaluation.absent:
        lacking = counted(evaluation.absent, "unknown").upper()
        lines += ["", f"THE LIBRARY LACKS THE ANSWER FOR {lacking}, COUNTED AS DISQUALIFIED."]
    if evaluation.settings.classic_methods:
        lines += [
            "",
            "THE 1986 FILTERS. SCOUNT IS HOW MANY REFERENCES ARE LEFT AFTER EACH.",
            "FILTER      MEAN SCOUNT   REMOVES  MILLISECONDS   RIGHT ANSWERS LOST",
            *(
                "{name:10}{mean_left:13.1f}{removed_pct:9.1f}%{mean_ms:14.3f}".format(**each)
                + f"{each['answers_lost']:13}{each['answers_lost'] / evaluation.unknowns:8.1%}"
                for each in _filters_data(evaluation)
            ),
        ]
    return lines
