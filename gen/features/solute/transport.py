"""∂c/∂t + u·∇c = D ∇²c - decay (c - background), by explicit finite volumes on the fluid nodes.

The flow carries only what exceeds the box's mean `level`. So the lattice's slight compressibility
cannot turn a high concentration into jitter.
"""

import sympy as sp
from pystencils.sympyextensions.integer_functions import bitwise_and

from ...formula import Formula, RowKernel
from ...method import Method


def outflow(
    own: sp.Expr, other: sp.Expr, flow: sp.Expr, diffusivity: sp.Expr, level: sp.Expr
) -> sp.Expr:
    """Through a face. Where diffusion is too weak for the mean of both sides, it is upwind."""
    mixing = sp.Piecewise((diffusivity, sp.Abs(flow) < 2 * diffusivity), (sp.Abs(flow) / 2, True))
    return flow * ((own + other) / 2 - level) + mixing * (own - other)


def solute_row() -> RowKernel:
    """The rows are the node's own, and its neighbours at -x, +x, -y and so on.

    `u` has the velocity of each neighbour along its axis, and then the node's own three. Bit k of
    `closed` says that the node of row k is not fluid.
    """
    kernel = RowKernel("solute_row")
    c, flags, u = (
        kernel.rows("c", 7, "float64"),
        kernel.rows("closed", 1, "int32"),
        kernel.rows("u", 9, "float32"),
    )
    after = kernel.rows("after", 1, "float64")
    diffusivity, decay, background, level, dt = map(
        kernel.uniform, ("diffusivity", "decay", "background", "level", "dt")
    )
    blocked = kernel.let(
        "blocked", sp.Matrix([kernel.as_number(bitwise_and(flags[0], 1 << k)) for k in range(7)])
    )
    own, lost = kernel.let("own", c[0]), []
    for k in range(6):
        flow = kernel.let(f"flow_{k}", (u[k] + u[6 + k // 2]) / (2 if k % 2 else -2))
        flux = kernel.let(f"flux_{k}", outflow(own, c[k + 1], flow, diffusivity, level))
        lost.append(
            kernel.let(f"lost_{k}", sp.Piecewise((flux, sp.Eq(blocked[k + 1], 0)), (0, True)))
        )
    new = kernel.let("new_value", own - dt * (sum(lost) + decay * (own - background)))
    return kernel.stores(after, sp.Matrix([sp.Piecewise((new, sp.Eq(blocked[0], 0)), (0, True))]))


def face_outflow() -> Formula:
    formula = Formula("face_outflow")
    return formula.returns(
        flux=outflow(*map(formula.uniform, ("own", "other", "flow", "diffusivity", "level")))
    )


def into_staircase() -> Formula:
    """What a node gains through a face towards a sphere, by how the fit rises across it.

    Only the sealed part diffuses, since the activity is added by itself. The flow carries the
    value at the face, and not the node's own.
    """
    formula = Formula("into_staircase")
    sealed, active, flow, diffusivity = map(
        formula.uniform, ("sealed", "active", "flow", "diffusivity")
    )
    return formula.returns(gained=diffusivity * sealed - flow * (sealed + active) / 2)


def held_at_wall() -> Formula:
    """Implicit, since a surface may pass close to a node.

    `sink` sums D / distance over its links.
    """
    formula = Formula("held_at_wall")
    c, sink, source, dt = map(formula.uniform, ("c", "sink", "source", "dt"))
    return formula.returns(after=(c + dt * source) / (1 + dt * sink))


def formulas(method: Method) -> list[Formula]:
    return [solute_row(), face_outflow(), into_staircase(), held_at_wall()]
