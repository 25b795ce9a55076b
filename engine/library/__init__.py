"""The LMDB store and the flat arrays that searches read."""
