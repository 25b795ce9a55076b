"""What needs a look among the spectra of an import. They are stored all the same."""
