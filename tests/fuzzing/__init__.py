"""Seeded fuzzing. `python -m fuzzing --help`, with tests/ on the path, has the usage."""
