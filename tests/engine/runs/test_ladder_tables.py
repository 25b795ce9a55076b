"""Ladders as people and instruments write them. The layouts of the programs follow public exports."""

import random

import pytest

import msls as api
from tests.samples import FAULTS

LADDERS = FAULTS / "ladders"
RUNGS = [(1.558, 1000), (1.856, 1100), (2.255, 1200)]

CHEMSTATION_INTEGRATION = """[contents]
count=1
Name=,C:\\DATA\\ALKANES.D
1=,INT TIC: ALKANES.D\\data.ms
[INT TIC: ALKANES.D\\data.ms]
Time=,Thu Jun 06 17:25:48 2024
Header=,"Peak","R.T.","First","Max","Last","PK  TY","Height","Area","Pct Max","Pct Total"
1=,  1,  1.558,  10,  14,  20,"BB  ",1366398, 13751453,100.00, 33.3
2=,  2,  1.700,  30,  34,  40,"BB  ",   3632,    63360,  0.46,  0.1
3=,  3,  1.856,  50,  54,  60,"BB  ",1363632, 13963360, 99.91, 33.3
4=,  4,  2.255,  90,  94,  99,"BB  ",1363632, 13963360, 99.91, 33.3
"""
CHEMSTATION_SEARCH = """[PBM Apex]
Time=,Thu Jun 06 17:25:50 2024
Header=,"PK","RT","Area Pct","Library/ID","Ref","CAS","Qual"
1=,  1, 1.558, 33.3,"Decane $$ n-Decane",19648,000124-18-5,95
2=,  2, 1.700,  0.1,"Decane, 2-methyl-",29363,006975-98-0,72
3=,  3, 1.856, 33.3,"Undecane",29355,001120-21-4,94
4=,  4, 2.255, 33.3,"Dodecane",39974,000112-40-3,96
"""
CHEMSTATION_PRINTED = """                 Area Percent Report
  Acq On    :  6 Jun 2024  17:25
 peak  R.T. first  max last  PK   peak      corr.   corr.    % of
   #   min   scan scan scan  TY  height     area    % max.   total
 ---  ----- ----- ---- ---- ---  -------   -------  ------  -------
  1   1.558    10   14   20 BB   1366398  13751453  98.00%  33.300%
  2   1.856    50   54   60 BB 2 1363632  13963360 100.00%  33.300%
  3   2.255    90   94   99 VB   1363632  13963360 100.00%  33.300%

                        Sum of corrected areas:   41678173
"""
SHIMADZU = """[Header]
Data File Name\tD:\\alkanes.qgd
Output Date\t2025/7/16
Output Time\t12:45:46

[MC Peak Table]
# of Peaks\t3
Mass\tTIC
Peak#\tRet.Time\tProc.From\tProc.To\tMass\tArea\tHeight\tA/H\tConc.\tMark\tName\tRet. Index\tSI\tCAS #
1\t1.558\t1.50\t1.60\tTIC\t2142910\t299824\t7.15\t33.3\t   \tDecane\t0\t97\t124-18-5
2\t1.856\t1.80\t1.90\tTIC\t2142910\t299824\t7.15\t33.3\t V \tUndecane (CAS)\t0\t97\t1120-21-4
3\t2.255\t2.20\t2.30\tTIC\t2142910\t299824\t7.15\t33.3\t   \tDodecane\t0\t97\t112-40-3

[MS Chromatogram]
Ret.Time\tAbsolute Intensity\tRelative Intensity
1.000\t1200\t1
1.005\t1300\t1
"""
MZMINE_2 = """row ID,row m/z,row retention time,row identity (main ID),a.mzML Peak area,
7,57.07,1.558,Decane,100,
8,71.08,1.559,Decane,50,
9,207.0,1.7,,10,
11,57.07,1.856,Undecane,100,
12,57.07,2.255,Dodecane,100,
"""
MZMINE_3 = """id,area,rt,mz,rt_range:min,rt_range:max,spectral_db_matches:compound_name
7,100,1.558,57.07,1.5,1.6,n-Decane
11,100,1.856,57.07,1.8,1.9,n-Undecane
12,100,2.255,57.07,2.2,2.3,n-Dodecane
"""

pytestmark = pytest.mark.filterwarnings("ignore::msls.MslsWarning")


def rungs(ladder):
    return [(round(t, 3), round(i)) for t, i in zip(ladder.minutes, ladder.indices, strict=True)]


@pytest.mark.parametrize(
    ("file", "said"),
    [
        ("ladder-row-number.csv", ""),
        ("ladder-names-with-carbons.csv", "taken as seconds"),
        ("ladder-empty-times.csv", "passed over line 2 (8), line 3 (9): no time"),
        ("ladder-one-zero-time.csv", "passed over line 2 (9): no time"),
    ],
)
def test_dodecane_has_its_index(file, said):
    """It is at 2.259 min in pygecko-reaction-a1.mzml."""
    ladder = api.read_ladder(LADDERS / file)
    assert ladder.index_at(2.259) == pytest.approx(1201, abs=1)
    assert said in " ".join(map(str, ladder.notes))


def test_a_time_of_zero_was_not_measured():
    ladder = api.read_ladder(LADDERS / "ladder-one-zero-time.csv")
    assert ladder.index_at(1.53) == pytest.approx(986, abs=2)


def test_peak_numbers_are_no_times():
    """Toluene is at 2.967 min in chem153-gasoline-1.cdf."""
    ladder = api.read_ladder(LADDERS / "ladder-peak-name-rt.csv")
    assert ladder.index_at(2.967) == pytest.approx(761, abs=1)


