"""All that release 0.1.0 offered is still offered. More is welcome; observe.py made the record."""

import json
import os
from pathlib import Path

from tests.safety.children import ROOT, python

HERE = Path(__file__).parent


def output_of(*arguments, **options):
    with python(*arguments, **options) as child:
        out, err = child.communicate(timeout=200)
    assert child.returncode == 0, err
    return out


def then_and_now(part):
    then = json.loads((HERE / f"offered/{part}.json").read_text())
    now = json.loads(output_of(HERE / "observe.py", ROOT, part))
    cases = [case for case in then if os.name == "posix" or "PORT" not in case]
    return [(case, then[case], now[case]) for case in cases]


def test_a_script_with_every_public_name(tmp_path):
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    output_of(HERE / "script.py", ROOT / "fixtures", cwd=tmp_path, env=env)


def test_commands_keep_their_flags_json_names_and_csv_columns():
    broken = {}
    for line, then, now in then_and_now("commands"):
        lost = [each for kind in ("names", "files") for each in then[kind] if each not in now[kind]]
        if lost or now["status"] != then["status"] or now["prints"] < then["prints"]:
            broken[line] = f"status {now['status']}, prints {now['prints']}, lost {lost}"
    assert not broken, "\n".join(map(": ".join, broken.items()))


def test_dialogues_ask_the_same_questions_and_keep_their_menu_numbers():
    for name, then, now in then_and_now("dialogues"):
        asked = [[each[0] for each in version["questions"]] for version in (now, then)]
        assert (asked[0], now["status"]) == (asked[1], then["status"]), name
        assert len(now["complaints"]) <= len(then["complaints"]), (name, now["complaints"])
        for old, new in zip(then["questions"], now["questions"], strict=True):
            assert set(old) <= set(new), name
