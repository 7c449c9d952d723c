"""What squirm raises and warns about."""


class SetupError(ValueError):
    """Bad input. The message names the value and the remedy."""


class InstabilityError(RuntimeError):
    """A run that blew up, at step `step` and near `position`."""

    def __init__(self, message: str, step: int = 0, position: tuple[float, ...] = ()) -> None:
        super().__init__(message)
        self.step, self.position = step, position


class OutputError(OSError):
    """A result could not be written. What was written before is intact."""


class SetupWarning(UserWarning):
    """Input that will run, but is likely to spoil the result."""


class FluidWarning(SetupWarning):
    """During a run, the fluid's density or mass has strayed far enough to spoil the result."""
