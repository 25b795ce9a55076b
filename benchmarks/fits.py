"""Says which of the fits that msls carries are stale. `--write` first refits them all, in order.

Each fit's script stores it through `store`, which records under `made_by` what it came from.
"""

import ast
import json
import subprocess
import sys
from dataclasses import dataclass
from datetime import date
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

from benchmarks.common import data_file
from engine.chemistry.retention_estimate import MODEL_FILE
from engine.search.best.model import COEFFICIENTS, COMPONENT_COEFFICIENTS
from engine.search.classes.network import THRESHOLDS, WEIGHTS
from engine.search.suggest import networks as suggest

ROOT = Path(__file__).parents[1]
PACKAGES = ("numpy", "scipy", "rdkit", "chemicals")


@dataclass(frozen=True)
class Fit:
    file: Path
    sources: tuple[str, ...]
    """The modules, besides its script, that work out what it is fitted on."""
    data: tuple[str, ...] = ("massbank/library.msp.gz",)
    beside: tuple[Path, ...] = ()
    """What else it writes, in files that have no room for a record."""


def _in(package: str, modules: str) -> tuple[str, ...]:
    return tuple(f"{package}.{each}" for each in modules.split())


_BEST = (
    "benchmarks.fit_best",
    *_in("engine.search.best", "cells features grid model rivals shortlist single tilt"),
    "engine.library.index.across_keys",
    *_in("engine.library.index", "compounds possible_ions quality replicate_quality sketch"),
)
FITS = {
    "fit_retention": Fit(
        MODEL_FILE,
        (
            "benchmarks.retention_data",
            *_in("engine.chemistry", "boiling_points derivatised derivatives"),
            *_in("engine.chemistry", "retention_estimate retention_groups"),
        ),
        ("massbank/library.msp.gz", "retention/non-polar.csv"),
    ),
    "fit_best": Fit(COEFFICIENTS, (*_BEST, *_in("engine.search.best", "fitting pairs"))),
    # It judges the first hit by the ranking that fit_best has just stored.
    "fit_mixture_verdict": Fit(
        COEFFICIENTS, (*_BEST, *_in("engine.search.best", "fitting second"))
    ),
    "fit_components": Fit(COMPONENT_COEFFICIENTS, (*_BEST, "engine.chemistry.facts")),
    "fit_classes": Fit(
        THRESHOLDS,
        (
            "benchmarks.fit_components",
            *_in("engine.chemistry", "derivatives facts"),
            *_in("engine.search.classes", "features network structures"),
        ),
        beside=(WEIGHTS,),
    ),
    "fit_suggestions": Fit(
        suggest.COEFFICIENTS,
        (
            *_in("benchmarks", "fit_classes fit_components network_training"),
            "engine.search.classes.features",
            *_in("engine.search.suggest", "candidates formulas neighbours networks structures"),
        ),
        beside=(suggest.WEIGHTS,),
    ),
}


def code_digest(source: str) -> str:
    """Comments, docstrings and layout do not count."""
    return sha256(ascii(_outline(ast.parse(source))).encode()).hexdigest()[:16]


def _outline(node: object) -> object:
    """Unlike ast.dump, it leaves out the empty fields that newer Pythons add."""
    if isinstance(node, list):
        return [_outline(each) for each in node if not _is_docstring(each)]
    if isinstance(node, ast.AST):
        fields = {name: _outline(x) for name, x in ast.iter_fields(node) if x not in (None, [])}
        return type(node).__name__, fields
    return node


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _digests(script: str) -> dict[str, dict[str, str]]:
    fit = FITS[script]
    paths = sorted(
        {f"{each.replace('.', '/')}.py" for each in (f"benchmarks.{script}", *fit.sources)}
    )
    digests = {
        "data": {name: sha256(data_file(name).read_bytes()).hexdigest() for name in fit.data},
        "sources": {path: code_digest((ROOT / path).read_text("utf-8")) for path in paths},
        "wrote": {path.name: sha256(path.read_bytes()).hexdigest() for path in fit.beside},
    }
    return {kind: each for kind, each in digests.items() if each}


def _records(file: Path) -> dict[str, dict]:
    return json.loads(file.read_bytes()).get("made_by", {}) if file.exists() else {}


def store(script: str, fitted: dict) -> None:
    """Of fits that share a file, the later rest on the earlier, and so lose their records."""
    file, earlier = FITS[script].file, list(FITS)[: list(FITS).index(script)]
    records = {name: each for name, each in _records(file).items() if name in earlier}
    records[script] = {
        "command": f"python -m benchmarks.{script} --write",
        "date": date.today().isoformat(),
        "versions": {name: version(name) for name in PACKAGES},
    } | _digests(script)
    lines = (
        f'"{name}": {json.dumps(x, indent=None if isinstance(x, list) else 1)}'
        for name, x in (fitted | {"made_by": records}).items()
    )
    file.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def why_stale(script: str) -> str | None:
    if not (record := _records(FITS[script].file).get(script)):
        return "it has no record"
    changed = [
        name
        for kind, now in _digests(script).items()
        for name in sorted(now | record.get(kind, {}))
        if now.get(name) != record.get(kind, {}).get(name)
    ]
    return f"{', '.join(changed)} changed" if changed else None


def main() -> None:
    if "--write" in sys.argv:
        # Each in its own process, to start from its own seeds and read the fits before it.
        for script in (*FITS, "starter_facts"):
            print(f"{script}:", flush=True)
            command = [sys.executable, "-m", f"benchmarks.{script}", "--write"]
            subprocess.run(command, check=True, cwd=ROOT)
    reasons = {script: why_stale(script) for script in FITS}
    for script, reason in reasons.items():
        print(f"{script}:", f"stale, since {reason}" if reason else "up to date")
    sys.exit(any(reasons.values()))


if __name__ == "__main__":
    main()
