"""What the generator raises."""


class Refusal(ValueError):
    """Definitions from which no right kernels can be made. It names the cause and the remedy."""
