"""An operator's decisions on the rows of a run: keeping them, and finding their peaks again."""
