import csv
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, given, settings

from engine.formats.msp import write as write_msp
from engine.key import UserKey
from engine.library.store import Library
from engine.record import as_entered
from engine.search.searching import search_spectra, search_spectrum
from engine.search.settings import SearchSettings
from tests.samples import (
    ADIPATE,
    ANTHRACENE,
    BATCH,
    LABORATORIES,
    by_name,
    entries,
    flat,
    named,
    peak_lists,
    simulated,
)

EVERYTHING = ["--set=pc=1", "--set=c_pct=100"]


@pytest.fixture
def searched(msls, starter):
    def call(file, *options):
        ran = msls("search", file, "--library", starter, "--format", "json", *options)
        assert (ran.status, ran.err) == (0, "")
        return by_name(ran.json)

    return call


@pytest.fixture
def searched_alone(searched, file_of):
    """One of the other laboratories' spectra."""
    return lambda name, *options: searched(file_of("".join(write_msp([named(name)]))), *options)[
        name
    ]


@pytest.mark.parametrize(
    ("unknown", "mode", "scount", "key", "scores"),
    [
        ("METHYLPARATHION LAB 3", "S1", [10, 2, 2, 2, 2, 2, 2], "20FD7FBFA001", (1, 0.009, 125, 0.977, 0.021, 0.760)),
        ("METHYLPARATHION LAB 3", "S1", [10, 2, 2, 2, 2, 2, 2], "20FD7FBFA000", (1, 0.234, 121, 0.910, 0.021, 0.610)),
        ("DFTPP LAB 5", "S1", [2, 2, 2, 2, 2, 2, 2], "375EBF6FF000", (1, 0, 137, 0.958, 0.241, 0.621)),
        ("ANTHRACENE LAB 7", "S2", [13, 5, 5, 5, 2, 2, 2], ANTHRACENE, (1, 0.085, 91, 0.812, 0.480, 0.566)),
    ],
)  # fmt: skip
def test_worked_values(searched_alone, unknown, mode, scount, key, scores):
    result = searched_alone(unknown, "--mode", mode, "--trace", key, *EVERYTHING)
    listed = {}
    for method in ("nies", "pbm", "biemann"):
        listed |= next(hit for hit in result[method] if hit["key"] == key)
    assert result["scount"] == scount
    for found in (listed, result["trace"]):
        values = [found[name] for name in ("ks", "pc", "k", "k_pct", "c_pct", "si")]
        assert values == pytest.approx(scores, abs=0.00051)


def test_an_empty_result_names_the_filter_and_what_to_try(searched_alone):
    result = searched_alone("ANTHRACENE LAB 7")
    assert (result["scount"], result["nies"]) == ([10, 2, 2, 2, 0, 0, 0], [])
    assert "BASE-PK removed the last 2 candidates" in result["advice"][0]
    assert "S2" in result["advice"][1]


def test_an_empty_method_names_its_threshold(searched_alone):
    result = searched_alone("ANTHRACENE LAB 7", "--mode", "S2", "--set", "si=0.9")
    assert result["nies"] and not result["biemann"]
    assert any("0.9 on SI" in sentence for sentence in result["advice"])


@pytest.mark.parametrize(("mode", "right"), [("S1", 46), ("S2", 50)])
def test_nies_on_the_other_laboratories(searched, mode, right):
    firsts = [
        (n, r["nies"][0]["name"])
        for n, r in searched(LABORATORIES, "--mode", mode, "--method=nies").items()
        if r["nies"]
    ]
    assert sum(unknown.startswith(hit) for unknown, hit in firsts) == right


def test_m2_finds_anthracene_and_then_pentachlorophenol(searched_alone):
    result = searched_alone("ANTHRACENE LAB 4", "--mode", "M2")
    second = result["second"][0]
    assert result["nies"][0]["name"] == second["first"]["name"] == "ANTHRACENE"
    assert second["biemann"][0]["name"] == "PENTACHLOROPHENOL"


