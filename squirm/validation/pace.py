"""How fast may a suspension run? Its means at v0 = 0.02, against those of a slow one.

The volume fraction is 0.3. The full size goes down to a lone swimmer's 0.002, and adds weak
pullers, which have polar order. It starts its pushers from several seeds, since the directions of
so few keep their memory for most of a run.
"""

import dataclasses
import math

from matplotlib.figure import Figure

from squirm.plots import drawing
from squirm.validation.parts import Check, Result, Run, mean_and_error, select
from squirm.validation.swarm import late, plan

FRACTION, FAST, SHARE, ERRORS = 0.3, 0.02, 0.75, 3
SEEDS = range(1, 7)
MEANS = {"forward": "mean of U·e / v0", "rms": "root mean square of U / v0", "order": "polar order"}


def runs(full: bool) -> list[Run]:
    if not full:
        return [plan(30, FRACTION, -3, speed, "random", 30) for speed in (0.005, FAST)]
    planned = []
    for speed in (0.002, FAST):
        pushers = plan(38, FRACTION, -3, speed, "random", 40)
        planned += [
            dataclasses.replace(pushers, settings=pushers.settings | {"seed": k}) for k in SEEDS
        ]
        planned.append(plan(38, FRACTION, 0.5, speed, "aligned", 80))
    return planned


def _mean(results: list[Result], key: str) -> tuple[float, float]:
    means = [late(result, key, SHARE) for result in results]
    return means[0] if len(means) == 1 else mean_and_error(mean for mean, _ in means)


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for beta, speed in sorted({(r["beta"], r["speed"]) for r in results if r["speed"] < FAST}):
        fast, slow = (select(results, beta=beta, speed=k) for k in (FAST, speed))
        for key, name in MEANS.items() if fast else ():
            (a, error_a), (b, error_b) = _mean(fast, key), _mean(slow, key)
            checks.append(
                Check(
                    f"beta = {beta}: {name}, against v0 = {speed}",
                    f"{a:.3f} ± {error_a:.3f}",
                    f"{b:.3f} ± {error_b:.3f}",
                    f"{ERRORS} standard errors",
                    abs(a - b) <= ERRORS * math.hypot(error_a, error_b),
                )
            )
    return checks


def draw(results: list[Result]) -> Figure:
    figure, panels = drawing.new_figure(1, 3, 12, 3.6)
    for axes, (key, name) in zip(panels, MEANS.items(), strict=True):
        for result in (r for r in results if r.settings.get("seed", 1) == 1):
            label = f"β = {result['beta']}, $v_0$ = {result['speed']}"
            axes.plot(result["t"][1:], result[key][1:], linewidth=1, label=label)
        axes.set(xlabel="time / (R / $v_0$)", title=name)
    panels[0].legend(fontsize="small")
    return figure
