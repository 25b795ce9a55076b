import csv

import numpy as np
import openpyxl
import pytest

import msls as api
from engine.library.query.choosing import best_record
from engine.library.store import Library
from engine.retention import RetentionIndex
from engine.runs.ladder import Ladder
from engine.runs.simulation import SCAN_SECONDS
from engine.screening.criteria import Criteria
from engine.screening.grading import grade_targets
from engine.screening.targets import Partner, Target
from engine.spectrum import Spectrum
from tests.runs import alkane, run_of, write_andi
from tests.samples import ADIPATE, named

# Simulated compounds. The partner shares the target's Q (100); only it gives 170.
RICH = {100: 1000, 120: 600, 140: 500, 160: 400, 60: 300}
PARTNER = {100: 1000, 170: 700, 90: 400}
PLAIN = {128: 1000, 102: 150, 64: 100}
SCAN = SCAN_SECONDS / 60
AT = 150 * SCAN


def target(peaks, name="T", minutes=AT, **more):
    quantifier, qualifier = sorted(peaks, key=peaks.get)[:-3:-1]
    return Target(
        name=name,
        spectrum=Spectrum.from_peaks(peaks.items()),
        quantifier=quantifier,
        qualifier=qualifier,
        minutes=minutes,
        **more,
    )


def first_of(targets, *compounds):
    return grade_targets(run_of(*compounds, width_seconds=1.6), targets, Criteria())[0]


def without(peaks, *masses):
    return {mz: height for mz, height in peaks.items() if mz not in masses}


@pytest.mark.parametrize(
    ("eluting", "minutes", "grade"),
    [
        (RICH, AT, "V"),
        (RICH | {120: 800}, AT, "IV"),
        (without(RICH, 140), AT, "III"),
        (without(RICH, 140) | {120: 400}, AT, "II"),
        (without(RICH, 120, 140), AT, "I"),
        (RICH | {77: 3000}, AT + 5 / 60, "V"),
        (RICH, AT + 7 / 60, None),
    ],
)
def test_every_grade(eluting, minutes, grade):
    assert first_of([target(RICH)], (eluting, minutes)).grade == grade


def test_the_window_grows_from_twenty_minutes():
    assert [Criteria().window(minutes) for minutes in (5, 20, 40)] == pytest.approx([0.1, 0.1, 0.2])


TWINS = [target(RICH, ri=1000), target(RICH, "P", AT + 4 / 60, ri=1006)]
PAIR = [target(RICH), target(PARTNER, "P")]
APART = [target(RICH, ri=1000), target(PARTNER, "P", AT + 2 / 60, ri=1002)]
POORER = RICH | {140: 40}
POORER_APART = [target(RICH, ri=1000), target(POORER, "P", AT + 2 / 60, ri=1002)]
DECANE = alkane(10)
SHARES_128, ALSO_128 = {128: 1000, 170: 700, 90: 400}, {128: 1000, 180: 700}
PLAIN_PAIR = [target(PLAIN), target(SHARES_128, "P")]
PLAIN_TRIO = [*PLAIN_PAIR, target(ALSO_128, "Q")]


