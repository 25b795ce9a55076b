"""Which names speak of an isotope label, seen in whether two spectra count as one compound."""

import pytest

from engine import search_spectrum
from tests.samples import simulated

PLAIN = [
    *("VITAMIN D3", "vitamin d2", "Vitamin-D3", "25-Hydroxyvitamin D3", "Previtamin D3"),
    *("Ergocalciferol (vitamin D2)", "Cholecalciferol (D3)", "Prostaglandin D2", "LEUKOTRIENE D4"),
    *("Aflatoxin D1", "Resolvin D1", "Saikosaponin D2", "Siloxane D5", "D9-THC", "D-Glucose"),
    *("Decamethylcyclopentasiloxane (D5)", "D4-Ph2"),
]
LABELLED = [
    *("toluene-d8", "TOLUENE-D8", "Naphthalene D8", "d8-toluene", "D8-TOLUENE", "(D6)benzene"),
    *("Vitamin D3-d6", "VITAMIN D3 (6,19,19-D3)", "Prostaglandin D2-d4", "Atrazine D5"),
    *("Aflatoxin B1-13C17", "DIGITOXIN-D3", "Hexamethyldisiloxane-d18", "D9-THC-D3"),
]


@pytest.mark.parametrize("name", PLAIN + LABELLED)
def test_only_a_labelled_compound_is_kept_apart_from_its_parent(library, name):
    formula = "C18H28O4Si4" if name == "D4-Ph2" else "C27H44O"
    twins = [
        simulated({301: 1000, 333: 500}, formula, each, inchikey="A" * 14 + "-UHFFFAOYSA-N")
        for each in ("PARENT", name)
    ]
    for each in twins:
        library.add(each)
    spectra = search_spectrum(library, twins[0]).best.hits[0].spectra
    assert spectra == (1 if name in LABELLED else 2)
