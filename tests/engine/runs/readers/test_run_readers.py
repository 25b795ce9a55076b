"""Each format of run, from simulated files and from real ones."""

import random
import re
import shutil
import sys
from functools import partial

import numpy as np
import pytest

from engine.errors import InputError
from engine.runs.deconvolution.components import find_components
from engine.runs.readers.reading import read_run, runs_among, unreadable_among
from tests import run_files as files
from tests.runs import run_of
from tests.samples import FAULTS, flat

RUN = run_of(("ANTHRACENE", 0.05), minutes=0.1)
SCANS = files.scans_of(RUN)
WRITERS = {
    "andi.cdf": files.andi,
    "version-4.cdf": files.netcdf4,
    "zlib.mzML": files.mzml,
    "pic.mzML": partial(files.mzml, packings=(1002312, 1002747)),
    "slof.mzML": partial(files.mzml, packings=(1002312, 1002314)),
    "plain.mzXML": files.mzxml,
    "zlib.mzXML": partial(files.mzxml, precision=64, compression="zlib"),
    "run.jdx": files.jcamp,
    "chemstation.D": files.chemstation,
    "masshunter.D": files.masshunter,
    "run.SMS": files.varian,
}


def assert_is_the_run(run):
    assert run.mz.tolist() == RUN.mz[RUN.intensity.any(axis=0)].tolist()
    assert run.times == pytest.approx(RUN.times, abs=1e-4)
    np.testing.assert_allclose(run.intensity, RUN.intensity[:, np.isin(RUN.mz, run.mz)], 1e-3, 0.6)
    assert not (run.is_sim or run.notes)


def test_every_format_is_found_and_read_in_a_folder_and_in_archives(tmp_path):
    day = tmp_path / "day"
    day.mkdir()
    for name, write in WRITERS.items():
        write(day / name, SCANS)
    (day / "other.qgd").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    for place in (day, *(shutil.make_archive(day, kind, day) for kind in ("zip", "gztar"))):
        found = runs_among([place])
        assert sorted(each.name for each in found) == sorted(WRITERS)
        for each in found:
            assert_is_the_run(read_run(each))
        (other,) = unreadable_among([place])
        assert other.place.endswith("other.qgd") and "Shimadzu" in other.cause
    with pytest.raises(InputError, match=r"other\.qgd.*Shimadzu.*ANDI"):
        read_run(day / "other.qgd")
    assert_is_the_run(read_run(shutil.make_archive(tmp_path / "one", "zip", day / "masshunter.D")))


