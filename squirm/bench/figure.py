"""One result of the benchmark, with its target."""

import math
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_least: float = -math.inf
    at_most: float = math.inf
    details: dict[str, float] = field(default_factory=dict)


def share_figure(name: str, measured: dict[str, float], target: float = -math.inf) -> Figure:
    return Figure(name, 100 * measured["share"], "% of the limit", target, details=measured)
