"""Retention indices from a ladder, and runs that only seem to be one."""

from dataclasses import replace

import pytest

from engine.library.store import Library
from engine.runs.ladder import Ladder, read_ladder
from engine.runs.naming.identify import identify_components
from engine.runs.readers.reading import read_run
from msls import analyse_runs
from tests.runs import STRANGE, alkane, run_of, write_andi
from tests.samples import flat

LADDER = [1.558, 1.856, 2.255, 2.736, 3.269, 3.826, 4.388, 4.933, 5.467, 5.976, 6.463, 6.938, 7.389,
          7.823, 8.239, 8.637, 9.024, 9.399, 9.757, 10.102, 10.436, 10.776, 11.140, 11.538, 11.990]  # fmt: skip
INDICES = tuple(range(1000, 3500, 100))


def test_the_real_ladder_and_the_reaction(table, data):
    ladder = data / "runs/pygecko-alkane-ladder.mzml"
    found = read_ladder(ladder)
    assert (found.indices, found.minutes) == (
        INDICES,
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


def test_a_run_of_fames_is_a_ladder(tmp_path):
    def simulated(carbons):
        mw = 14 * carbons + 46
        return {43: 300, 55: 250, 74: 1000, 87: 650, 143: 150, mw - 43: 100, mw - 31: 80, mw: 90}

    run = run_of(*((simulated(n), n / 8) for n in range(10, 22, 2)), minutes=3)
    ladder = read_ladder(write_andi(tmp_path / "fames.cdf", run))
    assert ladder.index_at(2) == pytest.approx(1926, abs=6) and "FAMEs" in str(ladder.notes[0])


def test_an_index_is_extrapolated_a_little_and_marked(msls, starter, tmp_path):
    ladder = Ladder((1, 2, 3), (1000, 1100, 1200))
    assert [ladder.index_at(each) for each in (0.5, 3.9, 4.1)] == pytest.approx([950, 1290, None])
    alkanes = write_andi(
        tmp_path / "alkanes.cdf", run_of(*((alkane(n), n / 2 - 4.5) for n in (10, 11, 12)))
    )
    sample = write_andi(tmp_path / "run.cdf", run_of(("DIMETHYL ADIPATE", 1.7)))
    out = msls("run", sample, "--ladder", alkanes, "--library", starter).out
    assert "~1240" in out and "EXTRAPOLATED" in out


def test_alkanes_with_molecular_ions_are_their_own_ladder(massbank, data):
    run = read_run(data / "runs/pygecko-alkane-ladder.mzml")
    late = run.times > 8
    with Library(massbank, read_only=True) as library:
        (table,) = analyse_runs(
            library, [replace(run, times=run.times[late], intensity=run.intensity[late])]
        )
    assert [each.record.formula for each in table[:6]] == [
        f"C{n}H{2 * n + 2}" for n in range(24, 30)
    ]


def test_a_ladder_of_another_method_is_called_so(msls, massbank, data, file_of):
    ladder = file_of("".join(f"{t} {index}\n" for t, index in zip(LADDER, INDICES, strict=True)))
    command = ("run", data / "runs/hp-demoscan.cdf", "--ladder", ladder, "--library", massbank)
    assert "LADDER DOES NOT FIT" in flat(msls(*command).out)
    exported = msls(*command, "--format=json")
    assert "hp-demoscan.cdf: the ladder does not fit" in exported.err
    indexed = [row for row in exported.json if row["ri"]]
    assert indexed and all("index may be wrong" in row["remarks"][0] for row in indexed)


def test_a_ladder_that_fits_draws_no_doubt(massbank, components_of):
    with Library(massbank, read_only=True) as library:
        peaks = components_of("pygecko-alkane-ladder.mzml")
        table = identify_components(library, "a", peaks, Ladder(tuple(LADDER), INDICES))
    assert table.retention_used and not any(each.index_is_doubtful for each in table)


@pytest.mark.parametrize("sample", ["chem153-gasoline-1.cdf", "chem153-gasoline-2.cdf"])
def test_a_sample_is_not_taken_for_a_ladder(msls, starter, data, sample):
    runs = data / "runs"
    ran = msls("run", runs / "hp-demoscan.cdf", "--ladder", runs / sample, "--library", starter)
    assert ran.status == 1 and f"{sample}: it seems to be a sample" in ran.err


def test_a_sample_or_a_table_of_standards_is_no_ladder(msls, write_run, file_of):
    peaks = [(alkane(8 + at, at < 2), time) for at, time in enumerate((0.3, 0.45, 1.4, 1.7))]
    file = write_run("a.cdf", *peaks)
    assert "it seems to be a sample" in msls("run", file, "--ladder", file).err
    alkanes = [(alkane(8 + at), 0.3 + 0.4 * at) for at in range(4)]
    for others, is_doubted in (([], False), ([(STRANGE, 1.8, 5e6)], True)):
        ladder = write_run("b.cdf", *alkanes, *others)
        assert ("not a sample" in msls("run", file, "--ladder", ladder).err) == is_doubted
    levels = file_of("file,toluene,benzene\na.cdf,8,2\nb.cdf,4,0.8\nc.cdf,2,0.4\n", "l.csv")
    assert "no heading names a time" in msls("run", file, "--ladder", levels).err


def test_the_time_unit_reaches_the_ladder(msls, starter, two_runs, file_of):
    ladder = file_of("30,1700\n42,1900\n", "ladder.csv")
    options = ("--ladder", ladder, "--time-unit", "s", "--format", "json")
    assert msls("run", two_runs[0], *options, "--library", starter).json[0]["ri"] == pytest.approx(
        1800, abs=2
    )