@pytest.mark.parametrize(
    ("beta", "expected"),
    [("least-squares", 0.32), ("rho-min", 0.3), ("rho-min-or-half", 0.5), ("0,25", 0.25)],
)
def test_the_ways_to_find_beta(msls, file_of, tmp_path, beta, expected):
    # Least squares: (300 x 1000 + 200 x 500) / (1000² + 500²). The ratios are 0.3 and 0.4.
    reference = file_of(
        "Name: SIMULATED\nFormula: C7H8\nNum Peaks: 2\n91 1000\n92 500\n", "reference.msp"
    )
    msls("import", reference, "--library", tmp_path / "one")
    key = msls("show", "--library", tmp_path / "one", "--format", "json").json[0]["key"]
    unknown = file_of("Name: U\nNum Peaks: 3\n78 1000\n91 300\n92 200\n")
    ran = msls(
        "search",
        unknown,
        "--library",
        tmp_path / "one",
        "--first",
        key,
        "--beta",
        beta,
        "--format=json",
    )
    assert (ran.json[0]["mode"], ran.json[0]["second"][0]["beta"]) == (
        "M1",
        pytest.approx(expected),
    )


def test_subtracting_a_spectrum_from_itself_leaves_nothing(msls, starter):
    assert "NOTHING IS LEFT" in msls("search", BATCH, "--library", starter, "--first", ADIPATE).out


def test_a_stated_mw_range_replaces_the_first_filter(searched):
    assert searched(BATCH, "--mw", "170-180")["TEST 247"]["scount"][0] == 3


def test_the_batch_file_gives_each_sample_its_options(searched, file_of):
    text = BATCH.read_text().replace(
        "   0   0   0   0\n   0\nEND", f" 170 180 {ANTHRACENE} 0.5\n{ADIPATE}\nEND"
    )
    results = searched(file_of(text))
    second = results["TEST 247"]["second"][0]
    assert (results["TEST 240"]["mode"], results["TEST 247"]["mode"]) == ("S1", "M1")
    assert (second["beta"], second["scount"][0], second["trace"]["key"]) == (0.5, 3, ADIPATE)


def test_the_trace_shows_every_filter_of_a_record_that_is_not_listed(msls, starter, file_of):
    unknown = file_of("".join(write_msp([named("ANTHRACENE LAB 7")])))
    out = msls("search", unknown, "--library", starter, "--trace", ANTHRACENE).out
    assert "MOL-WT     FAIL  MW 178" in out
    assert "MOL-ION    PASS" in out
    assert "NIES     NOT LISTED, FOR FAILING MOL-WT" in out


ORIGINAL = """\
** SAMPLE DATA **

TEST 247  M/Z  144  143  142  116  115  114  113  112  111  110  102  101  100   99   97   88   87   86   84
          INT   49  636  207   15  172  767   21   48  660   35   44  781   38   23   42   24  144   11   14
          M/Z   83   82   81   75   74   73   72   71   69   68   60   59   58   57   56   55   54   53   49
          INT  274  125   13   21  499  336   99   49   94   49   33 1000   25   50  110  736  108   46   26
          M/Z   45   44   43   42   41   39   31
          INT   68   64  408  182  316  124   73

** SCOUNT **    MOL-WT   MOL-ION MASS-NUM1 MASS-NUM2   BASE-PK REARRANGE    ISO-PK
                 22670      7554      4581      2734        56        33        31

          *** NIES ***                        *** PBM ***                    *** BIEMANN ***

     2 SUBSTANCES SELECTED             2 SUBSTANCES SELECTED               2 SUBSTANCES SELECTED
      KS     PC     ID NO.              K%     KV    C%     ID NO.          SI     ID NO.
  1  1.000  0.000  15DC7FBFB004     1  1.000  124  0.000  15DC7FBFB004    1  0.967  15DC7FBFB004
  2  1.000  0.024  15DC7FBFB019     2  0.867  104  0.150  15DC7FBFB019    2  0.740  15DC7FBFB019

15DC7FBFB004  C 8 H 14 O 4        MW=174.089  CAS=627930      RI    0.0    0.0    0.0    0.0    0.0
              NOTE: DX-300(NIES)
              / DIMETHYL ADIPATE / DIMETHYL HEXANEDIOATE /

15DC7FBFB019  C 8 H 14 O 4        MW=174.089  CAS=627930      RI    0.0    0.0    0.0    0.0    0.0
              NOTE: EPA/NIH
              / DIMETHYL HEXANEDIOATE /
"""


