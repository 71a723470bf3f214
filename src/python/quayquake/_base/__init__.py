"""What every package may import: errors, units, checks, results and text."""
