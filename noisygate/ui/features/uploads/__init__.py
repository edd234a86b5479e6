"""Bringing a file, and saying how to read it. Start and Classes share this."""
