"""What the index derives from a record's spectrum."""

import csv
from pathlib import Path

import pytest
from hypothesis import given

from engine.library.index.derived_items import derive
from engine.library.index.peak_weights import U
from tests.samples import named, peak_lists, simulated


def test_u_is_the_table_of_the_specification(data):
    table = Path(data).parent / "design/u-values.csv"
    if not table.exists():
        pytest.skip("the specification is not beside the test data")
    for row in csv.DictReader(table.read_text().splitlines()):
        assert set(U[int(row["first_mz"]) : int(row["last_mz"]) + 1]) == {int(row["u"])}


def test_hexachlorobenzene_has_its_cluster_and_rearrangement_peak():
    derived = derive(named("HEXACHLOROBENZENE"))
    assert (derived.highest_ion, derived.molecular_ion, derived.base_peaks) == (297, 284, [284])
    assert derived.cluster == {292: 11, 290: 82, 288: 348, 286: 808, 284: 1000}
    assert derived.rearrangements == {142: 256}


def test_impossible_peaks_are_dropped_without_rescaling():
    derived = derive(simulated({31: 500, 34: 90, 42: 90, 43: 90, 49: 90, 50: 1000}, "C2H6O"))
    assert derived.stored == {31: 500, 43: 90, 49: 90}
    assert derived.unexplained


@given(peak_lists)
def test_the_stored_peaks_keep_the_base_peak_and_number_at_most_100(peaks):
    derived = derive(simulated(peaks, "C30H50Cl2"))
    assert derived.k15 <= len(derived.stored) <= 100
    assert set(derived.base_peaks) <= set(derived.stored)
    assert all(10 <= i <= 1000 and mz <= 487 for mz, i in derived.stored.items())
