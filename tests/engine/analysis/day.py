"""A day's simulated runs, with a ladder, a target list and a table of standards."""

from functools import cache

from tests.runs import alkane, run_of, write_andi

NAMES = ("ETHYL DICHLOROACETATE", "DIMETHYL ADIPATE", "HEXACHLOROBENZENE", "ANTHRACENE")
TIMES = (0.25, 0.5, 0.8, 0.82)
HEIGHTS = {
    "a.cdf": (1e5, 2e5, 1e5, 5e4),
    "b.cdf": (900, 1e5, 3e5, 0),
    "blank.cdf": (0, 1.5e5, 0, 0),
    "low.cdf": (2e4, 3e4, 2e4, 2e4),
    "middle.cdf": (1e5, 1e5, 9e4, 1e5),
    "high.cdf": (4e5, 4e5, 4e5, 4e5),
}
TARGETS = "name,rt_min\nDIMETHYL ADIPATE,0.52\nHEXACHLOROBENZENE,0.8\nANTHRACENE,0.82\n"
LEVELS = "file,DIMETHYL ADIPATE,HEXACHLOROBENZENE\nlow.cdf,2,2\nmiddle.cdf,10,10\nhigh.cdf,40,40\n"
JOBS = {
    "runs": ("run", "a.cdf", "b.cdf", "--ladder", "ladder.csv", "--blank", "blank.cdf"),
    "by-samples": ("run", "a.cdf", "b.cdf", "--by-samples", "--blank", "blank.cdf"),
    "apex": ("run", "a.cdf", "--scans", "76:60,95"),
    "screen": ("screen", "a.cdf", "b.cdf", "--targets=targets.csv", "--calibration=levels.csv"),
}


@cache
def _runs():
    runs = {
        name: run_of(*zip(NAMES, TIMES, heights, strict=True), minutes=1.1, seed=seed)
        for seed, (name, heights) in enumerate(HEIGHTS.items())
    }
    alkanes = [(alkane(carbons), 0.2 * carbons - 1.85) for carbons in range(10, 15)]
    return runs | {"alkanes.cdf": run_of(*alkanes, minutes=1.1)}


def lay_out(folder):
    folder.mkdir()
    for name, run in _runs().items():
        write_andi(folder / name, run)
    (folder / "targets.csv").write_text(TARGETS)
    (folder / "levels.csv").write_text(LEVELS)
    (folder / "ladder.csv").write_text("carbons,rt\n10,0.1\n12,0.5\n18,1.0\n")
    return folder
