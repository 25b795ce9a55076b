"""What an unknown may be when the library lacks it. docs/methods.md gives the method."""
