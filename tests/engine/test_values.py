import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.cas import check_digit, parse_cas
from engine.errors import InputError
from engine.formula import Formula
from engine.key import UserKey
from engine.retention import phase_of
from engine.spectrum import Spectrum


def key_of(text):
    formula = Formula.parse(text)
    return UserKey.first_for(formula.nominal_mass, formula)


@pytest.mark.parametrize(
    ("formula", "key"),
    [
        ("CH4O", "041EFFF7E000"),
        ("C3H4", "051EFFE7F000"),
        ("C2H6O", "05DE7FEFE000"),
        ("C2H3NO", "073F3FEFE000"),
        ("C8H14O4", "15DC7FBFB000"),
        ("C19H38O2", "25567F67D000"),
        ("C21H42O", "26D57F57E000"),
    ],
)
def test_keys_printed_in_the_report(formula, key):
    assert str(key_of(formula)) == key


def test_a_count_too_large_for_its_field_gives_zero_there():
    assert f"{key_of('C70H142').value:048b}"[11:18] == "0000000"


def test_a_weight_past_the_key_is_refused():
    with pytest.raises(InputError, match="2047"):
        key_of("C171")


@given(st.integers(1, 60), st.integers(0, 127), st.integers(0, 60), st.integers(0, 4095))
def test_a_key_gives_back_its_fields_and_sorts_like_its_bytes(c, h, o, serial):
    key = key_of(f"C{c}H{h}O{o}").with_serial(serial)
    assert (key.mw, key.carbons, key.hydrogens, key.oxygens) == (12 * c + h + 16 * o, c, h, o)
    assert UserKey.parse(str(key).lower()).serial == serial
    other = key_of("C30H40O10")
    assert (key < other) == (bytes(key) < bytes(other))


@pytest.mark.parametrize(
    ("typed", "formula", "mw"),
    [
        ("C 2 H 6 O 1", "C2H6O", 46),
        ("C₂H₆O", "C2H6O", 46),
        ("ｃ２ｈ６ｏ", "C2H6O", 46),
        ("CH3CH2OH", "C2H6O", 46),
        ("C6CL6", "C6Cl6", 282),
        ("c6h5br", "C6H5Br", 156),
        ("(CH3)4Si", "C4H12Si", 88),
        ("C4H12SI", "C4H12Si", 88),
        ("C 4 H 12 SN 1", "C4H12Sn", 180),
        ("C10H10FE", "C10H10Fe", 186),
        ("CO", "CO", 28),
        ("C7D8", "C7D8", 100),
        ("[13C]H4", "[13C]H4", 17),
        ("[C29H35N2]+", "C29H35N2", 411),
    ],
)
def test_formulas_as_people_write_them(typed, formula, mw):
    parsed = Formula.parse(typed)
    assert (str(parsed), parsed.nominal_mass) == (formula, mw)
    assert Formula.parse(parsed.spaced) == parsed


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("C2H6Xx", "unknown element 'Xx'"),
        ("C2H6Q", "'Q'"),
        ("7H8O2", "follows no"),
        ("C(H", "bracket"),
        ("", "no atoms"),
    ],
)
def test_faulty_formulas_say_why(typed, cause):
    with pytest.raises(InputError, match=cause):
        Formula.parse(typed)


def test_cas_check_digits():
    assert [check_digit(parse_cas(cas)) for cas in ("7732-18-5", "64175", "５０７４７１５")] == [
        "5"
    ] * 3
    assert check_digit("64-17-6") == "5"


def test_binning_turns_at_seven_tenths_and_rounds_half_up():
    spectrum = Spectrum([40.69, 40.7, 41.2, 50], [5, 1000, 1000, 19])
    assert spectrum.rounded() == {40: 3, 41: 1000, 50: 10}


@pytest.mark.parametrize(
    ("mz", "intensity", "cause"),
    [([], [], "empty"), ([41], [0], "empty"), ([41, 42], [1, -1], "out of range"), ([0], [1], "impossible"),
     ([10_001], [1], "limit of 10,000"), ([41], [float("nan")], "out of range")],
)  # fmt: skip
def test_impossible_spectra_are_refused(mz, intensity, cause):
    with pytest.raises(InputError, match=cause):
        Spectrum(mz, intensity)


def test_a_cyanopropyl_column_is_not_taken_for_a_phenyl_one():
    assert (phase_of("CP-Sil 88"), phase_of("CP-Sil 8 CB")) == ("cyanopropyl", "semi-non-polar")
