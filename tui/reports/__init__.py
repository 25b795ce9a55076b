"""Results as text, in the original layouts, and as pictures."""
