"""What a printout or a report leaves out of a crowded, simulated run."""

import re
from pathlib import Path

import pytest

from tests.samples import flat


@pytest.mark.parametrize("more", [(), ("--by-samples",)])
@pytest.mark.parametrize(("peaks", "words", "share"), [(95, "9 minor", 9.5), (200, "50 more", 25)])
def test_only_a_small_part_of_the_area_is_called_minor(msls, write_run, more, peaks, words, share):
    """The peaks are alike in area, so each has an equal share."""
    crowd = [
        ({50 + n % 40: 1000, 100 + n % 37: 600, 150 + n % 31: 300}, 0.2 + n / 8, 1e6 + 100 * n)
        for n in range(peaks)
    ]
    run = write_run("a.cdf", *crowd, minutes=0.4 + peaks / 8)
    out = flat(msls("run", run, *more, "--report", "a.html").out).lower()
    for text in (out, flat(Path("a.html").read_text("utf-8")).lower()):
        said = re.search(
            rf"{words} rows, (?:none.*?together )?(?:with )?(?:up to )?([\d.]+)%", text
        )
        assert float(said[1]) == pytest.approx(share, abs=0.4)
        assert ("minor" in text) == ("minor" in words)
