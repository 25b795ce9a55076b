"""What an unknown may be when the library lacks it. docs/suggestions.md gives the method."""
