"""Fits the coefficients of the method `best`, on the MassBank library's own replicates.

Each replicate is searched with itself hidden. queries.msp and mixtures.msp are never read. Figures
printed here are cross-validated by compound. `--write` stores the fit. Otherwise, the argument
`singles` saves the time that the models of pairs take.
"""

import json
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from benchmarks.common import entries, library_of
from benchmarks.fits import store
from engine.library.index.snapshot import Snapshot
from engine.scanned import Scanned
from engine.search.best import model
from engine.search.best.grid import compounds_at
from engine.search.best.pairs import candidate_pairs, pair_evidence, pair_features, pair_numbers
from engine.search.best.shortlist import shortlists
from engine.search.best.single import evidence_of, examine
from engine.spectrum import Spectrum

BLENDS = 2500
ABSENT_SHARE = 1 / 3
MIXTURE_SHARE = 0.2
dice = np.random.default_rng(0)


@dataclass
class Query:
    spectrum: Spectrum
    rows: np.ndarray
    """The records that it was made from."""
    weight: float
    scanned_from: int | None = None
    """If the search is told, as it is in a run."""


@dataclass
class Case:
    features: dict
    right: np.ndarray
    groups: np.ndarray
    weight: float
    fold: int
    examined: object = None


def replicates(snapshot: Snapshot) -> list[Query]:
    """Spectra at the usual energy that have a like replicate.

    Each compound weighs 1 in all; or 3 if its spectra come from several laboratories, since an
    unknown seldom comes from the laboratory that measured its reference.
    """
    alike = defaultdict(list)
    compounds = compounds_at(snapshot, np.arange(len(snapshot))).tolist()
    for row in np.flatnonzero(snapshot.column("low_energy") == 0):
        record = snapshot.record_at(row)
        if record.inchikey:
            form = (record.field("Derivative_type") or "").replace(" ", "")
            alike[compounds[row], form, record.field("Instrument_type") == "EI-B"].append(
                (row, record)
            )
    sizes = Counter()
    for (compound, *_), found in alike.items():
        sizes[compound] += len(found) if len(found) > 1 else 0
    return [
        Query(record.spectrum, np.array([row]), _laboratory_weight(found) / sizes[compound])
        for (compound, *_), found in alike.items()
        if len(found) > 1
        for row, record in found
    ]


def _laboratory_weight(found: list) -> int:
    return 3 if len({(r.field("Authors"), r.field("Instrument")) for _, r in found}) > 1 else 1


def distant_replicates(snapshot: Snapshot, clean: list[Query]) -> list[Query]:
    """All other replicates: at low energy, or with none but unlike ones. They weigh less."""
    taken = {int(query.rows[0]) for query in clean}
    sizes, low = snapshot.column("compound")[:, 1], snapshot.column("low_energy")
    return [
        Query(
            snapshot.record_at(row).spectrum,
            np.array([row]),
            (0.25 if low[row] else 0.5) / sizes[row],
        )
        for row in np.flatnonzero(sizes > 1)
        if row not in taken
    ]


def as_from_a_run(query: Query) -> Query:
    """With a late scan start, a floor, and a little foreign signal, as GC/MS spectra have."""
    mz, intensity = query.spectrum.unit
    stray = dice.integers(35, max(300, mz[-1] + 60), dice.integers(0, 14))
    mz = np.concatenate([mz, stray])
    intensity = np.concatenate([intensity, dice.lognormal(dice.uniform(0, 2.5), 0.8, len(stray))])
    kept = (mz >= dice.choice([1, 35, 40, 45, 50])) & (intensity >= dice.choice([0, 0, 5, 15]))
    spectrum = Spectrum(mz[kept], intensity[kept]) if kept.sum() > 2 else query.spectrum
    return Query(spectrum, query.rows, query.weight / 2)


def near_the_noise(query: Query) -> Query:
    """As a faint component comes out of a run: a few of its peaks, roughly, among others."""
    mz, intensity = query.spectrum.unit
    intensity = intensity * dice.lognormal(0, 0.4, len(mz)) * (mz >= 35) + 1e-3
    kept = np.argsort(-intensity)[: dice.integers(3, 16)]
    stray = dice.integers(35, 300, dice.integers(0, 6))
    heights = intensity[kept[-1]] * dice.uniform(0.5, 2, len(stray))
    spectrum = Spectrum(np.append(mz[kept], stray), np.append(intensity[kept], heights))
    return Query(spectrum, query.rows, query.weight / 5)


