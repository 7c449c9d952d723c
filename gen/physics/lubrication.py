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

# The cut-offs hc of squeeze, rub, pump and suction, in cells; their growth with the closed area;
# and the blur of the slip for rub and pump. docs/validation.md checks them on other cases.
FILM_CONSTANTS = 10
CONSTANTS = {
    # At R = 6: squeeze and suction at a wall, the rest beside a fixed sphere of 3 R.
    "UNLIKE_FIT": (1.18, 1.4, 0.49, 1.14, 1.2, 2.0, 0.13, 0.17, 0.6, 0.6),
    # On pairs of equal spheres, by docs/tools/calibrate_film.py.
    "TWIN_FIT": (1.08, 1.19, 0.78, 0.98, 0.87, 0.22, 0.0, 0.0, 0.18, 1.53),
    "FILM_CONSTANTS": FILM_CONSTANTS,
    "SMALLEST_GAP": 1e-6,  # below this, the resistances stop growing
}


def film_fit() -> Formula:
    """The constants for two surfaces with these curvatures. One of half the size is 0.6 alike."""
    formula = Formula("film_fit")
    own, other = formula.uniform("own"), formula.let("convex", sp.Max(0, formula.uniform("other")))
    likeness = formula.let(
        "likeness", formula.let("mean", 4 * own * other / (own + other) ** 2) ** 4
    )
    unlike, twin = (sp.Matrix(CONSTANTS[name]) for name in ("UNLIKE_FIT", "TWIN_FIT"))
    return formula.returns(
        fit=formula.uniform("lubricates") * (unlike + likeness * (twin - unlike))
    )


def film() -> Formula:
    """`curvature` is the neighbour's, and `divergence` the sum over both surfaces of div u_s."""
    formula = Formula("film")
    uniform = formula.uniform
    gap, viscosity, radius = uniform("gap"), uniform("viscosity"), uniform("radius")
    reduced = formula.let("reduced", 1 / (1 / radius + uniform("curvature")))
    divergence = uniform("divergence")
    closed_depth = uniform("closed_area") / (2 * PI * reduced)
    fit = uniform("fit", FILM_CONSTANTS)
    cutoffs = fit[:4, :] + fit[4:8, :] * closed_depth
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
        patches=fit[8:, :] * reduced / (1 + rub_log),
        # Slip that diverges from the contact point drains the film and draws the surfaces together.
        suction=6 * scale * reduced * divergence * suction_log,
    )


Namer = Callable[[str, sp.Matrix], sp.Matrix]


def _unnamed(name: str, value: sp.Matrix) -> sp.Matrix:
    return value


def _declare_film(formula: Formula) -> Formula:
    """A sphere whose normal n points at its neighbour. Their motions are (U, Ω)."""
    lengths = {"n": 3, "radii": 2, "resistance": 3, "share": 0, "own": 6, "other": 6, "slips": 12}
    for name, length in lengths.items():
        formula.uniform(name, length)
    return formula


def _film_motions(formula: Formula, let: Namer) -> list[sp.Matrix]:
    """Squeeze, rub and pump. `slips` has both surfaces' for the rub, and then for the pump."""
    n, radii, _, share, own, other, slips = formula.inputs.values()
    own_wall = let("own_wall", slip.rigid_velocity(own, let("arm", radii[0] * n)))
    other_arm = let("other_arm", -radii[1] * n)
    other_wall = let("other_wall", slip.rigid_velocity(other, other_arm))
    squeeze = let("squeeze", own[:3, :] - other[:3, :])
    rub = let("rub", own_wall + slips[:3, :] - other_wall - slips[3:6, :])
    mean_wall = (own_wall + slips[6:9, :] + other_wall + slips[9:, :]) / 2
    gap_velocity = other[:3, :] + share * squeeze
    return [squeeze, rub, let("pump", mean_wall - gap_velocity)]


def _film_force(formula: Formula, let: Namer, along: sp.Matrix) -> sp.Matrix:
    """On each of these velocities. The squeeze is resisted along the normal, the rest across it."""
    n, resistance = formula.inputs["n"], formula.inputs["resistance"]
    squeeze, rub, pump = _film_motions(formula, let)
    parts = [n * n.dot(squeeze), rub - n * n.dot(rub), pump - n * n.dot(pump)]
    forces = sp.Matrix.vstack(
        *(strength * part for strength, part in zip(resistance, parts, strict=True))
    )
    slopes = sp.Matrix.vstack(*_film_motions(formula, _unnamed)).jacobian(along)
    return -slopes.T * let("force", forces)


def film_load() -> Formula:
    formula = _declare_film(Formula("film_load"))
    return formula.returns(load=_film_force(formula, formula.let, formula.inputs["own"]))


def film_drag() -> Formula:
    """The load is pull · other - drag · own + the slips' part. Both are stored by columns."""
    formula = _declare_film(Formula("film_drag"))
    load = _film_force(formula, _unnamed, formula.inputs["own"])
    drag, pull = -load.jacobian(formula.inputs["own"]), load.jacobian(formula.inputs["other"])
    for unused in ("own", "other", "slips"):
        del formula.inputs[unused]
    return formula.returns(drag=drag.vec(), pull=pull.vec())


def film_power() -> Formula:
    """The work of the sphere's own slip against the film."""
    formula = _declare_film(Formula("slip_power"))
    slips = formula.inputs["slips"][[0, 1, 2, 6, 7, 8], :]
    return formula.returns(power=-_film_force(formula, formula.let, slips).dot(slips))


def closed_links() -> Formula:
    """The area that so many links in each direction stand for, and its parts along each axis.

    They run straight from a body into its neighbour.
    """
    formula = Formula("closed_links")
    counts = formula.uniform("counts", Q)
    areas = formula.let(
        "part", sp.Matrix([2 * carrying(w) * n for w, n in zip(WEIGHTS, counts, strict=True)])
    )
    return formula.returns(area=sum(areas[1:]), flux=momentum(areas))


def passed_mass() -> Formula:
    """Each body's open links create no mass, but for what the closed ones pass from its partner.

    Without that, a pair in a uniform flow would be a source and a sink, and would move through the
    fluid. The lattice under the gap moves along x at `lattice_speed`.
    """
    formula = Formula("passed_mass")
    flux, own, other = (formula.uniform(name, 3) for name in ("flux", "own", "other"))
    drift = (own + other) / 2 - sp.Matrix([formula.uniform("lattice_speed"), 0, 0])
    return formula.returns(passes=-flux.dot(drift))


def formulas(method: Method) -> list[Formula]:
    closed = [closed_links(), passed_mass()]
    return [film_fit(), film(), film_load(), film_drag(), film_power(), *closed]
