"""One scan, as its file has it."""

from typing import NamedTuple

from engine.arrays import Floats
from engine.io.centroids import centroided, is_profile

NO_SPECTRA = "it holds no mass spectra"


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

    def peaks(self) -> tuple[Floats, Floats]:
        if is_profile(self.mz, self.heights, self.profile):
            return centroided(self.mz, self.heights)
        return self.mz, self.heights
