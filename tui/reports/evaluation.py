"""At what rank each method lists the right compound, and what each 1986 filter removes."""

from engine.errors import counted
from engine.rows import Data, evaluation_data, filters_data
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
    return [*lines, *_each_filter_lines(methods, evaluation), *_by_weight_lines(methods)]


def _each_filter_lines(methods: list[Data], evaluation: Evaluation) -> list[str]:
    if not (tried := [each for each in methods if each["each_filter"]]):
        return []
    lines = [
        "",
        "THE SEARCH WITH NO FILTER, WITH EACH ALONE, AND WITH ALL SEVEN.",
        f"UNDER EACH METHOD: HOW OFTEN THE RIGHT COMPOUND IS FIRST, AND WITHIN {SUCCESS_WITHIN}.",
        *(["THE RESIDUALS OF M2 HAVE NO PART IN THIS."] if evaluation.mode == "M2" else []),
        "FILTER    MEAN LEFT     MS  LOST" + "".join(f"{e['method'].upper():>15}" for e in tried),
    ]
    for trials in zip(*(each["each_filter"] for each in tried), strict=True):
        line = "{name:9}{mean_left:10.1f}{mean_ms:7.2f}{answers_lost:6}".format(**trials[0])
        shares = (
            (e["first"] / evaluation.unknowns, e["success"] / evaluation.unknowns) for e in trials
        )
        lines.append(line + "".join(f"{first:8.1%}{success:7.1%}" for first, success in shares))
    return lines


def _by_weight_lines(methods: list[Data]) -> list[str]:
    if not (groups := [group for each in methods for group in each["by_weight"] or ()]):
        return []
    lines = [
        "",
        "POISK IN BOTH MODES, BY THE UNKNOWN'S MOLECULAR WEIGHT.",
        "MODE  MW STATED  MW       UNKNOWNS  MEAN COMPARED"
        f"    FIRST WITHIN {SUCCESS_WITHIN}   LISTED",
    ]
    for each in groups:
        stated = "YES" if each["mw_stated"] else "NO"
        way = f"{each['poisk_mode']:4}  {stated:11}{each['mw'].upper():8}"
        shares = (each[name] / each["unknowns"] for name in ("first", "success", "listed"))
        counts = "{unknowns:9}{mean_compared:15.1f}".format(**each)
        lines.append(way + counts + "".join(f"{share:9.1%}" for share in shares))
    return lines
