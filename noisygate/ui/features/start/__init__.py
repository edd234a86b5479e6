"""Start: the ways to begin."""
