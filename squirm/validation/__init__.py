"""The paper's cases. Each is a module with `runs`, `judge` and `draw`, on the public API."""

NAMES = ("bulk", "resolution", "stripes", "pair", "tube", "orbit", "contact")
