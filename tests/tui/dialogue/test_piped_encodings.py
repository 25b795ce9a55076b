import os

import pytest

from tests.children import PATIENCE, python


def entering(*names):
    return "".join(f"1\r\n{name}\r\nU\r\nC3H8\r\n29 1000 /\r\n\r\n\r\n7\r\n" for name in names)


def stored(msls, library):
    found = msls("show", "--formula=C3H8", "--library", library, "--format=json").json
    return [each["name"] for each in found]


@pytest.mark.parametrize(
    ("names", "encoding", "guess"),
    [
        (
            ["プロパン", "表", "ソルビン酸"],
            "cp932",
            "Shift-JIS",
        ),  # 表 and ソ end in a backslash's byte
        (["Säure", "Caféstol"], "cp1252", "Windows-1252"),
        (["α-ピネン", "Säure"], "utf-8-sig", None),
    ],
)
def test_answers_are_understood_and_a_guess_is_said_once(msls, starter, names, encoding, guess):
    ran = msls("--library", starter, typed=entering(*names).encode(encoding))
    assert stored(msls, starter) == names
    assert (ran.err.count(f"read as {guess}"), ran.err.count("\n")) == (bool(guess), bool(guess))


@pytest.mark.parametrize(("name", "system"), [("水", "cp932"), ("пропан", "cp1251")])
def test_the_systems_encoding_needs_no_guess(msls, starter, name, system):
    env = os.environ | {"PYTHONIOENCODING": system}
    with python("-m", "tui", "--library", starter, env=env, text=False) as child:
        typed = entering(name).encode(system) + entering(name).encode()
        assert child.communicate(typed, timeout=PATIENCE)[1] == b""
    assert stored(msls, starter) == [name, name]


def test_a_full_width_yes_confirms(msls, starter):
    ran = msls("delete", "ethanol", "--library", starter, typed="Ｙ\r\n".encode("cp932"))
    assert "1 RECORD DELETED" in ran.out
