"""The concentration near a sphere: c = Σ (a_lm f_l(r) + A_lm g_l(r) / D) Y_lm.

f and g solve the radial equation, with f = 1, f' = 0, g = 0 and g' = -1 on the surface. So the a_lm
are the surface's concentration, and the A_lm its activity. The decay enters as a series in the
distance from the surface. Each Y has a mean square of 1.
"""

import sympy as sp

from ...formula import Formula
from ...method import Method
from . import CONSTANTS as SOLUTE
from . import DEGREE, HARMONICS

DEGREES = [degree for degree in range(DEGREE + 1) for _ in range(2 * degree + 1)]
INNERMOST = 0.6  # radii: a node inside is taken to be no deeper
SMOOTHING = 1e-5  # keeps the fit determined where neighbours take most of its nodes


def _harmonics(formula: Formula, n: sp.Matrix) -> sp.Matrix:
    """Those of degree 1 are √3 times z, x and y."""
    height, waves = sp.Symbol("height"), [(1, 0), (n[0], n[1])]
    for m in range(2, DEGREE + 1):
        cosine, sine = waves[-1]
        turned = sp.Matrix([cosine * n[0] - sine * n[1], cosine * n[1] + sine * n[0]])
        waves.append(tuple(formula.let(f"wave_{m}", turned)))
    found = []
    for degree in range(DEGREE + 1):
        for m in range(degree + 1):
            size = sp.sqrt(
                (2 if m else 1)
                * (2 * degree + 1)
                * sp.factorial(degree - m)
                / sp.factorial(degree + m)
            )
            polar = sp.expand(size.evalf(17) * sp.legendre(degree, height).diff(height, m))
            polar = formula.let(f"polar_{degree}{m}", polar.subs(height, n[2]))
            found += [polar * wave for wave in waves[m][: 1 + bool(m)]]
    return formula.let("y", sp.Matrix(found))


def spherical_place() -> Formula:
    """The unit vector, and the distance in radii and its inverse. It is a formula of its own, so
    that a loop can find many while each waits for its root."""
    formula = Formula("spherical_place", vector_type="strip")
    let, r, radius = formula.let, formula.varying("r", 3), formula.uniform("radius")
    square = let("square", r.dot(r) + 1e-20)
    per_distance = let("per_distance", 1 / let("distance", sp.sqrt(square)))
    beyond = let("beyond", square * per_distance * let("per_radius", 1 / radius) - INNERMOST)
    within = let("within", 1 / INNERMOST - radius * per_distance)
    ratios = INNERMOST + sp.Max(0, beyond), 1 / INNERMOST - sp.Max(0, within)
    return formula.returns(place=sp.Matrix([*(r * per_distance), *ratios]))


def _about_sphere(name: str) -> tuple[Formula, sp.Matrix, sp.Matrix, sp.Matrix, sp.Expr]:
    """And Y, f, g and the distance from the surface. `screening` is decay / D."""
    formula = Formula(name, vector_type="strip")
    let, (*n, rho, per_rho) = formula.let, formula.varying("place", 5)
    radius, screening = formula.uniform("radius"), formula.uniform("screening")
    harmonics = _harmonics(formula, sp.Matrix(n))
    d, rising, falling = let("d", (rho - 1) * radius), [sp.Integer(1)], [per_rho]
    for k in range(1, DEGREE + 1):
        rising.append(let(f"rising_{k}", rising[-1] * rho))
        falling.append(let(f"falling_{k}", falling[-1] * falling[0]))
    decayed = let("decayed", screening * d**2)
    of_f = let("of_f", decayed * (sp.S.Half - (rho - 1) / 3 + decayed / 24))
    of_g = let("of_g", decayed * d / 6)
    f = [((k + 1) * rising[k] + k * falling[k]) / (2 * k + 1) + of_f for k in range(DEGREE + 1)]
    g = [radius * (falling[k] - rising[k]) / (2 * k + 1) - of_g for k in range(DEGREE + 1)]
    return formula, harmonics, let("f", sp.Matrix(f)), let("g", sp.Matrix(g)), d


def _series(formula: Formula, name: str, harmonics: sp.Matrix, radial: sp.Matrix) -> sp.Expr:
    terms = formula.uniform(name, HARMONICS).multiply_elementwise(harmonics)
    parts = [sum(terms[k * k : (k + 1) ** 2]) for k in range(DEGREE + 1)]
    return formula.let(f"{name}_part", sp.Matrix(parts)).dot(radial)


def harmonics_at() -> Formula:
    formula = Formula("harmonics_at", vector_type="strip")
    return formula.returns(values=_harmonics(formula, formula.varying("n", 3)))


def shell_terms() -> Formula:
    """A node's row of the least squares, and its weight. `emitted` is A_lm / D."""
    formula, harmonics, f, g, d = _about_sphere("shell_terms")
    basis = sp.Matrix([f[k] * y for k, y in zip(DEGREES, harmonics, strict=True)])
    weight = (
        formula.let("outside", sp.Max(0, d))
        * formula.let("inside", sp.Max(0, SOLUTE["SHELL"] - d)) ** 2
    )
    return formula.returns(
        basis=basis, known=_series(formula, "emitted", harmonics, g), weight=weight
    )


def fitted() -> Formula:
    """The part that lets nothing through the surface, and the rest."""
    formula, harmonics, f, g, _ = _about_sphere("fitted")
    return formula.returns(
        sealed=_series(formula, "surface", harmonics, f),
        active=_series(formula, "emitted", harmonics, g),
    )


def roughness() -> Formula:
    """What is added to the diagonal of the fit's matrix, whose first entry is `size`."""
    formula = Formula("roughness")
    size = formula.uniform("size")
    return formula.returns(
        added=sp.Matrix([SMOOTHING * k * (k + 1) * size + 1e-12 for k in DEGREES])
    )


def formulas(method: Method) -> list[Formula]:
    return [spherical_place(), harmonics_at(), shell_terms(), fitted(), roughness()]