@pytest.mark.parametrize(
    ("targets", "compounds", "last_step", "rank"),
    [
        ([target(RICH)], [(RICH, AT, 300)], 1, "D"),
        ([target(RICH, loq=1, response_factor=1e5)], [(RICH, AT)], 1, "D"),
        (TWINS, [(RICH, AT), (RICH | {60: 100}, AT + 4 / 60)], 7, "A"),
        (TWINS, [(RICH | {60: 100}, AT), (RICH, AT + 4 / 60)], 3, "E"),
        (TWINS, [(RICH, AT)], 4, "C"),
        ([target(RICH, look_alikes=(Partner("P", {}),))], [(RICH, AT)], 2, "C"),
        ([target(RICH), target(RICH | {15: 900}, "P")], [(RICH, AT)], 4, "C"),
        (APART, [(RICH, AT)], 7, "A"),
        (POORER_APART, [(RICH, AT)], 7, "A"),
        (POORER_APART, [(POORER, AT)], 5, "D"),
        (APART, [(PARTNER | {120: 300}, AT)], 5, "E"),
        ([target(RICH), target(POORER, "P")], [(RICH, AT)], 7, "A"),
        ([target(RICH), target(POORER, "P")], [(POORER, AT)], 6, "D"),
        ([target(POORER), target(RICH, "P")], [(RICH, AT)], 6, "E"),
        ([target(POORER), target(RICH, "P")], [(RICH, AT), (POORER, AT)], 6, "B"),
        (PAIR, [(RICH, AT)], 7, "A"),
        (PAIR, [(RICH, AT), ({170: 1}, AT + 0.38 / 60)], 7, "A"),
        (PAIR, [(RICH, AT), ({170: 1}, AT + 0.22 / 60)], 6, "B"),
        (PAIR, [(PARTNER, AT)], 6, "E"),
        (PAIR, [(RICH, AT), (PARTNER, AT)], 6, "B"),
        (PAIR, [(without(RICH, 120), AT)], 6, "D"),
        ([target(RICH)], [(RICH, AT)], 7, "A"),
        ([target(DECANE)], [(without(DECANE, 85), AT), ({85: 1}, AT + 3 * SCAN)], 8, "D"),
        (
            [target(DECANE | {43: 400})],
            [(without(DECANE, 43), AT), ({43: 1}, AT + 3 * SCAN)],
            8,
            "D",
        ),
        ([target(PLAIN)], [(PLAIN | {64: 700}, AT)], 10, "C"),
        ([target(DECANE)], [(DECANE, AT)], 9, "A"),
        ([target(PLAIN)], [(PLAIN, AT)], 9, "A"),
        ([target(PLAIN)], [(PLAIN | {155: 400}, AT)], 10, "C"),
        ([target(PLAIN)], [(PLAIN, AT), ({155: 1}, AT + 2 * SCAN)], 10, "A"),
        (PLAIN_PAIR, [(PLAIN, AT)], 9, "A"),
        (PLAIN_PAIR, [(PLAIN | {155: 400}, AT)], 10, "C"),
        (PLAIN_TRIO, [(PLAIN, AT), (SHARES_128, AT)], 6, "B"),
        (PLAIN_TRIO, [(PLAIN | {155: 900}, AT), (SHARES_128, AT)], 10, "C"),
    ],
)
def test_every_exit_of_the_rank_steps(targets, compounds, last_step, rank):
    result = first_of(targets, *compounds)
    assert (result.rank, result.steps[-1].split(".")[0]) == (rank, str(last_step))


@pytest.mark.parametrize("foreign", [149, 200])
def test_a_large_library_does_not_excuse_a_foreign_ion(msls, massbank, tmp_path, file_of, foreign):
    with Library(massbank) as library, library.snapshot() as snapshot:
        peaks = best_record(snapshot, "OCTADECANE")[0].spectrum.rounded(1)
    run = write_andi(tmp_path / "run.cdf", run_of((peaks | {foreign: 700}, 0.3), minutes=0.6))
    listed = file_of("name,rt_min\nOCTADECANE,0.3\n", "list.csv")
    (row,) = msls("screen", run, "--targets", listed, "--library", massbank, "--format=json").json
    assert row["rank"] == "C" and f"m/z {foreign} is not the target's" in row["steps"][-1]


def test_an_index_becomes_a_time_by_the_ladder():
    (result,) = grade_targets(
        run_of((RICH, 1.5)),
        [target(RICH, minutes=None, ri=1050)],
        Criteria(),
        Ladder((1, 2), (1000, 1100)),
    )
    assert (result.grade, result.expected_minutes) == ("V", 1.5)


def test_a_spreadsheet_list_with_amounts_a_bad_row_and_many_runs(msls, talk, starter, tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ("Method 7",),
        (
            "Name",
            "RT (min)",
            "CAS",
            "Key",
            "Quantifier",
            "Internal standard",
            "Response factor",
            "Amount",
        ),
        ("adipate", "0,5", None, ADIPATE, 59, None, None, 10),
        ("HCB", 1.0, 118741, None, None, "Adipate", 2),
        ("anthracene", 1.5),
        ("unobtainium", 1.7),
    ]:
        book.active.append(row)
    book.save(listed := tmp_path / "list.xlsx")
    runs = [
        write_andi(
            tmp_path / f"{height}.cdf",
            run_of(("DIMETHYL ADIPATE", 0.5), ("HEXACHLOROBENZENE", 1, height)),
        )
        for height in (50_000, 200_000)
    ]
    ran = msls(
        "screen", *runs, "--targets", listed, "--library", starter, "--format=json", "--jobs=1"
    )
    assert (ran.status, "line 6 (unobtainium): the library has no spectrum" in ran.err) == (1, True)
    assert [each["grade"] for each in ran.json] == ["V", "V", None] * 2
    assert [each["amount"] for each in ran.json[1::3]] == pytest.approx([2.5, 10], rel=0.03)
    table = msls(
        "screen",
        *runs,
        "--targets",
        listed,
        "--library",
        starter,
        "--format=csv",
        "--by-samples",
        "--jobs=2",
    ).out
    assert table.splitlines()[3] == "anthracene,ND,ND"
    assert "NOT DETECTED" in talk("10", "screen", "1", listed, "3", runs[0])