def test_the_printout_is_the_original_column_for_column(msls, starter, file_of):
    twin = replace(named("DIMETHYL ADIPATE"), names=("DIMETHYL HEXANEDIOATE",), comment="EPA/NIH")
    msls("import", file_of("".join(write_msp([twin]))), "--library", starter)
    out = msls("search", BATCH, "--library", starter, "--classic").out
    ours, theirs = out[out.rindex("** SAMPLE DATA") :].splitlines(), ORIGINAL.splitlines()
    # The original's library is lost, so its counts, serials and scores are not ours.
    any_digit = str.maketrans("123456789", "0" * 9)
    assert ours[:10] == theirs[:10]
    assert len(ours[10]) == len(theirs[10])
    assert [line.translate(any_digit) for line in ours[11:]] == [
        line.translate(any_digit) for line in theirs[11:]
    ]


def test_csv_has_a_row_for_each_hit_and_keeps_unknowns_without_any(msls, starter):
    rows = list(
        csv.DictReader(
            msls(
                "search", LABORATORIES, "--library", starter, "--format=csv", "--method=nies"
            ).out.splitlines()
        )
    )
    assert len({row["unknown"] for row in rows}) == 50
    assert {row["method"] for row in rows} == {"nies", ""}


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["missing.msp"], 1, "missing.msp: no such file"),
        ([BATCH, "--trace", "15DC"], 1, "12 hex digits"),
        ([BATCH, "--first", "FFFFFFFFFFFF"], 1, "no record with the key FFFFFFFFFFFF"),
        ([BATCH, "--mode", "M1"], 2, "--first"),
        ([BATCH, "--mw", "300-100"], 2, "backwards"),
        ([BATCH, "--set", "ks=7"], 2, "from 0 to 1"),
        ([BATCH, "--method", "cosine"], 2, "nies, pbm, biemann"),
    ],
)
def test_bad_input_and_usage(msls, starter, arguments, status, message):
    ran = msls("search", *arguments, "--library", starter)
    assert ran.status == status
    assert message in flat(ran.err)


def test_a_missing_library_is_not_created_by_a_search(msls, tmp_path):
    ran = msls("search", BATCH, "--library", tmp_path / "none")
    assert (ran.status, (tmp_path / "none").exists()) == (1, False)
    assert "there is no library at" in ran.err


def test_the_users_own_library_starts_with_the_starter_records(msls, tmp_path, monkeypatch):
    assert "DIMETHYL ADIPATE" in msls("search", BATCH).out
    monkeypatch.setenv("MSLS_LIBRARY", str(tmp_path / "elsewhere"))
    assert "elsewhere" in msls("search", BATCH).err


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(peak_lists)
def test_any_spectrum_gets_a_result_whose_trace_agrees_with_its_lists(library, peaks):
    peaks |= named("ANTHRACENE").spectrum.rounded()
    key = UserKey.parse(ANTHRACENE)
    found = search_spectrum(library, simulated(peaks), SearchSettings(mode="M2", trace=key)).classic
    assert list(found.scount) == sorted(found.scount, reverse=True)
    for method, ranking in found.rankings.items():
        listed = key in [hit.record.key for hit in ranking.hits]
        passed = all(v.passed for v in found.trace.filters) and all(
            c.met[0] for c in found.trace.conditions[method]
        )
        assert listed == passed == bool(found.trace.ranks[method])


@pytest.mark.parametrize(
    ("mode", "table"),
    [
        ("S1", {"nies": (58.5, 70.3), "pbm": (61.2, 68.2), "biemann": (62.2, 74.0)}),
        ("S2", {"nies": (59.7, 75.3), "pbm": (63.7, 73.6), "biemann": (62.9, 77.8)}),
    ],
)
def test_accuracy_on_massbank_is_that_of_the_specification(massbank, data, mode, table):
    def is_right(record, query):
        """The specification counts by the InChIKeys of the file, not by those that are derived."""
        return (as_entered(record).inchikey or "")[:14] == query.inchikey[:14]

    queries, first_five = entries(data / "massbank/queries.msp"), {"listed": 5}
    with Library(massbank, read_only=True) as library:
        results = list(
            search_spectra(library, queries, mode=mode, methods=list(table), thresholds=first_five)
        )
    for method, expected in table.items():
        rights = [[is_right(each, r.unknown) for each in r.listed_by(method)] for r in results]
        shares = [100 * sum(any(each[:within]) for each in rights) / 603 for within in (1, 5)]
        assert shares == pytest.approx(expected, abs=0.2)
