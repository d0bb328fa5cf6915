"""The stored run: its tables, its light files, and how it is written, packed and opened."""
