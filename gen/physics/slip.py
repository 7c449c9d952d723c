"""The squirmer's surface: its slip modes, and the velocity of its wall."""

import sympy as sp

from ..formula import Formula
from ..method import Method


def modes(e: sp.Matrix, n: sp.Matrix) -> dict[str, sp.Matrix]:
    """The tangential slip of each mode at unit amplitude, for direction e and outward normal n.

    A new entry is all that a new mode needs: links, refill and lubrication follow from it.
    """
    polar = e.dot(n) * n - e
    return {
        "b1": polar,
        "b2": e.dot(n) * polar,
    }


MODE_NAMES = list(modes(sp.zeros(3, 1), sp.zeros(3, 1)))
CONSTANTS = {
    "MODE_NAMES": MODE_NAMES,
    "MODES": len(MODE_NAMES),
    "B1_PER_SPEED": 3 / 2,  # of a free sphere
}


def slip(amplitudes: sp.Matrix, e: sp.Matrix, n: sp.Matrix) -> sp.Matrix:
    terms = zip(amplitudes, modes(e, n).values(), strict=True)
    return sum((amplitude * mode for amplitude, mode in terms), sp.zeros(3, 1))


def rigid_velocity(motion: sp.Matrix, r: sp.Matrix) -> sp.Matrix:
    """U + Ω × r, where `motion` is (U, Ω)."""
    return motion[:3, :] + motion[3:, :].cross(r)


def _at_surface(name: str) -> tuple[Formula, sp.Matrix, sp.Matrix]:
    """A formula of the amplitudes, e and n; and its n and slip."""
    formula = Formula(name)
    amplitudes = formula.uniform("amplitudes", len(MODE_NAMES))
    e, n = formula.uniform("e", 3), formula.uniform("n", 3)
    return formula, n, slip(amplitudes, e, n)


def _on_unit_sphere(formula: Formula, values: sp.Matrix) -> sp.Matrix:
    """Shortens polynomials in the unit vectors e and n, by writing them with their cosine."""
    e, n = formula.inputs["e"], formula.inputs["n"]
    cosine = formula.let("cosine", e.dot(n))
    variables = [*n, *e, *formula.inputs["amplitudes"], cosine]
    relations = [e.dot(n) - cosine, n.dot(n) - 1, e.dot(e) - 1]
    basis = sp.groebner(relations, *variables, order="grevlex").exprs

    def shortened(value: sp.Expr) -> sp.Expr:
        if not value.is_polynomial(*variables):
            return value
        return sp.horner(sp.reduced(value, basis, *variables, order="grevlex")[1], *variables)

    return values.applyfunc(shortened)


def surface_slip() -> Formula:
    formula, _, velocity = _at_surface("surface_slip")
    return formula.returns(slip=velocity)


def slip_divergence() -> Formula:
    """Within the surface of the unit sphere."""
    formula, n, velocity = _at_surface("slip_divergence")
    gradient = velocity.jacobian(n)
    divergence = sp.Matrix([gradient.trace() - n.dot(gradient * n)])
    return formula.returns(divergence=_on_unit_sphere(formula, divergence)[0])


def patch_slip() -> Formula:
    """The mean slip around n, to first order in the patch's area `spread` on the unit sphere."""
    formula, n, velocity = _at_surface("patch_slip")

    def surface_laplacian(component: sp.Expr) -> sp.Expr:
        hessian, gradient = sp.hessian(component, list(n)), sp.Matrix([component]).jacobian(n)
        return hessian.trace() - n.dot(hessian * n) - 2 * gradient.dot(n)

    laplacian = _on_unit_sphere(formula, velocity.applyfunc(surface_laplacian))
    return formula.returns(slip=velocity + formula.uniform("spread") * laplacian)


def formulas(method: Method) -> list[Formula]:
    rigid = Formula("rigid_velocity")
    rigid.returns(u=rigid_velocity(rigid.uniform("motion", 6), rigid.uniform("r", 3)))
    return [surface_slip(), slip_divergence(), patch_slip(), rigid]
