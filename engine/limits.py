"""The sizes past which input is refused at once."""

MAX_RECORDS = 2_000_000
MAX_PEAKS = 100_000
MAX_MZ = 10_000
MAX_LINE_BYTES = 1 << 20
MAX_RECORD_BYTES = 32 << 20
MAX_FILE_BYTES = 4 << 30
MAX_TABLE_CELLS = 6_000_000
MAX_CELLS = 125_000_000
"""A run's scans times its masses. Each takes 4 bytes, and deconvolution three times that again."""
