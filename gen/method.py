"""All that the kernels take from an lbmpy configuration, in squirm's order of directions."""

import functools
import re
import runpy
import traceback
from collections.abc import Sequence
from pathlib import Path

import sympy as sp
from lbmpy import LBMConfig, create_lb_collision_rule
from lbmpy.methods.abstractlbmethod import LbmCollisionRule
from lbmpy.moments import get_order

from .formula import Formula
from .physics import lattice
from .physics.lattice import DIRECTIONS, HALF, WEIGHTS, Q
from .physics.method import FORCE, MAGIC, RATES, VISCOSITY, lbm_config
from .refusal import Refusal

_OWN_FIELDS = "squirm's kernels read and write no other fields"
_NOISE = "give the Fluid a temperature instead"
_READY_MADE = "squirm builds the rule from the configuration itself"
UNUSABLE_SETTINGS = {
    **dict.fromkeys(("fluctuating", "temperature"), _NOISE),
    **dict.fromkeys(("output", "velocity_input", "density_input"), _OWN_FIELDS),
    **dict.fromkeys(("omega_output_field", "eddy_viscosity_field"), _OWN_FIELDS),
    **dict.fromkeys(("collision_rule", "update_rule", "ast"), _READY_MADE),
    "psm_config": "squirm couples its particles through links",
}


def _require_usable(config: LBMConfig) -> None:
    if not isinstance(config, LBMConfig):
        raise Refusal(f"`config` returned {config!r}. Return an lbmpy.LBMConfig.")
    stencil = config.lb_method.stencil if config.lb_method else config.stencil
    if set(stencil) != set(DIRECTIONS):
        raise Refusal(f"The stencil is {stencil.name}. Use LBStencil(Stencil.D3Q19).")
    for name, reason in UNUSABLE_SETTINGS.items():
        value = getattr(config, name)
        if not (value is None or value is False or value == {}):
            raise Refusal(f"The method sets `{name}`. Remove it: {reason}.")
    if config.kernel_type != "default_stream_collide":
        raise Refusal("The method sets `kernel_type`. Remove it: the sweep collides and streams.")


def _description(config: LBMConfig) -> str:
    model = config.subgrid_scale_model
    model, *constant = model if isinstance(model, tuple) else [model]
    words = [
        "a ready-made method" if config.lb_method else config.method.name,
        f"rates {config.relaxation_rates}",
        f"{type(config.force_model).__name__} force",
        "compressible" if config.compressible else "incompressible",
        f"{'continuous' if config.continuous_equilibrium else 'discrete'} equilibrium "
        f"of order {config.equilibrium_order}",
        *([" ".join(map(str, (getattr(model, "name", model), *constant)))] if model else []),
        *(
            k
            for k in ("entropic", "galilean_correction", "fourth_order_correction")
            if vars(config)[k]
        ),
    ]
    return ", ".join(words)


