import gzip
import re
import subprocess
import sys
import tarfile
import zipfile

import pytest

from engine.errors import InputError
from engine.runs.readers.reading import read_run
from tests.runs import run_of, write_andi
from tests.samples import REFERENCES, entries, flat

RUNS = {
    "pygecko-alkane-ladder.mzml": (1878, 1.49, 12.49), "pygecko-reaction-a1.mzml": (1878, 1.49, 12.49),
    "chem153-standard-1.cdf": (1097, 0.03, 6.50), "chem153-standard-1.d": (1097, 0.03, 6.50),
    "chem153-gasoline-1.cdf": (1097, 0.03, 6.50), "gcmstools-sample-1.cdf": (9221, 0.09, 49.84),
    "hp-demoscan.cdf": (621, 5.03, 10.00), "finnigan-tsq700-testmix.cdf": (100, 0.01, 2.93),
    "teknivent-scaled-mass.cdf": (400, 0, 6.65), "pyms-gc01-tms.d": (9865, 5.09, 66.80),
    "pyms-eley-3.jdx": (2103, 0.02, 37.01), "cheminfo-signal-overlap.jdx": (101, 8.80, 9.23),
}  # fmt: skip


HEADERS = {
    "cells-tms.d": "sample M_plate2_run1_10302020; acquired 2020-10-30 19:22; operator Wendy Lin; instrument Ostrich; method Finley gain1_F2_SD6.39_40mins_Joao_06162020.M",
    "chem153-standard-1.d": "sample C153AC1A; acquired 2018-04-17 17:48; operator CHEM153; instrument GC/MS Ins; method MTBEC",
    "hp-demoscan.cdf": "sample demoscan sample",
    "gcmstools-sample-1.cdf": "acquired 2014-05-23 01:49; operator rna",
    "pygecko-reaction-a1.mzml": "sample FKB-FA-060-A1; acquired 2023-08-10 02:27",
    "masshunter-only.d": "acquired 2024-06-06 14:31; instrument 5977B MSD",
    "varian-terpenes.sms": "instrument Varian GC/MS #1; method wax-voc.mth",
    "cheminfo-signal-overlap.jdx": "(inclus pristane); acquired 2014-06-30 06:41",
}


def test_every_real_run_reads_and_none_is_taken_for_modulated(data):
    files = [x for x in (data / "runs").iterdir() if x.suffix != ".csv" and "profile" not in x.name]
    assert len(files) > 20 and {*RUNS, *HEADERS} <= {each.name for each in files}
    for file in files:
        run = read_run(file)
        assert not any("GC×GC" in each.cause for each in run.notes), file
        assert HEADERS.get(file.name, "") in str(run.header), file
        if known := RUNS.get(file.name):
            assert (len(run.times), *run.times[[0, -1]]) == pytest.approx(known, abs=0.006), file
            assert 10 <= run.mz[0] <= 51 and 150 <= run.mz[-1] <= 600, file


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
        re.search(r"1.400  Dimethyl adipate +1040 ", out)
        and "at 2.300 min" in out
        and "\n*** " not in out
    )
    found = msls("show", "--library", starter, "--name", "from a run", "--format=json").json
    (stored,) = (each for each in found if each["name"] == "FROM A RUN")
    assert (stored["ri"], "SIMULATED" in stored["comment"]) == (pytest.approx(1040, abs=0.3), True)
    assert len(entries(tmp_path / "c.msp")) == 5


def test_a_run_is_named_without_the_wait_for_scipy(data, massbank):
    script = (
        "import sys; from tui.commands.root import run; status = run(sys.argv[1:]);"
        "sys.exit(status or 'scipy' in sys.modules)"
    )
    command = ["run", data / "runs/pygecko-reaction-a1.mzml", "--library", massbank]
    done = subprocess.run([sys.executable, "-c", script, *command], capture_output=True, text=True)
    assert done.returncode == 0 and "dodecane" in done.stdout.lower()


@pytest.mark.parametrize("kind", ["zip", "tar.gz"])
def test_an_archive_gives_all_its_runs(msls, talk, starter, two_runs, tmp_path, kind):
    archive = tmp_path / f"two.{kind}"
    with (
        zipfile.ZipFile(archive, "w") if kind == "zip" else tarfile.open(archive, "w:gz") as packed
    ):
        for file in (REFERENCES, *two_runs):
            (packed.write if kind == "zip" else packed.add)(file, f"./day/{file.name}")
    ran = msls("run", archive, "--library", starter, "--format", "json", "--jobs", 1)
    assert [(row["file"], row["name"]) for row in ran.json] == [
        (str(archive / "day/anthracene.cdf"), "ANTHRACENE"),
        (str(archive / "day/dimethyl.cdf"), "DIMETHYL ADIPATE"),
    ]
    assert "only its first run was read" in flat(talk(10, 1, archive))
    assert "Dimethyl adipate" in talk(10, 1, archive / "day/dimethyl.cdf")
