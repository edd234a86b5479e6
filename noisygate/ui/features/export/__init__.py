"""Export: the report, and the model for other programs."""
