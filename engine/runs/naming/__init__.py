"""Naming a run's components, with the whole run as evidence."""
