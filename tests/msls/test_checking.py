"""`evaluate` and `tune` in a script."""

import csv
import io

import pytest

from msls import InputError, KeywordError, evaluate, to_rows, tune
from tests.samples import LABORATORIES, REFERENCES


def as_csv_holds(rows):
    cell = {"None": "", "True": "true", "False": "false"}
    return [{name: cell.get(str(x), str(x)).lower() for name, x in row.items()} for row in rows]


def printed(ran):
    return as_csv_holds(csv.DictReader(io.StringIO(ran.out)))


def test_evaluate_gives_the_rows_of_the_command(msls, library):
    options = ("--mode=S2", "--method=nies,best", "--set=ks=0.9", "--format=csv")
    ran = msls("evaluate", LABORATORIES, "--library", library.path, *options)
    found = evaluate(library, LABORATORIES, mode="s2", methods="nies,best", thresholds={"ks": 0.9})
    assert len(printed(ran)) == 2 and as_csv_holds(to_rows(found)) == printed(ran)


def test_each_reference_finds_itself(library):
    found = evaluate(library, REFERENCES, methods="biemann")
    assert (found.unknowns, found.ranks) == (17, {"biemann": {1: 17}})
    assert repr(found) == "<Evaluation in S1 of 17 unknowns; first: biemann 17>"


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"paths": []}, "no spectrum says what it is"),
        ({"mode": "M1"}, "needs a file of mixtures"),
        ({"mode": "M1", "paths": LABORATORIES}, "Components"),
        ({"mode": "S3"}, "S1, S2, M1, M2"),
        ({"beta": -1}, "above 0"),
        ({"method": "best"}, "did you mean 'methods'"),
    ],
)
def test_what_cannot_be_evaluated(library, keywords, words):
    with pytest.raises(InputError, match=words):
        evaluate(library, **keywords)


@pytest.mark.filterwarnings("ignore:.*passed over")
def test_tune_faults_the_laboratories_that_the_report_faults(msls):
    tunings = tune(LABORATORIES)
    assert [x.name for x in tunings[0].checks if x.faults] == ["DFTPP LAB 3", "DFTPP LAB 6"]
    ran = msls("tune", LABORATORIES, "--all-compounds", "--format=csv")
    assert as_csv_holds(to_rows(tunings)) == printed(ran)
    with pytest.raises(InputError, match="absent"):
        tune("absent.msp")
    with pytest.raises(KeywordError):
        tune(LABORATORIES, mode="S1")
