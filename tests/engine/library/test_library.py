import random
from dataclasses import replace

import pytest

from engine.errors import ConflictError, InputError, LibraryError
from engine.formats.items import Found
from engine.formula import Formula
from engine.key import UserKey
from engine.library.bulk import take_in
from engine.library.query.filtering import filter_rows
from engine.library.query.lookup import Lookup, find_rows
from engine.library.store import Library
from engine.search.searching import search_spectrum
from tests.samples import ETHANOL, named, simulated

KEY = UserKey.parse(ETHANOL)


def names(library, **conditions):
    with library.snapshot() as snapshot:
        return [
            each.name for each in snapshot.records_at(find_rows(snapshot, Lookup(**conditions)))
        ]


def load(library, many):
    return library.store(take_in(Found(each, "simulated") for each in many))


def test_a_record_is_kept_whole_as_entered(library):
    entry = simulated(
        {46.0417: 0.25, 31.0178: 1.5e7, 900: 0}, "C2H6O", fields=(("License", "CC0"),)
    )
    record = library[library.add(entry)]
    assert record.spectrum.peaks == [(46.0417, 0.25), (31.0178, 1.5e7), (900, 0)]
    assert (str(record.key), record.field("license")) == ("05DE7FEFE001", "CC0")


def test_look_up_in_key_order(library):
    assert names(library, name="prop") == ["1-PROPYNE (9CI)", "1,2-PROPADIENE(9CI)"]
    assert names(library, name="ethyl ALCOHOL") == names(library, cas="64-17-5") == ["ETHANOL"]
    assert names(library, formula=Formula.parse("C6Cl6")) == ["HEXACHLOROBENZENE"]
    assert names(library, formula=Formula.parse("C6Cl")) == []
    assert names(library, mw=(46, 174)) == ["ETHANOL", "ETHYL DICHLOROACETATE", "DIMETHYL ADIPATE"]
    assert names(library, mw=(46, 174), name="chloro") == ["ETHYL DICHLOROACETATE"]
    assert names(library, keys=(UserKey.parse("051EFFE7F001"), KEY)) == [
        "1,2-PROPADIENE(9CI)",
        "ETHANOL",
    ]


@pytest.mark.parametrize(
    ("typed", "count"),
    [("", 17), ("anthr", 2), ("178", 2), ("40-46", 3), ("64-17", 1), ("64175", 1), ("051e", 2), ("c14h10", 2),
     ("C14", 2), ("name:1,2", 1), ("cas:5", 5), ("zzz", 0), ("[bold]", 0)],
)  # fmt: skip
def test_filtering_by_whatever_is_typed(library, typed, count):
    with library.snapshot() as snapshot:
        assert len(filter_rows(snapshot, typed).rows) == count


def test_a_serial_is_never_given_out_twice(library):
    library.delete(library[KEY])
    assert library.add(named("ETHANOL")).serial == 1


def test_a_4097th_record_under_one_prefix_is_refused(library):
    summary = load(library, (simulated({16: 1000}, "CH4", f"COPY {n}") for n in range(4097)))
    assert (summary.added, summary.refused) == (4096, 1)
    assert "4,096 serials" in summary.problems[0].cause


def test_a_record_without_formula_is_keyed_by_its_weight_with_counts_of_zero(library):
    stated = library.add(simulated({43: 1000, 58: 300}, stated_mw=72.06))
    guessed = library[library.add(simulated({43: 1000, 58: 300, 59: 11}))]
    assert (stated.mw, stated.carbons, stated.hydrogens, stated.oxygens) == (72, 0, 0, 0)
    assert (guessed.key.mw, guessed.mw_is_estimate) == (58, True)


def test_a_search_sees_each_edit_at_once(library):
    def found():
        return [
            hit.record.name
            for hit in search_spectrum(library, named("ETHANOL")).classic.rankings["nies"].hits
        ]

    assert found() == ["ETHANOL"]
    library.change(library[KEY], replace(library[KEY], names=("RENAMED",)))
    assert found() == ["RENAMED"]
    library.delete(library[KEY])
    assert found() == []


def test_a_stale_change_or_deletion_is_noticed(library):
    mine = library[KEY]
    library.change(mine, replace(mine, comment="theirs"))
    with pytest.raises(ConflictError):
        library.change(mine, replace(mine, comment="mine"))
    with pytest.raises(ConflictError):
        library.delete(mine)
    assert library[KEY].comment == "theirs"


def test_restoring_undoes_a_chain_of_new_formulas(library):
    original, key = library[KEY], KEY
    for formula in ("C2H4O", "C3H8O"):
        key = library.change(library[key], replace(library[key], formula=formula))
    library.restore(library.history()[-1])
    assert (library[KEY], len(library)) == (original, 17)
    assert library.history()[0].record.formula == "C3H8O"


def test_the_index_follows_many_random_edits_while_the_map_grows(tmp_path):
    dice = random.Random(1)

    def some(number):
        peaks = {mz: dice.randint(1, 999) for mz in range(20, 320)}
        return simulated(peaks, f"C{dice.randint(1, 40)}H{dice.randint(1, 60)}", f"N{number}.")

    with Library(tmp_path / "new", create=True) as library:
        many = [some(number) for number in range(2500)]
        expected = dict(zip(load(library, many).keys, (each.name for each in many), strict=True))
        for number in range(2500, 2530):
            old, entry = dice.choice(sorted(expected)), some(number)
            del expected[old]
            if number % 2:
                library.delete(library[old])
            else:
                expected[library.change(library[old], entry)] = entry.name
        assert names(library) == [expected[key] for key in sorted(expected)]
        assert names(library, name="n2528.") == ["N2528."]
    assert (tmp_path / "new/data.mdb").stat().st_size > 8 << 20


def test_a_refused_entry_and_a_read_only_library_change_nothing(starter):
    with Library(starter) as library, pytest.raises(InputError, match="unknown element"):
        library.add(simulated({31: 1000}, "C2Xx"))
    with Library(starter, read_only=True) as library:
        with pytest.raises(LibraryError, match="read-only"):
            library.add(named("ETHANOL"))
        assert len(library) == 17
