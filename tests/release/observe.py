"""Prints, as JSON, what the msls in a source tree offers: `python observe.py TREE PART`.

The files in offered/ are its output for each release, unpacked in RELEASE: 0.1.0 is commit b4116a0,
and 0.2.0 is d37deb1. PART is commands, options, dialogues, calls or names:

    python tests/release/observe.py RELEASE PART > tests/release/offered/0.2.0/PART.json
"""

import io
import json
import os
import re
import runpy
import shlex
import sys
import tempfile
import threading
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from itertools import product
from pathlib import Path

import cases_0_1
import cases_0_2
from facts import (
    json_names,
    rows_of,
    table_facts,
    tables_in,
    telling_values,
    with_and_without,
    written,
)
from inputs import add_frozen_files, make_inputs, start_afresh

_MENU_ENTRY = re.compile(r"(?:^ *|  +)(\d+)(?: = | +)(\S+(?: \S+)*)")


def msls(arguments, typed=""):
    """The exit status, the output and the errors."""
    has_one = "demo" in arguments or any(each.startswith("--library") for each in arguments)
    library = [] if has_one else ["--library=library"]
    sys.argv, status = ["msls", *arguments, *library], 0
    sys.stdin = io.TextIOWrapper(io.BytesIO(typed.encode()), encoding="utf-8")
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with redirect_stdout(out), redirect_stderr(err):
        try:
            runpy.run_module("tui", run_name="__main__")
        except SystemExit as ending:
            status = ending.code or 0
    return status, *(each.buffer.getvalue().decode().replace("\r", "") for each in (out, err))


def commands(templates):
    seen = {}
    for template in templates:
        parts = re.split(r"[{}]", template)
        choices = (part.split(",") if at % 2 else [part] for at, part in enumerate(parts))
        for line in map("".join, product(*choices)):
            if os.name == "posix" or "PORT" not in line:
                seen[line] = _command(line)[0]
    return seen


def options(cases):
    templates = {
        each if "..." in each else f"{each} ...": additions
        for each, additions in cases.items()
        if os.name == "posix" or "PORT" not in each
    }
    return with_and_without(templates, _command)


def _command(line):
    """What is noted of it, and all that it gave."""
    start_afresh()
    with _instrument("PORT" in line) as port:
        for part in line.replace("PORT", port).split("&&"):
            status, out, err = msls(shlex.split(part), "N\n")
    if status:
        print(line, err, file=sys.stderr)
    tables, names, values = list(tables_in(written())), set(), {}
    if out and "--format=json" in part:
        with suppress(ValueError):  # what is not JSON offers no names
            names, values = set(json_names(json.loads(out))), telling_values(json.loads(out))
    elif out and "--format=csv" in part:
        tables.append(("printed", rows_of(out)))
        names = set(rows_of(out)[0])
    files = [path.name for path in written()]
    facts = {"status": status, "prints": bool(out), "files": files, "names": sorted(names)}
    facts |= table_facts(tables)
    facts["values"] |= values
    figures = [path.read_bytes() for path in written() if path.suffix == ".svg"]
    timeless = re.sub(r'"mean_ms": [^,]*', "", out)
    return facts, (status, timeless, err, files, tables, figures)


def listed_options():
    """Every option that the help of each command lists."""
    commands = re.findall(r"(?m)^  ([a-z]+)  ", msls(["--help"])[1].partition("\nCommands:")[2])
    seen = {}
    for command in ("", *commands):
        text = msls([*command.split(), "--help"])[1].partition("\nOptions:")[2].split("\n\n")[0]
        heads = re.findall(r"(?m)^  (-[\w-]+(?:(?:, | / )-[\w-]+)*)", text)
        seen[f"msls {command}".strip()] = {"names": re.findall(r"-[\w-]+", " ".join(heads))}
    return seen


@contextmanager
def _instrument(wanted):
    """A pseudo-terminal on which a listing arrives again and again."""
    if not wanted:
        yield ""
        return
    import tty

    near, far = os.openpty()
    tty.setraw(far)
    os.set_blocking(near, False)
    listing, done = Path("jma3500-listing.txt").read_bytes(), threading.Event()

    def send():
        while not done.wait(0.2):
            os.write(near, listing)

    (sender := threading.Thread(target=send, daemon=True)).start()
    try:
        yield os.ttyname(far)
    finally:
        done.set()
        sender.join()
        os.close(near)
        os.close(far)


def dialogues(scripts):
    seen = {}
    for name, script in scripts.items():
        start_afresh()
        status, out, _ = msls([], script.replace("|", "\n") + "\n")
        seen[name] = {
            "status": status,
            "complaints": re.findall(r"^\*\*\* .*", out, re.M),
            "questions": [_question(before) for before in re.split(r"(?m)^:$", out)[:-1]],
            "files": [path.name for path in written()],
            **table_facts(tables_in(written())),
        }
    return seen


def _question(before):
    """Its words without the remarks in brackets, then the entries of its menu."""
    if "\n\n" not in before:
        return [""]  # it continues the question before
    lines = before.rpartition("\n\n")[2].splitlines()
    menu = [line for line in lines if _MENU_ENTRY.match(line) and re.search("[A-Z]{2}", line)]
    entries = [" ".join(entry) for line in menu for entry in _MENU_ENTRY.findall(line)]
    words = [line for line in lines if line not in menu][-1]
    return [re.sub(r" *\(.*\)", "", words).strip(), *entries]


def _stay_offline(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo"):
        raise RuntimeError("a case went astray, and tried to reach the network")


@contextmanager
def using(tree):
    """That tree's msls, in a folder with the inputs and two libraries."""
    sys.addaudithook(_stay_offline)
    sys.path.insert(0, str(Path(tree).resolve()))
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        os.environ["MSLS_LIBRARY"] = str(Path("library").resolve())
        make_inputs()
        msls(["import", "references.msp", "--library=libraries/library"])
        msls(["import", "other.msp", "--library=libraries/other"])
        yield
    assert Path(sys.modules["tui"].__file__).is_relative_to(sys.path[0])


def _name_repeats(seen):
    """Many cases have the same long list of names. Later ones refer to the first."""
    first = {}
    for case, found in seen.items():
        if (
            len(names := tuple(found.get("names", ()))) > 5
            and first.setdefault(names, case) != case
        ):
            found["names"] = first[names]


def main(tree, part):
    with using(tree):
        add_frozen_files()
        match part:
            case "commands":
                seen = commands(cases_0_1.COMMANDS)
            case "options":
                seen = options(cases_0_2.OPTIONS)
            case "dialogues":
                seen = dialogues(cases_0_1.DIALOGUES | cases_0_2.DIALOGUES)
            case "calls":
                seen = import_module("interface").calls()
            case "names":
                seen = listed_options() | import_module("interface").names()
    _name_repeats(seen)
    lines = (f"{json.dumps(case)}: {json.dumps(found)}" for case, found in seen.items())
    print("{", ",\n".join(lines), "}", sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
