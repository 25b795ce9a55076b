"""LMDB's files, transactions and pages, and the bytes of a record."""
