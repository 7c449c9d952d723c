"""The machinery behind a Simulation: its state, memory and lists, and the order of a step."""
