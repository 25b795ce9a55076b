"""Says how often the verdict "probably a mixture" is given. `--write` first refits its two models.

They are fitted on half of the MassBank library's compounds, and measured on the other half and on
files that the fit never reads. "At first sight" is the one-step model that components of runs use.
"""

import json
import sys
from dataclasses import dataclass

import numpy as np

from benchmarks.common import entries, library_of
from benchmarks.fit_best import Query, as_from_a_run, blends, fit_chance, hiding, replicates
from benchmarks.fits import store
from engine.search.best import model
from engine.search.best.grid import compounds_at
from engine.search.best.second import SUSPECT_FROM, second_evidence
from engine.search.best.shortlist import shortlists
from engine.search.best.single import containment, evidence_of, examine
from engine.spectrum import Spectrum

BLENDS = 2400
SHARES = {
    "drug-like, absent": 0.25,
    "peak-rich, absent": 0.1,
    "any, absent": 0.15,
    "any, present": 0.15,
    "blends": 0.35,
}
"""Of the fit's weight."""
COSTS = 1.15, 1.1
"""Of a false call against a missed one, at each step."""


@dataclass
class Case:
    snapshot: object
    spectrum: Spectrum
    first: int
    evidence: dict
    containment: float
    is_fitted: bool

    def chance(self, name: str) -> float:
        return model.chance(name, self.evidence)[0] * self.containment

    def second(self) -> dict | None:
        suspicion = self.chance("mixture_suspected")
        if suspicion <= SUSPECT_FROM:
            return None
        evidence, (has_partner,) = second_evidence(
            self.snapshot, [self.spectrum], np.array([self.first]), np.array([suspicion])
        )
        return evidence if has_partner else None

    def is_called(self) -> bool:
        evidence = self.second()
        return bool(evidence) and model.chance("mixture_confirmed", evidence)[0] > 0.5


def is_fitted(snapshot, query: Query) -> bool:
    return bool(len(query.rows)) and compounds_at(snapshot, query.rows)[0] // 4096 % 4001 % 2 == 0


def cases_of(snapshot, queries: list[Query], absent: bool = False) -> list[Case]:
    cases = []
    for query in queries:
        seen, spectra = hiding(snapshot, query, absent), [query.spectrum]
        examined = examine(seen, spectra, np.array(shortlists(seen, spectra, None)))
        scores = model.scores("single", examined.features)
        order, shares, _ = model.shares_of(scores, examined.candidates.compound)
        top = np.zeros(1, int), order[:, 0]
        evidence = evidence_of(examined, scores, order[:, 0], shares[:, 0])
        (first,), (held,) = examined.candidates.rows[top], containment(examined, top)
        cases.append(Case(seen, query.spectrum, first, evidence, held, is_fitted(snapshot, query)))
    return cases


def is_drug_like(record) -> bool:
    atoms = record.composition.elements if record.composition else None
    plain = atoms and atoms["N"] and not atoms["Si"] and not record.compound.derivative
    return bool(plain) and record.mw >= 200 and len(record.spectrum) >= 50


def kinds_of(snapshot) -> dict[str, list[Case]]:
    rows = np.flatnonzero(snapshot.column("low_energy") == 0)
    usual = [
        (record, Query(record.spectrum, np.array([row]), 1))
        for row, record in zip(rows, snapshot.records_at(rows), strict=True)
    ]
    drugs = [query for record, query in usual if is_drug_like(record)]
    rich = [query for record, query in usual if len(record.spectrum) >= 120]
    clean = replicates(snapshot)
    halves = [[q for q in clean if is_fitted(snapshot, q) == half] for half in (True, False)]
    mixed = [each for half in halves for each in blends(half, BLENDS // 2)]
    kinds = {
        "drug-like, absent": cases_of(snapshot, drugs, absent=True),
        "peak-rich, absent": cases_of(snapshot, rich, absent=True),
        "any, absent": cases_of(snapshot, clean[::2], absent=True),
        "any, present": cases_of(snapshot, clean[::2]),
        "blends": cases_of(snapshot, mixed),
        "drug-like with strays, absent": cases_of(snapshot, [*map(as_from_a_run, drugs)], True),
    }
    for name in ("spectra/pnnl-metabolites.msl", "massbank/queries.msp", "massbank/mixtures.msp"):
        queries = [Query(each.spectrum, np.zeros(0, int), 1) for each in entries(name)]
        kinds[name] = cases_of(snapshot, queries)
    return kinds


def fit(kinds: dict[str, list[Case]], evidence, cost: float) -> dict[str, float]:
    rows = [
        (found, name == "blends", share / len(kinds[name]) * (1 if name == "blends" else cost))
        for name, share in SHARES.items()
        for case in kinds[name]
        if case.is_fitted and (found := evidence(case))
    ]
    return fit_chance(*zip(*rows, strict=True))


def refit(kinds: dict[str, list[Case]]) -> None:
    fitted = json.loads(model.COEFFICIENTS.read_bytes())
    for name, evidence, cost in (
        ("mixture_suspected", lambda case: case.evidence, COSTS[0]),
        ("mixture_confirmed", Case.second, COSTS[1]),
    ):
        # The second step is fitted on what the new first step suspects.
        fitted[name] = model.coefficients()[name] = fit(kinds, evidence, cost)
    store("fit_mixture_verdict", fitted)


def main() -> None:
    with library_of(entries("massbank/library.msp.gz")) as library, library.snapshot() as snapshot:
        kinds = kinds_of(snapshot)
        if "--write" in sys.argv:
            refit(kinds)
        for name, cases in kinds.items():
            judged = [case for case in cases if not case.is_fitted]
            print(
                f"{name}, {len(judged)}:",
                f"at first sight {np.mean([c.chance('mixture') > 0.5 for c in judged]):.1%},",
                f"suspected {np.mean([bool(c.second()) for c in judged]):.1%},",
                f"called {np.mean([c.is_called() for c in judged]):.1%}",
            )


if __name__ == "__main__":
    main()
