"""Formulas from isotope patterns (Shimozawa and colleagues)."""
