import gzip
import re
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import InputError
from engine.runs.deconvolution.components import find_components
from engine.runs.ladder import read_ladder
from engine.runs.readers.reading import read_run
from tests.runs import alkane, run_of, write_andi
from tests.samples import REFERENCES, entries, named

RUNS = {
    "pygecko-alkane-ladder.mzml": (1878, 1.49, 12.49), "pygecko-reaction-a1.mzml": (1878, 1.49, 12.49),
    "chem153-standard-1.cdf": (1097, 0.03, 6.50), "chem153-standard-1.d": (1097, 0.03, 6.50),
    "chem153-gasoline-1.cdf": (1097, 0.03, 6.50), "gcmstools-sample-1.cdf": (9221, 0.09, 49.84),
    "hp-demoscan.cdf": (621, 5.03, 10.00), "finnigan-tsq700-testmix.cdf": (100, 0.01, 2.93),
    "teknivent-scaled-mass.cdf": (400, 0, 6.65), "pyms-gc01-tms.d": (9865, 5.09, 66.80),
    "pyms-eley-3.jdx": (2103, 0.02, 37.01), "cheminfo-signal-overlap.jdx": (101, 8.80, 9.23),
}  # fmt: skip
LADDER = [1.558, 1.856, 2.255, 2.736, 3.269, 3.826, 4.388, 4.933, 5.467, 5.976, 6.463, 6.938, 7.389,
          7.823, 8.239, 8.637, 9.024, 9.399, 9.757, 10.102, 10.436, 10.776, 11.140, 11.538, 11.990]  # fmt: skip


@pytest.mark.parametrize("file", RUNS)
def test_every_real_run_reads(data, file):
    run = read_run(data / "runs" / file)
    assert (len(run.times), *run.times[[0, -1]]) == pytest.approx(RUNS[file], abs=0.006)
    assert 10 <= run.mz[0] <= 51 and 150 <= run.mz[-1] <= 600


@pytest.mark.parametrize(
    "file",
    [
        "hp-demoscan.cdf",
        "chem153-standard-1.d/data.ms",
        "pygecko-reaction-a1.mzml",
        "pyms-eley-3.jdx",
        "cheminfo-signal-overlap.jdx",
    ],
)
def test_a_run_that_is_cut_short_says_so(data, file, file_of):
    whole = (data / "runs" / file).read_bytes()
    cut = whole[
        : whole.rindex(b"\n", 0, len(whole) // 2) if file.endswith("jdx") else len(whole) // 2
    ]
    with pytest.raises(InputError, match=r"sample\.txt.*cut short"):
        read_run(file_of(cut))


@pytest.fixture
def table(msls, massbank, data):
    def call(file, *options):
        ran = msls("run", data / "runs" / file, "--library", massbank, "--format=json", *options)
        assert ran.status == 0
        return ran.json

    return call


def having(components, name):
    return [
        each
        for each in components
        if any(
            hit["name"].upper().endswith(name) and name in (hit["name"].upper(), "CHLOROBIPHENYL")
            for hit in each["best"][:3]
        )
    ]


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("gcmstools-sample-1.cdf", {"BENZENE": 3.07, "CYCLOHEXANE": 3.07, "CYCLOHEXENE": 3.368, "OCTANE": 7.172,
                                    "CYCLOHEXANOL": 10.75, "CYCLOHEXANONE": 11.057, "PHENOL": 14.796}),
        ("chem153-standard-1.cdf", {"METHYL TERT-BUTYL ETHER": 1.218, "BENZENE": 1.684, "TOLUENE": 2.977}),
        ("chem153-gasoline-1.cdf", {"BENZENE": 1.68}),
        ("finnigan-tsq700-testmix.cdf", {"PHENOL": 2.342}),
    ],
)  # fmt: skip
def test_the_known_compounds_of_real_runs(table, file, expected):
    components = table(file)
    found = [
        min(having(components, n), key=lambda each: abs(each["rt_min"] - t))["rt_min"]
        for n, t in expected.items()
    ]
    assert found == pytest.approx(list(expected.values()), abs=0.01)
    assert len(set(found)) == len(found)


