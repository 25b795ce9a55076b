"""How the peaks of run-answers.csv are named, with no ladder given."""

import csv
from pathlib import Path
from typing import NamedTuple

from benchmarks.common import data_file, entries, library_of
from engine.jobs.analysing import RunSettings, analyse_runs
from engine.problems import Problem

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
    items = analyse_runs(library, paths, RunSettings(), jobs=1)
    tables = {Path(each.file).name: each for each in items if not isinstance(each, Problem)}
    return [_judge(each, answers, tables[each["run"]]) for each in answers]


def _judge(answer: dict, answers: list[dict], table) -> Judged:
    def is_one_of(finding, among) -> bool:
        key = finding.good_hit and finding.good_hit.record.inchikey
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
    wrong = bool(not right and nearest and nearest.good_hit and not is_one_of(nearest, beside))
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


def main() -> None:
    with library_of(entries("massbank/library.msp.gz")) as library:
        peaks = judged(library, data_file(""))
    held = [each for each in peaks if each.in_library]
    absent = [each for each in peaks if not each.in_library and each.true_class == "alkane"]
    print(f"named right: {sum(each.right for each in held)} of {len(held)}")
    print("missed:", ", ".join(each.name for each in held if not each.right))
    print(
        "wrong names:",
        ", ".join(each.name + " (as sure)" * each.sure for each in peaks if each.wrong),
    )
    called = sum(each.given_class == "alkane" for each in absent)
    print(f"absent alkanes called so: {called} of {len(absent)}")


if __name__ == "__main__":
    main()
