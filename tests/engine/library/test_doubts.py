"""What an import says needs a look. The report's spectra are mislabelled here on purpose."""

import csv
import shutil
import warnings
from dataclasses import replace

import pytest

import msls as api
from engine.chemistry import facts_of
from tests.engine.library.storage.test_stored_format import RELEASED
from tests.samples import ETHANOL, LABORATORIES, entries, flat, named, simulated

ADIPATE, ANTHRACENE = named("DIMETHYL ADIPATE"), named("ANTHRACENE")
BLEED = {73: 300, 74: 25, 75: 12, 207: 250, 208: 52, 209: 30, 281: 120, 282: 33}
NAPHTHALENE = {51: 100, 64: 90, 102: 80, 127: 100, 128: 999, 129: 110}
PHENOL = {39: 200, 65: 250, 66: 350, 94: 999, 95: 70}
XYLENE = {39: 100, 51: 100, 77: 120, 91: 999, 105: 250, 106: 550}


def under(name, formula, entry, change=lambda mz, height: height):
    return simulated({mz: change(mz, i) for mz, i in entry.spectrum.peaks}, formula, name)


def roughly(mz, height):
    return height * (1.12 if mz % 2 else 0.88)


def concerns(library, *new):
    return [(each.name, each.concern) for each in library.add_all(new).needs_a_look]


@pytest.mark.parametrize(
    ("entry", "concern", "said"),
    [
        (simulated(PHENOL, "C6H6O", cas="108-95-3"), "check_digit", "would be 2"),
        (simulated(PHENOL, "C6H6O", cas="64-17-5"), "cas_of_another", f"'ETHANOL' ({ETHANOL})"),
        (simulated(PHENOL, None, "Phenol", cas="64-17-5"), "cas_of_another", "belongs to"),
        (simulated({178: 9}, "C14H10", "Phenanthrene", cas="120-12-7"), "cas_of_another", "ANTHR"),
        (under("Suberic acid", "C8H14O4", ADIPATE), "spectrum_of_another", "is a copy"),
        (under("Decanoic acid", "C10H20O2", ADIPATE, roughly), "spectrum_of_another", "nearly a"),
        (simulated(PHENOL, "C6H6O", fields={"SMILES": "CCO"}), "structure", "structure is C2H6O"),
        (simulated(NAPHTHALENE | BLEED, "C10H8"), "heavy_peaks", "column bleed"),
        (simulated(PHENOL | {150: 80}, "C6H6O"), "heavy_peaks", "m/z 150 above"),
        (simulated({73: 9, 250: 5}, "C6H6O", "Phenol, 1TMS"), "heavy_peaks", "weight of 166"),
    ],
)
def test_each_fault_is_named_and_the_record_is_kept(library, entry, concern, said):
    summary = library.add_all([entry])
    (doubt,) = summary.needs_a_look
    assert (doubt.concern, doubt.place, said in doubt.cause) == (concern, "entry 1", True)
    assert library[doubt.key].name == doubt.name == entry.name


@pytest.mark.parametrize(
    "entry",
    [
        under("Phenanthrene", "C14H10", ANTHRACENE, roughly),
        under("Hexanedioic acid, dimethyl ester", "C8H14O4", ADIPATE),
        replace(under("our standard", "C8H14O4", ADIPATE), cas="627-93-0"),
        simulated({31: 9, 45: 5}, "C2H6O", "Ethyl alcohol", cas="64-17-5"),
        simulated({75: 9, 103: 8}, "C2H6O", "Ethanol, 1TMS", cas="64-17-5"),
        simulated({136: 9, 108: 1}, "C10H8", "Naphthalene-d8"),
    ],
    ids=lambda entry: entry.name,
)
def test_isomers_synonyms_derivatives_and_labels_are_in_order(library, entry):
    assert concerns(library, entry) == []


def test_within_one_import_the_rightful_owner_and_the_first_copy_are_not_blamed(library):
    wrong = simulated({91: 9, 106: 5}, "C8H10", "p-Xylene", cas="95-47-6")
    right = simulated(XYLENE, "C8H10", "o-Xylene", cas="95-47-6")
    assert concerns(library, wrong, right, simulated(XYLENE, "C8H10", "m-Xylene")) == [
        ("p-Xylene", "cas_of_another"),
        ("m-Xylene", "spectrum_of_another"),
    ]


