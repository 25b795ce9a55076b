"""One reader for each format of run, and one place that tells them apart."""
