"""One benchmark of areas, rows and names: `python -m benchmarks.areas`."""
