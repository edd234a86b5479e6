"""History: what changed, and the way back."""
