"""The cases. Each is a module with `runs`, `judge` and `draw`, on the public API."""

PAPER = ("bulk", "resolution", "stripes", "pair", "tube", "orbit", "contact")
NAMES = (
    *PAPER,
    "gaps",
    "array",
    "crowd",
    "order",
    "pace",
    "spheroid",
    "modes",
    "stress",
    "shear",
    "thermal",
    "rigid",
    "bonds",
    "phoretic",
    "uptake",
    "thinning",
    "tracers",
    "surface",
)
