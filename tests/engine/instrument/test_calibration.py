"""Calibrating a simulated magnet scan, also with references that are not in it."""

import numpy as np
import pytest

from engine.errors import InputError
from engine.instrument.calibration import apply, calibrate, parse_references
from engine.instrument.magnet_scan import read_magnet_scan, simulate_magnet_scan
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


@pytest.mark.parametrize(("bend", "seed"), [(-0.06, 0), (0, 1), (0.06, 2)])
def test_a_noisy_bent_trace_comes_back_with_the_right_masses(bend, seed):
    known = named("NONADECANOIC ACID").spectrum
    trace = simulate_magnet_scan(known, bend, noise=8, seed=seed)
    found = apply(
        calibrate(trace, parse_references("29,57,73,129,185,255,298")), trace
    ).entry.spectrum.rounded()
    assert known.rounded(20).keys() <= found.keys() <= known.rounded().keys()
    assert found == pytest.approx({mz: known.rounded()[mz] for mz in found}, rel=0.1, abs=6)


@pytest.mark.parametrize("row", ["{signal},{current},", "{current};{signal};ok"])
def test_a_trace_is_read_in_either_order_and_beside_text(file_of, row):
    current = [at % 7 for at in range(60)]
    rows = (row.format(signal=at, current=each) for at, each in enumerate(current))
    trace = read_magnet_scan(file_of("\n".join(rows)))
    assert (trace.signal.tolist(), trace.current.tolist()) == (list(range(60)), current)


def test_calibrate_gives_a_searchable_spectrum(msls, starter, tmp_path):
    trace = simulate_magnet_scan(named("HEXACHLOROBENZENE").spectrum)
    np.savetxt(
        file := tmp_path / "simulated.csv",
        np.column_stack([trace.signal, trace.current])[::-1],
        "%.6f",
        ",",
        header="signal,current",
    )
    ran = msls(
        "calibrate",
        file,
        "--reference",
        "71,107,142,214,249,284",
        "-o",
        tmp_path / "out.msp",
        "--format=json",
    )
    assert max(abs(each["residual"]) for each in ran.json[0]["references"]) < 0.05
    assert (
        "IDENTIFIED: HEXACHLOROBENZENE"
        in msls("search", tmp_path / "out.msp", "--library", starter).out
    )
    wrong = msls("calibrate", file, "--reference", "PFK")
    assert (wrong.status, "no peaks fit those masses" in wrong.err) == (1, True)
