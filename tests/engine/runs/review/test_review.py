"""The operator's decisions, as `msls run`, `watch` and Python honour them in simulated runs."""

import csv
import io
import os
import random
import zipfile
from dataclasses import replace

import pytest

import msls as package
from engine.errors import InputError
from engine.library.store import Library
from engine.runs import Fingerprint, Review, read_run
from engine.runs.review import applying
from engine.runs.review.file import places_for
from msls import analyse_runs
from tests.children import PATIENCE, python
from tests.runs import run_of, write_andi
from tests.samples import flat, named

NAMES = ("ETHYL DICHLOROACETATE", "DIMETHYL ADIPATE", "HEXACHLOROBENZENE", "ANTHRACENE")
TYPED = '=[b]my "own", name'
OPERATOR = """
import sys, msls
from dataclasses import replace
from engine.library.store import scratch_library
from engine.runs import Fingerprint, Review, read_run
review = Review(sys.argv[1], Fingerprint.of(read_run(sys.argv[1])))
with scratch_library() as library:
    row = msls.analyse_run(library, sys.argv[1])[0]
print("ready", flush=True)
input()
for number in range(int(sys.argv[2]), 60, 2):
    review.reject(replace(row, component=replace(row.component, minutes=10.0 + number)))
"""


def written(path, heights=(1e5, 1e5, 1e5, 1e5)):
    return write_andi(path, run_of(*zip(NAMES, (0.4, 0.8, 1.2, 1.6), heights, strict=True)))


def reviewed(library, table, review):
    return applying.reviewed(applying.Sources(library), table, (), review.decisions, review.run)


def opened(library, path):
    run = read_run(path)
    (table,) = analyse_runs(library, [run], review=False)
    assert [each.name for each in table] == list(NAMES)
    return Review(run.name, Fingerprint.of(run)), table


@pytest.fixture
def decided(library, tmp_path):
    (tmp_path / "runs").mkdir()
    review, table = opened(library, path := written(tmp_path / "runs/a.cdf"))
    review.accept(table[0])
    review.choose(table[1], library["NONADECANOIC ACID"])
    review.name(table[2], TYPED)
    review.reject(table[3])
    return path


@pytest.fixture
def run(msls, starter):
    return lambda *arguments: msls("run", *arguments, "--library", starter)


DECIDED = [
    (NAMES[0], "accepted"),
    ("NONADECANOIC ACID", "chosen"),
    (TYPED, "named"),
    ("unknown", "rejected"),
]


def outcome(rows):
    return [(each["name"], each["decision"]) for each in rows]


def test_every_form_honours_them(run, decided):
    ran = run(decided, "--format", "json")
    assert (ran.status, ran.err, outcome(ran.json)) == (0, "", DECIDED)
    assert [each["proposed_name"] for each in ran.json] == list(NAMES)
    areas = [each["area"] for each in ran.json[:3]]
    shares = [100 * each / sum(areas) for each in areas]
    assert [each["area_pct"] for each in ran.json] == pytest.approx([*shares, 0], abs=0.01)
    rows = list(csv.DictReader(io.StringIO(run(decided, "--format", "csv").out)))
    assert [each["formula"] for each in rows] == ["C4H6Cl2O2", "C19H38O2", "", ""]
    assert (rows[2]["name"], rows[2]["match"], rows[3]["decision"]) == (f"'{TYPED}", "", "rejected")
    report = run(decided).out
    assert "= Nonadecanoic acid" in report and "= REJECTED" in report and "OPERATOR'S" in report
    spectra = run(decided, "--format", "msp").out
    assert "Name: NONADECANOIC ACID" in spectra and "rejected by the operator" in spectra
    assert outcome(run(decided, "--no-review", "--format", "json").json) == [
        (each, None) for each in NAMES
    ]


