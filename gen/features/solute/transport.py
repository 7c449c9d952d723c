"""∂c/∂t + u·∇c = D ∇²c - decay (c - background), by explicit finite volumes on the fluid nodes.

The flow carries only what exceeds the box's mean `level`. So the lattice's slight compressibility
cannot turn a high concentration into jitter.
"""

import sympy as sp
from pystencils.sympyextensions.integer_functions import bit_shift_right, bitwise_and

from ...formula import Formula, RowKernel
from ...method import Method


def _mixing(half_flow: sp.Expr, diffusivity: sp.Expr) -> sp.Expr:
    """Where diffusion is too weak for the mean of both sides, the flow carries the upwind one."""
    speed = sp.Abs(half_flow)
    return sp.Piecewise((speed, speed > diffusivity), (diffusivity, True))


def _outflow(own: sp.Expr, other: sp.Expr, half_flow: sp.Expr, mixing: sp.Expr) -> sp.Expr:
    """Through a face. Both concentrations count from the level."""
    return half_flow * (own + other) + mixing * (own - other)


def _spilled(own: sp.Expr, flow: sp.Expr, faces: sp.Expr) -> sp.Expr:
    """The flow that leaves through a node's open faces must come through those with particles."""
    return own * flow / sp.Piecewise((faces, faces > 1), (1, True))


def solute_row(name: str, meets_surfaces: bool) -> RowKernel:
    """The rows are the node's own, and its neighbours at -x, +x, -y and so on.

    `u` has the velocity of each neighbour along its axis, and then the node's own three. Bit k of
    `closed` says that the node of row k is not fluid, and its higher bits count the particles'.
    `after` is the new concentration, and then what each face with a particle must add to it.
    """
    kernel = RowKernel(name)
    let, c, u = kernel.let, kernel.rows("c", 7, "float64"), kernel.rows("u", 9, "float32")
    after = kernel.rows("after", 1 + meets_surfaces, "float64")
    (closed,) = kernel.rows("closed", 1, "int32") if meets_surfaces else (None,)
    diffusivity, decay, background, level, dt = map(
        kernel.uniform, ("diffusivity", "decay", "background", "level", "dt")
    )

    def if_open(k: int, value: sp.Expr) -> sp.Expr:
        if not meets_surfaces:
            return value
        return sp.Piecewise((value, sp.Eq(bitwise_and(closed, 1 << k), 0)), (0, True))

    own, quarters = let("own", c[0] - level), let("quarter", u[6:, :] / 4)
    lost, half_flows = let("decayed", decay * (c[0] - background)), []
    for k in range(6):
        half = let(f"half_{k}", (u[k] / 4 + quarters[k // 2]) * (1 if k % 2 else -1))
        mixing = let(f"mixing_{k}", _mixing(half, diffusivity))
        flux = let(f"flux_{k}", _outflow(own, let(f"other_{k}", c[k + 1] - level), half, mixing))
        lost = let(f"lost_{k}", lost + let(f"open_{k}", if_open(k + 1, flux)))
        half_flows.append(if_open(k + 1, half))
    results = [if_open(0, let("new_value", c[0] - dt * lost))]
    if meets_surfaces:
        faces = let("faces", kernel.as_number(bit_shift_right(closed, 8)))
        results.append(_spilled(own, 2 * sum(let("flow", sp.Matrix(half_flows))), faces))
    return kernel.stores(after, sp.Matrix(results))


def face_outflow() -> Formula:
    formula = Formula("face_outflow")
    own, other, flow, diffusivity, level, faces = map(
        formula.uniform, ("own", "other", "flow", "diffusivity", "level", "faces")
    )
    mixing = formula.let("mixing", _mixing(flow / 2, diffusivity))
    return formula.returns(
        flux=_outflow(own - level, other - level, flow / 2, mixing),
        spilled=_spilled(own - level, flow, faces),
    )


def into_staircase() -> Formula:
    """What a node gains through a face towards a sphere, by how the fit rises across it.

    Only the sealed part diffuses, since the activity is added by itself. The flow carries the
    value at the face, and not the node's own.
    """
    formula = Formula("into_staircase", vector_type="strip")
    sealed, active, flow = map(formula.varying, ("sealed", "active", "flow"))
    diffusivity = formula.uniform("diffusivity")
    return formula.returns(gained=diffusivity * sealed - flow * (sealed + active) / 2)


def held_at_wall() -> Formula:
    """Implicit, since a surface may pass close to a node.

    `sink` sums D / distance over its links.
    """
    formula = Formula("held_at_wall")
    c, sink, source, dt = map(formula.uniform, ("c", "sink", "source", "dt"))
    return formula.returns(after=(c + dt * source) / (1 + dt * sink))


def formulas(method: Method) -> list[Formula]:
    rows = solute_row("open_solute_row", False), solute_row("solute_row", True)
    return [*rows, face_outflow(), into_staircase(), held_at_wall()]