def blends(queries: list[Query], count: int) -> Iterator[Query]:
    weights = np.array([query.weight for query in queries])
    for _ in range(count):
        a, b = (queries[at] for at in dice.choice(len(queries), 2, False, weights / weights.sum()))
        (a_mz, a_heights), (b_mz, b_heights) = a.spectrum.unit, b.spectrum.unit
        heights = np.concatenate([a_heights, b_heights * dice.uniform(0.15, 1)])
        yield Query(Spectrum(np.concatenate([a_mz, b_mz]), heights), np.append(a.rows, b.rows), 1)


def hiding(snapshot: Snapshot, query: Query, whole_compound: bool) -> Snapshot:
    if not whole_compound:
        return snapshot.without(query.rows)
    everyone = snapshot.remembered("all", lambda: compounds_at(snapshot, np.arange(len(snapshot))))
    return snapshot.without(
        np.append(query.rows, np.flatnonzero(everyone == everyone[query.rows[-1]]))
    )


def single_cases(
    snapshot: Snapshot, queries: list[Query], absent: bool = False, from_a_run: bool = False
) -> list[Case]:
    cases = []
    for query in queries:
        seen, spectra = hiding(snapshot, query, absent), [query.spectrum]
        seen = seen.within(Scanned(query.scanned_from))
        examined = examine(seen, spectra, np.array(shortlists(seen, spectra, None)), from_a_run)
        features = {name: values[0] for name, values in examined.features.items()}
        compounds, own = examined.candidates.compound[0], compounds_at(snapshot, query.rows)[0]
        fold = int(own) // 4096 % 4001
        cases.append(Case(features, compounds == own, compounds, query.weight, fold % 4, examined))
    return cases


