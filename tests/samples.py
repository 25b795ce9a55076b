"""The report's spectra, and small helpers for making more."""

import sys
from functools import cache
from pathlib import Path

from hypothesis import strategies as st

from engine.formats.items import Found
from engine.formats.reading import read_files
from engine.library.starter import FIXTURES
from engine.record import Entry
from engine.spectrum import Spectrum

ROOT = Path(__file__).parents[1]
FAULTS = ROOT / "tests/faults"
REFERENCES = FIXTURES / "references.msp"
LABORATORIES = FIXTURES / "other-laboratories.msp"
BATCH = FIXTURES / "batch.dat"
LISTING = FIXTURES / "jma3500-listing.txt"
MSLS = [sys.executable, "-m", "tui"]

ETHANOL, ADIPATE, ANTHRACENE = "05DE7FEFE000", "15DC7FBFB000", "165D7F8FF001"


def entries(*files):
    items = list(read_files(files))
    assert not [item for item in items if not isinstance(item, Found) and item.refused]
    return [item.entry for item in items if isinstance(item, Found)]


@cache
def named(name):
    return next(each for each in entries(REFERENCES, LABORATORIES) if each.name == name)


def by_name(results):
    return {result["name"]: result for result in results}


def simulated(peaks, formula=None, name="SIMULATED", **items):
    return Entry(
        spectrum=Spectrum.from_peaks(peaks.items()), names=(name,), formula=formula, **items
    )


def flat(text):
    """Without line breaks, for finding a sentence that was wrapped."""
    return " ".join(text.split())


peak_lists = st.dictionaries(st.integers(1, 600), st.integers(1, 1000), min_size=1, max_size=130)
