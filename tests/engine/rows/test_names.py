"""What a row is called, and its formula and index. The runs and the own records are simulated."""

import csv
import io
import re
from pathlib import Path

import openpyxl
import pytest

import msls as api
from engine.library.store import Library
from engine.retention import RetentionIndex
from engine.rows import record_title, species_of
from tests.runs import HEAVIER, STRANGE

GLYCINE = {"formula": "C2H5NO2", "fields": {"SMILES": "NCC(=O)O", "Derivative_type": "3 TMS"}}
SILYLATED = {73: 1000, 74: 90, 86: 120, 147: 600, 148: 100, 174: 300, 248: 60}


def rows_of(ran):
    return list(csv.DictReader(io.StringIO(ran.out)))


@pytest.fixture(scope="module")
def titles(massbank):
    with Library(massbank, read_only=True) as library:
        return {each.name: record_title(each) for each in library}


@pytest.mark.parametrize(
    ("own", "common"),
    [
        ("EICOSANO1C ACID", "Eicosanoic acid"),
        ("1.2.4-TRIMETHYLBENZENE", "1,2,4-Trimethylbenzene"),
        ("ETHYLCYLOPENTANE", "Ethylcyclopentane"),
        ("ACETIC ACID ETHYL ESTER", "Ethyl acetate"),
        ("1,3,7-TRIMETHYLXANTHINE", "Caffeine"),
        ("INDENO(1,2,3-CD)PYRENE", "Indeno[1,2,3-cd]pyrene"),
        ("N-BUTYLANILINE", "N-Butylaniline"),
        ("DI-N-BUTYLAMINE", "Di-n-butylamine"),
        ("O-CRESOL", "o-Cresol"),
        ("PARA XYLENE", "p-Xylene"),
        ("O-BENZYLHYDROXYLAMINE", "O-Benzylhydroxylamine"),
        # The tables would give a trade name, a rarer name, or one that says less.
        ("ISOBORNYL ACETATE", "Isobornyl acetate"),
        ("2,6-DIMETHYLPHENOL", "2,6-Dimethylphenol"),
        ("(+)-CAMPHOR", "(+)-Camphor"),
        ("5ALPHA-ANDROSTANE-3,17-DIONE", "5alpha-Androstane-3,17-dione"),
        # Their structures, and their second names, are those of isomers.
        ("3-HYDROXY-4-METHOXYCINNAMIC ACID", "3-Hydroxy-4-methoxycinnamic acid"),
        ("3-HYDROXY-3-METHYL-2-PENTANONE", "3-Hydroxy-3-methyl-2-pentanone"),
    ],
)
def test_massbanks_names(titles, own, common):
    differs = own.lower() != common.lower()
    assert titles[own] == (f"{common} [{own}]" if differs else common)


def test_no_name_loses_a_label_or_a_stereo_descriptor(titles):
    said = re.compile(
        r"\((?:[+-]|(?:\d*[rsez],?)+)\)(?![a-z])|\b(?:cis|trans|dl)-|deuter|13c|-d\d+\b"
    )
    for own, title in titles.items():
        common = title.removesuffix(f" [{own}]")
        assert said.findall(common.lower()) == said.findall(own.lower()), own
        assert "(unknown)" not in common


@pytest.mark.parametrize(
    ("own", "formula", "common"),
    [
        ("Benzene, 1,2,4-trimethyl-", "C9H12", "1,2,4-Trimethylbenzene"),
        ("9-Octadecenoic acid, (Z)-", "C18H34O2", "(Z)-9-Octadecenoic acid"),
        ("TOLUENE-D8", "C7D8", "Toluene-d8"),
        ("α-PINENE", "C10H16", "α-Pinene"),
        ("STD0", "C10H16", "STD0"),
        ("VITAMIN D3", "C27H44O", "Vitamin D3"),
        ("P,P'-DDT", "C14H9Cl5", "p,p'-DDT"),
        ("5F-MDMB-PINACA", "C20H28FN3O3", "5F-MDMB-PINACA"),
        ("25B-NBOMe", "C18H22BrNO3", "25B-NBOMe"),
        ("MDMA HYDROCHLORIDE", "C11H16ClNO2", "MDMA hydrochloride"),
    ],
)
def test_other_libraries_names(library, own, formula, common):
    library.add(api.Entry(spectrum=STRANGE, names=own, formula=formula))
    (record,) = (each for each in library if each.name == own)
    assert record_title(record).removesuffix(f" [{own}]") == common