@pytest.mark.parametrize("name", sorted(WRITERS.keys() - {"version-4.cdf"}))
def test_damage_gets_a_message(name, tmp_path):
    path, dice = WRITERS[name](tmp_path / name, SCANS), random.Random(name)
    for part in sorted(path.rglob("*.*")) or [path]:
        whole = part.read_bytes()
        part.write_bytes(whole[: len(whole) * 3 // 5])
        with pytest.raises(InputError, match=name):
            read_run(path)
        for _ in range(10):
            at = dice.randrange(len(whole))
            part.write_bytes(whole[:at] + dice.randbytes(3) + whole[at + 3 :])
            try:
                assert np.isfinite(read_run(path).intensity).all()
            except InputError as error:
                assert name in str(error)
        part.write_bytes(whole)


def test_slightly_malformed_mzxml_is_read_unless_the_data_are_in_doubt(tmp_path):
    path = files.mzxml(tmp_path / "run.mzXML", SCANS)
    text = path.read_bytes().replace(b'msLevel="1"', b'msLevel="1" filterLine="a" msLevel="1"')
    text = text.replace(b"<msRun>", b'<msRun><parentFile fileName="R&D \xb5.raw"/>')
    path.write_bytes(b"\n" + text.replace(b"</mzXML>", b"<index><offset"))
    assert_is_the_run(read_run(path))
    path.write_bytes(text.replace(b'precision="32"', b'precision="32" precision="64"'))
    with pytest.raises(InputError, match="duplicate attribute"):
        read_run(path)


@pytest.mark.parametrize("name", ["zlib.mzML", "plain.mzXML", "masshunter.D"])
@pytest.mark.parametrize("entity", ['"text"', 'SYSTEM "beside.txt"'])
def test_entities_are_not_expanded(name, entity, tmp_path):
    path = WRITERS[name](tmp_path / name, SCANS)
    part = path / "AcqData/MSScan.xsd" if path.is_dir() else path
    text = part.read_text().removeprefix('<?xml version="1.0"?>')
    part.write_text(f"<!DOCTYPE a [<!ENTITY e {entity}>]>{text}")
    with pytest.raises(InputError, match="entities"):
        read_run(path)


@pytest.mark.parametrize(
    ("name", "module", "extra"),
    [("pic.mzML", "pynumpress", "numpress"), ("version-4.cdf", "h5py", "netcdf4")],
)
def test_a_missing_extra_is_named(name, module, extra, tmp_path, monkeypatch):
    path = WRITERS[name](tmp_path / name, SCANS)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f"'{extra}' extra"):
        read_run(path)


def test_numpress_of_one_peak_and_of_cut_data(tmp_path):
    scans = [(n / 60, np.array([91.0]), np.array([100.0 + n])) for n in range(6)]
    path = WRITERS["pic.mzML"](tmp_path / "run.mzML", scans)
    assert read_run(path).ion_chromatogram(91).tolist() == list(range(100, 106))
    cut = f"<binaryDataArray>{files.term(1002313)}{files.term(1000514)}<binary>AAA=</binary></binaryDataArray>"
    path.write_text(
        path.read_text().replace("<binaryDataArrayList>", f"<binaryDataArrayList>{cut}")
    )
    with pytest.raises(InputError, match=r"spectrum 1.*cut short"):
        read_run(path)


def test_a_netcdf_too_large_to_hold_is_read_in_place(tmp_path, monkeypatch):
    monkeypatch.setattr("engine.io.scans.netcdf._IN_MEMORY", 100)
    path = files.andi(tmp_path / "run.cdf", SCANS)
    assert_is_the_run(read_run(path))
    assert_is_the_run(read_run(shutil.make_archive(tmp_path / "a", "zip", tmp_path, "run.cdf")))


def test_a_table_past_the_limit_is_refused(tmp_path):
    scans = [(n / 600, np.array([50.0]), np.ones(1)) for n in range(13_000)]
    scans.append((30, np.arange(1.0, 10_000), np.ones(9999)))
    with pytest.raises(InputError, match="limit of 125,000,000"):
        read_run(files.andi(tmp_path / "run.cdf", scans))


def test_a_run_that_is_not_ei_gets_a_warning(msls, starter, tmp_path):
    source = f"<source>{files.term(1000071)}</source>"
    xml = files.mzxml(tmp_path / "a.mzXML", SCANS)
    xml.write_text(xml.read_text().replace("<msRun>", '<msRun><msIonisation value="APCI"/>'))
    jdx = files.jcamp(tmp_path / "a.jdx", SCANS)
    jdx.write_text(jdx.read_text().replace("##DATA", "##.IONIZATION MODE=CI+\n##DATA"))
    for path in (files.mzml(tmp_path / "a.mzML", SCANS, head=source), xml, jdx):
        assert "not EI" in read_run(path).notes[0].cause
    ran = msls("run", FAULTS / "negative-ci.cdf", "--library", starter)
    assert ran.status == 0 and "not EI" in ran.err and "Chemical Ionization" in ran.err


def test_masshunter_gives_the_components_that_chemstation_does(data):
    ours, theirs = (
        find_components(read_run(data / each))
        for each in ("runs/masshunter-only.d", "series/reaction-00.d")
    )
    assert len(ours) == len(theirs) > 3
    for one, other in zip(ours, theirs, strict=True):
        assert one.minutes == pytest.approx(other.minutes, abs=0.001)
        assert one.area == pytest.approx(other.area, rel=0.01)
        assert one.spectrum.base_peak == other.spectrum.base_peak


def test_a_real_varian_run(data):
    run = read_run(data / "runs/varian-terpenes.sms")
    assert (len(run.times), run.notes, run.is_sim) == (3432, (), False)
    assert run.tic[run.scan_at(14) - 9 : run.scan_at(14) + 9].max() > 20 * np.median(run.tic)


@pytest.fixture
def unitless(tmp_path):
    """A simulated JCAMP-DX run whose times are seconds, and do not say so."""
    run, lines = run_of(("ANTHRACENE", 0.6), minutes=1), ["##TITLE=simulated", "##JCAMP-DX=5"]
    for number, (minutes, row) in enumerate(zip(run.times, run.intensity, strict=True)):
        lines += [f"##SCAN_NUMBER={number}", f"##RETENTION_TIME={60 * minutes:.2f}"]
        lines += [
            "##XYDATA=(XY..XY)",
            *(f"{a},{b:.0f}" for a, b in zip(run.mz, row, strict=True) if b),
        ]
    (tmp_path / "in").mkdir()
    (path := tmp_path / "in" / "run.jdx").write_text("\n".join([*lines, "##END="]))
    return path


def test_every_job_passes_on_a_guessed_time_unit(msls, talk, starter, unitless, tmp_path):
    for command in (
        ("run", unitless),
        ("tune", unitless),
        ("watch", unitless.parent, "--once", "--settle", 0.05),
        ("screen", unitless, "--write-targets", tmp_path / "targets.csv"),
        ("screen", unitless, "--targets", tmp_path / "targets.csv"),
    ):
        assert "taken as seconds; --time-unit" in msls(*command, "--library", starter).err
    assert "taken as seconds; to state it, type !read" in flat(talk(10, 1, unitless))
    stated = talk("!read time_unit=min", 10, 1, unitless)
    assert "taken as" not in stated and re.search(r" 3(5.9|6.0)\d\d .*Anthracene", stated)