class Method:
    """`rule` is lbmpy's collision, from the populations `f` to `after`."""

    def __init__(self, config: LBMConfig | None = None) -> None:
        config = lbm_config() if config is None else config
        _require_usable(config)
        self.description = _description(config)
        try:
            rule = create_lb_collision_rule(lbm_config=config)
        except Exception as error:  # lbmpy raises whatever it runs into
            raise Refusal(f"lbmpy cannot build this method: {error!r}. Change it.") from error
        self.lb = rule.method
        self._conserved = self.lb.conserved_quantity_computation
        self._order = [list(self.lb.stencil).index(c) for c in DIRECTIONS]
        self._background = int(not self._conserved.zero_centered_pdfs) * sp.Matrix(WEIGHTS)
        self.rule = self._as_formula(rule)

    @classmethod
    def from_file(cls, path: Path) -> "Method":
        """The file is Python, with `def config(viscosity, force)`."""
        if not path.is_file():
            raise Refusal(f"There is no method file {path}. Check the path.")
        try:
            function = runpy.run_path(str(path)).get("config")
            config = function(VISCOSITY, FORCE) if callable(function) else None
        except Exception as error:
            lines = [
                f.lineno
                for f in traceback.extract_tb(error.__traceback__)
                if f.filename == str(path)
            ]
            place = f", line {lines[-1]}" if lines else ""
            raise Refusal(f"{path}{place}: {type(error).__name__}: {error}. Mend it.") from None
        if config is None:
            raise Refusal(f"{path} needs `def config(viscosity, force)`, returning an LBMConfig.")
        return cls(config)

    def _ours(self, values: Sequence[sp.Expr]) -> sp.Matrix:
        return sp.Matrix([values[k] for k in self._order])

    def _as_formula(self, rule: LbmCollisionRule) -> Formula:
        formula = Formula("collide", vector_type="lanes", pins_products=True)
        stored = formula.varying("f", Q) + self._background
        known = {VISCOSITY: formula.uniform("viscosity"), MAGIC: formula.uniform("magic")}
        known |= dict(zip(FORCE, formula.uniform("force", 3), strict=True))
        known |= dict(zip(self._ours(self.lb.pre_collision_pdf_symbols), stored, strict=True))
        for symbol, value in RATES.items():
            if symbol in rule.free_symbols:
                known[symbol] = formula.let(symbol.name, value)
        if unknown := sorted(map(str, rule.free_symbols - set(known))):
            raise Refusal(
                f"The collision depends on {', '.join(unknown)}. Write it with numbers, "
                "`viscosity` and `force` alone."
            )
        for n, step in enumerate(rule.all_assignments):
            name = re.sub(r"\W", "", step.lhs.name, flags=re.ASCII)
            known[step.lhs] = formula.let(f"{name}_{n}", sp.sympify(step.rhs).xreplace(known))
        after = self._ours([known[symbol] for symbol in self.lb.post_collision_pdf_symbols])
        return formula.returns(after=after - self._background)

    @property
    def is_compressible(self) -> bool:
        return bool(self._conserved.compressible)

    def inertia(self, excess: sp.Expr) -> sp.Expr:
        """What turns a node's velocity into its momentum."""
        return 1 + excess if self.is_compressible else sp.Integer(1)

    @functools.cached_property
    def odd_time(self) -> sp.Expr:
        """1/λo - 1/2 in a fluid at rest. Where the odd moments' rates differ, it is their mean."""
        table = self.lb.relaxation_info_dict.items()
        rates = [sp.sympify(row.relaxation_rate) for moment, row in table if get_order(moment) == 3]
        return sp.factor(sp.Add(*(1 / rate - HALF for rate in rates)).xreplace(RATES) / len(rates))

    @functools.cached_property
    def _equilibrium(self) -> sp.Lambda:
        excess, u = sp.Dummy(), self.lb.first_order_equilibrium_moment_symbols
        densities = self._conserved.density_symbol, self._conserved.density_deviation_symbol
        terms = self._ours(self.lb.get_equilibrium_terms()) - self._background
        terms = terms.xreplace(dict(zip(densities, (1 + excess, excess), strict=True)))
        return sp.Lambda((excess, *u), sp.ImmutableMatrix(sp.expand(terms)))

    def equilibrium(self, excess: sp.Expr, j: sp.Matrix) -> sp.Matrix:
        """The one that has this excess density and momentum."""
        return sp.Matrix(self._equilibrium(excess, *(j / self.inertia(excess))))

    def quadratic_form(self, i: int) -> sp.Matrix:
        """The equilibrium's terms in u², as u·form u."""
        u = sp.symbols("u:3")
        curvature = sp.hessian(self.equilibrium(0, sp.Matrix(u))[i], u)
        return curvature.xreplace(dict.fromkeys(u, 0)) / 2

    @functools.cached_property
    def _velocity(self) -> sp.Lambda:
        excess, j, u = sp.Dummy(), sp.Matrix(sp.symbols("j:3", cls=sp.Dummy)), sp.symbols("u:3")
        f = [
            w * (excess + lattice.carrying(c.dot(j)))
            for w, c in zip(WEIGHTS, lattice.VELOCITIES, strict=True)
        ]
        stored = sp.Matrix(f) + self._background
        theirs = self.lb.pre_collision_pdf_symbols
        known = dict(zip(self._ours(theirs), stored, strict=True))
        found = self._conserved.output_equations_from_pdfs(theirs, {"velocity": u})
        values = found.new_without_subexpressions().main_assignments_dict
        return sp.Lambda(
            (excess, *j, *FORCE),
            sp.ImmutableMatrix([sp.factor(values[k].xreplace(known)) for k in u]),
        )

    def velocity(self, excess: sp.Expr, j: sp.Matrix, force: sp.Matrix) -> sp.Matrix:
        """From the moments before collision, with the force model's shift."""
        return sp.Matrix(self._velocity(excess, *j, *force))

    def momentum_at(self, excess: sp.Expr, u: sp.Matrix, force: sp.Matrix) -> sp.Matrix:
        """The momentum before collision at which the fluid has velocity u."""
        shift = self.inertia(excess) * self.velocity(excess, sp.zeros(3, 1), force)
        return self.inertia(excess) * u - shift.applyfunc(sp.cancel)
