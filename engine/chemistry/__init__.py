"""What follows from a formula or a structure."""
