"""What a chemist would weigh besides the spectrum. Runs are simulated unless they come from `data`."""

import re
from dataclasses import replace

import numpy as np
import pytest

import msls as api
from engine.retention import phase_of
from engine.runs.naming.identify import identify_components
from engine.scanned import Scanned
from tests.engine.runs.naming.test_rules import TOLUENE, XYLENE, methyl_ester, reference
from tests.runs import run_of, write_andi
from tests.samples import REFERENCES, flat, simulated

TERPENE = {41: 600, 53: 150, 68: 250, 69: 1000, 81: 120, 93: 300, 111: 80, 123: 120, 136: 60}
ISOMERS = {"nerol": r"CC(C)=CCC/C(C)=C\CO", "geraniol": "CC(C)=CCC/C(C)=C/CO"}


def library_with(folder, entries):
    library = api.Library(folder / "own", create=True)
    library.add_all(entries)
    return library


def standard(name, smiles, peaks, minutes):
    return simulated(peaks, name=name, fields={"SMILES": smiles, "RT": str(minutes)})


def own_standards():
    """Nerol's record fits the runs' terpene better, so only the time can speak for geraniol."""
    return [
        standard("toluene", "Cc1ccccc1", TOLUENE, 0.5),
        standard("p-xylene", "Cc1ccc(C)cc1", XYLENE, 0.8),
        standard("nerol", ISOMERS["nerol"], TERPENE, 1.2),
        standard("geraniol", ISOMERS["geraniol"], TERPENE | {93: 220, 68: 200}, 1.35),
        standard("methyl laurate", "C" * 12 + "(=O)OC", methyl_ester(12), 1.7),
    ]


@pytest.mark.parametrize("column", ["", "DB-WAX"])
@pytest.mark.parametrize("drift", [0, 0.15, -0.15])
@pytest.mark.parametrize(("name", "minutes"), [("nerol", 1.2), ("geraniol", 1.35)])
def test_own_times_tell_cis_from_trans_whatever_the_drift(tmp_path, column, drift, name, minutes):
    peaks = ((TOLUENE, 0.5), (XYLENE, 0.8), (TERPENE, minutes), (methyl_ester(12), 1.7))
    run = run_of(*((what, at + drift) for what, at in peaks), minutes=2.2)
    with library_with(tmp_path, own_standards()) as library:
        table = api.analyse_run(library, run, column=column)
    assert (table[2].name, table[2].is_sure) == (name, True)
    assert re.search(rf"4 of 4 peaks, with a drift of [+-]{abs(drift):.2f}", table.own_times)


def test_times_of_another_method_are_not_used_and_the_table_says_when_some_are(tmp_path, msls):
    library_with(tmp_path, own_standards()).close()

    def printed(*times):
        compounds = (TOLUENE, XYLENE, TERPENE, methyl_ester(12))
        run = write_andi(tmp_path / "a.cdf", run_of(*zip(compounds, times, strict=True), minutes=6))
        return flat(msls("run", run, "--library", tmp_path / "own").out).upper()

    assert "NAMING USED THE TIMES OF THE RECORDS FROM" in printed(0.5, 0.8, 1.35, 1.7)
    other = printed(1.5, 2.9, 3.4, 5.6)
    assert "NAMING USED" not in other and "DO NOT FIT THIS RUN" in other and "TOLUENE" in other


def test_a_peak_at_the_wrong_time_does_not_get_a_standards_name(tmp_path):
    run = run_of((XYLENE, 0.8), (TERPENE, 1.2), (TOLUENE, 1.45), (methyl_ester(12), 1.7))
    with library_with(tmp_path, own_standards()) as library:
        late = api.analyse_run(library, run, column="DB-WAX")[2]
    assert not late.is_sure and late.misplaced[late.hits[0].key_value] == pytest.approx(-0.95, 0.05)


@pytest.fixture
def esters(tmp_path):
    """It lacks the straight chains above C18, and has the iso chain of C20."""
    iso = reference("iso ester 20", "CC(C)" + "C" * 17 + "(=O)OC", methyl_ester(20))
    straight = (reference(f"ester {n}", "C" * n + "(=O)OC", methyl_ester(n)) for n in (14, 16, 18))
    with library_with(tmp_path, [*straight, iso]) as library:
        yield library


