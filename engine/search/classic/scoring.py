"""The main search: the three methods' scores, who qualifies, and in what order."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.library.index.snapshot import PeakLists
from engine.search.classic.biemann import BiemannScores, score_biemann
from engine.search.classic.matching import Matching
from engine.search.classic.nies import NiesScores, score_nies
from engine.search.classic.pbm import PbmScores, score_pbm
from engine.search.classic.unknown import Facing, Unknown
from engine.search.settings import Thresholds

_PLACES = 12  # scores that are equal on paper must tie, so that the key decides


class Condition(NamedTuple):
    """One threshold of a method, and each reference's value."""

    threshold: str
    values: Floats | Ints
    limit: float
    is_ceiling: bool

    @property
    def met(self) -> Mask:
        values = self.values.round(_PLACES)
        return values <= self.limit if self.is_ceiling else values > self.limit


class Scores:
    """Of some references. Each method is worked out when it is first asked for."""

    def __init__(self, facing: Facing, stored: PeakLists, limits: Thresholds) -> None:
        self.facing, self.stored, self.limits = facing, stored, limits

    @property
    def unknown(self) -> Unknown:
        """Where there is only one."""
        return self.facing.unknowns[0]

    @cached_property
    def matching(self) -> Matching:
        return Matching(self.facing, self.stored, self.limits)

    @cached_property
    def nies(self) -> NiesScores:
        return score_nies(self.facing, self.matching)

    @cached_property
    def pbm(self) -> PbmScores:
        return score_pbm(self.facing, self.matching)

    @cached_property
    def biemann(self) -> BiemannScores:
        return score_biemann(self.facing, self.stored)

    def printed(self, method: str) -> dict[str, Floats | Ints]:
        if method == "nies":
            return {"ks": self.nies.ks, "pc": self.nies.pc}
        if method == "pbm":
            return {"k": self.pbm.k, "k_pct": self.pbm.k_pct, "c_pct": self.pbm.c_pct}
        return {"si": self.biemann.si}

    def has_score(self, method: str) -> Mask:
        """Without a matched peak there is no ρmin, and without a shared one no mean ratio."""
        if method == "biemann":
            return self.biemann.mean_ratio > 0
        has_match: Mask = self.matching.rho_min[:, 0] > 0
        return has_match & (self.pbm.k >= 0) if method == "pbm" else has_match

    def of_each(self, methods: Iterable[str]) -> list[dict[str, float | None]]:
        """For references that need not be listed, and so may have no score by a method."""
        columns: dict[str, list[float | None]] = {}
        for method in methods:
            scored = self.has_score(method).tolist()
            for name, values in self.printed(method).items():
                pairs = zip(values.tolist(), scored, strict=True)
                columns[name] = [value if is_scored else None for value, is_scored in pairs]
        rows = range(len(self.stored.counts))
        return [{name: values[at] for name, values in columns.items()} for at in rows]

    def conditions(self, method: str) -> list[Condition]:
        limits = self.limits
        if method == "biemann":
            return [Condition("si", self.biemann.si, limits.si, False)]
        marks = Condition("bad_marks", self.matching.bad_marks.sum(axis=1), limits.bad_marks, True)
        if method == "nies":
            return [
                marks,
                Condition("ks", self.nies.ks, limits.ks, False),
                Condition("pc", self.nies.pc, limits.pc, True),
            ]
        return [
            marks,
            Condition("kv", self.pbm.k, limits.kv, False),
            Condition("k_pct", self.pbm.k_pct, limits.k_pct, False),
            Condition("c_pct", self.pbm.c_pct, limits.c_pct, True),
        ]

    def qualifies(self, method: str) -> Mask:
        met: Mask = np.logical_and.reduce([each.met for each in self.conditions(method)])
        return met & self.has_score(method)

    def order(self, method: str) -> Ints:
        """Those that qualify, by unknown, best first. The stable sort leaves ties in key order."""
        qualified = np.flatnonzero(self.qualifies(method))
        criteria: tuple[Floats | Ints, ...]
        if method == "nies":
            criteria = (-self.nies.ks, self.nies.pc)
        elif method == "pbm":
            criteria = (-self.pbm.k_pct, -self.pbm.k, self.pbm.c_pct)
        else:
            criteria = (-self.biemann.si,)
        keys = [each[qualified].round(_PLACES) for each in criteria[::-1]]
        return qualified[np.lexsort([*keys, self.facing.whose[qualified]])]