@pytest.mark.parametrize(
    ("items", "printed"),
    [
        (GLYCINE, "C11H29NO2Si3"),
        (GLYCINE | {"formula": "C11H29NO2Si3"}, "C11H29NO2Si3"),
        ({"formula": "C2H5NO2", "fields": {"Derivative_type": "n TMS"}}, "C2H5NO2 (parent)"),
        ({"formula": "C9H10O2", "names": "ANISYL KETONE (D3)"}, "C9H10O2 (unlabelled)"),
        (
            {"formula": "C8H20BrN", "fields": {"SMILES": "CC[N+](CC)(CC)CC.[Br-]"}},
            "C8H20BrN (salt)",
        ),
    ],
)
def test_a_formula_is_the_eluting_species_or_says_what_it_is(library, items, printed):
    library.add(api.Entry(spectrum=STRANGE, **{"names": "SIMULATED"} | items, comment="new"))
    (record,) = (each for each in library if each.comment == "new")
    assert str(species_of(record)) == printed


@pytest.mark.parametrize("options", [(), ("b.cdf", "--by-samples")])
def test_every_form_has_both_names_and_the_published_index(msls, write_run, library, options):
    index = RetentionIndex(1105, "DB-5")
    acid = {"formula": "C20H40O2", "retention": [index], "fields": {"Authors": "A. Chemist"}}
    library.add(api.Entry(spectrum=HEAVIER, names="EICOSANO1C ACID", source_id="X-1", **acid))
    library.add(api.Entry(spectrum=SILYLATED, names="GLYCINE", **GLYCINE))
    for name in ("a.cdf", "b.cdf"):
        write_run(name, (HEAVIER, 1), (SILYLATED, 1.6))
    Path("ladder.csv").write_text("carbons,rt_min\n10,0.5\n11,1\n12,1.3\n13,1.6\n14,1.9\n")
    command = ("run", "a.cdf", *options, "--ladder", "ladder.csv")
    assert re.search(r"Eicosanoic acid .*\n? *\[EICOSANO1C ACID\]", msls(*command).out)
    first, second = rows_of(msls(*command, "--format=csv", "-o", "t.xlsx", "--report", "r.html"))
    assert (first["name"], first["common_name"]) == ("EICOSANO1C ACID", "Eicosanoic acid")
    assert float(first["ri_literature"]) == 1105
    assert first["ri_literature_source"] == "DB-5; record X-1; A. Chemist"
    formulas = [second[each] for each in ("formula", "formula_of", "eluting_formula")]
    assert formulas == ["C2H5NO2", "parent", "C11H29NO2Si3"]
    assert second["ri_literature"] == ""  # it has only an estimate
    assert "Eicosanoic acid" in list(openpyxl.load_workbook("t.xlsx").active.values)[1][:3]
    page = Path("r.html").read_text("utf-8")
    for each in ("Eicosanoic acid", "EICOSANO1C ACID", "1105", "A. Chemist", "C11H29NO2Si3"):
        assert f">{each}" in page or f" {each}<" in page
    on_wax = rows_of(msls(*command, "--column", "DB-WAX", "--format=csv"))
    assert on_wax[0]["ri_literature"] == ""


def test_a_typed_name_stays_as_typed(msls, write_run):
    file = write_run("a.cdf", ("ANTHRACENE", 1))
    msls(typed=f"10\n1\n{file}\n12\nn 1.2-DIMETHYL THING\nq\n")
    (row,) = msls("run", file, "--format=json").json
    assert row["common_label"] == row["name"] == "1.2-DIMETHYL THING"


def test_a_list_of_tms_targets_avoids_the_ions_that_all_of_them_have(msls, write_run, library):
    poor = {73: 1000, 147: 500, 391: 100}
    ester = {43: 200, 73: 1000, 101: 100, 147: 700}
    library.add(api.Entry(spectrum=SILYLATED, names="GLYCINE", **GLYCINE))
    library.add(api.Entry(spectrum=ester, names="NO SILICON", formula="C8H18O4"))
    file = write_run("a.cdf", (SILYLATED, 0.5), (poor, 1), (ester, 1.5))
    ran = msls("screen", file, "--write-targets", "t.csv", "--format=json")
    ions = [{each["quantifier"], each["qualifier"]} for each in ran.json]
    assert ions == [{174, 86}, {391, 73}, {73, 147}]
    assert ran.err.count("other silyl derivatives share") == 1
