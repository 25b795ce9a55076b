"""Finding the same compound in several runs: samples, and blanks."""
