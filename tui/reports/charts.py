"""Charts that print as text."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.arrays import Ints
from tui.reports.layout import clipped

_ROWS = 16
_WIDTH = 68
_DENSITY = " ·∙•●█"
_HEIGHTS = " ▁▂▃▄▅▆▇█"


def round_step(span: float, parts: int) -> int:
    steps = (factor * 10**power for power in range(6) for factor in (1, 2, 5))
    return int(next(step for step in steps if step * parts >= span))


def histogram(series: Mapping[str, Ints]) -> list[str]:
    """Side by side, on one scale. The last row takes in the highest hundredth."""
    everything = np.concatenate(list(series.values()))
    top = int(np.quantile(everything, 0.99, method="higher"))
    step = round_step(top + 1, _ROWS)
    counts = [
        np.bincount(np.minimum(each, top) // step, minlength=top // step + 1)
        for each in series.values()
    ]
    width = _WIDTH // len(series) - 8
    scale = width / max(each.max() for each in counts)
    lines = (
        [(" " * 18 + "".join(f"{name:{width + 8}}" for name in series)).rstrip()]
        if len(series) > 1
        else []
    )
    for at, row in enumerate(zip(*counts, strict=True)):
        end = (
            everything.max()
            if at == top // step and everything.max() >= (at + 1) * step
            else (at + 1) * step - 1
        )
        bars = "".join(f"{n:7} {bar(n * scale):{width}}" for n in row)
        lines.append(f"{at * step:4} -{end:4}{bars}".rstrip())
    return lines


def tally(labels: Sequence[str], counts: Sequence[int]) -> list[str]:
    scale = (_WIDTH - 8) / max(counts)
    return [
        f"{label:>10}{n:7} {bar(n * scale)}".rstrip()
        for label, n in zip(labels, counts, strict=True)
    ]


def bar(length: float) -> str:
    whole, eighths = divmod(int(np.ceil(8 * length - 1e-9)), 8)
    return "█" * whole + " ▏▎▍▌▋▊▉"[eighths].strip()


def scatter(x: Ints, y: Ints, x_name: str) -> list[str]:
    """Darker for each fourfold of records in a cell."""
    top = np.quantile(np.concatenate([x, y]), 0.998, method="higher") + 1
    step = round_step(top, _ROWS)
    rows = int(top - 1) // step + 1
    per_step = _WIDTH // rows
    cells = np.zeros((rows, rows * per_step), int)
    np.add.at(
        cells,
        (np.minimum(y // step, rows - 1), np.minimum(x * per_step // step, rows * per_step - 1)),
        1,
    )
    steps = np.log2(3 * cells + 1) / 2
    shades = np.ceil(steps).clip(max=len(_DENSITY) - 1).astype(int)
    lines = [
        f"{at * step:5} │" + "".join(_DENSITY[shade] for shade in row).rstrip()
        for at, row in enumerate(shades)
    ]
    every = -(-6 // per_step)
    ticks = "".join(f"{at * step:<{every * per_step}}" for at in range(0, rows, every))
    return [*lines[::-1], "      └" + "─" * (rows * per_step), f"       {ticks.rstrip()}  {x_name}"]


def stacked(spectra: Sequence[tuple[str, Mapping[int, int]]]) -> list[str]:
    """One line a spectrum, on a common m/z axis."""
    low = min(min(peaks) for _, peaks in spectra) // 10 * 10
    per_column = round_step(max(max(peaks) for _, peaks in spectra) + 1 - low, 100)
    lines = []
    for label, peaks in spectra:
        columns = np.zeros(100, int)
        np.maximum.at(columns, (np.array(list(peaks)) - low) // per_column, list(peaks.values()))
        lines.append(
            f"{clipped(label, 30):30} "
            + "".join(_HEIGHTS[-(-height // 125)] for height in columns).rstrip()
        )
    return [
        *lines,
        f"{'M/Z':>30} "
        + "".join(f"{low + at * per_column:<10}" for at in range(0, 100, 10)).rstrip(),
    ]
