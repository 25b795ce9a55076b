"""POISK, the search for a compound or its analogues."""