def test_missing_members_are_named_from_their_series_and_marked(esters):
    times = {14: 0.4, 16: 0.8, 18: 1.17, 20: 1.51, 22: 1.82, 24: 2.1}
    table = api.analyse_run(
        esters, run_of(*((methyl_ester(n), t) for n, t in times.items()), minutes=2.5)
    )
    rows = api.to_rows(table)[3:]
    assert [(each["name"], each["formula"], each["sure"]) for each in rows] == [
        ("Methyl eicosanoate", "C21H42O2", False),
        ("Methyl docosanoate", "C23H46O2", False),
        ("Methyl tetracosanoate", "C25H50O2", False),
    ]
    assert rows[2]["inchikey"] == "XUDJZDNUVZHSKZ-UHFFFAOYSA-N"  # PubChem's methyl lignocerate
    assert all("(by series)" in each["label"] and "series" in each["remarks"] for each in rows)


def test_a_chain_that_elutes_early_keeps_its_branched_name(esters):
    times = {14: 0.4, 16: 0.8, 18: 1.17, 20: 1.51 - 0.36 * 0.17}
    table = api.analyse_run(esters, run_of(*((methyl_ester(n), t) for n, t in times.items())))
    assert table[3].homologue is None


def test_the_documented_alkanes_that_the_library_lacks(massbank, components_of):
    with api.Library(massbank, read_only=True) as library:
        table = identify_components(library, "a", components_of("pygecko-alkane-ladder.mzml"))
    named = {round(each.component.minutes, 2): each.name for each in table if each.homologue}
    assert named == {
        10.77: "Hentriacontane",
        11.14: "Dotriacontane",
        11.54: "Tritriacontane",
        11.99: "Tetratriacontane",
    }


@pytest.mark.parametrize(
    ("phase", "columns"),
    [
        ("non-polar", "DB-1 HP-1ms Rxi-1ms Equity-1 CP-Sil_5_CB Ultra_1 HP-PONA SE-30 OV-101"),
        ("semi-non-polar", "DB-5ms TG-5SilMS BPX5 SLB-5ms CP-Sil_8 Ultra_2 DB-XLB SE-54 VAR5"),
        ("mid-polar", "DB-17ms DB-35 Rtx-1701 DB-624 DB-1301 CP-Sil_19 Rtx-VMS BPX50"),
        ("polar", "DB-WAX HP-INNOWax Stabilwax-DA FFAP Nukol BP20 BP21 Carbowax_20M DB-FATWAX"),
        ("cyanopropyl", "DB-23 HP-88 CP-Sil_88 SP-2560 SP-2330 BPX70 DB-225 Rt-2560"),
        ("porous-layer", "HP-PLOT_Q PoraBOND_Q GS-GasPro Rt-Q-BOND"),
        ("chiral", "Beta_DEX_120 CycloSil-B Chirasil-Val"),
        (None, "our_old_one column_2"),
    ],
)
def test_the_common_columns_are_known(phase, columns):
    names = [each.replace("_", " ") for each in columns.split()]
    assert {name: phase_of(name) for name in names} == dict.fromkeys(names, phase)


def test_the_acids_of_a_polar_run_are_named_without_expected_indices(massbank, data):
    with api.Library(massbank, read_only=True) as library:
        table = api.analyse_run(library, data / "runs/acids-polar.d", review=False)
    assert not table.retention_used
    acids = {7.16: "ACETIC", 8.17: "PROPIONIC", 9.22: "BUTYRIC", 10.47: "VALERIC"}
    for minutes, acid in acids.items():
        assert f"{acid} ACID" in [
            e.name for e in table if abs(e.component.minutes - minutes) < 0.02
        ]


def test_three_of_five_peaks_in_order_are_no_evidence_unless_the_column_is_stated(tmp_path):
    carbons = {14: 0.3, 16: 0.6, 18: 0.9, 12: 1.2, 9: 1.5}
    entries = [reference(f"e{n}", "C" * n + "(=O)OC", methyl_ester(n)) for n in carbons]
    with library_with(tmp_path, entries) as library:
        run = run_of(*((methyl_ester(n), at) for n, at in carbons.items()))
        unstated, stated = (api.analyse_run(library, run, column=each) for each in ("", "DB-5"))
    assert not unstated.retention_used and "3 of 5" in unstated.retention_note
    assert stated.retention_used


