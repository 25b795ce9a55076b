"""`evaluate` on mixtures, on ties, and on the filters."""

import pytest

from tests.samples import LABORATORIES, named


def msp(name, peaks, field):
    lines = "".join(f"{mz} {height}\n" for mz, height in peaks.items())
    return f"Name: {name}\n{field}\nNum Peaks: {len(peaks)}\n{lines}\n"


@pytest.fixture
def mixtures(file_of):
    """One blend three times: rightly labelled, with a wrong second, and with an absent first."""
    one, other = (named(each).spectrum.rounded(1) for each in ("ANTHRACENE", "PENTACHLOROPHENOL"))
    blend = {mz: one.get(mz, 0) + 0.6 * other.get(mz, 0) for mz in one | other}
    labels = ("ANTHRACENE; PENTACHLOROPHENOL", "ANTHRACENE + ETHANOL", "PYRENE; ETHANOL")
    return file_of("".join(msp("MIX", blend, f"Components: {each}") for each in labels), "m.msp")


def test_mixtures_by_mode_and_by_rule(msls, starter, mixtures):
    options = ("--mode=S2", "--mode=M1", "--mode=M2", "--beta=rho-min", "--beta=least-squares")
    options += ("--method=nies,biemann,best",)
    items = msls("evaluate", mixtures, "--library", starter, *options, "--format=json").json
    assert len(items) == 5 * 3
    for each in items:
        expected = (2, 0) if each["mode"] == "S2" else (1, 1)
        assert (each["success"], each["not_in_library"]) == expected, each
    assert {each["beta"] for each in items} == {None, "rho-min", "least-squares"}


def test_m1_refuses_what_is_no_mixture(msls, starter):
    ran = msls("evaluate", LABORATORIES, "--library", starter, "--mode=M1")
    assert ran.status == 1 and "Components" in ran.err


def test_equal_scores_share_a_rank(msls, file_of, tmp_path):
    peaks = named("ANTHRACENE").spectrum.rounded(1)
    twins = "".join(msp(f"ISOMER {n}", peaks, "Formula: C14H10") for n in range(7))
    file, library = file_of(twins, "twins.msp"), tmp_path / "twins"
    msls("import", file, "--library", library)
    methods = "--method=nies,pbm,biemann,poisk"
    items = msls("evaluate", file, "--library", library, methods, "--format=json").json
    assert [each["ranks"][0] for each in items] == [7] * 4


def test_a_stereoisomer_is_a_right_answer(msls, file_of, tmp_path):
    peaks = {55: 500, 56: 600, 41: 1000}
    cis, trans = (f"InChIKey: IAQRGUVFOMOMEM-{each}-N" for each in ("ARJAWSKDSA", "ONEGZZNKSA"))
    msls("import", file_of(msp("CIS", peaks, cis), "a.msp"), "--library", tmp_path / "one")
    query = file_of(msp("TRANS", peaks, trans), "b.msp")
    items = msls("evaluate", query, "--library", tmp_path / "one", "--format=json").json
    assert items[2]["success"] == 1


def test_the_study_of_the_filters(msls, starter, file_of):
    """The report's anthracene with pentachlorophenol leaves 10 of 17, and then 2."""
    peaks = named("ANTHRACENE LAB 7").spectrum.rounded(1)
    file = file_of(msp("LAB 7", peaks, "Expected: ANTHRACENE"), "one.msp")
    (nies,) = msls("evaluate", file, "--library", starter, "--method=nies", "--format=json").json
    (searched,) = msls("search", file, "--library", starter, "--format=json").json
    assert nies["mean_scount"] == searched["scount"]
    assert [each["removed_pct"] for each in nies["filters"][:2]] == [41.2, 80]
    lost = [each["answers_lost"] for each in nies["filters"]]
    assert sum(lost) == nies["disqualified"] == 1


def test_the_search_with_no_filter_with_each_alone_and_with_all(msls, starter):
    options = ("evaluate", LABORATORIES, "--library", starter, "--method=nies,biemann")
    nies, biemann = msls(*options, "--each-filter", "--format=json").json
    trials = {each["name"]: each for each in nies["each_filter"]}
    assert (trials["NONE"]["mean_left"], trials["NONE"]["answers_lost"]) == (17, 0)
    assert trials["MOL-WT"]["mean_left"] == nies["mean_scount"][0]
    assert trials["ALL"]["mean_left"] == nies["mean_scount"][-1]
    assert trials["ALL"]["first"] == 46 < trials["NONE"]["first"]
    for each in (nies, biemann):
        assert each["each_filter"][-1]["success"] == each["success"]
    loose = ("--set=molecular_ion=0", "--set=base_peak=0", "--set=rearrangement=0")
    lenient, _ = msls(*options, *loose, "--each-filter", "--format=json").json
    passing_all = [each["name"] for each in lenient["each_filter"] if each["mean_left"] == 17]
    assert {"NONE", "MOL-ION", "BASE-PK", "REARRANGE"} <= {*passing_all}
    assert "WITH EACH ALONE" in msls(*options, "--each-filter").out
    assert msls("evaluate", "--library", starter, "--method=best", "--each-filter").status == 1


def test_poisk_by_mode_and_weight_agrees_with_its_own_command(msls, starter):
    options = (LABORATORIES, "--library", starter, "--format=json")
    (poisk,) = msls("evaluate", *options, "--method=poisk").json
    groups = {(e["poisk_mode"], e["mw_stated"], e["mw"]): e for e in poisk["by_weight"]}
    # Anthracene weighs 178, and the other four test compounds from 263 to 442.
    assert [groups[1, False, mw]["unknowns"] for mw in ("118-187", "188-500")] == [10, 40]
    assert groups[2, False, "all"]["success"] == poisk["success"]
    for is_stated, mw in ((False, ""), (True, "178")):
        results = msls("poisk", *options, "--mode=1", f"--mw={mw}").json
        compared = [each["compared"] for each in results if "ANTHRACENE" in each["name"]]
        assert groups[1, is_stated, "118-187"]["mean_compared"] == sum(compared) / 10
