"""The console and the command line of msls. All of it is internal."""