def test_gasoline_has_its_common_names_and_its_areas_alone_and_among_samples(massbank, data):
    def near(table, minutes):
        return [x.hits[0].record.name for x in table if abs(x.component.minutes - minutes) < 0.02]

    runs = [data / f"runs/chem153-gasoline-{number}.cdf" for number in (1, 2)]
    with api.Library(massbank, read_only=True) as library:
        apart = api.analyse(library, runs)
        together = api.analyse(library, apart, by_samples=True).by_samples
        plain = identify_components(library, "a", apart.samples[0].components, popularity=False)
    for table in apart.tables:
        assert "TOLUENE" in near(table, 2.967) and "ETHANOL" in near(table, 1.025)
    assert "CYCLOHEPTATRIENE" in near(plain, 2.967)
    alone = {each.name: each for each in apart.tables[0]}
    rows = {row.finding.name: row for row in together}
    assert {"TOLUENE", "ETHANOL"} <= rows.keys()
    # A compound has the same area alone and among samples.
    for name in ("METHYLCYCLOHEXANE", "HEPTANE", "BENZENE"):
        assert rows[name].areas[str(runs[0])] == pytest.approx(alone[name].component.area)
    assert all("N" not in row.record.formula for row in alone.values() if row.record)


def test_review_says_that_a_hit_lost_by_being_less_common(massbank, data, msls):
    run = data / "runs/chem153-standard-1.cdf"
    typed = f"10\n1\n{run}\n12\nG 4\nQ\n"
    out = msls("--library", massbank, "--read-only", typed=typed.encode()).out
    assert re.search(r"(?i)CYCLOHEPTATRIENE .*LESS COMMON 1:\d", out)


def test_a_run_that_was_scanned_short_knows_it(tmp_path):
    """The library's other compound has just the light ions, as a fragment of the first."""
    light = {mz: 1000 / (1 + abs(mz - 150) / 9) for mz in range(120, 201, 1)}
    heavy = light | {260: 9000, 261: 1500, 330: 20000, 331: 4000}
    other = {mz: height * (1.5 if mz % 3 else 0.6) for mz, height in light.items()}
    entries = [simulated(heavy, name="HEAVY"), simulated(other, name="LIGHT")]
    with library_with(tmp_path, entries) as library:
        whole = run_of((light, 1))
        run = replace(
            whole, mz=whole.mz[whole.mz <= 200], intensity=whole.intensity[:, whole.mz <= 200]
        )
        assert api.analyse_run(library, run)[0].name == "HEAVY"
        assert api.analyse_run(library, whole)[0].name == "LIGHT"
        assert api.analyse_run(library, whole, scanned="120-200")[0].name == "HEAVY"


def test_heavy_compounds_that_were_scanned_to_200(massbank, data):
    queries = [each for each in api.read_spectra(data / "massbank/queries.msp") if each.mw >= 300]
    cut = [(each, Scanned(high=200).cut(each.spectrum)) for each in queries]
    cut = [replace(each, spectrum=spectrum) for each, spectrum in cut if spectrum]
    with api.Library(massbank, read_only=True) as library:
        results = api.search_spectra(library, cut, methods="best", scanned=(1, 200))
        firsts = [each.best.hits[0].record.inchikey or "" for each in results]
    assert np.mean([a[:14] == b.inchikey[:14] for a, b in zip(firsts, cut, strict=True)]) > 0.45


