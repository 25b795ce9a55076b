import pytest

PROPYNE = """\
--------------------------------------------------------------------------------
KEY      NUMBER  : 051EFFE7F000
NAME             : 1-PROPYNE (9CI) ¥ ALLYLENE ¥ METHYLACETYLENE ¥ PROPINE ¥
                   PROPYNE /
CAS NUMBER       : 74997
MOLECULA FORMULA : C 3 H 4
SPECTRUM DATA    :   1(  41,   31)   2(  40, 1000)   3(  39,  783)
                     4(  27,   10)   5(  26,   32)   6(  25,   38)
                     7(  20,   27)   8(  15,   11)   9(  14,   19)
                    10(  13,   31)  11(  12,   34)  12(   2,   11)
RETENTION INDEX  : 1(    0.0) 2(    0.0) 3(    0.0)
                   4(    0.0) 5(    0.0)
COMMENT          : EPA/NIH
"""
ALLENE = """\
--------------------------------------------------------------------------------
KEY      NUMBER  : 051EFFE7F001
NAME             : 1,2-PROPADIENE(9CI) ¥ ALLENE (8CI) ¥ SYM-ALLYLENE ¥
                   DIMETHYLENEMETHANE ¥ PROPA-1,2-DIENE ¥ PROPADIENE /
CAS NUMBER       : 463490
MOLECULA FORMULA : C 3 H 4
RETENTION INDEX  : 1(    0.0) 2(    0.0) 3(    0.0)
                   4(    0.0) 5(    0.0)
COMMENT          : EPA/NIH
MOLECULA WEIGHT  : 40( 40.031300)
SPECTRUM DATA    :  NO.      MZ     INT       A       U   KSORT
                      1      41      24       0       1       4
                      2      40    1000       4       1       1
                      3      39     946       4       1       3
                      4      26      47       0       1       5
                      5      25      45       0       1       6
                      6      20      41       0       1       7
                      7      14      40       0       1       8
                      8      13      34       0       1       9
                      9      12      43       0       1       2

K15   : 9      NPK2 : 9      NPK : 9
MME   : 43     ISNM : CL( 0) BR( 0) SI( 0) S( 0)
NIS   : 0      ISOTOP : 0    ISOPK : ( 0 0 0 0 0)
EVODM : 1(   0) 2(   0) 3(   0) 4(   0)  5(   0)
        6(   0) 7(   0) 8(   0) 9(   0) 10(   0)
EVODI : 1(   0) 2(   0) 3(   0) 4(   0)  5(   0)
        6(   0) 7(   0) 8(   0) 9(   0) 10(   0)
ILIM  : 0      MOLION : 40
"""
ETHANOL = """\
--------------------------------------------------------------------------------
KEY      NUMBER  : 05DE7FEFE000
NAME             : ETHANOL ¥ ETHYL ALCOHOL /
CAS NUMBER       : 64175
MOLECULA FORMULA : C 2 H 6 O 1
MOLECULA WEIGHT  : 46( 46.041865)
"""


@pytest.mark.parametrize(
    ("options", "printout"),
    [
        (["--key", "051effe7f000"], PROPYNE),
        (["--key", "051EFFE7F001", "--depth", "all"], ALLENE),
        (["--name", "ethanol"], ETHANOL),
        (["--formula", "C₂H₆O"], ETHANOL),
        (["--cas", "64175"], ETHANOL),
        (["--mw", "41-100"], ETHANOL),
    ],
)
def test_the_original_printouts(msls, starter, options, printout):
    assert msls("show", "--library", starter, "--classic", *options).out == printout


def test_json_has_the_promised_names(msls, starter):
    (record,) = msls("--library", starter, "show", "--cas", "64-17-5", "--format", "json").json
    promised = {"key": "05DE7FEFE000", "name": "ETHANOL", "formula": "C2H6O", "cas": "64-17-5"}
    promised |= {"inchikey": "LFQSCWFLJHTTHZ-UHFFFAOYSA-N", "source_id": None, "mw": 46}
    assert record.items() >= promised.items()
    assert [31, 1000] in record["peaks"]


def test_no_match_is_an_empty_array_and_no_error(msls, starter):
    ran = msls("show", "--library", starter, "--name", "unobtainium", "--format", "json")
    assert (ran.status, ran.json) == (0, [])


@pytest.mark.parametrize(
    ("option", "message"), [("--formula=C2Xx", "unknown element 'Xx'"), ("--key=XYZ", "12 hex")]
)
def test_bad_input(msls, starter, option, message):
    ran = msls("show", "--library", starter, option)
    assert (ran.status, message in ran.err) == (1, True)
