"""The formats in which other programs hand out libraries, and those that msls only names."""

import base64
import io
import json
import random
import shutil
import struct
import zipfile
from collections import defaultdict

import numpy as np
import pytest
from rdkit import Chem

from engine.formats import Found, read_files, read_stream, write_spectra
from engine.formats.ionisation import why_not_ei
from engine.formats.reading import read_spectra
from engine.hints import Hint
from engine.io.read_options import ReadOptions
from engine.library.store import Library
from engine.problems import Kind
from engine.record import Entry
from tests.samples import FAULTS, REFERENCES

TOLUENE = [(39, 108), (45, 41), (51, 64), (63, 74), (65, 121), (91, 999), (92, 776), (93, 54)]
# As NIST writes it: no version, and no closing line.
ETHANOL = """Ethanol

Copyright
  3  2  0  0  0  0  0  0  0  0
    0.0000    0.0000    0.0000 C   0  0  0  0  0  0  0  0  0
    1.0000    0.5000    0.0000 C   0  0  0  0  0  0  0  0  0
    2.0000    0.0000    0.0000 O   0  0  0  0  0  0  0  0  0
  1  2  1  0  0  0
  2  3  1  0  0  0
"""


def fault(name):
    return (FAULTS / name).read_text()


def items_of(content, name="file"):
    raw = content if isinstance(content, bytes) else content.encode()
    return list(read_stream(name, io.BytesIO(raw), ReadOptions()))


def entries_of(content, name="file"):
    items = items_of(content, name)
    assert all(isinstance(each, Found) for each in items), items
    return [each.entry for each in items]


def sdf(molfile, **values):
    fields = (f">  <{label.replace('_', ' ')}>\n{value}\n\n" for label, value in values.items())
    return f"{molfile}{''.join(fields)}$$$$\n"


@pytest.mark.parametrize(
    ("name", "items"),
    [
        ("nist-export.sdf", "formula cas"),
        ("msp-inside.sdf", ""),
        ("mona.json", "formula cas ri"),
        ("demo.mslibrary.xml", "formula cas ri"),
        ("demo.cef", "formula ri"),
        ("toluene.mzspeclib.txt", "formula"),
    ],
)
def test_toluene_and_naphthalene(name, items):
    expected = [
        {"name": "Toluene", "formula": "C7H8", "cas": "108-88-3", "ri": 763, "base": 91},
        {"name": "Naphthalene", "formula": "C10H8", "cas": "91-20-3", "ri": 1182, "base": 128},
    ][: 1 if name.startswith("toluene") else 2]
    entries = entries_of(fault(name))
    assert entries[0].spectrum.peaks == TOLUENE
    for entry, right in zip(entries, expected, strict=True):
        assert (len(entry.spectrum), entry.spectrum.base_peak) == (8, right["base"])
        assert all(getattr(entry, item) == right[item] for item in ["name", *items.split()])
        assert not why_not_ei(entry)
        assert not entry.field("SMILES")  # their lone carbon atom is not methane


def test_a_few_spectra_in_mzml_are_searched(msls, starter):
    ran = msls("--library", starter, "search", FAULTS / "two-spectra.mzML", "--format", "json")
    assert len(ran.json) == 2
    first, second = entries_of(fault("two-spectra.mzML"))
    assert (first.spectrum.peaks, second.spectrum.base_peak) == (TOLUENE, 128)


def mzml_at(minutes):
    head, spectrum, _ = fault("two-spectra.mzML").split("<spectrum ")
    timed = ("<spectrum " + spectrum.replace('"4.1"', f'"{each}"') for each in minutes)
    return f"{head}{''.join(timed)}</spectrumList></run></mzML>"


def test_scans_are_a_run_but_picked_spectra_are_not():
    for step in (0.005, 0.1):
        [problem] = items_of(mzml_at(4 + step * np.arange(30)))
        assert problem.hint is Hint.ANALYSE_RUN
    rng = random.Random(1)
    assert len(entries_of(mzml_at(sorted(rng.uniform(4, 40) for _ in range(70))))) == 70


def test_a_spectrum_in_mzxml():
    peaks = base64.b64encode(np.array(TOLUENE, ">f4").tobytes()).decode()
    [entry] = entries_of(
        '<mzXML><msRun><scan num="1" msLevel="1" peaksCount="8" retentionTime="PT246S">'
        f'<peaks precision="32" byteOrder="network">{peaks}</peaks></scan></msRun></mzXML>'
    )
    assert (entry.spectrum.peaks, entry.field("RetentionTime")) == (TOLUENE, "4.1")


