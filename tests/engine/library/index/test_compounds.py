"""A compound never competes with itself, and what is added to a library does not spoil it."""

from dataclasses import replace

import pytest

from engine.key import UserKey
from engine.library.index import indexing, quality
from engine.library.query.identities import kinship
from engine.spectrum import Spectrum
from msls import Entry, Library, search_spectrum
from tests.samples import flat, named, simulated

ANTHRACENE = named("ANTHRACENE")
KEY, NUMBER = "MWPLVEDNUUSJAV-UHFFFAOYSA-N", "120-12-7"
ORIGINAL = UserKey.parse("165D7F8FF000")
GLYCINE = {"name": "Glycine", "inchikey": "DHMQDGOQFOQNFH-UHFFFAOYSA-N"}
TWO_GROUPS = {73: 700, 102: 1000, 103: 100, 147: 400, 176: 60, 204: 90}
THREE_GROUPS = {73: 700, 86: 200, 147: 200, 174: 1000, 175: 180, 248: 200, 276: 60}


def rounded(spectrum):
    """As in a format whose base peak is 999."""
    return Spectrum.from_peaks((mz, max(1, int(i * 0.999))) for mz, i in spectrum.rounded().items())


def remeasured(spectrum):
    peaks = spectrum.rounded().items()
    return Spectrum.from_peaks((mz, height * (1 + mz % 2)) for mz, height in peaks)


def compounds(library, *keys):
    """For each key, the place among them of its compound's first."""
    with library.snapshot() as snapshot:
        found = [int(kinship(snapshot).compound[snapshot.row_of(key)]) for key in keys]
    return [found.index(each) for each in found]


@pytest.mark.parametrize(
    "items",
    [
        {"names": "OURS", "inchikey": KEY},
        {"names": "OURS", "inchikey": KEY, "stated_mw": 178},
        {"names": "OURS", "cas": NUMBER},
        {"names": "Anthracene"},
    ],
)
def test_an_own_record_without_a_formula_takes_nothing_from_its_twin(library, items):
    before = search_spectrum(library, ANTHRACENE.spectrum).best.hits[0]
    own = library.add(Entry(spectrum=remeasured(ANTHRACENE.spectrum), **items))
    first, *others = search_spectrum(library, ANTHRACENE.spectrum).best.hits
    assert (first.key, first.spectra) == (before.key, before.spectra + 1)
    assert first.probability > before.probability - 0.02
    assert own not in [each.key for each in others]


def test_a_twin_that_no_table_lists_may_come_later_and_weigh_otherwise(library):
    key, peaks = "AAAAAAAAAAAAAA-UHFFFAOYSA-N", {41: 300, 57: 1000, 71: 500, 85: 200}
    own = library.add(simulated(peaks, inchikey=key))
    other = library.add(simulated(peaks, inchikey=key.replace("AAAA", "BBBB", 1)))
    twin = library.add(simulated(peaks | {226: 5}, "C16H34", inchikey=key))
    assert compounds(library, own, other, twin) == [0, 1, 0]


def test_a_name_that_two_compounds_bear_joins_neither(library):
    keys = [
        library.add(simulated({91: 1000, 106: 500}, formula, "XYLOL", inchikey=key))
        for formula, key in (
            ("C8H10", "CTQNGGLPUBDAKN-UHFFFAOYSA-N"),
            ("C8H10", "URLKBWYHVLBVBO-UHFFFAOYSA-N"),
            (None, None),
        )
    ]
    assert compounds(library, *keys) == [0, 1, 2]


def test_a_derivative_is_one_compound_however_it_is_filed(library):
    def add(peaks, formula, groups):
        return library.add(simulated(peaks, formula, fields={"Derivative_type": groups}, **GLYCINE))

    keys = [
        add(THREE_GROUPS, "C11H29NO2Si3", "3 TMS"),
        add({73: 1000, 276: 5}, "C2H5NO2", "3 TMS"),
        add(THREE_GROUPS, "C2H5NO2", "TMS"),
        add(TWO_GROUPS, "C2H5NO2", "2 TMS"),
        add(TWO_GROUPS, "C2H5NO2", "TMS"),
        add({73: 500, 330: 1000}, "C2H5NO2", "TMS"),
        add({73: 500, 390: 1000}, "C2H5NO2", "TMS"),
        library.add(simulated({30: 1000, 75: 50}, "C2H5NO2", **GLYCINE)),
    ]
    assert compounds(library, *keys) == [0, 0, 0, 3, 3, 5, 5, 7]


