"""Structures, look-ups and derivatives. The spectra made here are simulated."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem

from engine.chemistry import tables
from engine.chemistry.derivatised import derivatised
from engine.chemistry.facts import facts_of
from engine.formats.reading import read_files
from engine.library.batches import Shelf, packed
from engine.library.helper_processes import packed_in_order
from engine.library.starter import STARTER_FILE, starter_facts
from engine.record import Entry

ETHANOL = "LFQSCWFLJHTTHZ-UHFFFAOYSA-N"
GLYCINE = "NCC(=O)O"
PEAKS = {31: 100, 45: 50}


def facts(smiles=None, name="X", fields=(), peaks=PEAKS, **items):
    fields = dict(fields) | ({"SMILES": smiles} if smiles else {})
    return facts_of([Entry(spectrum=peaks, names=name, fields=fields, **items)])[0]


@pytest.mark.parametrize(
    "items",
    [
        {"smiles": "OCC"},
        {"fields": {"InChI": "InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3"}},
        {"fields": {"Molfile": Chem.MolToMolBlock(Chem.MolFromSmiles("CCO")).strip()}},
        {"comment": '"accession=1" "computed SMILES=CCO"'},
    ],
)
def test_a_structure_gives_key_formula_number_and_boiling_point(items):
    found = facts(**items)
    assert (found.inchikey, found.formula, found.cas) == (ETHANOL, "C2H6O", ("64-17-5",))
    assert found.names[0] == "Ethanol"
    assert found.boiling_point == pytest.approx(78.3, abs=0.3)


@pytest.mark.parametrize(
    ("smiles", "name", "cas", "common"),
    [
        ("Cc1ccc(C)cc1", "X", "106-42-3", "p-Xylene"),
        ("CC1=CCC(CC1)C(C)=C", "X", "138-86-3", "Limonene"),
        ("CC1=CCC2CC1C2(C)C", "X", "80-56-8", "alpha-Pinene"),
        ("Cn1cnc2c1c(=O)n(C)c(=O)n2C", "X", "58-08-2", "Caffeine"),
        ("CCCCCCCCC=CCCCCCCCC(=O)O", "OLEIC ACID", "112-80-1", "Oleic acid"),
        ("CC=CC", "2-BUTENE", "107-01-7", "2-Butene"),
        ("C/C=C\\C", "2-BUTENE", "590-18-1", "cis-2-Butene"),
        ("[2H]c1c([2H])c([2H])c([2H])c([2H])c1[2H]", "X", "1076-43-3", "Benzene-d6"),
    ],
)
def test_the_first_number_claims_what_the_record_states(smiles, name, cas, common):
    found = facts(smiles, name)
    assert found.cas[0] == cas
    assert common in found.names[:2]


def test_enantiomers_follow_but_other_isomers_do_not():
    assert {"5989-27-5", "5989-54-8"} <= set(facts("CC1=CCC(CC1)C(C)=C").cas[1:])
    assert "106-24-1" not in facts("CC(C)=CCCC(C)=CCO", "NEROL").cas
    assert "112-79-8" not in facts("CCCCCCCCC=CCCCCCCCC(=O)O", "OLEIC ACID").cas


def test_a_labelled_compound_gets_nothing_of_the_unlabelled():
    found = facts("c1ccccc1", "BENZENE-D6")
    assert (found.cas, found.names, found.formula, found.inchikey) == ((), (), None, None)


@pytest.mark.parametrize(
    ("smiles", "items", "flagged"),
    [
        ("CCO", {"formula": "C3H8O"}, True),
        ("CCO", {"formula": "C2H4O"}, True),
        ("c1ccccc1", {"formula": "C6H5Cl"}, True),
        ("COC", {"inchikey": ETHANOL}, True),
        ("CCO", {"stated_mw": 60}, True),
        ("C1CC", {}, True),
        ("N/A", {}, False),
        ("CCN", {"formula": "C2H8ClN"}, False),
        ("CC(=O)[O-].[Na+]", {"formula": "C2H4O2"}, False),
        ("CCO", {"formula": "C2D6O"}, False),
        (GLYCINE, {"formula": "C8H21NO2Si2"}, False),
    ],
)
def test_contradictions(smiles, items, flagged, capfd):
    found = facts(smiles, **items)
    assert bool(found.contradiction) == flagged
    assert not (flagged and (found.cas or found.formula or found.inchikey))
    assert capfd.readouterr().err == ""


def test_a_number_or_a_name_needs_an_agreeing_formula():
    for found in facts(cas="64-17-5", formula="C2H6O"), facts(name="ETHANOL", formula="C2H6O"):
        assert (found.inchikey, found.smiles_is_looked_up) == (ETHANOL, True)
    assert facts(cas="64-17-5", formula="C3H8O").smiles is None
    assert facts(name="XYLENE", formula="C8H10").smiles is None


@pytest.mark.parametrize(
    ("items", "derivative"),
    [
        ({"name": "Glycine (2TMS)"}, "2 TMS"),
        ({"fields": {"Derivative_type": "n TMS"}}, "TMS"),
        ({"fields": {"Derivative_type": "5 TMS; 1 MEOX"}}, "1 MEOX 5 TMS"),
        ({"formula": "C14H33NO2Si2"}, "2 TBDMS"),
        ({"peaks": {73: 70, 74: 6, 75: 6, 102: 100, 147: 20, 148: 3, 149: 2, 204: 8}}, "TMS"),
    ],
)
def test_a_derivative_is_not_its_parent(items, derivative):
    found = facts(GLYCINE, **items)
    assert (found.derivative, found.cas, found.names) == (derivative, (), ())
    assert found.boiling_point is None


def test_a_silylated_structure_is_the_compound_itself():
    assert facts("C[Si](C)(C)Oc1ccccc1", "PHENOL-TMS").derivative is None
    assert facts(GLYCINE, fields={"Derivative_type": "0 TMS"}).cas[0] == "56-40-6"


@pytest.mark.parametrize(
    ("parent", "derivative", "made"),
    [
        (GLYCINE, "2 TMS", "C[Si](C)(C)NCC(=O)O[Si](C)(C)C"),
        (GLYCINE, "3 TMS", "C[Si](C)(C)N([Si](C)(C)C)CC(=O)O[Si](C)(C)C"),
        ("CC(=O)C(=O)O", "1 MEOX 1 TMS", "CON=C(C)C(=O)O[Si](C)(C)C"),
        ("CC(=O)C(=O)O", "2 TMS", "C=C(O[Si](C)(C)C)C(=O)O[Si](C)(C)C"),
        ("OC1CCCO1", "1 MEOX 1 TMS", "CON=CCCCO[Si](C)(C)C"),
        ("c1cc[nH]c1", "TMS", "C[Si](C)(C)n1cccc1"),
        ("CCO", "2 TMS", None),
    ],
)
def test_the_structure_that_was_measured(parent, derivative, made):
    mol = derivatised(Chem.MolFromSmiles(parent), derivative)
    assert (mol and Chem.MolToSmiles(mol)) == (made and Chem.CanonSmiles(made))


@given(
    st.text("CNOcn12()=#[]H+-.@/*% é", min_size=1, max_size=12), st.sampled_from(["X", "X 2TMS"])
)
def test_any_text_is_read_or_flagged(text, name):
    found = facts(text, name)
    assert found.smiles or found.contradiction or text.strip() in ("", "-")


def test_a_changed_layout_is_named():
    with pytest.raises(tables.TablesError, match="heos_constants"):
        list(tables.by_cas("Misc/heos_constants.tsv", "no such column"))


def test_the_shipped_facts_are_current():
    entries = [item.entry for item in read_files([STARTER_FILE])]
    assert starter_facts(entries) == facts_of(entries), "run python -m benchmarks.starter_facts"


@pytest.mark.parametrize("program", [sys.executable, "no such program", shutil.which("true")])
def test_batches_come_back_in_order_though_helpers_die_or_cannot_start(monkeypatch, program):
    monkeypatch.setattr(sys, "executable", program)
    batches = [[(each.place, "", each.entry)] for each in read_files([STARTER_FILE])] * 2
    shelves = Shelf(), Shelf()
    for batch, answer in zip(batches, packed_in_order(batches), strict=True):
        shelves[0].add(answer)
        shelves[1].add(packed(batch))
    assert [*shelves[0]] == [*shelves[1]] and len(shelves[0]) == 34


def test_nothing_to_look_up_loads_no_rdkit():
    script = (
        "import sys; from engine.library.store import scratch_library; from engine.record import Entry\n"
        "with scratch_library() as library: library.add(Entry(spectrum={31: 1}, names='X'))\n"
        "print('rdkit' in sys.modules, 'pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"False"] * 2


@pytest.mark.parametrize(
    "command",
    [("show", "--name", "SIMULATED", "--format", form) for form in ("json", "csv")]
    + [("export", ending) for ending in ("msp", "json")],
)
def test_what_was_looked_up_never_returns_as_entered(command, msls, starter, file_of, tmp_path):
    source = file_of("Name: SIMULATED\nSMILES: CCO\nNum Peaks: 2\n31 100\n46 20\n", "in.msp")
    msls("import", source, "--library", starter)
    out = tmp_path / f"out.{command[-1]}"
    if command[0] == "show":
        out.write_text(msls(*command, "--library", starter).out, encoding="utf-8")
    else:
        msls("export", "-o", out, "--library", starter)
    (entry,) = [item.entry for item in read_files([out]) if item.entry.name == "SIMULATED"]
    assert (entry.cas, entry.formula, entry.inchikey) == (None, None, None)
    assert set(entry.fields) - {f for f in entry.fields if f[0] == "MSLS_key"} <= {
        ("SMILES", "CCO")
    }


def test_the_console_takes_a_smiles_and_warns(talk, msls, starter):
    typed = ("1", "SIMULATED", "71432", "C2H6O", "31 100 46 20", "/", "", "")
    out = talk(*typed, "8", "C1CC", "CCCO", "7")
    assert "is not a structure" in out
    assert "WARNING: its structure is C3H8O, but its formula is C2H6O" in out
    assert out.index("WARNING: its structure") < out.index("STORED. USER KEY")
    shown = msls("show", "--name", "SIMULATED", "--format", "json", "--library", starter)
    (record,) = json.loads(shown.out)
    talk("2", record["key"], "8", "CCO", "7")
    printout = " ".join(msls("show", "--key", record["key"], "--library", starter).out.split())
    assert "64-17-5 (looked up; differs from the entered 71-43-2)" in printout
    assert "8 STRUCTURE" not in talk(*typed, "7", options=["--classic"])


def test_a_changed_structure_leaves_no_derived_item_behind(library):
    record = library[library.add(Entry(spectrum=PEAKS, names="X", fields={"SMILES": "CCO"}))]
    changed = library[library.change(record, replace(record, fields={"SMILES": "CCCO"}))]
    assert (changed.formula, changed.known_cas) == ("C3H8O", "71-23-8")


def test_the_metabolites_of_pnnl_are_derivatives_but_its_methyl_esters_are_not(data):
    items = read_files([data / "spectra/pnnl-metabolites.msl"])
    entries = [item.entry for item in items if hasattr(item, "entry")]
    found = {e.name: f.derivative for e, f in zip(entries, facts_of(entries), strict=True)}
    assert found["[445639] oleic acid [20.504]"] == "TMS"
    assert found["[C26] Methyl Hexacosanoate [26.023]"] is None
    assert sum(map(bool, found.values())) > 0.8 * len(found)
