import csv
import io
import math
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings

from engine.formats.writing import write_spectra
from engine.key import UserKey
from engine.library.store import Library
from engine.retention import RetentionIndex
from engine.search.best.grid import compounds_at
from engine.search.best.shortlist import shortlists
from engine.search.best.single import best_matches
from engine.search.searching import search_spectra, search_spectrum
from engine.search.settings import SearchSettings
from engine.spectrum import Spectrum
from tests.samples import (
    ADIPATE,
    BATCH,
    LABORATORIES,
    by_name,
    entries,
    named,
    peak_lists,
    simulated,
)

BEST = SearchSettings(methods=("best",))


def blend(*parts):
    """A simulated mixture, in which each compound has the given share of the ion current."""
    spectra = [(named(name).spectrum, share) for name, share in parts]
    peaks = [
        (mz, i * share / each.intensity.sum()) for each, share in spectra for mz, i in each.peaks
    ]
    return replace(simulated({1: 1}), spectrum=Spectrum.from_peaks(peaks))


def test_the_block_is_added_under_the_unchanged_printout(msls, starter):
    whole, classic = (
        msls("search", BATCH, "--library", starter, *more).out for more in ([], ["--classic"])
    )
    first = classic[: classic.index("\n\n\n** SAMPLE")]
    assert whole.startswith(f"{first}\n\n          *** BEST MATCH ***")
    assert "BEST MATCH" not in classic
    assert "VERDICT: IDENTIFIED: DIMETHYL ADIPATE" in whole


def test_on_the_starter_library_each_compound_has_one_line_and_the_right_one_leads(msls, starter):
    for name, result in by_name(
        msls("search", LABORATORIES, "--library", starter, "--format=json").json
    ).items():
        hits = result["best"]
        assert name.startswith(hits[0]["name"]) and hits[0]["spectra"] == 2
        assert len({hit["name"] for hit in hits}) == len(hits)
        chances = [hit["probability"] for hit in hits]
        assert chances == sorted(chances, reverse=True) and sum(chances) <= 1.001


def test_match_is_the_squared_cosine_and_reverse_ignores_foreign_peaks(tmp_path):
    with Library(tmp_path / "one", create=True) as library:
        library.add(simulated({50: 400, 100: 1000}, "C7H16"))
        (hit,) = search_spectrum(library, simulated({50: 900, 80: 250, 100: 1000}), BEST).best.hits
    overlap, reference = (50 * math.sqrt(400 * 900) + 100 * 1000) ** 2, 50 * 400 + 100 * 1000
    assert hit.match == round(999 * overlap / (reference * (50 * 900 + 80 * 250 + 100 * 1000)))
    assert hit.reverse == round(999 * overlap / (reference * (50 * 900 + 100 * 1000)))


def test_the_way_through_a_large_library_finds_the_same_compounds(library, monkeypatch):
    unknowns = [*entries(LABORATORIES), simulated({900: 1000})]

    def leaders():
        results = search_spectra(library, unknowns, BEST)
        return [[hit.record.name for hit in each.best.hits[:1]] for each in results]

    small = leaders()
    monkeypatch.setattr("engine.search.best.shortlist._SMALL_LIBRARY", 0)
    assert leaders() == small
    assert all(
        each.name.startswith(name) for each, (name,) in zip(unknowns[:-1], small[:-1], strict=True)
    )


def test_the_four_verdicts(library):
    def verdict(entry):
        return search_spectrum(library, entry, BEST).best.verdict

    assert verdict(named("METHYLPARATHION LAB 4")) == "identified"
    assert (
        verdict(blend(("DIMETHYL ADIPATE", 0.5), ("HEXACHLOROBENZENE", 0.5)))
        == "probably a mixture: try M2"
    )
    library.add(replace(named("ETHANOL"), names=("SIMULATED ISOMER",), cas=None))
    assert verdict(named("ETHANOL")) == "one of these isomers"
    library.delete(library[UserKey.parse(ADIPATE)])
    assert verdict(named("DIMETHYL ADIPATE")) == "probably not in this library"