def pair_cases(snapshot: Snapshot, queries: list[Query], absent: bool = False) -> list[Case]:
    cases = []
    for query in queries:
        seen, own = hiding(snapshot, query, absent), np.sort(compounds_at(snapshot, query.rows))
        pairs = candidate_pairs(seen, query.spectrum, None, None)
        right = (np.sort(compounds_at(seen, pairs.rows), axis=1) == own).all(axis=1)
        groups = pair_numbers(seen, pairs)
        cases.append(
            Case(pair_features(seen, pairs)[0], right, groups, 1, int(own[0]) // 4096 % 4001 % 4)
        )
    return cases


def minimised(loss, table: np.ndarray, names: list[str], ridge: float) -> dict[str, float]:
    """`loss` takes the rows' scores, and gives its value and gradient."""
    scale = np.where(table.std(axis=0) > 0, table.std(axis=0), 1)
    mean = table.mean(axis=0) * (table.std(axis=0) > 0)
    standard = (table - mean) / scale

    def objective(x):
        value, gradient = loss(standard @ x)
        return value + ridge * x @ x, gradient @ standard + 2 * ridge * x

    x = minimize(objective, np.zeros(len(names)), jac=True, method="L-BFGS-B").x / scale
    weights = dict(zip(names, x, strict=True))
    if "constant" in weights:
        weights["constant"] -= mean @ x
    return {name: round(float(weight), 4) for name, weight in weights.items()}


def fit_ranking(cases: list[Case], ridge: float) -> dict[str, float]:
    """Makes the right compound's share of the odds as large as it can."""
    cases = [case for case in cases if case.right.any()]
    names = list(cases[0].features)
    table = np.concatenate([np.array([case.features[n] for n in names], float).T for case in cases])
    right = np.concatenate([case.right for case in cases])
    owner = np.repeat(np.arange(len(cases)), [len(case.right) for case in cases])
    weight = np.array([case.weight for case in cases]) / sum(case.weight for case in cases)

    def loss(scores):
        odds = np.exp(scores - scores.max()) + 1e-300
        everyone, ours = np.bincount(owner, odds), np.bincount(owner, odds * right)
        gradient = weight[owner] * odds * (1 / everyone[owner] - right / ours[owner])
        return weight @ np.log(everyone / ours), gradient

    return minimised(loss, table, names, ridge)


def fit_chance(
    evidence: list[dict], outcomes: list[bool], weights: list[float]
) -> dict[str, float]:
    table = np.array([np.concatenate(list(each.values())) for each in evidence])
    sign, weight = 2 * np.array(outcomes) - 1, np.array(weights) / sum(weights)

    def loss(scores):
        return weight @ np.logaddexp(0, -sign * scores), -weight * sign / (
            1 + np.exp(sign * scores)
        )

    return minimised(loss, table, list(evidence[0]), 1e-4)


def ranked(case: Case, weights: dict[str, float]):
    scores = sum(weight * case.features[name] for name, weight in weights.items()).astype(float)
    return scores, *model.by_group(scores, case.groups)


def cross_validate(label: str, cases: list[Case], judged: list[Case], ridge: float) -> None:
    fitted = [fit_ranking([c for c in cases if c.fold != fold], ridge) for fold in range(4)]
    rights = [case.right[ranked(case, fitted[case.fold])[1]] for case in judged]
    weights = [case.weight for case in judged]
    shares = [np.average([each[:k].any() for each in rights], weights=weights) for k in (1, 5, 999)]
    print(
        f"{label}: first {shares[0]:.1%}, within five {shares[1]:.1%}, shortlisted {shares[2]:.1%}"
    )


def fit_odds_of(kinds: list[tuple[list[Case], float, bool | None]], evidence) -> dict[str, float]:
    """Each kind has its share of the weight. Outcome None: the right one was shortlisted."""
    rows = [
        (
            evidence(case),
            case.right.any() if outcome is None else outcome,
            share * case.weight / total,
        )
        for cases, share, outcome in kinds
        for total in [sum(case.weight for case in cases)]
        for case in cases
    ]
    return fit_chance(*zip(*rows, strict=True))


def fit_singles(snapshot: Snapshot, clean: list[Query]) -> dict[str, dict]:
    queries = clean + [as_from_a_run(query) for query in clean]
    present, absent = single_cases(snapshot, queries), single_cases(snapshot, queries, absent=True)
    faint = [near_the_noise(query) for query in clean]
    mixed = single_cases(snapshot, list(blends(clean, BLENDS)))
    every = present + single_cases(snapshot, distant_replicates(snapshot, clean))
    cross_validate("single", every, present[: len(clean)], 3e-4)
    single = fit_ranking(every, 3e-4)

    def evidence(case: Case) -> dict:
        scores, leaders, shares = ranked(case, single)
        return evidence_of(case.examined, scores[None], leaders[:1], shares[:1])

    kinds = [
        (present + single_cases(snapshot, faint), 1 - ABSENT_SHARE, None),
        (absent + single_cases(snapshot, faint, absent=True), ABSENT_SHARE, False),
    ]
    pure = [(cases, share * (1 - MIXTURE_SHARE), False) for cases, share, _ in kinds]
    return {
        "single": single,
        "present": fit_odds_of(kinds, evidence),
        "mixture": fit_odds_of([*pure, (mixed, MIXTURE_SHARE, True)], evidence),
    }


def fit_pairs(snapshot: Snapshot, clean: list[Query]) -> dict[str, dict]:
    present = pair_cases(snapshot, list(blends(clean, BLENDS)))
    absent = pair_cases(snapshot, list(blends(clean, BLENDS // 5)), absent=True)
    cross_validate("pair", present, present, 5e-4)
    pair = fit_ranking(present, 5e-4)
    kinds = [(present, 1 - ABSENT_SHARE, None), (absent, ABSENT_SHARE, False)]
    odds = fit_odds_of(kinds, lambda case: pair_evidence(case.features, *ranked(case, pair)))
    return {"pair": pair, "pair_present": odds}


def main() -> None:
    with library_of(entries("massbank/library.msp.gz")) as library, library.snapshot() as snapshot:
        clean = replicates(snapshot)
        fitted = json.loads(model.COEFFICIENTS.read_bytes()) | fit_singles(snapshot, clean)
        if "--write" in sys.argv or "singles" not in sys.argv:
            fitted |= fit_pairs(snapshot, clean)
    if "--write" in sys.argv:
        store("fit_best", fitted)


if __name__ == "__main__":
    main()
