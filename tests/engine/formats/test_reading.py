import gzip
import io
import random
import tarfile
import zipfile
from itertools import islice

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.formats.items import Found
from engine.formats.reading import read_files, read_spectra, read_stream
from engine.formats.writing import WRITERS
from engine.io.read_options import ReadOptions
from engine.problems import Problem
from engine.retention import RetentionIndex
from tests.samples import BATCH, LISTING, REFERENCES, entries, named

PEAKS = [(31, 1000), (45, 531.5), (46, 202)]


def items_of(content, **options):
    raw = content if isinstance(content, bytes) else content.encode()
    return list(read_stream("file", io.BytesIO(raw), ReadOptions(**options)))


def only(content, **options):
    items = items_of(content, **options)
    assert [str(item) for item in items if isinstance(item, Problem) and item.refused] == []
    (found,) = (item for item in items if isinstance(item, Found))
    return found.entry


def problem(content):
    return "\n".join(str(item) for item in items_of(content) if isinstance(item, Problem))


@pytest.mark.parametrize(
    ("file", "count", "peaks", "base"),
    [
        ("nist-semicolon-multiline.msp", 2, 15, 37), ("nist-style-metams-standards.msp", 3, 20, 93),
        ("mona-gcms-first10.msp", 10, 75, 201), ("golm-colon-pairs.msp", 3, 50, 77), ("golm.msl", 3, 50, 77),
        ("riken-msdial-ei.msp", 4, 75, 201), ("recetox-perylene.msp", 1, 19, 252.093),
        ("gases-exponent-no-blank-lines.msp", 5, 4, 40), ("agilent-ei-scan.msp", 1, 65, 55.0537),
        ("amdis-g3p.msl", 1, 30, 73), ("amdis-fames.msl", 13, 35, 74), ("amdis-components.elu", 40, 6, 28),
        ("isas-chlorophenol.dx", 1, 26, 128), ("isas-ntuples-phenols.dx", 3, 18, 94),
        ("link-blocks-propanol.jdx", 6, 44, 31), ("thermo-orbitrap-ei.csv", 1, 374, 96.0681),
        ("pnnl-metabolites.msl", 1284, 329, 73),
    ],
)  # fmt: skip
def test_real_files(data, file, count, peaks, base):
    items = list(read_files([data / "spectra" / file]))
    assert [item for item in items if isinstance(item, Problem)] == []
    first = items[0].entry.spectrum
    assert (len(items), len(first)) == (count, peaks)
    assert first.mz[first.intensity.argmax()] == pytest.approx(base, abs=0.001)


def test_metadata_of_real_files(data):
    def read(name, at=0):
        return next(islice(read_spectra(data / "spectra" / name), at, None))

    assert read("amdis-fames.msl").retention == (RetentionIndex(800, "", "fame"),)
    assert (read("amdis-fames.msl").ri, read("pnnl-metabolites.msl").ri) == (None, None)
    assert (read("amdis-g3p.msl").ri, read("amdis-g3p.msl").cas) == (1586.2, None)
    assert read("golm-colon-pairs.msp", 1).ri == 986.97
    golm = read("golm-colon-pairs.msp", 2)
    assert (golm.ri, golm.formula, golm.retention[0].phase) == (988, "C9H24O2Si2", "semi-non-polar")
    assert "Propylene glycol" in golm.names
    assert read("nist-style-metams-standards.msp").cas == "78-70-6"
    assert read("link-blocks-propanol.jdx", 5).formula == "C3H8O"


def test_the_reports_listing_and_batch_file_hold_the_reports_spectra():
    assert entries(LISTING)[0].spectrum.rounded() == named("HEXACHLOROBENZENE").spectrum.rounded()
    assert [each.spectrum.rounded() for each in entries(BATCH)] == [
        named(name).spectrum.rounded() for name in ("NONADECANOIC ACID", "DIMETHYL ADIPATE")
    ]


