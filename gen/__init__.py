"""The method in SymPy, and the generator that turns it into `generated/`."""
