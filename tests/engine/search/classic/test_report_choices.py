"""The report's five choices of compared peaks, and its advice on beta."""

import random

import pytest

import msls as api
from engine.library.index.derived_items import derive
from engine.search import beta_advice
from tests.samples import ETHANOL, LABORATORIES, named, simulated

WIDE_OPEN = (
    "--mode=S2",
    "--mw=40-50",
    *(f"--set={each}" for each in ("kv=-9", "k_pct=-1", "c_pct=9", "bad_marks=999")),
    *(f"--set={each}=0" for each in ("molecular_ion", "base_peak")),
)


@pytest.mark.parametrize("choice", [1, 2, 3, 4, 5])
def test_each_choice_compares_the_peaks_that_the_report_names(library, choice):
    rng = random.Random(choice)
    unknown = next(iter(api.read_spectra(LABORATORIES)))
    for size in (1, 9, 15, 16, 30, 30, 60, 120):
        mz = rng.sample(range(30, 270), size)
        heights = [1000, *(rng.choice([12, 15, 21, 25, 30, 250]) for _ in mz[1:])]
        entry = api.Entry(names=("X",), formula="C20H42", spectrum=api.Spectrum(mz, heights))
        key = library.add(entry)
        derived = derive(entry)
        peaks = list(derived.stored.items())[: {1: 15, 3: 15, 5: 100}.get(choice, derived.k15)]
        result = api.search_spectrum(
            library, unknown, methods="nies", trace=key, thresholds={"choice": choice}
        )
        compared = result.classic.trace.scores.matching
        assert compared.mz[compared.present].tolist() == [
            mz for mz, height in peaks if choice < 3 or height >= 20
        ]


def test_a_choice_is_given_by_its_numeral(msls, starter, tmp_path):
    api.write_spectra(named("DFTPP LAB 5"), file := tmp_path / "unknown.msp")

    def printout(*more):
        options = ("--library", starter, "--method=nies,pbm", "--trace=375EBF6FF000")
        return msls("search", file, *options, *more).out

    assert printout("--set=choice=V") == printout("--set=choice=5") != printout()


@pytest.fixture
def alkanes(massbank, file_of):
    """Decane with undecane, one to one; and decane alone, with one peak too weak."""
    with api.Library(massbank) as library:
        (decane,), (*_, undecane) = (
            [each for each in library.find(name=name) if each.name == name]
            for name in ("DECANE", "UNDECANE")
        )
    one, other = decane.spectrum.rounded(1), undecane.spectrum.rounded(1)
    mixed = {mz: one.get(mz, 0) + other.get(mz, 0) for mz in one | other}
    alone = one | {85: one[85] * 0.3}
    return [
        file_of("".join(f"{mz} {height}\n" for mz, height in peaks.items()), name)
        for name, peaks in (("mixed.txt", mixed), ("alone.txt", alone))
    ]


def test_the_advice_on_beta_leads_from_decane_to_undecane(msls, massbank, alkanes):
    def search(file, *more):
        return msls("search", file, "--library", massbank, "--first=DECANE", "--method=nies", *more)

    mixed, alone = alkanes
    assert "Try beta rho-min" in " ".join(search(mixed).out.split())
    assert "BETA MAY" not in search(mixed, "--classic").out + search(mixed, "--beta=rho-min").out
    lost, found = (
        search(mixed, f"--beta={rule}", "--format=json").json[0]["second"][0]
        for rule in ("least-squares", "rho-min")
    )
    assert "UNDECANE" not in [hit["name"] for hit in lost["nies"]] and lost["beta_advice"]
    assert found["nies"][0]["name"] == "UNDECANE"
    assert found["beta"] == pytest.approx(0.494, abs=0.02)
    assert "Try beta least-squares" in " ".join(search(alone, "--beta=rho-min").out.split())


def test_the_advice_on_beta_holds_whichever_alkane_is_given_first(massbank):
    with api.Library(massbank) as library:
        (decane,), undecanes = (
            [each for each in library.find(name=name) if each.name == name]
            for name in ("DECANE", "UNDECANE")
        )
        for undecane in undecanes:
            one, other = decane.spectrum.rounded(1), undecane.spectrum.rounded(1)
            mixed = simulated({mz: one.get(mz, 0) + other.get(mz, 0) for mz in one | other})
            lost, found = (
                api.search_spectrum(
                    library, mixed, mode="M1", first=undecane.key, beta=rule, methods="nies"
                ).second[0]
                for rule in ("least-squares", "rho-min")
            )
            assert beta_advice(lost)[0].endswith("and lists DECANE first.")
            assert found.search.rankings["nies"].hits[0].record.name == "DECANE"
            assert not beta_advice(found)
    assert len(undecanes) == 3


def test_no_score_is_given_where_no_peak_matches(msls, starter, file_of):
    unlike = file_of("300 1000\n200 500\n")
    options = ("search", unlike, "--library", starter, f"--trace={ETHANOL}")
    (result,) = msls(*options, "--format=json").json
    assert [result["trace"][name] for name in ("ks", "pc", "k", "k_pct", "si")] == [None] * 5
    assert msls(*options).out.count("NO SCORE") == 3
    (result,) = msls(*options, "--format=json", *WIDE_OPEN).json
    assert result["scount"][-1] and not result["pbm"]


def test_a_small_second_component_of_unlike_spectrum_needs_no_advice(library):
    mixed = named("ANTHRACENE LAB 7")
    seconds = api.search_spectrum(library, mixed, mode="M2", methods="nies").second
    assert seconds and not any(map(beta_advice, seconds))


def test_no_pair_is_listed_that_says_nothing(msls, starter):
    results = msls("search", LABORATORIES, "--library", starter, "--mode=M2", "--format=json").json
    pairs = [pair for result in results for pair in result["pairs"]]
    assert pairs and all(pair["match"] and min(pair["shares"]) >= 0.005 for pair in pairs)