def test_an_ignored_ion_counts_on_neither_side(msls, talk, starter, file_of):
    peaks = {76: 140, 88: 100, 89: 170, 151: 66, 152: 65, 176: 177, 177: 100, 178: 1000, 179: 159}
    file = file_of("\n".join(f"{mz} {i}" for mz, i in (peaks | {207: 3000}).items()), "a.txt")

    def match(*options):
        ran = msls("search", file, "--library", starter, "--format=json", *options)
        return ran.json[0]["best"][0]["match"]

    assert match() < 700 < 900 < min(match("--ignore-mz", "207"), match("--scanned", "70-200"))
    assert "IDENTIFIED: ANTHRACENE" in talk(7, 6, 7, "", "207, 178", 2, file, 1)
    assert "none of its peaks" in msls("search", file, "--library", starter, "--scanned=1-9").err
    assert msls("search", file, "--scanned", "200-40").status == 2


def test_a_late_scan_start_does_not_hide_a_second_compound(massbank):
    with api.Library(massbank, read_only=True) as library:
        benzene, ethanol = (library[key].spectrum for key in ("09DE7FCFF000", "05DE7FEFE001"))
        both = api.Spectrum.from_peaks(
            [*benzene.unit.by_mz().items(), *ethanol.unit.by_mz().items()]
        )
        best = api.search_spectrum(library, both, methods="best").best
    assert best.verdict != "identified" and best.hits[0].match < 800


def test_a_derivative_needs_its_silyl_ions(tmp_path):
    chain = {81: 900, 82: 750, 95: 1000, 96: 650, 109: 500, 110: 350, 123: 200, 136: 150, 150: 150}
    late = simulated(
        chain | dict.fromkeys(range(160, 170), 20),
        "C18H32O2",
        name="acid",
        fields={"Derivative_type": "1 TMS"},
    )
    with library_with(tmp_path, [late]) as library:

        def chance(low_ions):
            unknown = api.Spectrum.from_peaks((chain | {55: 600, 67: 900} | low_ions).items())
            return api.search_spectrum(library, unknown, methods="best").best.hits[0].probability

        free, silyl = chance({60: 200, 73: 150, 74: 8}), chance({73: 900, 75: 700})
    assert free < silyl / 2


def test_search_heeds_a_table_of_indices_and_takes_a_ladder(tmp_path, msls, talk, starter, file_of):
    msls(
        "import", file_of("Name,RI,Column\nanthracene,1790,DB-5\n", "ri.csv"), "--library", starter
    )
    ladder = file_of("carbons,rt\n10,2\n20,12\n30,22\n", "ladder.csv")
    peaks = "76 140; 88 100; 89 170; 151 66; 152 65; 176 177; 177 100; 178 1000; 179 159"

    def searched(field, *options):
        file = file_of(f"Name: a\n{field}\nNum Peaks: 9\n{peaks}\n", "a.msp")
        return file, msls("search", file, "--library", starter, "--format=json", *options)

    def first(*arguments):
        return searched(*arguments)[1].json[0]["best"][0]

    right, wrong = first("RI: 1795"), first("RI: 2350")
    assert wrong["probability"] < 0.6 * right["probability"] and wrong["ri_difference"] == 560
    assert first("RT: 15.5", "--ladder", ladder) == first("RT: 930 s", "--ladder", ladder) == wrong
    assert first("RT: 15.5", "--ladder", ladder, "--column", "DB-WAX")["ri_difference"] is None
    assert "it states no time" in searched("Comment: none", "--ladder", ladder)[1].err
    assert "+560" in talk(7, 6, 8, ladder, "", 2, searched("RT: 15.5")[0], 1)


def test_a_record_that_stops_short_of_its_mass_gives_no_sure_name(massbank, components_of):
    """The peak is the reagent's; MassBank's dihydrouracil ends far below its derivative's mass."""
    with api.Library(massbank, read_only=True) as library:
        peaks = [each for each in components_of("cells-tms.d") if 7.5 < each.minutes < 7.59]
        table = identify_components(library, "a", peaks, scanned=Scanned(50, 600))
    assert not max(table, key=lambda each: each.component.area).is_sure


def test_without_a_time_neither_cis_nor_trans_is_sure(tmp_path):
    entries = [reference(name, smiles, TERPENE) for name, smiles in ISOMERS.items()]
    with library_with(tmp_path, entries) as library:
        (row,) = api.analyse_run(library, run_of((TERPENE, 1)))
    assert row.name and row.result.best.verdict == "one of these isomers"