FORMS = {
    "msp": "Name: A\nNum Peaks: 3\n31 1000\n45 531.5\n46 202\n",
    "msp in any order": "formula: C2H6O\nNUM PEAKS: 3\n31 1000; 45 531.5;\n46 202\nname: A\n",
    "msp without count": "Name: A\n31\t1000\n45\t531.5\n46\t202",
    "msp with decimal commas": "Name: A\nNum Peaks: 3\n31 1000\n45 531,5\n46 202\n",
    "msp all decimal commas": "Name: A\nNum Peaks: 3\n31,0 1000,0\n45,0 531,5\n46,0 202,0\n",
    "msp with semicolons and commas": "Name: A\nNum Peaks: 3\n31 1000; 45 531,5; 46 202;\n",
    "msp annotated": 'Name: A\nNum Peaks: 3\n31 1000 "CH3O, 1 2"\n45 531.5 C2H5O+\n46 202 ?\n',
    "msp with title and footer": "Exported: today\n\nName: A\n\nNum Peaks: 3\n\n31 1000\n\n45 531.5\n\n46 202\n\nEnd\n",
    "msl": "NAME:A\nNUM PEAKS: 3\n( 31 1000) ( 45 531.5)\n( 46  202)\n",
    "mgf": "COM=x\nBEGIN IONS\nTITLE=A\n31 1000 1+\n45 531.5\n46 202\nEND IONS\n",
    "massbank": "ACCESSION: X\nCH$NAME: A\nPK$NUM_PEAK: 3\nPK$PEAK: m/z int. rel.int.\n  31 1000 999\n  45 531.5 531\n  46 202 202\n//\n",
    "jcamp": "##TITLE=A\n##NPOINTS=3\n##PEAK TABLE=(XY..XY)\n31,1000 45,531.5\n46,202\n##END=\n",
    "jcamp with factor": "##title=A\n##YFACTOR=0.5\n##XYDATA=(XY..XY)\n31, 2000; 45, 1063 $$ x\n46, 404\n##END=\n",
    "jcamp with widths": "##TITLE=A\n##PEAK TABLE=(XYW..XYW)\n31,1000,1 45,531.5,1\n46, 202, 1\n##END=\n",
    "shimadzu": "[Header]\nX\tY\n[MS Spectrum]\n# of Peaks\t3\nm/z\tAbsolute Intensity\tRelative Intensity\n31.00\t1000\t100\n45.00\t531.5\t53\n46.00\t202\t20\n[Other]\n1\t2\n",
    "json": '[{"name": "A", "peaks": [[31, 1000], [45, 531.5], [46, 202]]}]',
    "csv": "m/z,Intensity\n31,1000\n45,531.5\n46,202\n",
    "csv, german": "Probe 7;;\n;;\nNr;Intensität;m/z\n1;1.000;31\n2;531,5;45\n;;\n3;202;46\nSumme;1733,5;\n",
    "csv, quoted": 'Mass,Rel. Int. (%),Abundance\n"31",100,"1,000"\n"45",53,"531.5"\n"46",20,"202"\n',
    "csv, bare": "31,1000\n45,531.5\n46,202\n",
    "csv, numbered": "1,31,1000\n2,45,531.5\n3,46,202\n",
    "tsv with relative": "31\t1000\t100\n45\t531.5\t53.15\n46\t202\t20.2\n",
    "spaces": "m/z   Rel. Int. (%)\n 31   1000\n 45   531.5\n 46   202\n",
    "pasted": "31 1000 45 531.5 46 202",
    "pasted with colons": "31:1000 45:531.5 46:202",
    "pasted with commas": "31,1000 45,531.5 46,202",
    "full width": "３１　１０００\n４５　５３１．５\n４６　２０２",
    "batch with spaces": "A 31 1000 45 531.5\n46 202 /\n0 0 0 0\n0\nEND\n",
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"], ids=repr)
def test_every_form_however_it_was_saved(form, line_end):
    unmarked = ("utf-16-le", "utf-16-be") if FORMS[form].isascii() else ()
    for encoding in ("utf-8", "utf-8-sig", "utf-16", *unmarked):
        assert only(FORMS[form].replace("\n", line_end).encode(encoding)).spectrum.peaks == PEAKS


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Säure, 5 µg à 20 °C", "cp1252"),
        ("Caféstol", "cp1252"),
        ("エタノール", "shift_jis"),
        ("酢酸", "shift_jis"),
        ("α-pinene", "shift_jis"),
    ],
)
def test_legacy_encodings_are_recognised_and_mentioned(name, encoding):
    content = FORMS["msp"].replace("Name: A", f"Name: {name}").encode(encoding)
    assert only(content).name == only(content, encoding=encoding).name == name
    assert "encoding=" in problem(content)


def test_jcamp_compressed_tables():
    # The example of the JCAMP-DX 4.24 standard: 1 2 3 3 2 1 0 -1 -2 -3, here raised by 3.
    head = "##TITLE=A\n##FIRSTX=1\n##LASTX=10\n##NPOINTS=10\n##XYDATA=(X++(Y..Y))\n"
    expected = list(zip(range(1, 10), [4, 5, 6, 6, 5, 4, 3, 2, 1], strict=True))
    for table in ("1 4 5 6 6 5\n6 4 3 2 1 0", "1DEFFEDCBA@", "1DJJ%jjjjjj", "1DJT%jT\n6DjV\n10@"):
        assert only(f"{head}{table}\n##END=\n").spectrum.peaks == expected


def test_a_workbook_gives_a_spectrum_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Second")):
        for row in [("Run 7",), (), (None, "m/z", "Intensity"), *((None, *peak) for peak in PEAKS)]:
            sheet.append(row)
    book.save(tmp_path / "named.wrongly")
    assert [each.spectrum.peaks for each in entries(tmp_path / "named.wrongly")] == [PEAKS, PEAKS]


