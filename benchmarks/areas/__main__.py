"""Prints every figure. With `--rules`, or the names of some, it switches each off in turn."""

import sys
import warnings
from contextlib import ExitStack
from hashlib import blake2b
from unittest import mock

from benchmarks.areas import checks, mixtures, rules
from benchmarks.common import entries, library_of
from engine.runs.deconvolution.components import find_components

_KEPT: dict = {}


def _remembered(run, *arguments, **keywords):
    key = blake2b(run.intensity.tobytes()).digest(), arguments[:2]
    if key not in _KEPT:
        _KEPT[key] = find_components(run, *arguments, **keywords)
    return _KEPT[key]


def figures(library, standards, room: str = "", runs: dict | None = None) -> dict:
    """Only those that the rules of a `room` bear on."""
    runs = runs or checks.runs_of(kept_out=False)
    with ExitStack() as stack:
        if room in ("naming", "alignment"):
            for module in ("benchmarks.areas.checks", "engine.analysis.naming"):
                stack.enter_context(mock.patch(f"{module}.find_components", _remembered))
        found = checks.repeated(library, runs)
        if room in ("", "alignment"):
            found |= checks.aligned(library)
        if room != "alignment":
            found |= checks.real(library, runs) | checks.naming(library, standards)
        if room not in ("naming", "alignment"):
            found |= checks.additions(runs) | checks.close_pairs()
        return found


def main(library, standards, asked: list[str]) -> None:
    usual = figures(library, standards)
    if not asked:
        runs = checks.runs_of(kept_out=True)
        apart = checks.real(library, runs) | checks.additions(runs) | checks.repeated(library, runs)
        print(f"{'':55}{'design':>9}{'kept out':>9}")
        for name, value in usual.items():
            print(f"{name:55}{value:9}{apart.get(name, ''):>9}")
    for rule in rules.RULES if asked == ["--rules"] else asked:
        with rules.without(rule):
            found = figures(library, standards, rules.RULES[rule])
        changes = (f"{e} {its - usual[e]:+.3g}" for e, its in found.items() if its != usual[e])
        print(f"Without {rule}: {'; '.join(changes) or 'no change'}", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    references = entries("massbank/library.msp.gz")
    with library_of(references) as opened, mixtures.standards(references) as of_standards:
        main(opened, of_standards, sys.argv[1:])
