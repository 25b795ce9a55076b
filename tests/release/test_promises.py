"""All that a release offered is still offered. More is welcome; observe.py made the records."""

import json
import os
import re
from pathlib import Path

import pytest

from tests.children import python
from tests.samples import ROOT

HERE = Path(__file__).parent


def output_of(*arguments, **options):
    with python(*arguments, **options) as child:
        out, err = child.communicate(timeout=600)
    assert child.returncode == 0, err
    return out


CORRECTED_EXPORTS = {"screen table"}
"""Release 0.2.0 wrote the long table there, though the table by samples was on the screen."""


def parsed(text):
    cases = json.loads(text)
    for each in cases.values():
        if isinstance(each.get("names"), str):
            each["names"] = cases[each["names"]]["names"]
    return cases


def recorded(part, release="0.2.0"):
    return parsed((HERE / f"offered/{release}/{part}.json").read_text())


def then_and_now(part):
    now = parsed(output_of(HERE / "observe.py", ROOT, part))
    return [
        (case, then, now.get(case))
        for path in sorted(HERE.glob(f"offered/*/{part}.json"))
        for case, then in recorded(part, path.parent.name).items()
        if os.name == "posix" or "PORT" not in case
    ]


def require_none(faults):
    assert not faults, "\n".join(f"{case}: {fault}" for case, fault in faults)


def keeps_order(then, now):
    rest = iter(now)
    return all(each in rest for each in then)


def agrees(then, now):
    """Numbers only roughly, since integration and calibration may be improved."""
    return len(then) == len(now) and all(
        new == (pytest.approx(old, rel=0.02) if isinstance(old, float) else old)
        for old, new in zip(then, now, strict=True)
    )


def losses(then, now):
    if now["status"] != then["status"]:
        yield f"the status is {now['status']}, and was {then['status']}"
    for kind in ("prints", "differs"):
        if then.get(kind) and not now[kind]:
            yield f"it no longer {kind}"
    for kind in ("names", "files"):
        if lost := [each for each in then.get(kind, ()) if each not in now[kind]]:
            yield f"it has lost the {kind} {lost}"
    for kind, is_kept in (("headings", keeps_order), ("values", agrees)):
        for place, old in then.get(kind, {}).items():
            if place == "best.name" and "rt_min" in then.get("names", ()):
                continue  # a row's lesser hits, which better naming may change
            if not is_kept(old, new := now[kind].get(place, [])):
                yield f"the {kind} of {place} are {new}, and were {old}"


def test_a_script_for_the_first_release(tmp_path):
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    output_of(HERE / "script.py", ROOT / "fixtures", cwd=tmp_path, env=env)


@pytest.mark.timeout(600)
@pytest.mark.parametrize("part", ["commands", "options", "calls"])
def test_commands_and_calls_keep_their_effects_names_and_columns(part):
    cases = then_and_now(part)
    for case, then, now in cases:
        if "--mode=M1" in case:  # which record of a hopeless compound is listed may change
            for keys in filter(None, (e.get("values", {}).get("printed key") for e in (then, now))):
                keys[1:] = [key[:9] for key in keys[1:]]
    require_none([(case, each) for case, then, now in cases for each in losses(then, now)])


def test_dialogues_ask_the_same_questions_and_keep_their_menu_numbers():
    for name, then, now in then_and_now("dialogues"):
        if name == "walk-through":  # which answers its own questions, between these
            for version in (then, now):
                del version["questions"][2:-1]
        asked = [[each[0] for each in version["questions"]] for version in (now, then)]
        assert asked[0] == asked[1], name
        assert len(now["complaints"]) <= len(then["complaints"]), (name, now["complaints"])
        for old, new in zip(then["questions"], now["questions"], strict=True):
            assert set(old) <= set(new), name
        if name not in CORRECTED_EXPORTS:
            require_none([(name, each) for each in losses(then, now)])


def takes_the_same_calls(then, now):
    return (
        now["positional"][: len(then["positional"])] == then["positional"]
        and {*then["keywords"]} <= {*now["positional"], *now["keywords"]}
        and {*now["required"]} <= {*then["required"]}
        and all(now["defaults"].get(name, it) == it for name, it in then["defaults"].items())
    )


def test_options_public_names_and_attributes_are_there_with_their_signatures():
    faults = []
    for name, then, now in then_and_now("names"):
        if now is None:
            faults.append((name, "it is gone"))
        elif lost := {*then.get("names", ())} - {*now.get("names", ())}:
            faults.append((name, f"its help has lost {lost}"))
        elif (old := then.get("signature")) and not (
            now["signature"] and takes_the_same_calls(old, now["signature"])
        ):
            faults.append((name, f"it takes {now['signature']}, and took {old}"))
    require_none(faults)


# Options that the cases use, but whose effect they cannot show.
WITHOUT_VISIBLE_EFFECT = {
    "* -j --jobs --plain --theme --baud": "they change how the work is done or shown",
    "* --once --settle --count --from": "the cases would not end, or would download, without them",
    "* --popularity": "it is the default",
    "evaluate --no-popularity": "it changes no rank in so small a library",
    "evaluate --ri-scale": "likewise",
    "screen --ri-scale --columns": "they bear on spectra, and screen reads none",
    "tune --ri-scale": "no index is used",
    "poisk --ri-scale": "likewise",
    "formula --ri-scale": "likewise",
    "calibrate --ri-scale": "likewise",
    "plot --ri-scale --scan-type": "neither is drawn",
}


def test_the_cases_cover_every_option_of_the_release():
    listed = {name: each["names"] for name, each in recorded("names").items() if "names" in each}
    commands = {name.removeprefix("msls ") for name in listed}
    used, effective = set(), set()
    for line, case in (recorded("commands") | recorded("options")).items():
        for part in line.split("&&"):
            command = "msls"
            for word in part.split():
                command = f"msls {word}" if command == "msls" and word in commands else command
                if flag := re.match(r"--[\w-]+|-\w", word):
                    used |= {(command, flag[0])} if case["status"] != 2 else set()
                    if case.get("differs") and word in case["added"].split():
                        effective.add((command, flag[0]))
    excused = {
        (name, flag)
        for command, *flags in map(str.split, WITHOUT_VISIBLE_EFFECT)
        for name in (listed if command == "*" else [f"msls {command}"])
        for flag in flags
    }
    options = {(name, flag) for name in listed for flag in listed[name]}
    options -= {(name, flag) for name in listed for flag in ("-h", "--help")}  # read for the list
    assert len(listed) == 23 and len(options) > 233
    assert not options - used
    assert not options - effective - excused, sorted(options - effective - excused)


def test_the_calls_cover_every_public_name_and_each_functions_parameters_of_the_release():
    names = {name: each for name, each in recorded("names").items() if name.isidentifier()}
    del names["msls"]
    assert len(names) == 36
    calls, missing = [*recorded("calls"), (HERE / "script.py").read_text()], []
    for name, each in names.items():
        using = " ".join(call for call in calls if re.search(rf"\b{name}\b", call))
        missing += [] if using else [name]
        signature = each["signature"] if name.islower() else {"positional": [], "keywords": []}
        for parameter in (*signature["positional"], *signature["keywords"]):
            missing += [] if re.search(rf"\b{parameter}=", using) else [f"{name}({parameter})"]
    assert not missing, " ".join(missing)