def test_a_table_with_a_name_column_holds_several_spectra():
    found = items_of("name,mz,intensity\nA,31,5\nA,45,6\nB,31,7\n")
    assert [(each.entry.name, len(each.entry.spectrum)) for each in found] == [("A", 2), ("B", 1)]


@pytest.mark.parametrize(
    ("content", "option", "settled", "peaks"),
    [
        (
            "m/z\tint\n31\t1,200\n45\t531\n",
            "decimal=",
            {"decimal": "point"},
            [(31, 1200), (45, 531)],
        ),
        ("m/z,height,area\n31,5,9\n45,7,2\n", "columns=", {"columns": (1, 3)}, [(31, 9), (45, 2)]),
        ("5,31,9\n5,45,200\n", "columns=", {"columns": (2, 3)}, [(31, 9), (45, 200)]),
    ],
)
def test_a_truly_ambiguous_file_names_the_option_that_settles_it(content, option, settled, peaks):
    assert option in problem(content)
    assert only(content, **settled).spectrum.peaks == peaks


@pytest.mark.parametrize(
    ("fields", "indices"),
    [
        ("RETENTIONINDEX: -1", []),
        ("RI: 0", []),
        ("Kovats index: 1012,5\nColumn: DB-WAX", [(1012.5, "polar", "alkane")]),
        ("Retention_index: SemiStdNP=763/8/300 StdPolar=1042/11/99", [(763, "semi-non-polar", "alkane"), (1042, "polar", "alkane")]),
        ('Comments: "retention index=1300" "column=HP-1"', [(1300, "non-polar", "alkane")]),
        ("Comment: good one, RI=1586.2, 9.6 min", [(1586.2, None, "alkane")]),
        ("RI: 800\nComment: FiehnRI= 385824", [(800, None, "fame")]),
        ("RetentionIndex: 262320", [(262320, None, "fame")]),
        ("FAME RI: 1200", [(1200, None, "fame")]),
    ],
)  # fmt: skip
def test_retention_indices(fields, indices):
    entry = only(f"Name: A\n{fields}\nNum Peaks: 1\n31 1\n")
    assert [(each.value, each.phase, each.scale) for each in entry.retention] == indices


def test_a_derivative_formula_takes_the_place_of_the_parents():
    entry = only(
        "Name: A\nFormula: C2H6O\nDerivative_formula: C5H14OSi\nCAS#: 64175; NIST#: 7\n73 1\n"
    )
    assert (entry.formula, entry.field("Parent_formula"), entry.cas) == (
        "C5H14OSi",
        "C2H6O",
        "64-17-5",
    )


def test_a_bad_record_is_reported_with_its_line_and_the_rest_are_read():
    items = items_of(
        "Name: A\nNum Peaks: 2\n31 5\n45 x\n\nName: B\nNum Peaks: 0\n\nName: C\nNum Peaks: 2\n31 5\n"
    )
    assert [str(item) for item in items[:3]] == [
        "file, line 4 (A): 'x' is not a number",
        "file, line 6 (B): the spectrum is empty: it has no peaks",
        "file, line 9 (C): it declares 2 peaks but lists 1; those listed were read",
    ]
    assert items[3].entry.name == "C"


def test_archives_and_folders(tmp_path, file_of):
    raw = REFERENCES.read_bytes()
    file_of(gzip.compress(raw), "all/a.gz")
    file_of("Notes on these spectra.", "all/README")
    with zipfile.ZipFile(tmp_path / "all/b.zip", "w") as archive:
        archive.writestr("in/b.msp.gz", gzip.compress(raw))
        archive.writestr("__MACOSX/._b", b"\0\0")
    with tarfile.open(tmp_path / "all/c.tgz", "w:gz") as archive:
        archive.add(REFERENCES, "./c.msp")
    assert entries(tmp_path / "all") == 3 * entries(REFERENCES)


@settings(max_examples=500)
@given(
    st.sampled_from(
        [
            *FORMS.values(),
            BATCH.read_text(),
            LISTING.read_text(),
            *("".join(w(entries(REFERENCES)[:2])) for w in WRITERS.values()),
        ]
    ),
    st.integers(),
)
def test_mangled_input_ends_in_a_result_or_a_message(text, seed):
    dice, raw = random.Random(seed), bytearray(text.encode())
    for _ in range(dice.randint(1, 6)):
        at = dice.randrange(len(raw) + 1)
        raw[at : at + dice.choice([0, 1, 1, 9])] = dice.choice(
            [b"", b"\n", b",", b"-", b'"', b"1e999", b":", b"(", dice.randbytes(2)]
        )
    for item in items_of(bytes(raw)):
        assert len(item.entry.spectrum) if isinstance(item, Found) else item.cause
