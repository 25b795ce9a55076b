"""GC/MS runs: reading them, finding their components, and what follows from those."""