def test_real_runs_are_pointed_to_run(data):
    for path in [*data.glob("runs/*.cdf"), *data.glob("runs/*.mzml"), *data.glob("runs/*.d")]:
        items = list(read_files([path]))
        if path.name == "finnigan-profile.cdf":
            assert [isinstance(each, Found) for each in items] == [True] * 4
        else:
            assert {each.hint for each in items} == {Hint.ANALYSE_RUN}, path


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("demo.cef", 'is="EI"', 'is="Esi"'),
        ("demo.cef", 'p="+"', 'p="-"'),
        ("demo.mslibrary.xml", "<MzV", "<ScanType>ProductIon</ScanType><MzV"),
        ("demo.mslibrary.xml", "<MzV", "<IonizationType>CI</IonizationType><MzV"),
        ("mona.json", "GC-EI-Q", "LC-ESI-QTOF"),
        ("nist-export.sdf", ">  <MW>", ">  <SPECTRUM TYPE>\nMS2\n\n>  <MW>"),
        ("two-spectra.mzML", 'level" value="1"', 'level" value="2"'),
        ("two-spectra.mzML", 'MS:1000127" name="centroid spectrum', 'MS:1000129" name="negative'),
        ("two-spectra.mzML", "<run ", '<source><cvParam accession="MS:1000074"/></source><run '),
        (
            "toluene.mzspeclib.txt",
            "<Spectrum=1>",
            "<AttributeSet Spectrum=all>\n"
            "MS:1000008|ionization type=MS:1000398|nanoelectrospray\n<Spectrum=1>",
        ),
    ],
)
def test_what_is_not_ei_is_marked(name, old, new):
    assert why_not_ei(entries_of(fault(name).replace(old, new))[0])


def test_sdf_of_nist_and_of_mona():
    nist = sdf(
        ETHANOL,
        SYNONYMS="Alcohol\nEthyl alcohol",
        CASNO="64175",
        **{"EXPERIMENTAL RI MEDIAN/DEVIATION/#DATA": "SemiStdNP=427/19/30 StdPolar=932/8/181"},
        MASS_SPECTRAL_PEAKS="31 999\n45 515",
    )
    mona = sdf(
        ETHANOL + "M  END\n",
        NAME="ETHANOL",
        ID="JP001",
        COMMENT="SMILES=OCC\ncas=64-17-5\nretention index=427\nmeasured twice",
        MASS_SPECTRAL_PEAKS="31 99.99\n45 51.5",
    )
    first, second = entries_of((nist + mona).replace("\n", "\r\n"))
    assert first.names == ("Ethanol", "Alcohol", "Ethyl alcohol")
    assert [each.value for each in first.retention] == [427, 932]
    assert (first.cas, first.field("SMILES")) == ("64-17-5", "CCO")
    assert (second.cas, second.ri, second.source_id) == ("64-17-5", 427, "JP001")
    assert (second.field("SMILES"), second.comment) == ("OCC", "measured twice")


def test_sdf_without_peaks_or_without_its_dividing_line():
    [problem] = items_of(sdf(ETHANOL, NAME="Ethanol") * 3)
    assert "MASS SPECTRAL PEAKS" in problem.cause
    assert all(each.refused for each in items_of(fault("nist-export.sdf").replace("$$$$", "", 1)))


def test_real_sdf_imports_with_its_structures(data, msls, tmp_path):
    assert msls("--library", tmp_path / "new", "import", data / "spectra/gchrms.sdf").status == 0
    with Library(tmp_path / "new") as library:
        held = [(len(record.spectrum), record.formula) for record in library]
    assert len(held) == 7 and (76, "C7H13N3") in held


def test_written_sdf_reads_back_and_serves_rdkit(tmp_path):
    odd = Entry(
        spectrum=TOLUENE,
        names=("$$$$", "> <NAME>", "b"),
        retention=(763,),
        comment="a=b",
        fields={"SMILES": "Cc1ccccc1", "Spectrum": "good", "a<b>": "c"},
    )
    entries = [odd, *read_spectra(REFERENCES)]
    write_spectra(entries, tmp_path / "a.sdf")
    assert list(read_spectra(tmp_path / "a.sdf")) == entries
    molecules = list(Chem.SDMolSupplier(str(tmp_path / "a.sdf")))
    assert len(molecules) == len(entries)
    assert Chem.MolToSmiles(molecules[0]) == "Cc1ccccc1"
    assert molecules[0].GetProp("MASS SPECTRAL PEAKS").startswith("39 108\n45 41")


