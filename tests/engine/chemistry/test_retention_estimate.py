"""Estimated retention indices. Boiling points are the CRC Handbook's."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem

from engine.chemistry.retention_estimate import estimate_indices


def estimate(smiles, celsius=None):
    return estimate_indices([Chem.MolFromSmiles(smiles)], [celsius])[0]


@given(st.integers(1, 60), st.none() | st.floats(-200, 600))
def test_an_n_alkane_is_so_by_definition(carbons, celsius):
    assert estimate("C" * carbons, celsius).value == 100 * carbons


@pytest.mark.parametrize(
    "isomers",
    [
        {"CCC(C)(C)C": 49.7, "CC(C)C(C)C": 58.0, "CCCC(C)C": 60.2, "CCC(C)CC": 63.3},
        {"CCc1ccccc1": 136.2, "Cc1ccc(C)cc1": 138.3, "Cc1cccc(C)c1": 139.1, "Cc1ccccc1C": 144.4},
        {"Cc1ccc2ccccc2c1": 241.1, "Cc1cccc2ccccc12": 244.4},
        {"Cc1ccccc1O": 191.0, "Cc1ccc(O)cc1": 201.9},
    ],
)
def test_isomers_are_in_their_order_of_boiling(isomers):
    values = [estimate(*each).value for each in isomers.items()]
    assert values == sorted(set(values))


def test_a_boiling_point_at_reduced_pressure_is_distrusted():
    assert estimate("CCCCCCCCCCCCO", 264).source == "boiling point"
    assert estimate("CCCCCCCCCCCCO", 120) == estimate("CCCCCCCCCCCCO")


def test_a_strange_structure_is_less_sure_than_a_hydrocarbon():
    strychnine = "O=C1CC2OCC=C3CN4CCC56c7ccccc7N1C5C2C3CC46"
    assert estimate("CCCC(C)C", 60.2).uncertainty < 25
    assert estimate(strychnine).uncertainty > 100


@pytest.mark.parametrize(
    "smiles", ["", "O", "[2H][2H]", "CC[Hg]CC", "CCN.Cl", "C[N+](C)(C)C", "*C"]
)
def test_what_is_outside_the_method_has_no_estimate(smiles):
    assert estimate(smiles) is None


@given(st.lists(st.sampled_from(["O", "C", "CCO", "c1ccccc1Cl", "C1CC1C#N", "CC.CC"]), max_size=6))
def test_an_estimate_does_not_depend_on_its_company(all_smiles):
    molecules = list(map(Chem.MolFromSmiles, all_smiles))
    assert estimate_indices(molecules, [None] * len(molecules)) == list(map(estimate, all_smiles))


def test_deuterium_makes_no_difference():
    assert estimate("[2H]C([2H])([2H])c1ccccc1") == estimate("Cc1ccccc1")