def test_the_demo_run_has_each_compound_once_and_no_crowd(table):
    components = table("hp-demoscan.cdf")
    for name, minutes in {
        "DODECANE": 5.278,
        "BIPHENYL": 6.431,
        "CHLOROBIPHENYL": 7.737,
        "METHYL PALMITATE": 9.772,
    }.items():
        assert [each["rt_min"] for each in having(components, name)] == pytest.approx(
            [minutes], abs=0.01
        )
    assert len(components) <= 10


def test_the_cdf_and_the_d_of_one_injection_give_one_table(table):
    cdf, folder = (
        [each | {"file": ""} for each in table(f"chem153-standard-1.{end}")] for end in ("cdf", "d")
    )
    assert cdf == folder


def test_the_real_ladder_and_the_reaction(table, data):
    ladder = data / "runs/pygecko-alkane-ladder.mzml"
    found = read_ladder(ladder)
    assert (found.indices, found.minutes) == (
        tuple(range(1000, 3500, 100)),
        pytest.approx(LADDER, abs=0.006),
    )
    components = table("pygecko-reaction-a1.mzml", "--ladder", ladder)
    largest = sorted(
        sorted(components, key=lambda each: -each["area"])[:4], key=lambda each: each["ri"]
    )
    assert [each["ri"] for each in largest] == pytest.approx([1201, 1271, 1730, 1893], abs=3)
    assert (largest[3]["name"], largest[3]["verdict"] != "identified") == ("unknown", True)


def test_an_amdis_calibration(data):
    ladder = read_ladder(data / "spectra/amdis-alkanes.cal")
    assert (ladder.column, len(ladder.minutes), ladder.index_at(1.08732)) == ("WAX", 27, 900)


@pytest.mark.parametrize(
    "text",
    [
        "1.0 1000\n2.0 1100\n",
        "Carbon;RT (min)\n10;1,0\n11;2,0\n",
        "C10\t1\nC11\t2\n",
        "time (s),RI\n120,1100\n60,1000\n",
        "10,1.0\n11,2.0\n12,2.05\n",
        "Alkanes of 3 May\nNo,Name,Carbons,RI,RT\n1,Decane,10,1000,1.0\n2,Undecane,11,1100,2.0\n",
        "C10,60 s\nC11,120 s\n",
        "# time (s), RI\n60,1000\n120,1100\n",
        "#,RT,RI\n1,1.0,1000\n2,2.0,1100\n",
    ],
)
def test_ladder_tables(file_of, text):
    ladder = read_ladder(file_of(text))
    assert [ladder.index_at(minutes) for minutes in (-1, 1.25, 4)] == [None, 1025, None]


@pytest.mark.parametrize("text", ["c,rt\n10,n/a\n11,2\n12,3\n", "10,1.5\n11,\n12,3\n13,4\n"])
def test_a_ladder_row_without_a_time_is_named(file_of, text):
    ladder = read_ladder(file_of(text))
    assert "passed over line 2" in str(*ladder.notes)
    assert ladder.minutes[-1] == ladder.indices[-1] / 100 - 9


def test_a_ladder_of_even_alkanes_with_an_impurity_and_its_correction(tmp_path):
    members = [
        (alkane(n, molecular_ion=n < 16), 0.3 * at) for at, n in enumerate((8, 10, 12, 14, 16), 1)
    ]
    file = write_andi(
        tmp_path / "ladder.cdf", run_of(*members, (alkane(11), 0.75, 2000), ("DFTPP", 1.05))
    )
    assert read_ladder(file).indices == (800, 1000, 1200, 1400, 1600)
    assert read_ladder(file, carbons=(9,)).indices == (900, 1000, 1100, 1200, 1300)


