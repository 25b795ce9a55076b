"""The charts of `stats`, and the records that it suspects."""

from dataclasses import replace

from engine.library.store import Library
from tests.samples import named, simulated


def test_statistics_count_the_records_and_name_the_suspects(msls, talk, starter):
    with Library(starter) as library:
        library.add(replace(named("ETHANOL"), names=("TWIN",)))
        library.add(simulated({61: 1000, 200: 300}, "C3H8O3", "TOO HEAVY"))
        library.add(simulated({78: 1000, 70: 300}, "C6H6", "LOSES EIGHT"))
    charts = {
        each["chart"]: each["rows"]
        for each in msls("stats", "--library", starter, "--mw=40-178", "--format=json").json
    }
    assert {"mw": 178, "records": 2} in charts["mw"] and {"mz": 442, "records": 2} in charts["base"]
    assert {"mw": 92, "mz": 200, "records": 1} in charts["top-mw"]
    assert [each["mw"] for each in charts["family"]] == [40, 40, 78, 178, 178]
    reasons = {each["name"]: each["reasons"] for each in charts["suspects"]}
    assert reasons.keys() == {"ETHANOL", "TWIN", "TOO HEAVY", "LOSES EIGHT"}
    assert (reasons["TWIN"], reasons["LOSES EIGHT"]) == (
        "the same peaks as 05DE7FEFE000",
        "only 2 peaks; an impossible loss of 8, at m/z 70",
    )
    for printout in (
        msls("stats", "--library", starter).out,
        talk("11", "4", *"123456", "7", "", "", "8"),
    ):
        assert printout.count("\n** ") >= 7 and "ions far above MW 92" in printout


def test_the_charts_of_base_peaks_and_quality(msls, starter):
    base = msls("stats", "--chart=base", "--library", starter).out
    assert ["178", "2"] in [line.split()[:2] for line in base.splitlines()]  # the two anthracenes
    quality = msls("stats", "--chart=quality", "--library", starter).out.splitlines()[2:]
    assert quality[-1].split()[:3] == ["90", "-", "100"]
    assert sum(int(line.split()[3]) for line in quality) == 17