def test_toluene_in_gasoline_against_toluene_d8(msls, massbank, data, tmp_path):
    standard, gasoline = (data / f"runs/chem153-{name}-1.cdf" for name in ("standard", "gasoline"))
    listed = tmp_path / "targets.csv"
    made = msls("screen", standard, "--write-targets", listed, "--name", "2.89=toluene-d8",
                "--internal-standard", "toluene-d8", "--library", massbank)  # fmt: skip
    assert made.status == 0
    with listed.open("a", newline="") as file:
        csv.writer(file).writerows(
            [["naphthalene", "", "", "", 2.96], ["carbon tetrachloride", "", "", "", 1.7]]
        )
    found = {
        each["target"].lower(): each
        for each in msls(
            "screen", gasoline, "--targets", listed, "--library", massbank, "--format=json"
        ).json
    }
    assert {found["toluene"]["grade"], found["toluene-d8"]["grade"]} <= {"IV", "V"}
    assert {found["naphthalene"]["grade"], found["carbon tetrachloride"]["grade"]} <= {None, "I"}

    def ratio(file):
        """By plain sums of the raw points, apart from the code under test."""
        from scipy.io import netcdf_file

        with netcdf_file(file, mmap=False) as run:
            values = {name: each.data for name, each in run.variables.items()}
        near = (
            np.abs(values["scan_acquisition_time"].repeat(values["point_count"]) / 60 - 2.98) < 0.2
        )
        toluene, d8 = (
            values["intensity_values"][near & (values["mass_values"].round() == mz)].sum()
            for mz in (91, 98)
        )
        return toluene / d8

    assert found["toluene"]["amount"] == pytest.approx(ratio(gasoline) / ratio(standard), rel=0.1)


PAIRS = [
    ("3-aminophenol", "4-Aminophenol"),
    ("4-tert-butylphenol", "Thymol"),
    ("1-chloro-2-nitrobenzene", "1-Chloro-4-nitrobenzene"),
]


def test_a_look_alike_from_the_library_does_not_pass_for_the_target(msls, massbank, tmp_path):
    with Library(massbank, read_only=True) as library, library.snapshot() as snapshot:
        spectra = [best_record(snapshot, other).record.spectrum.rounded() for _, other in PAIRS]
    run = write_andi(tmp_path / "run.cdf", run_of(*zip(spectra, (0.5, 1, 1.5), strict=True)))
    listed = tmp_path / "list.csv"
    listed.write_text(
        "name,rt_min\n" + "".join(f"{x},{n / 2}\n" for n, (x, _) in enumerate(PAIRS, 1))
    )
    found = msls("screen", run, "--targets", listed, "--library", massbank, "--format=json").json
    for each, (_, other) in zip(found, PAIRS, strict=True):
        assert each["rank"] in "CDE"
        assert {x["name"]: x["rank"] for x in each["partners"]}[other] in "CDE"


def test_a_named_partner_need_not_be_a_target(msls, starter, tmp_path):
    run = write_andi(tmp_path / "run.cdf", run_of(("HEXACHLOROBENZENE", 0.5), ("ANTHRACENE", 1)))
    listed = tmp_path / "list.csv"
    listed.write_text(
        "name,rt_min,partner\nhexachlorobenzene,0.5,dimethyl adipate\nanthracene,1,unobtainium\n"
    )
    screen = ("screen", run, "--targets", listed, "--library", starter)
    assert [each["rank"] for each in msls(*screen, "--format=json").json] == ["A", "C"]
    printout = msls(*screen).out
    assert "No spectrum of unobtainium" in printout
    assert "E: likely the look-alike" in printout
    assert "Scans are 0.4 s apart" in printout
    assert "Scans are" not in msls(*screen, "--aligned=0.5").out


@pytest.fixture
def targets(file_of):
    return file_of("name,rt_min\nanthracene,1\n", "t.csv")


def test_screen_warns_of_an_unknown_column(msls, write_run, targets):
    file = write_run("a.cdf", ("ANTHRACENE", 1))
    for option in (("--targets", targets), ("--write-targets", "new.csv")):
        assert "'foo' is not known" in msls("screen", file, *option, "--column", "foo").err
    assert not msls("screen", file, "--targets", targets, "--column", "DB-5").err


def test_a_non_polar_index_rules_no_look_alike_out_on_a_polar_column(
    msls, write_run, library, file_of
):
    targets = file_of("name,rt_min,ri\nanthracene,1,1800\n", "t.csv")
    spectrum = named("ANTHRACENE").spectrum
    index = RetentionIndex(900, "DB-5")
    library.add(api.Entry(spectrum=spectrum, names="TWIN", formula="C14H10", retention=[index]))
    line = (
        "screen",
        write_run("a.cdf", ("ANTHRACENE", 1)),
        "--targets",
        targets,
        "--format",
        "json",
    )
    assert [msls(*line, "--column", it).json[0]["rank"] for it in ("DB-5", "DB-WAX")] == ["A", "C"]
