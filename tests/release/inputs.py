"""The files that the promises are tried on. Made without msls, so every version gets the same."""

import re
import shutil
from pathlib import Path

import numpy as np
from scipy.io import netcdf_file

ROOT = Path(__file__).parents[2]
FROZEN = Path(__file__).with_name("frozen")


def start_afresh():
    """Without what the last case wrote, and with the libraries as they were made."""
    for pattern in ("out*", "ledger*", "library", "other", "*/.msls-watch"):
        for path in Path().glob(pattern):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    for path in Path().glob("libraries/*"):
        shutil.copytree(path, path.name)


def make_inputs():
    """In the current folder."""
    for name in ("references.msp", "batch.dat", "jma3500-listing.txt"):
        shutil.copy(ROOT / "fixtures" / name, name)
    Path("inbox").mkdir()
    shutil.copy("batch.dat", "inbox")
    shutil.copy(ROOT / "tests/faults/release/ei.txt", "massbank.txt")
    adipate, benzene = _peaks("DIMETHYL ADIPATE"), _peaks("HEXACHLOROBENZENE")
    for name, peaks in (("adipate.csv", adipate), ("dftpp.csv", _peaks("DFTPP"))):
        np.savetxt(name, peaks, "%g", ",")
    _simulated_run("run.cdf", {0.5: adipate, 1.0: benzene})
    alkanes = [
        [(43, 800), (57, 1000), (71, 500), (85, 300), (14 * n + 2, 60)] for n in range(10, 15)
    ]
    _simulated_run("alkanes.cdf", dict(zip((0.2, 0.5, 0.8, 1.1, 1.35), alkanes, strict=True)))
    Path("runs").mkdir()
    shutil.copy("run.cdf", "runs")
    Path("targets.csv").write_text("name,rt_min\nDIMETHYL ADIPATE,0.5\nHEXACHLOROBENZENE,1.0\n")
    signal = np.arange(4, 14, 0.002)  # a simulated magnet scan, with m/z as the signal's square
    current = sum(height * np.exp(-(((signal**2 - mz) / 0.15) ** 2)) for mz, height in adipate)
    np.savetxt("trace.csv", np.column_stack([signal, current + 1]), "%.4f", ",")
    np.savetxt("later-trace.csv", np.column_stack([signal + 0.001, current + 1]), "%.4f", ",")
    _doubtful_tables("adipate", adipate)
    _doubtful_tables("dftpp", _peaks("DFTPP"))
    _doubtful_tables("trace", np.column_stack([signal, current + 1]))
    _references(adipate)
    _runs(adipate, benzene)
    _lists()


def _doubtful_tables(name, pairs):
    """For each option of reading, a table that needs it: as a file, and in a folder to watch."""
    lines = "".join(f"{x:g}\t{y:g}\n" for x, y in pairs)
    tallest = max(y for _, y in pairs)
    head = f"Name: {name}\nExpected: OTHER DIMETHYL ADIPATE\n"
    count = f"Num Peaks: {len(pairs)}\n"
    grouped = "".join(f"{x:g}\t{1100 * y / tallest:,.0f}\n" for x, y in pairs)
    thousandths = "".join(f"{1000 * x:,.0f}\t{y:.0f}\n" for x, y in pairs)
    texts = {
        "encoding": (head + count + lines if name != "trace" else lines).encode("cp037"),
        "decimal": (head + count + grouped if name != "trace" else thousandths).encode(),
        "columns": "".join(
            f"{n + 1}\t{x:g}\t{y:g}\t7\n" for n, (x, y) in enumerate(pairs)
        ).encode(),
        "ri-scale": (f"{head}RI: 1200\n{count}{lines}" if name != "trace" else lines).encode(),
    }
    for option, text in texts.items():
        Path(f"{name}-{option}.txt").write_bytes(text)
        Path(f"{name}-{option}").mkdir()
        Path(f"{name}-{option}/spectrum.txt").write_bytes(text)


def _msp(name, peaks, *fields):
    lines = (f"{mz:g} {height:g}" for mz, height in peaks)
    return "\n".join([f"Name: {name}", *fields, f"Num Peaks: {len(peaks)}", *lines, "\n"])


def _references(adipate):
    anthracene, phenol = _peaks("ANTHRACENE"), _peaks("PENTACHLOROPHENOL")
    blend = dict(anthracene / [1, anthracene[:, 1].max()])
    for mz, height in phenol / [1, phenol[:, 1].max()]:
        blend[mz] = blend.get(mz, 0) + 0.6 * height
    files = {
        "anthracene": _msp("ANTHRACENE", anthracene),
        "mixture": _msp("SIMULATED", blend.items(), "Components: ANTHRACENE; PENTACHLOROPHENOL"),
        "not-ei": _msp("SIMULATED", [(175, 999)], "Ionization: ESI", "Precursor_type: [M+H]+"),
        "other": _msp(
            "OTHER DIMETHYL ADIPATE", adipate, "Formula: C8H14O4", "RI: SemiStdNP=1100", "DB#: S1"
        )
        + _msp("OTHER ETHANOL", _peaks("ETHANOL"), "Formula: C2H6O"),
    }
    for name, text in files.items():
        Path(f"{name}.msp").write_text(text)


