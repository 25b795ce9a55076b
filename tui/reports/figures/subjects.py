"""The pictures that spectra and runs make together."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PureWindowsPath

from engine.errors import InputError
from engine.record import Entry, Record
from engine.rows import unsaid_derivative
from engine.runs import Run
from tui.reports.galleries import name_of, smiles_of
from tui.reports.pictures import CurvePicture, Picture, SpectrumPicture, Sticks, StructurePicture
from tui.reports.run_pictures import chromatogram

MOST_SUBJECTS = 12


def pictures_of(
    subjects: Sequence[Entry | Run],
    apart: bool,
    structures: bool,
    minutes: tuple[float, float] | None,
    ions: Sequence[int],
) -> tuple[list[Picture], list[str]]:
    """Chromatograms, spectra and structures; and what the user should know of them."""
    if len(subjects) > MOST_SUBJECTS:
        raise InputError(f"a figure holds {MOST_SUBJECTS} spectra or runs, not {len(subjects)}")
    runs = [each for each in subjects if isinstance(each, Run)]
    entries = [each for each in subjects if isinstance(each, Entry)]
    labels = _labels(entries)
    pictures: list[Picture] = [_chromatogram(run, minutes, ions) for run in runs]
    remarks = [f"{run.name} has no m/z {mz}" for run in runs for mz in ions if mz not in run.mz]
    sticks = [Sticks(label, e.spectrum.rounded()) for e, label in zip(entries, labels, strict=True)]
    if len(entries) == 2 and not apart:
        pictures.append(SpectrumPicture((sticks[0],), (replace(sticks[1], role="reference"),)))
    else:
        pictures += [SpectrumPicture((each,)) for each in sticks]
    for entry, label in zip(entries, labels, strict=True) if structures else ():
        if smiles := smiles_of(entry):
            pictures.append(StructurePicture(smiles, label))
        else:
            remarks.append(f"no structure is known for {entry.label}")
    return pictures, remarks


def _labels(entries: Sequence[Entry]) -> list[str]:
    """Records of one name are told apart by their keys, and a derivative is called one."""
    counts = Counter(name_of(each).casefold() for each in entries)
    labels = []
    for entry in entries:
        name, more = name_of(entry), []
        if isinstance(entry, Record):
            derivative = unsaid_derivative(name, entry.compound.derivative)
            more += [derivative] if derivative else []
            more += [str(entry.key)] if counts[name.casefold()] > 1 else []
        labels.append(f"{name} ({', '.join(more)})" if more else name)
    return labels


def _chromatogram(
    run: Run, minutes: tuple[float, float] | None, ions: Sequence[int]
) -> CurvePicture:
    first, last = minutes or (run.times[0], run.times[-1])
    inside = (run.times >= first) & (run.times <= last)
    if inside.sum() < 2:
        raise InputError(
            f"{run.name}: it runs from {run.times[0]:.2f} to {run.times[-1]:.2f} min, and has too "
            "few scans in the time asked for"
        )
    curves = [replace(c, x=c.x[inside], y=c.y[inside]) for c in chromatogram(run, ions)]
    curves[0] = replace(curves[0], label=f"{PureWindowsPath(run.name).name}, {curves[0].label}")
    return CurvePicture(tuple(curves))
