"""From the scans of a run to the spectra of its components."""
