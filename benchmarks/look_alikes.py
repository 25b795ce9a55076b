"""How often screening gives a look-alike, and the target itself, each rank, in simulated runs.

Usage: python -m benchmarks.look_alikes LIBRARY [TARGETS]

Targets are random compounds with two spectra or more. One spectrum is the reference, and another
elutes as the target. The look-alike is the most similar spectrum of another compound within 50
index units. Each elutes alone, at the target's time; the list has one row, and there is no ladder.
"""

import sys
from collections import Counter

import numpy as np

from engine.library.query.identities import kinship
from engine.library.store import Library
from engine.runs.simulation import Eluting, simulate_run
from engine.screening.criteria import Criteria
from engine.screening.grading import grade_targets
from engine.screening.look_alikes import with_look_alikes
from engine.screening.targets import Target, chosen_ions


def main(path: str, count: str = "200") -> None:
    random = np.random.default_rng(0)
    tallies: dict[str, Counter[str]] = {}
    with Library(path, read_only=True) as library, library.snapshot() as snapshot:
        compound, index = kinship(snapshot).compound, snapshot.column("standing")["ri"]
        sketches = snapshot.column("sketch").astype(np.float32)
        repeated = np.flatnonzero((np.bincount(compound, minlength=len(index)) > 1) & (index > 0))
        for first in random.permutation(repeated)[: int(count)]:
            row, replicate = random.permutation(np.flatnonzero(compound == first))[:2]
            near = (compound != first) & (abs(index - index[row]) <= 50)
            other = (sketches @ sketches[row] * near).argmax()
            record = snapshot.record_at(row)
            q, t = chosen_ions(record.spectrum)
            key = (("key", str(record.key)),)
            target = Target(
                name="T",
                spectrum=record.spectrum,
                quantifier=q,
                qualifier=t,
                minutes=0.3,
                identifiers=key,
            )
            listed = with_look_alikes(snapshot, [target], None)
            for what, its in (
                ("own spectrum", row),
                ("replicate", replicate),
                ("look-alike", other),
            ):
                run = simulate_run([Eluting(snapshot.record_at(its).spectrum, 0.3)], 0.6)
                (result,) = grade_targets(run, listed, Criteria())
                if result.rank and result.grade != "I":
                    tallies.setdefault(what, Counter())[result.rank] += 1
    for what, tally in tallies.items():
        print(f"{what}: {tally.total()} reach grade II;", dict(sorted(tally.items())))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
