"""References that are not in a simulated scan."""

import pytest

from engine.errors import InputError
from engine.instrument.calibration import apply, calibrate, parse_references
from engine.instrument.magnet_scan import simulate_magnet_scan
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