@pytest.mark.parametrize(
    ("name", "formula", "cas"),
    [
        ("toluene", "C7H8", "108-88-3"),
        ("Hexane", "C6H14", "110-54-3"),
        ("THF", "C4H8O", "109-99-9"),
        ("our own standard", "C9H9NO", ""),
        *((each, "", "") for each in ("xylene", "alkane", "tolu", "our own")),
    ],
)
def test_a_typed_name_brings_what_it_surely_stands_for(library, run, tmp_path, name, formula, cas):
    spectrum = library["ETHANOL"].spectrum
    library.add(package.Entry(spectrum=spectrum, names=("OUR OWN STANDARD",), formula="C9H9NO"))
    review, table = opened(library, path := written(tmp_path / "a.cdf"))
    review.name(table[0], name, library)
    row = next(csv.DictReader(io.StringIO(run(path, "--format", "csv").out)))
    assert (row["name"], row["formula"], row["cas"], row["key"]) == (name, formula, cas, "")
    assert ("looked up by the name" in row["remarks"]) == bool(formula)
    assert "the verdict is the search's" in row["remarks"]


def test_python_folders_and_watch_honour_them_and_never_read_their_file(
    run, msls, library, starter, decided
):
    assert outcome(package.to_rows(package.analyse_run(library, decided))) == DECIDED
    assert not any(each.decided for each in package.analyse_run(library, decided, review=False))
    assert len(list(decided.parent.iterdir())) == 2
    watch = ("watch", decided.parent, "--once", "--settle", "0.01", "--library", starter)
    for ran in (run(decided.parent, "--format", "json"), msls(*watch, "--format", "json")):
        assert (ran.status, ran.err, outcome(ran.json)) == (0, "", DECIDED)


@pytest.mark.parametrize("options", [("--extract", "apex"), ("--sensitivity", "0.3")])
def test_they_find_their_peaks_after_other_settings(run, decided, options):
    assert outcome(run(decided, *options, "--format", "json").json) == DECIDED


def test_a_time_range_does_not_lose_them(run, decided):
    ran = run(decided, "--time", "1-2", "--format", "json")
    assert (ran.err, outcome(ran.json)) == ("", DECIDED[2:])


def test_names_outlast_the_library(msls, decided, tmp_path):
    with Library(tmp_path / "other", create=True) as other:
        other.add(replace(named("NONADECANOIC ACID"), names=("ANOTHER",), formula="C20H26O2"))
    rows = msls("run", decided, "--library", tmp_path / "other", "--format", "json").json
    assert outcome(rows) == DECIDED
    assert rows[1]["decided_record"]["formula"] == "C19H38O2"


def test_a_changed_run_is_said_and_its_decisions_are_kept(run, library, decided):
    written(decided, (1e5, 1e5, 1e5, 1.1e5))
    review, table = opened(library, decided)
    review.reject(table[0])
    ran = run(decided, "--format", "json")
    assert [each["decision"] for each in ran.json] == ["rejected", None, None, None]
    assert flat(ran.err).count("have changed") == 4
    written(decided)
    assert outcome(run(decided, "--format", "json").json) == DECIDED


def test_a_decision_never_passes_to_a_neighbour_of_the_same_spectrum(run, library, tmp_path):
    path = write_andi(tmp_path / "a.cdf", run_of((NAMES[3], 1, 1e5), (NAMES[3], 1.15, 1e5)))
    (table,) = analyse_runs(library, [path])
    review = Review(str(path), Fingerprint.of(read_run(path)))
    review.reject(table[0])
    without, left = reviewed(library, replace(table, findings=table.findings[1:]), review)
    assert [each.decided for each in without] == [None] and len(left) == 1


def test_by_samples(run, library, decided):
    review, table = opened(library, other := written(decided.with_name("b.cdf"), [2e5] * 4))
    review.name(table[1], "something else")
    ran = run(decided, other, "--by-samples", "--format", "json")
    assert outcome(ran.json) == [DECIDED[0], (NAMES[1], None), DECIDED[2], (NAMES[3], None)]
    assert "differ" in ran.err and "something else" in flat(ran.err)
    last = ran.json[3]
    assert last["rejected"] == [str(decided)] and last["areas"][str(decided)] is None
    assert last["areas"][str(other)] > 0
    assert "REJ." in run(decided, other, "--by-samples").out