@settings(max_examples=25)
@given(st.floats(1.5, 12), st.floats(0.3, 3), st.integers(0, 99))
def test_a_pair_comes_apart_at_any_peak_width_and_keeps_its_areas(width, apart, seed):
    times = (1, 1 + max(apart * width, 0.6) / 60)
    run = run_of(
        ("DIMETHYL ADIPATE", times[0]),
        ("ANTHRACENE", times[1]),
        minutes=3,
        width_seconds=width,
        seed=seed,
    )
    found = find_components(run)
    assert [each.minutes for each in found] == pytest.approx(times, abs=width / 400)
    areas = [
        100 * named(name).spectrum.intensity.sum() * width * 1.0645
        for name in ("DIMETHYL ADIPATE", "ANTHRACENE")
    ]
    assert [each.area for each in found] == pytest.approx(areas, rel=0.1)
    assert not any(np.isin([28, 32, 207], list(each.spectrum.rounded(20))).any() for each in found)


def test_a_blank_has_no_components_and_sensitivity_reaches_a_faint_one():
    assert find_components(run_of(("ANTHRACENE", 1, 0))) == []
    faint = run_of(("DIMETHYL ADIPATE", 0.5), ("HEXACHLOROBENZENE", 1, 150))
    assert [len(find_components(faint, sensitivity=each)) for each in (0.3, 2)] == [1, 2]


def test_many_runs_in_parallel_with_a_bad_one_a_ladder_and_spectra(
    msls, starter, tmp_path, file_of
):
    a = write_andi(tmp_path / "a.cdf", run_of(("DIMETHYL ADIPATE", 0.5), ("ANTHRACENE", 1.5)))
    b = file_of(
        gzip.compress(
            write_andi(tmp_path / "b.cdf", run_of(({50: 9, 111: 5, 333: 7}, 1.25))).read_bytes()
        ),
        "b.gz",
    )
    sim = write_andi(tmp_path / "sim.cdf", run_of(("ANTHRACENE", 1)), b"Selected Ion Detection")
    ran = msls("run", a, REFERENCES, sim, b, "--jobs=2", "--ladder", file_of("1 1000\n2 1100\n"), "--library", starter,
               "--format=json", "--spectra", tmp_path / "out.msp")  # fmt: skip
    assert (ran.status, ran.err.count("holds no run"), ran.err.count("(SIM)")) == (1, 1, 1)
    assert [(each["name"], each["ri"] and round(each["ri"]), each["outside_ladder"]) for each in ran.json] == [
        ("DIMETHYL ADIPATE", 950, "before"), ("ANTHRACENE", 1050, None), ("unknown", 1025, None)
    ]  # fmt: skip
    assert [each.ri for each in entries(tmp_path / "out.msp")] == [each["ri"] for each in ran.json]
    assert (
        "DIMETHYL ADIPATE"
        in msls("run", a, "--library", starter, "--format=csv", "--extract=apex").out
    )


def test_the_run_menu(talk, msls, starter, tmp_path, file_of):
    ladder = file_of("1 1000\n3 1200\n")
    out = talk(
        "10",
        "1",
        "example",
        "6",
        ladder,
        "DB-5",
        "3",
        "2.3",
        "4",
        "S346",
        "",
        "5",
        "2",
        "FROM A RUN",
        "",
        "C8H14O4",
        "",
        "",
        "7",
        "8",
        tmp_path / "c.msp",
    )
    assert (
        re.search(r"1.400  DIMETHYL ADIPATE +1040 ", out)
        and "at 2.300 min" in out
        and "\n*** " not in out
    )
    (stored,) = msls("show", "--library", starter, "--name", "from a run", "--format=json").json
    assert (stored["ri"], "SIMULATED" in stored["comment"]) == (pytest.approx(1040, abs=0.3), True)
    assert len(entries(tmp_path / "c.msp")) == 5


def test_a_run_is_named_without_the_wait_for_scipy(data, massbank):
    script = (
        "import sys; from tui.commands.root import run; status = run(sys.argv[1:]);"
        "sys.exit(status or 'scipy' in sys.modules)"
    )
    command = ["run", data / "runs/eley-1.jdx", "--library", massbank]
    done = subprocess.run([sys.executable, "-c", script, *command], capture_output=True, text=True)
    assert done.returncode == 0 and "XYLENE" in done.stdout
