"""Polar order against β, from an aligned and from a random start, at a volume fraction of 0.15.

Nearly neutral squirmers align, and strong pushers and pullers do not (Evans et al. 2011). Only that
trend is checked: there is no published number here to compare with.
"""

import math

from matplotlib.figure import Figure

from squirm.plots import drawing
from squirm.validation.parts import Check, Result, Run, above, below, near, select
from squirm.validation.swarm import late, plan

FRACTION, SPEED, STARTS = 0.15, 0.02, ("aligned", "random")
WEAK, ORDERED, AGREEMENT, SHARE = 0.5, 0.6, 0.15, 0.3


def runs(full: bool) -> list[Run]:
    """Order takes longer to grow than to decay."""
    side, betas = (48, (-3, -1, 0, 0.5, 3)) if full else (32, (-3, 0))
    return [
        plan(
            side, FRACTION, beta, SPEED, start, (300 if full else 200) if abs(beta) <= WEAK else 100
        )
        for beta in betas
        for start in STARTS
    ]


def judge(results: list[Result]) -> list[Check]:
    checks = []
    for result in results:
        order, beta = late(result, "order", SHARE)[0], result["beta"]
        name, chance = (
            f"beta = {beta}, {result['start']} start: order",
            1 / math.sqrt(result["count"][0]),
        )
        checks.append(
            above(name, order, ORDERED)
            if abs(beta) <= WEAK
            else below(name, order, 2 * chance, f"{chance:.2f} by chance")
        )
        for other in select(results, beta=beta, start="aligned") * (result["start"] == "random"):
            aligned = late(other, "order", SHARE)[0]
            checks.append(near(f"beta = {beta}: both starts agree", order, aligned, AGREEMENT))
    return checks


def draw(results: list[Result]) -> Figure:
    figure, (history, means) = drawing.new_figure(1, 2, 11, 4, sharey=True)
    betas = sorted({result["beta"] for result in results})
    for result in results:
        is_aligned, colour = result["start"] == "aligned", f"C{betas.index(result['beta'])}"
        label = f"β = {result['beta']}" if is_aligned else None
        history.plot(
            result["t"], result["order"], colour, alpha=1 if is_aligned else 0.5, label=label
        )
    for start, style in zip(STARTS, "ox", strict=True):
        found = select(results, start=start)
        orders = [late(result, "order", SHARE) for result in found]
        means.errorbar(
            [r["beta"] for r in found],
            [o[0] for o in orders],
            [o[1] for o in orders],
            fmt=style,
            fillstyle="none",
            label=f"{start} start",
        )
    means.axhline(results[0]["count"][0] ** -0.5, color="0.5", linestyle=":", label="chance")
    history.set(xlabel="time / (R / $v_0$)", ylabel="polar order", ylim=(0, 1.02))
    means.set(xlabel="β")
    history.legend(fontsize="small", loc="center right")
    means.legend(fontsize="small")
    return figure
