"""The paper's boundary: bounce-back from a wall that moves with a squirmer, and slips.

    f_ī(x, t+1) = f_i(x) - 2 w_i c_i·u_w / c_s²        u_w = U + Ω × r + u_s

It is a boundary of plain lbmpy. Every link rule in `links.py` takes its wall term from it, and the
simplest of them is this rule.
"""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from lbmpy.boundaries.boundaryconditions import LbBoundary
from lbmpy.lookup_tables import LbmWeightInfo, NeighbourOffsetArrays
from lbmpy.methods import AbstractLbMethod
from pystencils import Assignment, create_type
from pystencils.sympyextensions import tcast

from ..refusal import Refusal
from . import slip
from .lattice import SOUND_SQUARED


class SquirmerBounceBack(LbBoundary):
    """The surface of a spherical squirmer. The wall's density is 1, also in a compressible method.

    Args:
        centre: In lbmpy's coordinates, where the first cell's middle is (½, ½, ½).
        direction: A unit vector.
        amplitudes: Of the slip modes, such as {"b1": 0.003, "b2": -0.015}.
        velocity: Of the centre.
        spin: The angular velocity.

    All but `centre` may be SymPy symbols, which become arguments of lbmpy's kernel.
    """

    def __init__(
        self,
        centre: Sequence[float],
        direction: Sequence[Any],
        amplitudes: Mapping[str, Any],
        velocity: Sequence[Any] = (0, 0, 0),
        spin: Sequence[Any] = (0, 0, 0),
        name: str | None = None,
    ) -> None:
        if unknown := set(amplitudes) - set(slip.MODE_NAMES):
            raise ValueError(f"There are no modes {sorted(unknown)}. Use {slip.MODE_NAMES}.")
        self.centre, self.direction, self.motion = (
            tuple(centre),
            tuple(direction),
            (*velocity, *spin),
        )
        self.amplitudes = tuple(amplitudes.get(mode, 0) for mode in slip.MODE_NAMES)
        super().__init__(name)

    @property
    def additional_data(self) -> list[tuple[str, Any]]:
        """From the centre to each link's midpoint."""
        return [(f"r_{k}", create_type("double")) for k in range(3)]

    @property
    def additional_data_init_callback(self) -> Callable[..., None]:
        def place_links(links: Any, **_: Any) -> None:
            # pystencils 2.0's `link_positions` subtracts the ghost layers twice, unlike its masks.
            for k, axis in enumerate("xyz"):
                node = links.index_array[axis] + links.offset[k] + 0.5
                links[f"r_{k}"] = node + links.link_offsets()[:, k] / 2 - self.centre[k]

        return place_links

    def get_additional_code_nodes(self, lb_method: AbstractLbMethod) -> list[Any]:
        return [LbmWeightInfo(lb_method, "double"), NeighbourOffsetArrays(lb_method.stencil)]

    def __call__(
        self,
        f_out: Callable[[Any], sp.Expr],
        f_in: Callable[[Any], sp.Expr],
        dir_symbol: Any,
        inv_dir: Any,
        lb_method: AbstractLbMethod,
        index_field: Callable[[str], sp.Expr],
        force_vector: Any = None,
    ) -> list[Assignment]:
        offset = NeighbourOffsetArrays.neighbour_offset(dir_symbol, lb_method.stencil)
        c = sp.Matrix([k if isinstance(k, int) else tcast.as_numeric(k) for k in offset])
        w = LbmWeightInfo(lb_method, "double").weight_of_direction(dir_symbol, lb_method)
        r = sp.Matrix([index_field(f"r_{k}") for k in range(3)])
        rigid = slip.rigid_velocity(sp.Matrix(self.motion), r)
        slipping = slip.slip(self.amplitudes, sp.Matrix(self.direction), r / sp.sqrt(r.dot(r)))
        wall_term = 2 * w * c.dot(rigid + slipping) / SOUND_SQUARED
        return [Assignment(f_in(inv_dir[dir_symbol]), f_out(dir_symbol) - wall_term)]


@functools.cache
def wall_factors(method: AbstractLbMethod) -> tuple[sp.Expr, ...]:
    """A and B, for which the boundary returns f_i - w c·[A (U + Ω × r) + B u_s].

    The kernels know the slip before they have solved for the motion, so they need it in this form.
    """
    motion, e, r = (sp.Matrix(sp.symbols(names)) for names in ("v:6", "e:3", "r_:3"))
    amplitudes = {name: sp.Symbol(name) for name in slip.MODE_NAMES}
    boundary = SquirmerBounceBack((0, 0, 0), e, amplitudes, motion[:3], motion[3:])
    stencil, sent, back = method.stencil, sp.symbols("sent:19"), sp.symbols("back:19")
    inverse, factors = [stencil.inverse_index(c) for c in stencil], sp.symbols("A B")
    parts = slip.rigid_velocity(motion, r), slip.slip(amplitudes.values(), e, r / sp.sqrt(r.dot(r)))
    conditions = set()
    for c, place in (((0, 1, 0), (2, -3, 6)), ((1, 0, -1), (-4, 1, 8))):  # whole distances
        i = list(stencil).index(c)
        *steps, last = boundary(sent.__getitem__, back.__getitem__, i, inverse, method, sp.Symbol)
        returned = last.rhs.subs([(step.lhs, step.rhs) for step in reversed(steps)])
        wall = method.weights[i] * sp.Matrix(c).dot(factors[0] * parts[0] + factors[1] * parts[1])
        rest = (returned - sent[i] + wall).subs(zip(r, place, strict=True)).expand()
        conditions |= set(rest.as_coefficients_dict(*rest.free_symbols - set(factors)).values())
    matrix, known = (np.array(m, float) for m in sp.linear_eq_to_matrix(list(conditions), factors))
    solution = np.linalg.lstsq(matrix, known[:, 0], rcond=None)[0]
    if np.abs(matrix @ solution - known[:, 0]).max() > 1e-12 or abs(solution[0]) < 1e-12:
        raise Refusal(
            "SquirmerBounceBack must return f_i - w c·[A (U + Ω × r) + B u_s], with numbers A ≠ 0 "
            "and B. Put any other slip into `modes`, in slip.py."
        )
    return tuple(sp.Rational(f"{factor:.12g}") for factor in solution)
