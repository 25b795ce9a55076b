"""Each rule of the analysis, and how to switch it off."""

from contextlib import contextmanager
from unittest import mock

import numpy as np

from engine.runs.alignment.drift import Drift
from engine.runs.deconvolution import joining
from engine.runs.deconvolution.saturation import Restored


def _first(value, *_, **__):
    return value


def _second(_, value, *__):
    return value


def _none(*_, **__):
    return None


def _no(*_):
    return False


DECONVOLUTION = {
    "skew": ("components.skew_of", lambda *_: 0),
    "averaging": ("components._SCANS_A_PEAK", 10**9),
    "restless ions": (
        "noise_and_width.NoiseAndWidth.noise_at",
        lambda typical, level, *_: typical.noise(level),
    ),
    "saturation": (
        "components.with_tops_restored",
        lambda table: Restored(table, np.zeros(table.shape, bool)),
    ),
    "valleys continued": ("profiles._continued", _first),
    "refining": ("fitting.LocalFit.refine", _none),
    "one top": ("fitting._with_one_top", _first),
    "within the signal": ("fitting._within_the_signal", _first),
    "shape error": ("fitting._SHAPE_ERROR", 0),
    "significant ions": ("fitting._SIGNIFICANT", 0),
    "evidence": ("components._LEAST_EVIDENCE", 0),
    "splitting": ("components.split_off", _none),
    "merging": ("components.is_part_of", _no),
    "merging alike": ("merging._ALIKE_WITHIN_A_PEAK", 2),
    "merging by telling ions": ("merging._SAME_TELLING_IONS", 2),
    "merging without foreign ions": ("merging._FOREIGN", 0),
    "leaks": ("components.return_leak", _none),
    "misfit of a base ion": ("leaks._MISFIT", 0),
    "floods": ("components.with_floods", _first),
    "dips": ("dips._LEAST_DEPTH", np.inf),
    "filling out the joined": ("measuring._filled_out", lambda own, rest, _: (own, rest)),
    "ripples": ("measuring._is_ripple", _no),
    "joining": ("joining._is_part", _no),
    "joining scraps": ("joining._SCRAP", 0),
    "joining the broken": ("joining._BROKEN", joining._USUAL),
    "joining only to the tallest": ("joining._is_tallest", lambda *_: True),
    "joining only inside": ("joining._INSIDE", 0),
    "joining only at the top": ("joining._TOP", 0),
    "flanks": ("joining._flanks", _none),
}
INTEGRATION = {
    "feet": ("_FLAT", 0),
    "beyond the model": ("_MOST_BEYOND_THE_MODEL", 1e9),
    "background from the feet": ("_MODEL_ERROR", 0),
}
NAMING = {
    "unjoining": ("regrouping._LEAST_PART", 2),
    "flanks only if better": ("regrouping._by_better_spectrum", _second),
    "joining by the library": ("regrouping._joined", _second),
    "dividing by the library": ("regrouping._divided", _second),
    "retention": ("assignment._index_factors", lambda *_: 1),
    "own ladder": ("weighing.own_ladder", _none),
    "a compound elutes once": ("assignment._ROUNDS", 0),
    "isomer order": ("weighing.isomer_factors", lambda *_: 1),
    "series": ("weighing.series_factors", lambda _, __, ___, chances: np.ones(len(chances))),
    "tempered odds": ("assignment._TEMPER", 1),
    "compounds of many names": ("candidates._BY_NAMES", 0),
    "compounds made in bulk": ("candidates._IN_BULK", 1),
    "poor matches inherit nothing": ("assignment._FAIR_MATCH", 1),
}
ALIGNMENT = {
    "drift": ("grouping.drift_of", lambda *_: Drift()),
    "drift of a lone peak": ("drift._LONE_STRETCH", 0),
    "large peaks move": ("likeness._WIDTHS_A_DECADE", 0),
    "pooled spectra": ("grouping._POOLED", 1),
    "hidden peaks": ("grouping.with_hidden_peaks", _first),
    "filling": ("filling._filled", _none),
}
ROOMS = {
    "deconvolution": DECONVOLUTION,
    "integration": INTEGRATION,
    "naming": NAMING,
    "alignment": ALIGNMENT,
}
RULES = {rule: room for room, rules in ROOMS.items() for rule in rules}


@contextmanager
def without(rule: str):
    name, off = ROOMS[RULES[rule]][rule]
    with mock.patch(f"engine.runs.{RULES[rule]}.{name}", off):
        yield