def test_json_of_gnps_matchms_and_mona():
    gnps = {
        "spectrum_id": "CCMSLIB1",
        "SpectrumID": "CCMSLIB1",
        "peaks_json": json.dumps(TOLUENE),
        "Compound_Name": "Toluene",
        "CAS_Number": "108-88-3",
        "Smiles": "Cc1ccccc1",
        "INCHI": "N/A",
    }
    matchms = {"compound_name": "Toluene", "retention_index": 763.125, "peaks_json": TOLUENE}
    mona = {
        "compound": [{"names": [{"name": "Ethanol"}, {"name": "Alcohol"}], "molFile": ETHANOL}],
        "metaData": [{"name": "retention time", "value": 61, "unit": "s"}],
        "spectrum": "31:100 45:51.5",
    }
    first, second, third = entries_of(json.dumps([gnps, matchms, mona]))
    assert (first.name, first.cas, first.source_id) == ("Toluene", "108-88-3", "CCMSLIB1")
    assert first.fields == (("Smiles", "Cc1ccccc1"),)
    assert (second.name, second.ri, second.spectrum.peaks) == ("Toluene", 763.125, TOLUENE)
    assert (third.names, third.field("SMILES")) == (("Ethanol", "Alcohol"), "CCO")
    assert third.field("retention time") == "61 s"


def test_long_json_keeps_its_line_numbers_and_must_be_whole():
    line = json.dumps({"name": "x" * 5000, "peaks": TOLUENE})
    text = "[\n" + ",\n".join([line] * 150)
    *found, problem = items_of(text)
    assert [each.place.split()[2] for each in found] == [str(n) for n in range(2, 152)]
    assert problem.kind is Kind.BROKEN_OFF
    assert len(entries_of(text + "]")) == 150


def test_masshunter_compounds_keep_their_structure_and_hits():
    more = f"<MolFile>{ETHANOL}</MolFile><AlternateNames>a; b</AlternateNames><Formula>"
    entry = entries_of(fault("demo.mslibrary.xml").replace("<Formula>", more, 1))[0]
    assert (entry.names, entry.field("SMILES")) == (("Toluene", "a", "b"), "CCO")
    hits = (
        '"C7 H8"><Database><Accession db="CAS ID" id="108-88-3"/></Database></Molecule>'
        '<Molecule name="Cycloheptatriene"/>'
    )
    entry = entries_of(fault("demo.cef").replace('"C7H8" />', hits))[0]
    assert (entry.names, entry.formula, entry.cas) == (("Toluene",), "C7H8", "108-88-3")


@pytest.mark.parametrize("name", ["demo.cef", "demo.mslibrary.xml", "two-spectra.mzML"])
@pytest.mark.parametrize("outside", [False, True])
def test_xml_entities_are_not_expanded(name, outside, tmp_path):
    (tmp_path / "note").write_text("EXPANDED")
    value = f'SYSTEM "{(tmp_path / "note").as_uri()}"' if outside else '"EXPANDED"'
    text = fault(name).replace("?>", f"?><!DOCTYPE x [<!ENTITY e {value}>]>", 1)
    items = items_of(text.replace("Toluene", "&e;").replace("scan=1", "&e;"))
    assert [each.refused for each in items] == [True]
    assert "EXPANDED" not in str(items)


def test_limits_on_peaks_and_masses():
    many = base64.b64encode(np.full(100_001, 50.0).tobytes()).decode()
    arrays = f"<MzValues>{many}</MzValues><AbundanceValues>{many}</AbundanceValues></Spectrum>"
    for text in (
        fault("demo.mslibrary.xml").replace("</Spectrum>", arrays, 1),
        fault("demo.cef").replace('x="93"', 'x="10001"'),
        fault("mona.json").replace("93:54", "10001:54"),
        fault("nist-export.sdf").replace("93 54\n", "93 54\n" * 100_000),
        fault("toluene.mzspeclib.txt").replace("93\t", "10001\t"),
    ):
        assert "past the limit" in items_of(text)[0].cause


def nist_library(*records):
    """Each record is its mark, its names, its count of peaks, and their codes."""
    blocks = struct.pack("<2sII21x", b"\xfe\xfe", 31, 9)
    for number, (mark, names, count, codes) in enumerate(records, 1):
        body = struct.pack("<6xIIH2x", number, 108883, 92) + names + b"\0C7H8\0"
        body += struct.pack("<H", count) + bytes(codes) + b"RI=763\0\5\0"
        blocks += struct.pack("<2sII", mark, len(body) + 10, len(body)) + body
    live = sum(each[0] == b"\xfa\xfa" for each in records)
    return struct.pack("<8xII4xI", 511 + len(blocks), 512, live + 1).ljust(512, b"\0") + blocks


NIST = nist_library(
    (b"\xfa\xfa", b"Toluene $$ \xe1-name", 4, [65, 26, 255, 121, 251, 199, 254, 155, 54]),
    (b"\xfd\xfd", b"Deleted", 1, [50, 251, 199]),
    (b"\xfa\xfa", b"Heavy", 2, [255, 29, 204, 58, 251, 199, 1]),
)


