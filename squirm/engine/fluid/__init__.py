"""The lattice: its fields, the nodes that solids leave to them, and the order of the sweep."""
