// Loaded as a script of its own; see `plotly_script` in ui/mounting.py.
declare const Plotly: Record<string, CallableFunction>;
