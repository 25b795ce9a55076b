"""AIQS-GC target screening (Kameya, 2024)."""
