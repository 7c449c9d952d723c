"""What the lattice misses in a thin gap of width h, between a sphere and its neighbour.

The film dissipates through three motions, each with a resistance of its own:

    squeeze   the approach along the normal n          6π μ a² (1 - x)² / h
    shear     the difference of the wall velocities    2π μ a (x - 1 - ln x)
    pump      their mean, seen from the moving gap     24π/5 μ a (x - 1 - ln x)

Here a is the reduced radius, x = h / hc, and the wall velocities include the slip. As h → 0 these
are the classical leading terms, and at the cut-off hc they fade out with zero slope. The load is
the gradient of a sum of squares, so it can never add energy, whatever the cut-offs.

The lattice misses more where the gap holds no fluid node at all. So each cut-off grows with the
area of the links that run straight from one body into the other.
"""

import sympy as sp

from gen import slip
from gen.formula import Formula

PI = sp.pi.evalf(17)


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
    shear_log, pump_log, suction_log = (ratio - 1 - sp.log(ratio) for ratio in x[1:])
    scale = formula.let("scale", PI * viscosity * reduced)
    return formula.returns(
        resistance=sp.Matrix(
            [
                6 * scale * reduced * (1 - x[0]) ** 2 / gap,
                2 * scale * shear_log,
                sp.Rational(24, 5) * scale * pump_log,
            ]
        ),
        share=reduced / radius,
        # The film feels the slip of a patch around the contact point, which narrows with the gap.
        patch=uniform("slip_blur") * reduced / (1 + shear_log),
        # Slip that diverges from the contact point drains the film and draws the surfaces together.
        suction=6 * scale * reduced * divergence * suction_log,
    )


def _film_load(formula: Formula) -> tuple[sp.Matrix, sp.Matrix]:
    """The load on a sphere, whose normal n points at the neighbour, and its motion (U, Ω)."""
    uniform = formula.uniform
    n, radii = uniform("n", 3), uniform("radii", 2)
    resistance, share = uniform("resistance", 3), uniform("share")
    own, other, slips = uniform("own", 6), uniform("other", 6), uniform("slips", 6)

    own_wall = slip.rigid_velocity(own, radii[0] * n) + slips[:3, :]
    other_wall = slip.rigid_velocity(other, -radii[1] * n) + slips[3:, :]
    gap_velocity = share * own[:3, :] + (1 - share) * other[:3, :]
    squeeze = n * n.dot(own[:3, :] - other[:3, :])
    shear = own_wall - other_wall
    pump = (own_wall + other_wall) / 2 - gap_velocity

    load = -resistance[0] * (own[:3, :].jacobian(own)).T * squeeze
    for strength, motion in ((resistance[1], shear), (resistance[2], pump)):
        load -= strength * motion.jacobian(own).T * (motion - n * n.dot(motion))
    return load, own


def formulas() -> list[Formula]:
    load = Formula("film_load")
    load.returns(load=_film_load(load)[0])

    drag = Formula("film_drag")
    on_sphere, motion = _film_load(drag)
    for unused in ("own", "other", "slips"):
        del drag.inputs[unused]
    return [film(), load, drag.returns(drag=-on_sphere.jacobian(motion).reshape(36, 1))]
