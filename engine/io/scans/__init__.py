"""The scans of the formats that may hold either a run or a few spectra."""
