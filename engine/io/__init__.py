"""Bytes, archives, encodings, spreadsheets and numbers, whatever a file is about."""
