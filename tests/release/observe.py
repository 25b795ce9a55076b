"""Prints, as JSON, what the msls in a source tree offers: `python observe.py TREE PART`.

The files in offered/ are its output for release 0.1.0 (commit b4116a0), unpacked in RELEASE:

    python tests/release/observe.py RELEASE commands > tests/release/offered/commands.json
    python tests/release/observe.py RELEASE dialogues > tests/release/offered/dialogues.json
"""

import csv
import io
import json
import os
import re
import runpy
import shutil
import sys
import tempfile
import threading
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout, suppress
from itertools import product
from pathlib import Path

_MENU_ENTRY = re.compile(r"(?:^ *|  +)(\d+)(?: = | +)(\S+(?: \S+)*)")


def msls(arguments, typed=""):
    """The exit status, the output and the errors, on a fresh library."""
    for path in (*Path().glob("out*"), *Path().glob("ledger*"), *Path().glob("library")):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    if Path("starter").exists():
        shutil.copytree("starter", "library")
    library = [] if "demo" in arguments else ["--library=library"]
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
            if "PORT" in line and os.name != "posix":
                continue
            with _instrument("PORT" in line) as port:
                status, out, err = msls(line.replace("PORT", port).split())
            names = set()
            if status:
                print(line, err, file=sys.stderr)
            if out and "--format=json" in line:
                with suppress(ValueError):  # what is not JSON offers no names
                    names = set(_json_names(json.loads(out)))
            elif out and "--format=csv" in line:
                names = set(next(csv.reader(io.StringIO(out))))
            written = sorted(path.name for path in Path().glob("out*"))
            seen[line] = {"status": status, "prints": bool(out), "files": written}
            seen[line]["names"] = sorted(names)
    return seen


def _json_names(value, path=""):
    if isinstance(value, dict):
        for name, inner in value.items():
            yield f"{path}{name}"
            yield from _json_names(inner, f"{path}{name}.")
    elif isinstance(value, list):
        for inner in value:
            yield from _json_names(inner, path)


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
        status, out, _ = msls([], script.replace("|", "\n") + "\n")
        seen[name] = {
            "status": status,
            "complaints": re.findall(r"^\*\*\* .*", out, re.M),
            "questions": [_question(before) for before in re.split(r"(?m)^:$", out)[:-1]],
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


def main(tree, part):
    from cases import COMMANDS, DIALOGUES
    from inputs import make_inputs

    sys.addaudithook(_stay_offline)
    sys.path.insert(0, str(Path(tree).resolve()))
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        os.environ["MSLS_LIBRARY"] = str(Path("library").resolve())
        make_inputs()
        msls(["import", "references.msp"])
        Path("library").rename("starter")
        seen = commands(COMMANDS) if part == "commands" else dialogues(DIALOGUES)
    assert Path(sys.modules["tui"].__file__).is_relative_to(sys.path[0])
    lines = (f"{json.dumps(case)}: {json.dumps(found)}" for case, found in seen.items())
    print("{", ",\n".join(lines), "}", sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
