"""Compound classes, from a spectrum or from a structure."""

from engine.search.classes.network import classify
from engine.search.classes.structures import class_of_structure

__all__ = ["class_of_structure", "classify"]
