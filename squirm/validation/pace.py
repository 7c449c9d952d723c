"""How fast may a suspension run? Its means at v0 = 0.02, against those of a slow one.

The volume fraction is 0.3. The full size goes down to a lone swimmer's 0.002, and adds weak
pullers, which have polar order.
"""

import math

from matplotlib.figure import Figure

from squirm.plots import drawing
from squirm.validation.parts import Check, Result, Run, select
from squirm.validation.swarm import late, plan

FRACTION, FAST, SHARE, ERRORS = 0.3, 0.02, 0.75, 3
MEANS = {"forward": "mean of U·e / v0", "rms": "root mean square of U / v0", "order": "polar order"}


def runs(full: bool) -> list[Run]:
    if not full:
        return [plan(30, FRACTION, -3, speed, "random", 30) for speed in (0.005, FAST)]
    return [
        plan(38, FRACTION, beta, speed, start, time)
        for beta, start, time in ((-3, "random", 40), (0.5, "aligned", 80))
        for speed in (0.002, FAST)
    ]


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for slow in (result for result in results if result["speed"] < FAST):
        for fast in select(results, beta=slow["beta"], speed=FAST):
            for key, name in MEANS.items():
                (a, error_a), (b, error_b) = (late(r, key, SHARE) for r in (fast, slow))
                allowed = ERRORS * math.hypot(error_a, error_b)
                checks.append(
                    Check(
                        f"beta = {slow['beta']}: {name}, against v0 = {slow['speed']}",
                        f"{a:.3f} ± {error_a:.3f}",
                        f"{b:.3f} ± {error_b:.3f}",
                        f"{ERRORS} standard errors",
                        abs(a - b) <= allowed,
                    )
                )
    return checks


def draw(results: list[Result]) -> Figure:
    figure, panels = drawing.new_figure(1, 3, 12, 3.6)
    for axes, (key, name) in zip(panels, MEANS.items(), strict=True):
        for result in results:
            label = f"β = {result['beta']}, $v_0$ = {result['speed']}"
            axes.plot(result["t"][1:], result[key][1:], linewidth=1, label=label)
        axes.set(xlabel="time / (R / $v_0$)", title=name)
    panels[0].legend(fontsize="small")
    return figure
