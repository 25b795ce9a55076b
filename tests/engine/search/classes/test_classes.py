import csv
import io
import subprocess
import sys

import numpy as np
import pytest

from engine.formats.writing import write_spectra
from engine.library.store import Library
from engine.search.classes import class_of_structure, classify
from engine.spectrum import Spectrum
from tests.samples import entries


@pytest.mark.parametrize(
    ("smiles", "derivative", "expected"),
    [
        ("CC(C)CC(C)(C)C", None, "alkane"),
        ("C1CCCCC1", None, "alkene or cycloalkane"),
        ("C=CCCCCCCCC", None, "alkene or cycloalkane"),
        ("Cc1ccccc1", None, "aromatic hydrocarbon"),
        ("CC1=CCC(CC1)C(C)=C", None, "terpene"),
        ("CC(C)=CCCC(C)(C=C)OC(C)=O", None, "terpene"),
        ("CCCCCCCCCCCCCCCC(=O)OC", None, "FAME"),
        ("CCCCCCCCCCCCCCCC(=O)OCC", None, None),
        ("CCOC(=O)c1ccccc1C(=O)OCC", None, "phthalate"),
        ("COC(=O)c1ccc(cc1)C(=O)OC", None, None),
        ("C[Si](C)(C)O[Si](C)(C)O[Si](C)(C)C", None, "siloxane"),
        ("CC(=O)O[Si](C)(C)C", None, "TMS derivative"),
        ("NCC(=O)O", "3 TMS", "TMS derivative"),
        ("NCC(=O)O", "2 TBDMS", "TBDMS derivative"),
        ("Clc1ccccc1", None, "chlorinated"),
        ("ClCBr", None, "brominated"),
        ("CC12CCC3c4ccc(O)cc4CCC3C1CCC2=O", None, "steroid"),
        ("O=C=O", None, None),
        ("not a structure", None, None),
        (None, None, None),
    ],
)
def test_the_class_of_a_structure(smiles, derivative, expected):
    assert class_of_structure(smiles, derivative) == expected


def test_simulated_noise_has_no_class():
    dice = np.random.default_rng(7)

    def noise(ions):
        return Spectrum(dice.choice(np.arange(35, 300), ions, False), dice.lognormal(0, 1, ions))

    assert set(classify([noise(ions) for ions in (1, 2, 3, 4) * 100])) == {None}
    assert sum(map(bool, classify([noise(ions) for ions in range(5, 55)]))) <= 1


def test_spectra_outside_the_range_of_the_features_have_no_class():
    odd = [Spectrum([2, 4], [1, 9]), Spectrum([1500], [1]), Spectrum([40], [1])]
    assert classify(odd) == [None] * 3 == [classify([each])[0] for each in odd]
    assert classify([]) == []


def test_the_classes_of_unseen_spectra_agree_with_their_structures(massbank, data):
    with Library(massbank, read_only=True) as library:
        smiles = {
            each.inchikey[:14]: each.smiles
            for each in library
            if each.inchikey and not each.field("Derivative_type")
        }
    queries = entries(data / "massbank/queries.msp")
    classes = classify([each.spectrum for each in queries])
    assert classes[::20] == [classify([each.spectrum])[0] for each in queries[::20]]
    agree = [
        given == class_of_structure(smiles[each.inchikey[:14]])
        for each, given in zip(queries, classes, strict=True)
        if given and "derivative" not in given and each.inchikey[:14] in smiles
    ]
    assert len(agree) > 50 and np.mean(agree) > 0.9


def test_a_compound_that_the_library_lacks_is_given_its_class(msls, starter, data, tmp_path):
    steroid = next(
        each for each in entries(data / "massbank/queries.msp") if each.name == "ERGOSTERIN"
    )
    write_spectra([steroid], file := tmp_path / "unknown.msp")

    def search(*more):
        return msls("search", file, "--library", starter, *more)

    assert "\nCLASS, JUDGED FROM THE SPECTRUM: steroid\n" in search().out
    assert "CLASS," not in search("--classic").out
    assert search("--format=json").json[0]["compound_class"] == "steroid"
    rows = csv.DictReader(io.StringIO(search("--format=csv").out))
    assert {row["compound_class"] for row in rows} == {"steroid"}


def test_telling_a_class_needs_neither_rdkit_nor_scipy():
    script = (
        "import sys; from engine.search.classes import classify;"
        "from engine.spectrum import Spectrum; classify([Spectrum([57], [1])]);"
        "sys.exit(bool({'rdkit', 'scipy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
