"""What is worked out from the records for searches to read, and the snapshot that reads it."""
