import pytest

from tests.samples import BATCH, FAULTS

LADDERS = [FAULTS / f"ladders/two-ladders-{each}.csv" for each in "ab"]


def test_of_two_ladders_it_says_which_is_taken_and_what_to_do(msls, starter, tmp_path):
    msls("demo", "--write-examples", tmp_path)
    run = ("run", tmp_path / "simulated-run.cdf", "--library", starter, "--format=json")
    both = msls(*run, "--ladder", LADDERS[0], "--ladder", LADDERS[1])
    assert (both.status, both.out) == (0, msls(*run, "--ladder", LADDERS[1]).out)
    assert f"{LADDERS[1]} is taken, not {LADDERS[0]}" in both.err
    assert "For several ladders" in both.err and "--samples" in both.err


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["search", "--mode", "M2", BATCH, "--no-popularity", "--mode=S2"], "S2 is taken, not M2"),
        (["show", "--name=a", "--name", "b", "--name", "ethanol"], "ethanol is taken, not a, b"),
        (["export", "-oa.msp", "--output", "b.msp"], "b.msp is taken, not a.msp"),
        (["--theme=paper", "--theme=phosphor"], "phosphor is taken, not paper"),
        (["--library=elsewhere", "check"], "library is taken, not elsewhere"),
    ],
)
def test_no_value_is_overridden_in_silence(msls, starter, monkeypatch, arguments, said):
    monkeypatch.chdir(starter.parent)
    ran = msls(*arguments, "--library=library")
    assert (ran.status, ran.err.count("is given more than once"), said in ran.err) == (0, 1, True)


@pytest.mark.parametrize(
    "arguments",
    [
        ["show", "--has=Cl", "--has=O"],
        ["show", "--mw=46", "--mw=46", "--classic", "--classic"],
        ["show", "--name", "--mw", "--mw=46"],
    ],
)
def test_nothing_is_said_when_nothing_is_overridden(msls, starter, arguments):
    assert "more than once" not in msls(*arguments, "--library", starter).err