def test_a_heavier_members_ion_stops_a_name_by_time_and_targets_keep_series_names(esters):
    def run(last):
        return run_of(
            *zip(map(methyl_ester, (14, 16, 18, last)), (0.4, 0.8, 1.17, 1.51), strict=True)
        )

    assert api.analyse_run(esters, run(26))[3].homologue is None
    assert api.targets_from_standards(esters, run(20))[3].name == "Methyl eicosanoate"


def test_a_stated_range_that_misses_the_peaks_is_remarked_on(msls, write_run):
    ran = msls("run", write_run("a.cdf", ("ETHANOL", 0.5)), "--scanned", "500-600")
    assert "none of the m/z that count is in 1 of its 1 peak" in ran.err


def test_a_record_without_a_time_does_not_compete_with_its_timed_twin(tmp_path):
    twin = simulated(TERPENE | {93: 305}, name="NEROL", fields={"SMILES": ISOMERS["nerol"]})
    stray = standard("nerol, second peak", ISOMERS["nerol"], {57: 1000, 69: 90, 200: 400}, 1.2)
    peaks = ((TOLUENE, 0.5), (XYLENE, 0.8), (TERPENE | {93: 305}, 1.2), (methyl_ester(12), 1.7))
    with library_with(tmp_path, [*own_standards(), twin, stray]) as library:
        row = api.analyse_run(library, run_of(*peaks, minutes=2.2))[2]
    assert (row.name, row.is_sure) == ("nerol", True)


def test_a_record_without_a_structure_borrows_that_of_its_compound(tmp_path):
    keyed = simulated(
        TERPENE, name="Geraniol", formula="C10H18O", fields={"SMILES": ISOMERS["geraniol"]}
    )
    keyed = replace(keyed, names=("Geraniol", "house standard 7"))
    bare = simulated(TERPENE | {136: 200}, name="House standard 7", formula="C10H18O")
    with library_with(tmp_path, [keyed, bare]) as library:
        hit = next(api.search_spectra(library, [bare.spectrum])).best.hits[0]
        assert library[hit.key].inchikey is None
    assert (hit.record.name, hit.record.inchikey) == (
        "House standard 7",
        "GLZPCOQZEFWAFX-UHFFFAOYSA-N",
    )


def test_a_derivative_drawn_whole_does_not_compete_with_its_parent_s_record(tmp_path):
    peaks = {45: 90, 73: 150, 75: 80, 77: 110, 91: 90, 135: 40, 151: 1000, 152: 140, 166: 300}
    entries = [
        simulated(peaks, name="Phenoxytrimethylsilane", fields={"SMILES": "C[Si](C)(C)Oc1ccccc1"}),
        simulated(peaks | {77: 115}, name="Phenol (1TMS)", fields={"SMILES": "Oc1ccccc1"}),
    ]
    with library_with(tmp_path, entries) as library:
        (row,) = api.analyse_run(library, run_of((peaks, 0.6)))
    assert len(row.hits) == 1 and row.is_sure


def test_a_printout_says_what_was_left_out_of_the_comparison(write_run, msls):
    write_run("a.cdf", ("ANTHRACENE", 0.6))
    options = ("--scanned", "50-200", "--ignore-mz", "73", "--no-popularity")
    for command in (("run", "a.cdf"), ("search", REFERENCES)):
        out = msls(*command, *options).out
        assert "M/Z 50-200 WITHOUT 73." in out and "COMMON COMPOUNDS WERE NOT PREFERRED" in out
        assert "AS YOU ASKED" not in msls(*command).out


def test_the_literature_s_index_names_the_table_that_it_came_from(write_run, msls, file_of):
    write_run("a.cdf", ("ANTHRACENE", 0.6))
    file_of("carbon,min\n17,0.2\n18,0.62\n19,1.0\n", "ladder.csv")
    assert (
        msls("import", file_of("name,RI,column\nanthracene,1801,DB-5\n", "Lee 1979.csv")).status
        == 0
    )
    (row,) = msls("run", "a.cdf", "--ladder", "ladder.csv", "--format=json").json
    assert (row["ri_literature"], row["ri_literature_source"]) == (
        1801,
        "non-polar phases; Lee 1979.csv",
    )
