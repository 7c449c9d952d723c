"""The machinery behind a Simulation: memory, lists, ranks, and the order of a step."""
