"""The 1986 search: seven filters, then NIES, PBM and Biemann."""
