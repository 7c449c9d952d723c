"""What the lattice misses in a thin gap of width h, between a sphere and its neighbour.

The film dissipates through three motions, each with a resistance of its own:

    squeeze   the approach along the normal n          6π μ a² (1 - x)² / h
    rub       the difference of the wall velocities    2π μ a (x - 1 - ln x)
    pump      their mean, seen from the moving gap     24π/5 μ a (x - 1 - ln x)

Here a is the reduced radius, x = h / hc, and the wall velocities include the slip. As h → 0 these
are the classical leading terms, and at the cut-off hc they fade out with zero slope. The load is
the gradient of a sum of squares, so it can never add energy, whatever the cut-offs.

The lattice misses more where the gap holds no fluid node at all. So each cut-off grows with the
area of the links that run straight from one body into the other.
"""

from collections.abc import Callable

import sympy as sp

from ..formula import Formula
from ..method import Method
from . import slip
from .lattice import WEIGHTS, Q, carrying, momentum

PI = sp.pi.evalf(17)

# All were calibrated at R = 6: squeeze and suction at a wall, the rest beside a fixed sphere of
# 3 R. docs/validation.md checks them on the other cases. Lengths are in cells.
CONSTANTS = {
    "CUTOFFS": (1.18, 1.4, 0.49, 1.14),  # hc of squeeze, rub, pump and suction
    "CUTOFF_GROWTH": (1.2, 2.0, 0.13, 0.17),  # with the closed area
    "SLIP_BLUR": 0.6,
    "SMALLEST_GAP": 1e-6,  # below this, the resistances stop growing
}


def film() -> Formula:
    """`curvature` is the neighbour's, and `divergence` the sum over both surfaces of div u_s."""
    formula = Formula("film")
    uniform = formula.uniform
    gap, viscosity, radius = uniform("gap"), uniform("viscosity"), uniform("radius")
    reduced = formula.let("reduced", 1 / (1 / radius + uniform("curvature")))
    divergence = uniform("divergence")
    closed_depth = uniform("closed_area") / (2 * PI * reduced)
    cutoffs = uniform("cutoffs", 4) + uniform("cutoff_growth", 4) * closed_depth
    x = formula.let("x", cutoffs.applyfunc(lambda cutoff: gap / sp.Max(cutoff, gap)))
    rub_log, pump_log, suction_log = (ratio - 1 - sp.log(ratio) for ratio in x[1:])
    scale = formula.let("scale", PI * viscosity * reduced)
    return formula.returns(
        resistance=sp.Matrix(
            [
                6 * scale * reduced * (1 - x[0]) ** 2 / gap,
                2 * scale * rub_log,
                sp.Rational(24, 5) * scale * pump_log,
            ]
        ),
        share=reduced / radius,
        # The film feels the slip of a patch around the contact point, which narrows with the gap.
        patch=uniform("slip_blur") * reduced / (1 + rub_log),
        # Slip that diverges from the contact point drains the film and draws the surfaces together.
        suction=6 * scale * reduced * divergence * suction_log,
    )


Namer = Callable[[str, sp.Matrix], sp.Matrix]


def _unnamed(name: str, value: sp.Matrix) -> sp.Matrix:
    return value


def _declare_film(formula: Formula) -> Formula:
    """A sphere whose normal n points at its neighbour. Their motions are (U, Ω)."""
    lengths = {"n": 3, "radii": 2, "resistance": 3, "share": 0, "own": 6, "other": 6, "slips": 6}
    for name, length in lengths.items():
        formula.uniform(name, length)
    return formula


def _film_motions(formula: Formula, let: Namer) -> list[sp.Matrix]:
    """Squeeze, rub and pump."""
    n, radii, _, share, own, other, slips = formula.inputs.values()
    own_wall = let("own_wall", slip.rigid_velocity(own, let("arm", radii[0] * n)) + slips[:3, :])
    other_arm = let("other_arm", -radii[1] * n)
    other_wall = let("other_wall", slip.rigid_velocity(other, other_arm) + slips[3:, :])
    squeeze, rub = let("squeeze", own[:3, :] - other[:3, :]), let("rub", own_wall - other_wall)
    gap_velocity = other[:3, :] + share * squeeze
    return [squeeze, rub, let("pump", other_wall + rub / 2 - gap_velocity)]


def _film_load(formula: Formula, let: Namer) -> sp.Matrix:
    """The squeeze is resisted along the normal, and the other two motions across it."""
    n, _, resistance, _, own, _, _ = formula.inputs.values()
    squeeze, rub, pump = _film_motions(formula, let)
    parts = [n * n.dot(squeeze), rub - n * n.dot(rub), pump - n * n.dot(pump)]
    forces = sp.Matrix.vstack(
        *(strength * part for strength, part in zip(resistance, parts, strict=True))
    )
    slopes = sp.Matrix.vstack(*_film_motions(formula, _unnamed)).jacobian(own)
    return -slopes.T * let("force", forces)


def film_load() -> Formula:
    formula = _declare_film(Formula("film_load"))
    return formula.returns(load=_film_load(formula, formula.let))


def film_drag() -> Formula:
    """The load is pull · other - drag · own + the slips' part. Both are stored by columns."""
    formula = _declare_film(Formula("film_drag"))
    load = _film_load(formula, _unnamed)
    drag, pull = -load.jacobian(formula.inputs["own"]), load.jacobian(formula.inputs["other"])
    for unused in ("own", "other", "slips"):
        del formula.inputs[unused]
    return formula.returns(drag=drag.vec(), pull=pull.vec())


def film_power() -> Formula:
    """The film's torque is that of a force on the wall, against which the slip works."""
    formula = Formula("slip_power")
    uniform = formula.uniform
    force = uniform("n", 3).cross(uniform("torque", 3)) / uniform("radius")
    return formula.returns(power=force.dot(uniform("slip", 3)))


def closed_links() -> Formula:
    """From the number of links in each direction that run straight from a body into its neighbour.

    `area` is what they stand for. Each body's open links create no mass, but for what `passes` from
    one body to the other as the gap moves through the lattice at `drift`. Without that, a pair in a
    uniform flow would be a source and a sink, and would move through the fluid.
    """
    formula = Formula("closed_links")
    counts, drift = formula.uniform("counts", Q), formula.uniform("drift", 3)
    areas = formula.let(
        "part", sp.Matrix([2 * carrying(w) * n for w, n in zip(WEIGHTS, counts, strict=True)])
    )
    return formula.returns(area=sum(areas[1:]), passes=-momentum(areas).dot(drift))


def formulas(method: Method) -> list[Formula]:
    return [film(), film_load(), film_drag(), film_power(), closed_links()]
