"""Finding records by what a person states."""