@pytest.mark.parametrize(
    ("peaks", "formula", "derivative"),
    [
        (NAPHTHALENE | BLEED, "C10H8", None),
        (NAPHTHALENE | {149: 600, 167: 200, 279: 100}, "C10H8", None),
        (PHENOL | BLEED, "C6H6O", None),
        (PHENOL | {73: 600, 147: 90, 221: 150, 281: 200, 355: 110, 429: 60}, "C6H6O", None),
        ({73: 90, 151: 999, 152: 140, 153: 40, 166: 300} | BLEED, "C6H6O", "TMS"),
        # Thymol's derivative has its own ion at bleed's m/z 207.
        ({45: 90, 73: 600, 207: 999, 208: 180, 209: 50, 222: 350} | {281: 20}, "C10H14O", "TMS"),
    ],
)
def test_bleed_and_impurities_make_no_derivative(library, peaks, formula, derivative):
    assert library[library.add(simulated(peaks, formula))].compound.derivative == derivative


@pytest.fixture
def many(file_of):
    """Each has the wrong check digit of ethanol's number."""
    records = (f"Name: WRONG {n}\nCAS#: 64-17-6\nNum Peaks: 1\n31 5\n\n" for n in range(30))
    return file_of("".join(records), "many.msp")


def test_a_long_list_is_cut_but_can_be_had_whole_even_afterwards(msls, starter, many):
    command = ("import", many, "--library", starter)
    foreseen = msls(*command, "--dry-run", "--format=json").json[0]["needs_a_look"]
    assert len(foreseen) == 30 and foreseen[1] == {
        "name": "WRONG 1",
        "place": f"{many}, line 6",
        "key": None,
        "concern": "check_digit",
        "cause": "64-17-6 is no CAS number: its check digit would be 5",
    }
    ran = msls(*command)
    assert (ran.status, ran.err, ran.out.count("is no CAS number")) == (0, "", 2)
    assert "AND 28 MORE" in ran.out and "--dry-run --list-all" in ran.out
    assert "NEED A LOOK" not in msls(*command).out
    assert msls(*command, "--dry-run", "--list-all").out.count("is no CAS number") == 30


def test_a_script_is_warned_of_a_few_and_given_all(library, many):
    with warnings.catch_warnings(record=True, action="always") as warned:
        summary = api.import_files(library, many)
    assert [each.key for each in summary.needs_a_look] == summary.keys
    assert len(warned) == 11 and "20 more" in str(warned[-1].message)


def test_the_console_previews_and_stores_only_if_told_to(talk, library, many, tmp_path):
    out = talk("8", "11", many, f"!export {tmp_path / 'list.csv'}", "n")
    assert "30 RECORDS WOULD BE ADDED" in out and f"WRONG 0: {many}, line 1" in flat(out)
    with (tmp_path / "list.csv").open(encoding="utf-8-sig") as file:
        assert [row["name"] for row in csv.DictReader(file)] == [f"WRONG {n}" for n in range(30)]
    assert "(Y/N)" not in talk("8", "11", many, options=["--read-only"])
    assert len(library) == 17
    assert "30 RECORDS ADDED" in talk("8", "preview", many, "y")
    assert {each.came_from for each in library.find("import:last")} == {"many.msp"}


@pytest.mark.parametrize("version", ["format-1", "format-2"])
def test_a_released_library_is_compared_with_as_it_is(msls, tmp_path, version):
    old = shutil.copytree(RELEASED / version, tmp_path / "old")
    copy = replace(under("Suberic acid", "C8H14O4", ADIPATE), cas="120-12-7")
    api.write_spectra([copy], tmp_path / "copy.msp")
    out = flat(msls("import", tmp_path / "copy.msp", "--dry-run", "--library", old).out)
    assert "copy of that of 'DIMETHYL ADIPATE'" in out and "'ANTHRACENE'" in out


def test_sound_files_need_no_look(talk):
    assert "NEED A LOOK" not in talk("5", LABORATORIES)


def test_silyl_ions_at_the_masses_of_bleed_still_mark_a_derivative(data):
    names = ("DL-3, 4-dihydroxyphenyl glycol", "alpha tocophereol")
    found = [x for x in entries(data / "spectra/pnnl-metabolites.msp") if x.name in names]
    assert [each.derivative for each in facts_of(found)] == ["TMS", "1 TMS"]


def test_massbank_keeps_its_undeclared_derivatives(massbank):
    with api.Library(massbank, read_only=True) as library:
        derivatives = {each.name for each in library.find("derivative:yes")}
    assert {"Hydrocinnamate", "Gallic acid", "2'-Deoxyinosine", "Elaidic acid"} <= derivatives