def test_retention_index_tells_isomers_apart_and_spares_a_reference_without_one(library):
    for name, indices in (
        ("EARLY", [RetentionIndex(1200, "DB-5")]),
        ("LATE", [RetentionIndex(1400, "HP-5MS")]),
    ):
        library.add(
            replace(named("DIMETHYL ADIPATE"), names=(name,), cas=None, retention=tuple(indices))
        )

    def hits(*index):
        unknown = replace(named("DIMETHYL ADIPATE"), retention=(RetentionIndex(*index),))
        return {hit.record.name: hit for hit in search_spectrum(library, unknown, BEST).best.hits}

    found = hits(1395, "Rtx-5")
    assert (found["LATE"].ri_difference, found["EARLY"].ri_difference) == (-5, 195)
    assert found["LATE"].probability > 100 * found["EARLY"].probability
    assert found["DIMETHYL ADIPATE"].probability == pytest.approx(
        found["LATE"].probability, rel=0.01
    )
    for unlike in ((1395, "DB-WAX"), (1395, "Rtx-5", "fame")):
        assert {hit.ri_difference for hit in hits(*unlike).values()} == {None}


def test_what_the_file_calls_the_unknown_does_not_affect_the_ranking(library):
    honest = named("DFTPP LAB 6")
    lying = replace(honest, names=("ETHANOL",), formula="C2H6O", cas="64-17-5", stated_mw=46)
    a, b = (search_spectrum(library, each).best for each in (honest, lying))
    assert a == b


def test_a_stated_mw_range_holds_for_best(library):
    hits = search_spectrum(library, named("DFTPP LAB 6"), replace(BEST, mw=(100, 300))).best.hits
    assert hits and all(100 <= hit.record.mw <= 300 for hit in hits)


def test_replicates_join_by_inchikey_cas_or_name_but_isotopologues_do_not(library):
    key = "MWPLVEDNUUSJAV-UHFFFAOYSA-N"
    for changes in (
        {"inchikey": key, "cas": None},
        {"inchikey": key, "names": ("Other name",)},
        {"inchikey": key, "names": ("ANTHRACENE-D10",)},
    ):
        library.add(replace(named("ANTHRACENE"), **changes))
    hits = search_spectrum(library, named("ANTHRACENE LAB 3"), BEST).best.hits
    assert sorted(hit.spectra for hit in hits[:2]) == [1, 4]


def test_m2_and_m1_fit_a_pair_and_give_its_shares(msls, starter, tmp_path):
    write_spectra(
        [blend(("DIMETHYL ADIPATE", 0.3), ("NONADECANOIC ACID", 0.7))],
        file := tmp_path / "mixed.msp",
    )
    (both,) = msls("search", file, "--library", starter, "--mode=M2", "--format=json").json
    assert [each["name"] for each in both["pairs"][0]["components"]] == [
        "NONADECANOIC ACID",
        "DIMETHYL ADIPATE",
    ]
    assert (both["pairs"][0]["shares"], both["triple"]) == (
        pytest.approx([0.7, 0.3], abs=0.01),
        None,
    )
    (second,) = msls("search", file, "--library", starter, "--first", ADIPATE, "--format=json").json
    assert second["best"][0]["name"] == "NONADECANOIC ACID"
    assert second["pairs"][0]["shares"] == pytest.approx([0.3, 0.7], abs=0.01)


def test_a_third_component_is_fitted_when_the_residual_calls_for_it(library):
    three = {"DIMETHYL ADIPATE": 0.45, "ANTHRACENE": 0.2, "HEXACHLOROBENZENE": 0.35}
    triple = search_spectrum(
        library, blend(*three.items()), SearchSettings(mode="M2")
    ).mixture.triple
    assert dict(
        zip((each.name for each in triple.components), triple.shares, strict=True)
    ) == pytest.approx(three, abs=0.03)


@pytest.mark.filterwarnings("error")
@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(peak_lists)
def test_any_spectrum_gets_scores_in_range_alone_and_in_a_batch(library, peaks):
    alone = search_spectrum(library, simulated(peaks), SearchSettings(mode="M2"))
    together = next(search_spectra(library, [simulated(peaks), *entries(BATCH)], BEST))
    assert all(
        0 <= hit.match <= hit.reverse <= 999 and 0 <= hit.probability <= 1
        for hit in alone.best.hits
    )
    assert [hit.probability for hit in together.best.hits] == pytest.approx(
        [hit.probability for hit in alone.best.hits], abs=0.002
    )
    assert all(sum(pair.shares) == pytest.approx(1) for pair in alone.mixture.pairs)


