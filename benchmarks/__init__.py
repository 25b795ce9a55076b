"""Measurements, each run as `python -m benchmarks.NAME`. They read MSLS_TEST_DATA."""

import os

# Every figure is for one core. This must be set before NumPy is imported.
for _name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"):
    os.environ[_name] = "1"
