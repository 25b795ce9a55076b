"""Simulated SRM runs and OpenLab files, which are named, with the way out."""

import shutil
import struct
import zipfile

import numpy as np
import pytest

from tests import run_files
from tests.run_files import array, term

SCANS = [(1 + n / 100, np.array([91.0, 92.0]), np.array([900.0 + n, 600.0])) for n in range(30)]
TRANSITION = (
    f"<chromatogram>{term(1001473)}<binaryDataArrayList>"
    + array([1, 2], 1000595, more='unitAccession="UO:0000031"')
    + array([5, 6], 1000515)
    + "</binaryDataArrayList></chromatogram>"
)


def edited(path, old, new):
    path.write_text(path.read_text().replace(old, new))
    return path


def masshunter(path):
    folder = run_files.masshunter(path, SCANS) / "AcqData"
    edited(folder / "MSScan.xsd", '"BasePeakMZ" type="xs:float"', '"ScanType" type="xs:int"')
    index = (folder / "MSScan.bin").read_bytes()
    (folder / "MSScan.bin").write_bytes(
        index.replace(struct.pack("<f", 91), struct.pack("<i", 256))
    )
    return path


WRITERS = {
    "chromatograms.mzML": lambda path: run_files.mzml_of(path, TRANSITION * 2),
    "spectra.mzML": lambda path: edited(run_files.mzml(path, SCANS), "<scanList>", f"{term(1000583)}<scanList>"),
    "a.mzXML": lambda path: edited(run_files.mzxml(path, SCANS), 'msLevel="1"', 'msLevel="2" scanType="MRM"'),
    "a.cdf": lambda path: run_files.andi(path, SCANS, test_scan_function="Selected Reaction Monitoring"),
    "a.d": masshunter,
    "both.d": lambda path: run_files.chemstation(masshunter(path), SCANS),
}  # fmt: skip


@pytest.mark.parametrize("name", WRITERS)
def test_an_srm_run_is_named(msls, starter, tmp_path, name):
    path = WRITERS[name](tmp_path / name)
    packed = shutil.make_archive(tmp_path / "runs", "zip", tmp_path, name)
    for job, each in [
        ("run", path),
        ("run", packed),
        *([("search", path)] if path.is_file() else []),
    ]:
        ran = msls(job, each, "--library", starter)
        assert ran.status == 1
        assert "it is an SRM (MRM) run" in ran.err and "Skyline" in ran.err


@pytest.mark.parametrize("scans", [[], [(each[0], np.zeros(0), np.zeros(0)) for each in SCANS]])
def test_a_run_without_peaks_may_be_srm(msls, starter, tmp_path, scans):
    ran = msls("run", run_files.mzxml(tmp_path / "a.mzXML", scans), "--library", starter)
    assert (ran.status, "if it is an SRM (MRM) run" in ran.err) == (1, True)


def test_transitions_beside_scans_are_left_out(msls, starter, tmp_path):
    path = edited(run_files.mzml(tmp_path / "a.mzML", SCANS), "</run>", f"{TRANSITION}</run>")
    ran = msls("run", path, "--library", starter)
    assert (ran.status, "SRM (MRM) transitions" in ran.err) == (0, True)


@pytest.mark.parametrize("name", ["a.dx", "renamed"])
@pytest.mark.parametrize("job", ["run", "search", "import"])
def test_an_openlab_run_is_named(msls, starter, tmp_path, job, name):
    (folder := tmp_path / "sequence.rslt").mkdir()
    with zipfile.ZipFile(folder / name, "w") as archive:
        archive.writestr("0af3.MS", bytes(9000))
        archive.writestr("injection.acmd", "<ACMD/>")
        archive.writestr("[Content_Types].xml", "<Types/>")
    packed = shutil.make_archive(tmp_path / "runs", "zip", folder)
    for path in [folder / name, packed, folder] if name == "a.dx" else [folder / name]:
        ran = msls(job, path, "--library", starter)
        assert ran.status == 1
        assert "OpenLab CDS run" in ran.out + ran.err and "AIA export" in ran.out + ran.err
