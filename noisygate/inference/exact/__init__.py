"""The exact methods. `enumeration` takes a whole model, and `elimination` and `sweep` one component."""
