"""Results as text, in the original layouts, and as data for JSON and CSV."""
