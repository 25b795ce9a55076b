"""References that are not in a simulated scan."""

import pytest

from engine.errors import InputError
from engine.instrument.calibration import apply, calibrate, parse_references
from engine.instrument.magnet_scan import simulate_magnet_scan
from engine.spectrum import Spectrum
from tests.samples import named


@pytest.fixture(scope="module", params=[(0.03, 0), (-0.05, 1)])
def scan(request):
    bend, seed = request.param
    return simulate_magnet_scan(named("DIMETHYL ADIPATE").spectrum, bend, seed=seed)


@pytest.mark.parametrize(
    "references",
    ["29,59,74,101,114,143", "29,41,59,74,101,114,143", "29,59,101,114,143", "41,59,74,114,146"],
)
def test_an_absent_reference_is_refused(scan, references):
    with pytest.raises(InputError, match="only peaks that are there"):
        calibrate(scan, parse_references(references))


@pytest.mark.parametrize("references", ["31,59,74,101,114,143", "41,101,143", "31,59,114,143"])
def test_good_references_give_every_mass(scan, references):
    known = named("DIMETHYL ADIPATE").spectrum
    found = apply(calibrate(scan, parse_references(references)), scan).entry.spectrum.rounded()
    assert known.rounded(20).keys() <= found.keys() <= known.rounded().keys()


@pytest.fixture(scope="module")
def sparse():
    masses = [31, 69, 100, 119, 131, 169, 181, 219, 231, 281, 331]
    return simulate_magnet_scan(Spectrum(masses, [900] * len(masses)), 0)


@pytest.mark.parametrize("absent", [200, 250])
def test_three_references_on_few_peaks_do_not_fit_by_chance(sparse, absent):
    with pytest.raises(InputError, match="only peaks that are there"):
        calibrate(sparse, dict.fromkeys([69, 119, absent]))


def test_given_signals_are_checked_too(sparse):
    at_69, at_119, at_219 = sparse.peaks[0][[1, 3, 7]]
    for last in (None, at_219):
        fit = calibrate(sparse, {69: at_69, 119: at_119, 219: last})
        assert apply(fit, sparse).mz.round()[-1] == 331
    with pytest.raises(InputError, match="only peaks that are there"):
        calibrate(sparse, {69: at_69, 119: at_119, 200: at_219})