def test_a_copy_under_another_name_is_of_its_originals_compound(library):
    def add(name, spectrum, **items):
        return library.add(Entry(names=name, formula="C14H10", spectrum=spectrum, **items))

    keys = [
        ORIGINAL,
        add("COPIED", rounded(ANTHRACENE.spectrum)),
        add("MEASURED ANEW", remeasured(ANTHRACENE.spectrum)),
        add("PHENANTHRENE", ANTHRACENE.spectrum, cas="85-01-8"),
        add("DUPLICATED", ANTHRACENE.spectrum),
    ]
    assert compounds(library, *keys) == [0, 0, 2, 3, 4]


def test_two_spellings_of_a_name_are_one_compound(library):
    names = ("(3-PYRIDYL)METHYL OCTADECANOATE", "3-Pyridylmethyl octadecanoate")
    keys = [library.add(simulated({92: 1000, 375: 400}, "C24H41NO2", name)) for name in names]
    assert compounds(library, *keys) == [0, 0]


def test_a_copy_does_not_vouch_for_an_odd_spectrum(library):
    peaks = dict.fromkeys([*range(24, 31), *range(36, 44), 128], 500)
    odd = library.add(simulated(peaks, "C14H10", "ODD", cas=NUMBER))
    alone = library[odd].quality
    library.add(replace(library[odd], spectrum=rounded(library[odd].spectrum)))
    assert library[odd].quality == alone < 0.7


PROTONATED = simulated({178: 100, 179: 1000, 180: 150, 207: 250, 219: 50}, "C14H10", cas=NUMBER)


def test_a_ci_spectrum_is_listed_and_counts_for_little(library):
    summary = library.add_all([PROTONATED])
    assert [each.concern for each in summary.needs_a_look] == ["ionisation"]
    record = library[summary.keys[0]]
    assert record.quality < 0.1 and not record.compound.derivative
    assert library[ORIGINAL].quality == 1


@pytest.mark.parametrize(
    "entry",
    [
        simulated({43: 500, 58: 100, 59: 1000}, "C4H10", "BUTANE (2-D1)"),
        simulated({43: 500, 58: 100, 59: 1000}, "C4H10", "BUTANE (2-D)"),
        simulated({73: 800, 147: 1000, 275: 300}, "C6H10O4", "Adipic acid (2TMS)"),
        simulated({77: 300, 111: 900, 112: 300, 113: 600}, "C6H5Cl"),
        simulated({44: 1000, 73: 50, 74: 200}, "C4H11N"),
    ],
)
def test_other_ions_at_m_plus_1_are_no_sign_of_ci(library, entry):
    assert "ionisation" not in [each.concern for each in library.add_all([entry]).needs_a_look]


def test_the_ci_spectra_of_a_real_library_are_found(msls, data, tmp_path):
    """117 have their base peak at M+1. In some that is m/z 147 of a TMS derivative."""
    cut = data / "spectra/nist-mona-cut"
    ran = msls("import", cut, "--dry-run", "--format=json", "--library", tmp_path / "none")
    names = [x["name"] for x in ran.json[0]["needs_a_look"] if x["concern"] == "ionisation"]
    assert 105 <= len(names) <= 140
    assert {"Methylphenidate", "2-ETHYLTOLUENE"} <= set(names) and "glutamine" not in names


def test_what_earlier_rules_judged_is_sound_and_a_rebuild_judges_it_anew(
    msls, tmp_path, monkeypatch
):
    path = tmp_path / "earlier"
    with monkeypatch.context() as earlier, Library(path, create=True) as library:
        earlier.setattr(quality, "_PROTONATED", 1)
        earlier.setattr(indexing, "_RULES", b"1")
        key = library.add(PROTONATED)
        before = library[key].quality
    with Library(path) as library:
        library.add(named("ETHANOL"))
    ran = msls("check", "--library", path)
    assert (ran.status, "msls check --rebuild" in flat(ran.err)) == (0, True)
    assert msls("check", "--rebuild", "--library", path).status == 0
    ran = msls("check", "--library", path)
    assert (ran.status, ran.err) == (0, "")
    with Library(path) as library:
        assert library[key].quality < before / 3


def test_what_is_kept_beside_a_large_library_follows_every_change(library, monkeypatch):
    def replicates():
        with Library(library.path, read_only=True) as anew:
            return search_spectrum(anew, anew["anthracene"]).best.hits[0].spectra

    monkeypatch.setattr("engine.library.index.across_keys._WORTH_KEEPING", 1)
    record, kept = library["anthracene"], library.path / "compounds.cache"
    before = replicates()
    key = library.add(Entry(spectrum=record.spectrum, names="bare", inchikey=record.inchikey))
    assert replicates() == replicates() == before + 1
    kept.write_bytes(bytes(len(kept.read_bytes())))
    assert replicates() == before + 1
    library.delete(key)
    assert replicates() == before