def test_a_damaged_file_is_said_and_never_written_over(run, library, decided):
    review, table = opened(library, decided)
    path = review.path
    path.write_text(cut := path.read_text()[:200])
    ran = run(decided)
    assert ran.status == 1 and path.name in ran.err and "--no-review" in ran.err
    with pytest.raises(InputError, match="line"):
        review.accept(table[0])
    assert path.read_text() == cut


@pytest.mark.skipif(os.name != "posix", reason="makes a symbolic link")
def test_the_data_folder_takes_what_cannot_lie_beside_the_run(run, library, tmp_path):
    with zipfile.ZipFile(tmp_path / "runs.zip", "w") as archive:
        archive.write(written(tmp_path / "a.cdf"), "a.cdf")
        archive.write(tmp_path / "a.cdf", "b.cdf")
    (tmp_path / ".a.cdf.review.json").symlink_to(tmp_path / "gone" / "file")  # closed to root too
    for path in (tmp_path / "runs.zip" / "b.cdf", tmp_path / "a.cdf"):
        review, table = opened(library, path)
        review.reject(table[0])
        assert tmp_path / "home" in review.path.parents
    rows = run(tmp_path / "runs.zip", tmp_path / "a.cdf", "--format", "json").json
    assert [each["decision"] for each in rows[::4]] == [None, "rejected", "rejected"]


def test_nothing_is_kept_inside_an_agilent_folder(file_of, tmp_path):
    data, export = file_of("", "x.D/DATA.MS"), file_of("", "x.D/export.cdf")
    assert places_for(str(data)) == places_for(str(data.parent))
    assert places_for(str(data))[0].parent == tmp_path
    assert not any(data.parent in each.parents for each in places_for(str(export)))


def test_two_consoles_deciding_in_any_order_lose_nothing(library, tmp_path):
    first, table = opened(library, written(tmp_path / "a.cdf"))
    consoles, expected, chance = (first, Review(first.file, first.run)), {}, random.Random(1)
    for step in range(40):
        review, at = chance.choice(consoles), chance.randrange(4)
        row = reviewed(library, table, review)[0][at]
        if row.decision and row.name == expected.get(at) and chance.random() < 0.4:
            review.take_back([row.decision])
            expected.pop(at, None)
        else:
            expected[at] = f"name {step}"
            review.name(row, expected[at])
        fresh = Review(first.file, first.run)
        assert fresh.load() == []
        rows, left = reviewed(library, table, fresh)
        assert not left and {n: it.name for n, it in enumerate(rows) if it.decision} == expected
    first.load()
    first.take_back(first.decisions)
    assert first.path is None


def test_operators_who_decide_at_once_keep_all_their_decisions(library, tmp_path):
    (tmp_path / "runs").mkdir()
    review, table = opened(library, path := written(tmp_path / "runs/a.cdf"))
    with python("-c", OPERATOR, path, "0") as one, python("-c", OPERATOR, path, "1") as two:
        assert [each.stdout.readline() for each in (one, two)] == ["ready\n"] * 2
        for each in (one, two):
            print(file=each.stdin, flush=True)
        assert [each.communicate(timeout=PATIENCE)[1] for each in (one, two)] == ["", ""]
    review.accept(table[0])
    assert len(review.decisions) == 61
    assert sorted(each.name for each in path.parent.iterdir()) == [".a.cdf.review.json", "a.cdf"]


def test_undo_spares_what_another_operator_decided_since(library, tmp_path):
    ours, table = opened(library, path := written(tmp_path / "a.cdf"))
    theirs, _ = opened(library, path)
    ours.name(table[0], "ours")
    (decision,) = ours.decisions
    theirs.name(table[0], "theirs")
    with pytest.raises(InputError, match="another operator"):
        ours.take_back([decision])
    assert package.analyse_run(library, path)[0].name == "theirs"
