"""Case files, and the particle files that they name."""

from squirm.case.case import Case, read_case

__all__ = ["Case", "read_case"]
