"""The files with which the manual starts."""

from pathlib import Path

from engine.errors import InputError
from engine.formats.writing import write_spectra
from engine.library.starter import example_unknowns, starter_spectrum
from engine.runs.andi_output import write_andi
from engine.runs.simulation import Eluting, simulate_run


def write_examples(folder: Path) -> list[Path]:
    """Write a simulated run and a measured spectrum, but never over a file that is there.

    Three of the run's spectra were measured by other laboratories than the references were, so
    that, as in a real run, not every match is perfect.
    """
    paths = run_path, unknown_path = folder / "simulated-run.cdf", folder / "unknown.msp"
    if taken := [path for path in paths if path.exists()]:
        raise InputError(f"{taken[0]} is there already; choose another folder")
    others = {found.entry.name: found.entry for found in example_unknowns()}
    compounds = [
        Eluting(starter_spectrum("ETHANOL"), 0.4, 60_000),
        Eluting(starter_spectrum("DIMETHYL ADIPATE"), 1.25, 50_000),
        Eluting(starter_spectrum("HEXACHLOROBENZENE"), 1.75, 40_000),
        Eluting(others["ANTHRACENE LAB 3"].spectrum, 1.77, 200_000),
        Eluting(others["METHYLPARATHION LAB 5"].spectrum, 2.0, 30_000),
        Eluting(others["CHOLESTEROL LAB 3"].spectrum, 3.2, 10_000),
    ]
    folder.mkdir(parents=True, exist_ok=True)
    write_andi(simulate_run(compounds, minutes=4), run_path)
    write_spectra([others["METHYLPARATHION LAB 6"]], unknown_path)
    return list(paths)
