"""How much of each real run is named, and whether a name's probability holds."""

import warnings
from collections import defaultdict

import numpy as np

from benchmarks.areas import checks, mixtures
from benchmarks.common import data_file, entries, library_of, real_runs
from engine.runs.readers.reading import read_run

KINDS = ("sure", "doubtful", "class", "nothing")
EDGES = (0.3, 0.5, 0.7, 0.85, 0.95, 1.01)


def shares(table) -> dict[str, float]:
    """Of the area that comes from the sample."""
    found = dict.fromkeys(KINDS, 0.0)
    for row in table:
        kind = 0 if row.is_sure else 1 if row.name else 2 if row.compound_class else 3
        found[KINDS[kind]] += 100 * row.area_share
    return found


def reliability(library, compounds) -> dict[int, list[tuple[float, bool]]]:
    """By band: each simulated standard's first hit's probability, and whether that hit is right."""
    blank, bands = read_run(data_file("runs/cells-blank.d")), defaultdict(list)
    for seed in range(mixtures.RUNS):
        run, put = mixtures.mixture(blank, compounds, seed)
        for row in checks.named(library, run):
            here = {key for at, width, key in put if abs(at - row.component.minutes) <= width / 2}
            if here and row.hits and (hit := row.hits[0]).probability >= EDGES[0]:
                band = int(np.searchsorted(EDGES, hit.probability, "right"))
                bands[band].append((hit.probability, (hit.record.inchikey or "")[:14] in here))
    return bands


def main() -> None:
    warnings.simplefilter("ignore")
    references = entries("massbank/library.msp.gz")
    print(f"{'% of the area':34}" + "".join(f"{kind:>10}" for kind in KINDS))
    with library_of(references) as library:
        for run in real_runs():
            found = shares(checks.named(library, run)).values()
            print(f"{run.name[-34:]:34}" + "".join(f"{each:10.0f}" for each in found), flush=True)
    with mixtures.standards(references) as (library, compounds):
        for band, rows in sorted(reliability(library, compounds).items()):
            said, right = 100 * np.mean(rows, axis=0)
            print(
                f"from {EDGES[band - 1]:.0%}: {len(rows)}, said {said:.0f} %, right {right:.0f} %"
            )


if __name__ == "__main__":
    main()
