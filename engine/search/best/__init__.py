"""The method `best`: whole spectra, ranked by a small linear model."""
