"""A particle's rotation, and the solve for its motion.

Its orientation is a unit quaternion (w, x, y, z), from body to laboratory. It swims along body +x.
"""

import sympy as sp

from ..formula import Formula
from ..method import Method

CONSTANTS = {
    "JACOBI_PASSES": 15,  # odd, as relax_motion requires
    # Counting a pair's own drag this many times damps the mode in which Jacobi swaps velocities.
    "PAIR_DAMPING": 1.5,
}


def turn() -> Formula:
    """The exact rotation by `spin` over one step. `angle` is its length, and must not be 0."""
    formula = Formula("turn")
    before = sp.Quaternion(*formula.uniform("before", 4))
    spin, angle = formula.uniform("spin", 3), formula.uniform("angle")
    step = sp.Quaternion(sp.cos(angle / 2), *(spin * sp.sin(angle / 2) / angle))
    turned = formula.let("turned", (step * before).to_Matrix())
    return formula.returns(after=turned / formula.let("norm", sp.sqrt(turned.dot(turned))))


def turned_by(vector: sp.Matrix, spin: sp.Matrix, angle: sp.Expr) -> sp.Matrix:
    """What the turn of one step adds to a vector. This form loses no digits at small angles."""
    across = spin.cross(vector)
    return (
        across * sp.sin(angle) / angle + spin.cross(across) * 2 * (sp.sin(angle / 2) / angle) ** 2
    )


def force_moment() -> Formula:
    """A force's part of the stress, on a particle that lies at `arm` from the forces' middle."""
    formula = Formula("force_moment")
    arm, force = formula.uniform("arm", 3), formula.uniform("force", 3)
    return formula.adds_to(moment=-(arm * force.T).reshape(9, 1))


def heading() -> Formula:
    formula = Formula("heading")
    orientation = sp.Quaternion(*formula.uniform("orientation", 4), norm=1)
    return formula.returns(e=orientation.to_rotation_matrix()[:, 0])


def body_axes() -> Formula:
    """The rows are the body's x, y and z in the laboratory."""
    formula = Formula("body_axes")
    orientation = sp.Quaternion(*formula.uniform("orientation", 4), norm=1)
    return formula.returns(rows=orientation.to_rotation_matrix().vec())


def external_load() -> Formula:
    """With the torque of bottom heaviness."""
    formula = Formula("external_load")
    given, e, up = (
        formula.uniform("given", 6),
        formula.uniform("e", 3),
        formula.uniform("righting", 3),
    )
    return formula.returns(load=given + sp.zeros(3, 1).col_join(e.cross(up)))


def gyroscopic() -> Formula:
    """Turning changes a body's inertia. What its spin then no longer carries is owed to it."""
    formula = Formula("gyroscopic")
    before, after = (formula.uniform(name, 9).reshape(3, 3) for name in ("before", "after"))
    return formula.adds_to(owed=(before - after) * formula.uniform("spin", 3))


def newton() -> Formula:
    """factor × inertia (V - V_old) = loads, as matrix V = source. `spin_inertia` is a tensor."""
    formula = Formula("newton")
    uniform = formula.uniform
    factor, mass, tensor = (
        uniform("factor"),
        uniform("mass"),
        uniform("spin_inertia", 9).reshape(3, 3),
    )
    inertia = factor * sp.diag(mass * sp.eye(3), tensor)
    return formula.adds_to(matrix=inertia.reshape(36, 1), source=inertia * uniform("old", 6))


def end_of_step() -> Formula:
    """The new motion, from the old one and the mean of the two."""
    formula = Formula("end_of_step")
    return formula.returns(new_motion=2 * formula.uniform("mean", 6) - formula.uniform("old", 6))


def formulas(method: Method) -> list[Formula]:
    turning = [turn(), heading(), body_axes(), gyroscopic()]
    return [*turning, external_load(), force_moment(), newton(), end_of_step()]
