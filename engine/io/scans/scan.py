"""One scan, as its file has it."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.io.centroids import centroided, is_profile

NO_SPECTRA = "it holds no mass spectra"
REACTIONS_WAY_OUT = (
    "integrate its transitions in the instrument's own software or in Skyline, "
    "or give msls a full-scan or SIM run"
)
ONLY_REACTIONS = (
    "it is an SRM (MRM) run, which follows MS/MS transitions and has no spectra; "
    f"{REACTIONS_WAY_OUT}"
)


class Scan(NamedTuple):
    minutes: float | None
    mz: Floats
    heights: Floats
    profile: bool | None = None
    """None if the file does not say."""
    selected: bool = False
    """The file says that it is of selected ions (SIM)."""
    tandem: bool = False
    not_ei: str | None = None
    """The file's words for an ionisation other than EI."""
    label: str = ""
    reactions: bool = False
    """It is of selected reactions (SRM or MRM), and may come without its points."""
    fields: tuple[tuple[str, str], ...] = ()
    """What a library says of the compound, under MSP's labels."""

    def peaks(self) -> tuple[Floats, Floats]:
        if is_profile(self.mz, self.heights, self.profile):
            return centroided(self.mz, self.heights)
        return self.mz, self.heights


TRANSITION = Scan(None, np.zeros(0), np.zeros(0), tandem=True, reactions=True)
"""Stands for SRM data that are not worth decoding."""
