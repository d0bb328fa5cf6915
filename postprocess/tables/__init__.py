"""The rows of the stored tables, from what was solved and extracted."""