def _runs(adipate, benzene):
    def scaled(peaks, factor):
        return peaks * [1, factor]

    anthracene = _peaks("ANTHRACENE")
    uneven = [(mz, height * (1.1 if mz == 114 else 1)) for mz, height in adipate]
    _simulated_run("sample.cdf", {0.52: uneven, 1.0: benzene, 1.3: scaled(anthracene, 0.001)})
    _simulated_run("blank.cdf", {0.5: scaled(adipate, 0.4), 1.0: benzene})
    early = adipate[:, 0] < 100
    _simulated_run("skewed.cdf", {0.5: adipate[early], 0.515: adipate[~early], 1.0: benzene})
    _run_without_a_unit("dftpp-run.jdx", _peaks("DFTPP"))
    _simulated_run("dftpp.cdf", {0.5: _peaks("DFTPP")}, highest=450)
    for level, factor in ((1, 0.55), (2, 1), (4, 2.2)):
        _simulated_run(f"level-{level}.cdf", {0.5: scaled(adipate, factor), 1.0: benzene})
    unknowns = [[(60 + n, 1000), (131 + 3 * n, 700), (210 + 7 * n, 400)] for n in range(5)]
    eluting = (anthracene, unknowns[0], adipate, *unknowns[1:4], benzene, unknowns[4])
    times = (0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 1.0, 1.2)
    _simulated_run("reviewed.cdf", dict(zip(times, eluting, strict=True)))
    Path("reviews").mkdir()
    shutil.copy("reviewed.cdf", "reviews")


def _run_without_a_unit(path, peaks):
    lines = ["##TITLE=simulated", "##JCAMP-DX=5.00", "##DATA TYPE=MASS SPECTRUM"]
    for scan in range(1, 61):
        share = np.exp(-(((scan - 30) / 4) ** 2))
        lines += [f"##SCAN_NUMBER={scan}", f"##RETENTION_TIME={scan / 2}"]
        lines += [f"##NPOINTS={len(peaks)}", "##XYDATA=(XY..XY)"]
        lines += [f"{mz:g}, {1 + 99 * share * height:.0f}" for mz, height in peaks]
    Path(path).write_text("\n".join([*lines, "##END="]))


def _lists():
    ladder = "carbons;rt_min\n10;0.2\n11;0.5\n12;0.8\n13;1.1\n14;1.35\n"
    Path("ladder.csv").write_text(ladder)
    Path("ladder-encoding.csv").write_bytes(ladder.encode("cp037"))
    Path("ladder-decimal.csv").write_text("ri;rt_s\n900;1,200\n1000;12\n1400;81\n")
    Path("ladder-unit.csv").write_text("time,ri\n12,1000\n81,1400\n")
    Path("listed.csv").write_text(
        "name,rt_min,quantifier,qualifier,internal_standard,amount,response_factor\n"
        "DIMETHYL ADIPATE,0.5,59,114,HEXACHLOROBENZENE,,0.5\nHEXACHLOROBENZENE,1.0,284,286,,10,\n"
    )
    Path("by-index.csv").write_text("name,ri\nDIMETHYL ADIPATE,1100\n")
    Path("indices.csv").write_text("name,cas,ri\nethanol,64-17-5,450\n")
    levels = "".join(f"level-{level}.cdf,{level}\n" for level in (1, 2, 4))
    Path("levels.csv").write_text(f"file,DIMETHYL ADIPATE (mg/L)\n{levels}")


def add_frozen_files():
    shutil.copy(FROZEN / "targets.csv", "with-curves.csv")
    for folder in (".", "reviews"):
        shutil.copy(FROZEN / "review.json", Path(folder, ".reviewed.cdf.review.json"))


def _peaks(name):
    record = Path("references.msp").read_text("utf-8").split(f"Name: {name}\n")[1].split("\n\n")[0]
    numbers = re.findall(r"[\d.]+", re.split(r"(?i)Num Peaks:.*", record)[1])
    return np.array(numbers, float).reshape(-1, 2)


def _simulated_run(path, eluting, highest=300):
    minutes, masses = np.arange(0, 1.6, 0.005), np.arange(1, highest + 1)
    signal = np.random.default_rng(0).uniform(1, 9, (len(minutes), len(masses)))
    for apex, peaks in eluting.items():
        for mz, height in peaks:
            signal[:, int(mz) - 1] += 100 * height * np.exp(-(((minutes - apex) / 0.02) ** 2))
    with netcdf_file(path, "w") as file:
        file.createDimension("scan_number", len(minutes))
        file.createDimension("point_number", signal.size)
        for name, kind, size, values in (
            ("scan_acquisition_time", "d", "scan_number", 60 * minutes),
            ("point_count", "i", "scan_number", len(masses)),
            ("mass_values", "f", "point_number", np.tile(masses, len(minutes))),
            ("intensity_values", "f", "point_number", signal.ravel()),
        ):
            file.createVariable(name, kind, (size,))[:] = values
