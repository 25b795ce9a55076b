"""Made-up tables of areas, which must not pass for spectra."""

import pytest

from tests.engine.formats.test_reading import only
from tests.samples import FAULTS

AREAS = [(2512.8, 731.5), (130.1, 4181.5), (1857.7, 674.9), (382.4, 4892.2)]
PEAKS = [(39, 110), (65, 120), (91, 999), (92, 620)]


def table(heading, row, values):
    return "\n".join([heading, *(row.format(n, *each) for n, each in enumerate(values, 1)), ""])


@pytest.mark.parametrize(
    "text",
    [
        (FAULTS / "areas-table-r.csv").read_text(),
        table("ID,s1,s2", "{0},{1},{2}", AREAS),
        table('"s1" "s2"', '"{0}" {1} {2}', AREAS),
        table('"","x"', '"{0}",{1}', AREAS),
        table("mz,rt", "5{0},3.00{0}", AREAS),
        table("Peak;Area", "{0};{1}", AREAS),
        table("Peak,Area,Height", "{0},{1},{2}", AREAS),
        table("RI,Area", "1{0}00,{1}", AREAS),
        table("Compound,s1,s2", "unknown {0},{1},{2}", AREAS),
        table(",mz,rt,s1,s2", "FT{0},5{0}.1,{0}00,{1},{2}", AREAS),
        table("row ID,row m/z,row retention time,a Peak area", "{0},5{0}.1,{0}.5,{1}", AREAS),
    ],
    ids=lambda text: text[:12],
)
def test_a_table_of_areas_is_refused(msls, file_of, text):
    ran = msls("convert", file_of(text, "areas.csv"), "--format=json")
    assert ran.status == 1
    assert "areas.csv" in ran.err and "table of areas by samples" in ran.err


@pytest.mark.parametrize(
    "text",
    [
        table('"","x","y"', '"{0}",{1},{2}', PEAKS),
        table(",x,y,", "{0},{1},{2},", PEAKS),
        table("masa,intensidad,relativa", "{1},{2},{2}", PEAKS),
        table("mz,rt,intensity", "{1},3.00{0},{2}", PEAKS),
        "Toluene at some time\n39 110 65 120\n91 999 92 620\n",
    ],
    ids=lambda text: text[:12],
)
def test_a_spectrum_with_further_columns_is_read(text):
    assert sorted(only(text).spectrum.peaks) == PEAKS


def test_stated_columns_overrule_the_refusal():
    text = table("mz,rt,intensity", "{1},{0},{2}", PEAKS)
    assert only(text, columns=(1, 3)).spectrum.peaks == PEAKS
