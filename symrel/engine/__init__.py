"""From a model to a diagram or a number. Nothing here uses SymPy."""
