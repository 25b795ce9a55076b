"""How the peaks of run-answers.csv are named, with no ladder given."""

import csv
from pathlib import Path
from typing import NamedTuple

from benchmarks.common import data_file, entries, library_of
from msls import analyse_runs

WITHIN_MINUTES = 0.025


class Judged(NamedTuple):
    run: str
    name: str
    in_library: bool
    right: bool
    wrong: bool
    """The nearest row has a name that is neither this peak's nor that of one beside it."""
    sure: bool
    true_class: str
    given_class: str | None


def judged(library, data: Path) -> list[Judged]:
    with (data / "run-answers.csv").open(encoding="utf-8") as file:
        answers = list(csv.DictReader(file))
    paths = [data / "runs" / name for name in dict.fromkeys(each["run"] for each in answers)]
    items = analyse_runs(library, paths, jobs=1)
    tables = {Path(each.file).name: each for each in items}
    return [_judge(each, answers, tables[each["run"]]) for each in answers]


def _judge(answer: dict, answers: list[dict], table) -> Judged:
    def is_one_of(finding, among) -> bool:
        key = finding.identity and finding.identity.inchikey
        return bool(key) and any(key[:14] in each["skeletons"] for each in among)

    minutes = float(answer["rt_min"])
    near = [each for each in table if abs(each.component.minutes - minutes) <= WITHIN_MINUTES]
    nearest = min(near, key=lambda each: abs(each.component.minutes - minutes), default=None)
    beside = [
        each
        for each in answers
        if each["run"] == answer["run"]
        and abs(float(each["rt_min"]) - minutes) <= 2 * WITHIN_MINUTES
    ]
    right = any(is_one_of(each, [answer]) for each in near)
    wrong = bool(not right and nearest and nearest.name and not is_one_of(nearest, beside))
    return Judged(
        answer["run"],
        answer["name"],
        answer["in_library"] == "yes",
        right,
        wrong,
        bool(nearest and nearest.is_sure),
        answer["class"],
        nearest and nearest.compound_class,
    )


def when_absent(references, folds: int = 3) -> list[Judged]:
    """The peaks that the library has, each judged with its compound taken out."""
    with data_file("run-answers.csv").open(encoding="utf-8") as file:
        answers = [each for each in csv.DictReader(file) if each["in_library"] == "yes"]
    compounds, peaks = list(dict.fromkeys(each["skeletons"] for each in answers)), []
    for fold in range(folds):
        gone = " ".join(compounds[fold::folds])
        names = {each["name"] for each in answers if each["skeletons"] in compounds[fold::folds]}
        with library_of(references) as library:
            library.delete_all(r for r in library if r.inchikey and r.inchikey[:14] in gone)
            peaks += [each for each in judged(library, data_file("")) if each.name in names]
    return peaks


def main() -> None:
    references = entries("massbank/library.msp.gz")
    with library_of(references) as library:
        peaks = judged(library, data_file(""))
    held = [each for each in peaks if each.in_library]
    absent = [each for each in peaks if not each.in_library and each.true_class == "alkane"]
    print(f"named right: {sum(each.right for each in held)} of {len(held)}")
    print("missed:", ", ".join(each.name for each in held if not each.right))
    print(
        "wrong names:",
        ", ".join(
            f"{each.name} (as sure)" if each.sure else each.name for each in peaks if each.wrong
        ),
    )
    called = sum(each.given_class == "alkane" for each in absent)
    print(f"absent alkanes called so: {called} of {len(absent)}")
    hidden = when_absent(references)
    sure, doubted = (sum(each.wrong and each.sure == it for each in hidden) for it in (True, False))
    print(
        f"of {len(hidden)} with their compound taken out, misnamed: {sure} as sure, {doubted} not"
    )


if __name__ == "__main__":
    main()