def test_a_choice_of_column_is_told_and_can_be_made():
    file = LADDERS / "ladder-two-time-columns.csv"
    with pytest.warns(api.MslsWarning, match=r"took 'RT old column \(min\)'.*take_column="):
        assert api.read_ladder(file).minutes[0] == 1.620
    for choice in ("rt new column (min)", 3):
        ladder = api.read_ladder(file, take_column=choice)
        assert (rungs(ladder)[:3], ladder.notes) == (RUNGS, ())


def test_a_total_is_no_rung():
    assert api.read_ladder(LADDERS / "ladder-total-row.csv").indices == (500, 600, 700, 800, 900)


@pytest.mark.parametrize(
    "text",
    [
        (LADDERS / "ladder-fame.csv").read_text(),
        "name,rt\nMethyl caprylate,1.3\nmethyl decanoate,2.6\nMethyl laurate,4.1\n",
        'name,rt\n"Octanoic acid, methyl ester",1.3\nC10:0,2.6\nC12:1,4\nFAME C12,4.1\n',
        "name,RI,rt\nC8 FAME,262320,1.3\nC10 FAME,381020,2.6\nC12 FAME,487220,4.1\n",
    ],
)
def test_fames_get_their_published_indices(file_of, text):
    """NIST's medians on 5 % phenyl phases."""
    assert api.read_ladder(file_of(text)).indices == pytest.approx([1126, 1325, 1526], abs=5)
    with pytest.raises(api.InputError, match="non-polar"):
        api.read_ladder(file_of(text), column="DB-WAX")


@pytest.mark.parametrize(
    "text",
    [
        CHEMSTATION_INTEGRATION + CHEMSTATION_SEARCH,
        SHIMADZU,
        MZMINE_2,
        MZMINE_3,
        "Nr.;Substanz;RT\n1;Decan;1,558\n2;Undecan;1,856\n3;Dodecan;2,255\n",
        "No.,Standard,R.T. (sec)\n1,nC10,93.48\n2,n-C11,111.36\n3,C12H26,135.3\n",
        "Retention time (min)  Carbon number\n1.558 10\n1.856 11\n2.255 12\n",
        "1,C10,1.558\n2,C11,1.856\n3,C12,2.255\n",
        "1,10,1.558\n2,11,1.856\n3,12,2.255\n",
        "Decane,10,1.558\nUndecane,11,1.856\nDodecane,12,2.255\n",
        "name,rt start,rt,rt end\nC10,1.5,1.558,1.6\nC11,1.8,1.856,1.9\nC12,2.2,2.255,2.3\n",
        "No.,RT\n10,1.558\n11,1.856\n12,2.255\n",
        '"carbon" "rt"\n"1" 10 1.558\n"2" 11 1.856\n"3" 12 2.255\n',
        "index,name,rt\n1,Decane,1.558\n2,Undecane,1.856\n3,Dodecane,2.255\n",
        "RT,Name,Library RI\n1.558,Decane,1015\n1.856,Undecane,1115\n2.255,Dodecane,1166\n",
        "C,Exp. RT,RT\n10,1.5,1.558\n11,1.8,1.856\n12,2.2,2.255\n",
        "alkane,rt\n,s\n10,93.48\n11,111.36\n12,135.3\n",
    ],
)
def test_tables_that_say_what_elutes(file_of, text):
    assert rungs(api.read_ladder(file_of(text))) == RUNGS


@pytest.mark.parametrize(
    "text", [CHEMSTATION_INTEGRATION, CHEMSTATION_PRINTED, "Index,RT\n1,1.558\n2,1.856\n3,2.255\n"]
)
def test_peak_tables_without_names_need_their_carbons(file_of, text):
    with pytest.raises(api.InputError, match=r"which alkane each is.*carbons="):
        api.read_ladder(file_of(text))
    assert rungs(api.read_ladder(file_of(text), carbons="10-12")) == RUNGS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,carbon,rt\nDecane,10,1.5\nDodecane,11,2\n", "line 3.*does not have 11 carbons"),
        ("carbon,time (h)\n10,0.1\n11,0.2\n", "line 1.*not 'h'"),
        ("carbon,rt\n10,1.5\n11,soon\n12,3\n", "line 3.*'soon' is not a time"),
        ("carbon,rt\n10,1.5\n11,2.3l\n", "line 3.*'2.3l' is not a time"),
        ("carbon,rt\n10,1:30\n11,2:20\n", "line 2.*'1:30' is not a time"),
        ("name,rt\nEicosane,10\nEicosane,11\nDocosane,12\n", "must rise together"),
    ],
)
def test_what_cannot_be_a_ladder(file_of, text, cause):
    with pytest.raises(api.InputError, match=cause):
        api.read_ladder(file_of(text))


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("FAME mix C8-C16\nCarbon number,RT\n8,5.12\n10,6.73\n", "head their column FAME"),
        ("6,5.12,10\n7,6.73,11\n", "5.12 was taken as the first time, and 6 as"),
    ],
)
def test_a_guess_is_told(file_of, text, doubt):
    assert doubt in str(*api.read_ladder(file_of(text)).notes)


def test_the_order_of_rows_and_columns_does_not_matter(file_of):
    chance = random.Random(1)
    names = ("Decane", "Undecane", "Dodecane")
    for _ in range(30):
        rows = [
            {"No.": n, "Name": name, "R.T.": time, "Area": 5000 + n, "Height": 700 + n}
            for n, name, (time, _) in zip((1, 2, 3), names, RUNGS, strict=True)
        ]
        labels = chance.sample(list(rows[0]), 5)
        lines = [labels, *([str(row[e]) for e in labels] for row in chance.sample(rows, 3))]
        text = "\n".join(map(chance.choice(",;\t").join, lines))
        assert rungs(api.read_ladder(file_of(text))) == RUNGS, text