def test_evaluate_with_labelled_queries_and_by_leaving_one_out(msls, starter):
    nies, *_ = msls("evaluate", LABORATORIES, "--library", starter, "--format=json").json
    assert (nies["unknowns"], nies["ranks"][0], nies["disqualified"]) == (50, 46, 4)
    report = msls("evaluate", "--library", starter, "--mode=S2").out
    assert "10 UNKNOWNS" in report and "MEAN SCOUNT" in report
    # The ten replicates find their twins; had they found themselves, this would be 1.
    (biemann,) = msls(
        "evaluate", "--library", starter, "--method=biemann", "--set=si=0.999", "--format=json"
    ).json
    assert biemann["disqualified"] == 10


def test_best_keeps_its_accuracy_on_the_massbank_queries(massbank, data):
    queries = entries(data / "massbank/queries.msp")
    with Library(massbank, read_only=True) as library:
        rights = [
            [(hit.record.inchikey or "")[:14] == r.unknown.inchikey[:14] for hit in r.best.hits[:5]]
            for r in search_spectra(library, queries, BEST)
        ]
    assert sum(any(each[:1]) for each in rights) >= 0.815 * 603
    assert sum(map(any, rights)) >= 0.935 * 603


def test_an_absent_drug_is_seldom_called_a_mixture_but_a_mixture_mostly_is(massbank, data):
    def called(snapshot, unknowns):
        rows = shortlists(snapshot, [each.spectrum for each in unknowns], None)
        matches = best_matches(snapshot, unknowns, rows, 5)
        return [each.verdict.startswith("probably a mixture") for each in matches]

    with Library(massbank, read_only=True) as library, library.snapshot() as snapshot:
        rows = snapshot.rows_of_mw(250, 450)
        compounds = compounds_at(snapshot, rows)
        absent = [
            called(snapshot.without(rows[compounds == compound]), [record])[0]
            for record, compound in zip(snapshot.records_at(rows[::3]), compounds[::3], strict=True)
            if "N" in record.formula and len(record.spectrum) >= 50
        ]
        mixed = called(snapshot, entries(data / "massbank/mixtures.msp")[:100])
    assert len(absent) > 100 and sum(absent) < 0.08 * len(absent) and sum(mixed) > 55


def test_pairs_on_massbank(massbank, data):
    blends = entries(data / "massbank/mixtures.msp")[::4]
    with Library(massbank, read_only=True) as library:
        rights = [
            [{(c.inchikey or "")[:14] for c in pair.components} == {k[:14] for k in r.unknown.field("Components").split()} for pair in r.mixture.pairs]
            for r in search_spectra(library, blends, replace(BEST, mode="M2"))
        ]  # fmt: skip
    assert sum(any(each[:1]) for each in rights) >= 0.55 * len(blends)
    assert sum(any(each[:5]) for each in rights) >= 0.75 * len(blends)


def test_a_few_ions_identify_a_gas_only_if_they_agree(tmp_path):
    """The heights are simulated, after carbon monoxide and nitrogen."""
    with Library(tmp_path / "one", create=True) as library:
        library.add(simulated({12: 35, 14: 17, 16: 20, 28: 1000, 29: 12}, "CO"))
        same = search_spectrum(library, simulated({14: 15, 16: 18, 28: 1000, 29: 11}), BEST)
        other = search_spectrum(library, simulated({14: 140, 28: 1000, 29: 7}), BEST)
    assert same.best.verdict == "identified" and other.best.hits[0].probability < 0.4


def test_a_short_list_of_main_peaks_does_not_excuse_the_ions_below_it(msls, massbank, data):
    """A norbornylene record has six peaks, from m/z 66. The file's title names phenol."""
    file = data / "spectra/isas-ntuples-phenols.dx"
    first = msls("search", file, "--library", massbank, "--format=json").json[0]
    assert first["best"][0]["name"] == "PHENOL"


def test_the_csv_of_m2_has_the_third_component(msls, starter, file_of):
    names, blend = ("ANTHRACENE", "DIMETHYL ADIPATE", "HEXACHLOROBENZENE"), {}
    for name in names:
        for mz, height in named(name).spectrum.rounded().items():
            blend[mz] = blend.get(mz, 0) + height
    file = file_of("".join(f"{mz} {height}\n" for mz, height in sorted(blend.items())))
    ran = msls("search", file, "--mode", "M2", "--format", "csv", "--library", starter)
    rows = [row for row in csv.DictReader(io.StringIO(ran.out)) if row["method"] == "triple"]
    assert sorted(row["name"] for row in rows) == sorted(names)
