"""The link to the instrument, and its checks."""