def test_nist_library_by_folder_zip_or_any_file(tmp_path):
    folder = tmp_path / "own"
    folder.mkdir()
    (folder / "USER.DBU").write_bytes(NIST)
    (folder / "NAME.INU").write_bytes(bytes(600))
    with zipfile.ZipFile(tmp_path / "own.zip", "w") as archive:
        for each in folder.iterdir():
            archive.write(each, f"own/{each.name}")
    shutil.copy(folder / "USER.DBU", tmp_path / "renamed")
    ways = [folder, tmp_path / "own.zip", folder / "NAME.INU", tmp_path / "renamed"]
    for paths in [*([each] for each in ways), list(folder.iterdir())]:
        first, second = (each.entry for each in read_files(paths))
        assert first.spectrum.peaks == [(65, 121), (91, 999), (92, 776), (93, 54)]
        assert (first.names, first.cas, first.ri) == (("Toluene", "β-name"), "108-88-3", 763)
        assert second.spectrum.peaks == [(284, 999), (546, 1)]
    assert items_of(NIST[:-5], "USER.DBU")[-1].kind is Kind.BROKEN_OFF


def test_nist_records_agree_with_their_massbank_twins(data, massbank):
    """Twins share their name and their intensities, so the m/z are an independent check."""
    by_name = defaultdict(list)
    with Library(massbank, read_only=True) as library:
        for record in library:
            by_name[record.name.upper()].append(record.spectrum)
    entries = list(read_spectra(data / "spectra/nist-mona-cut"))
    first = entries[0]
    assert (len(entries), first.name, len(first.spectrum)) == (4164, "1-NITROPYRENE", 75)
    agree = []
    for entry in entries:
        own = entry.spectrum
        twins = [
            sorted(int(mz + 0.5) for mz in each.mz)
            for each in by_name[entry.name.upper()]
            if len(each) == len(own)
            and np.allclose(
                np.sort(each.intensity) * 999 / each.intensity.max(),
                np.sort(own.intensity),
                0,
                1.01,
            )
        ]
        agree += [own.mz.tolist() in twins] if twins else []
    assert len(agree) > 2000
    assert agree.count(False) <= 1  # a 4-nitrophenol, whose every m/z is ten times its twin's


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".ljust(512, b"\0")


@pytest.mark.parametrize(
    ("name", "start", "words"),
    [
        ("a.qgd", OLE, "Shimadzu ANDI"),
        ("a", OLE + "GCMS Raw Data".encode("utf-16-le"), "Shimadzu ANDI"),
        ("a.bin", OLE, "compound export"),
        ("a.xls", OLE, "workbook xlsx"),
        ("a", b"\x01\xa1" + "Finnigan".encode("utf-16-le"), "Thermo msconvert"),
        ("a.raw/_FUNC001.DAT", bytes(9), "Waters DataBridge"),
        ("a.xml", b'<?xml version="1.0"?>\n<mzData version="1.05">', "mzData mzML"),
        ("a.L/FULL.D", bytes(9), "Agilent Lib2NIST"),
        ("mainlib/nist.db", bytes(9), "mainlib Search"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(tmp_path, name, start, words):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(start)
    for path in (name, name.split("/")[0]):
        [problem] = read_files([tmp_path / path])
        assert problem.refused and all(word in problem.cause for word in words.split())
        assert ("workbook" in problem.cause) == name.endswith(".xls")


def mutated(raw, rng):
    raw = bytearray(raw)
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randrange(len(raw) + 1), rng.randrange(len(raw) + 1)
        odd = [b"", b"\n", b"-", b"1e999", b"null", b"[]", b"{}", b'"', b"\xff", b"\0", b"nan"]
        piece = rng.choice([*odd, rng.randbytes(1), raw[other : other + rng.randrange(80)]])
        raw[at : at + rng.choice([0, 1, len(piece), rng.randrange(40)])] = piece
    return bytes(raw)


SAMPLES = {
    "USER.DBU": NIST,
    "nist.sdf": sdf(ETHANOL, COMMENT="a=b\nc", MASS_SPECTRAL_PEAKS="31 999\n45 515").encode(),
    **{
        name: (FAULTS / name).read_bytes()
        for name in (
            *("msp-inside.sdf", "mona.json", "demo.mslibrary.xml", "demo.cef"),
            *("toluene.mzspeclib.txt", "two-spectra.mzML"),
            *("andi-library-1.cdf", "jcamp-assignments.jdx"),
        )
    },
}


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_spectra_or_messages(name):
    rng = random.Random(name)
    items = [each for _ in range(100) for each in items_of(mutated(SAMPLES[name], rng), name)]
    assert all(each.place.startswith(name) for each in items)
    assert {isinstance(each, Found) for each in items} == {True, False}


def test_nothing_is_stored_from_a_nist_library_that_breaks_off(msls, tmp_path):
    (file := tmp_path / "USER.DBU").write_bytes(NIST[:-5])
    ran = msls("import", file, "--library", tmp_path / "new")
    assert (ran.status, "left out too" in ran.err, (tmp_path / "new").exists()) == (1, True, False)
