"""At what rank each method lists the right compound, and what each 1986 filter removes."""

from engine.errors import counted
from engine.rows import evaluation_data, filters_data
from engine.search import RANKS, SUCCESS_WITHIN, Evaluation

_MIXTURES_ARE_JUDGED = {
    "S1": "ON WHICHEVER COMPONENT RANKS HIGHER",
    "S2": "ON WHICHEVER COMPONENT RANKS HIGHER",
    "M1": "ON THE SECOND COMPONENT, THE FIRST BEING GIVEN",
    "M2": "ON BOTH COMPONENTS, BY THE WORSE RANK",
}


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
                for each in filters_data(evaluation)
            ),
        ]
    return lines
