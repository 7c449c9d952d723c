"""How long a step takes here."""

import time
from collections.abc import Callable


def seconds_per_step(advance: Callable[[int], object], at_least: float) -> float:
    advance(2)
    steps = 2
    while True:
        began = time.perf_counter()
        advance(steps)
        if (spent := time.perf_counter() - began) >= at_least:
            return spent / steps
        steps = 2 * int(steps * min(10, 0.6 * at_least / spent) + 1)
