"""Integration by hand: what the operator marks and corrects, and what is then measured."""
