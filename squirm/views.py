"""`sim.particles`, `sim.solids` and `sim.flow`: the present state, as arrays."""

import functools
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from squirm.engine import slabs
from squirm.engine.bodies import Settings, positions
from squirm.engine.engine import Engine
from squirm.engine.solids import at_velocities
from squirm.engine.state import Region
from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.slip import ALL_MODES
from squirm.model.solids import Shape


def _frozen(array: np.ndarray) -> np.ndarray:
    """Writing to a result would change nothing in the run, so it raises."""
    array.setflags(write=False)
    return array


def _assign(array: np.ndarray, name: str, value: Any) -> None:
    try:
        array[...] = value
    except (TypeError, ValueError):
        raise checks.refuse(name, value, f"give numbers that fit the shape {array.shape}") from None


class Particles:
    """Arrays over the particles, in the order given.

    The state is read-only. The settings can be changed between runs or in a callback, in place or
    by assignment: `external_force`, `external_torque`, `bottom_heaviness`, `prescribed_velocity`,
    `prescribed_spin`, `rotational_diffusion`, `tumble_rate`, and each slip amplitude, `b1` to `b8`
    and `c1` to `c8`.
    """

    __slots__ = ("_engine", "_settings")
    _engine: Engine | SimpleNamespace
    _settings: Settings

    def __init__(self, engine: Engine | SimpleNamespace, settings: Settings) -> None:
        checks.settle(self, _engine=engine, _settings=settings)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is the present data alone, and changes no run."""
        engine, table = self._engine, self._engine.particles.copy()
        data = SimpleNamespace(particles=table, setup=SimpleNamespace(particles=table))
        vars(data).update(box=engine.box, offset=engine.offset, jump=engine.jump)
        if not getattr(engine, "seams", None):  # under MPI, all ranks would have to pickle together
            data.measures = functools.partial(dict, engine.measures())
        return Particles, (data, {name: array.copy() for name, array in self._settings.items()})

    def __len__(self) -> int:
        return len(self._engine.setup.particles)

    def __repr__(self) -> str:
        radii = np.unique(self.radius)
        sizes = f" of radius {radii[0]:g}" if len(radii) else ""
        return f"<{len(self)} particles{sizes}" + (f" to {radii[-1]:g}>" if len(radii) > 1 else ">")

    def __getattr__(self, name: str) -> np.ndarray:
        if name.startswith("_") or name not in self._settings:
            raise AttributeError(
                f"sim.particles has no {name!r}. To add one, make a new Simulation."
            )
        return self._settings[name]

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in self._settings:
            raise AttributeError(
                f"particles.{name} cannot be set: {checks.suggestion(name, self._settings)}."
            )
        _assign(self._settings[name], name, value)

    def _member(self, name: str, part: Any = ...) -> np.ndarray:
        return _frozen(self._engine.particles[name][:, part].copy())

    def _constant(self, name: str, part: Any = ...) -> np.ndarray:
        """No rank has to send this."""
        return _frozen(self._engine.setup.particles[name][:, part].copy())

    @property
    def position(self) -> np.ndarray:
        """Unwrapped: it counts every crossing of a periodic face."""
        return _frozen(positions(self._engine.particles))

    @property
    def velocity(self) -> np.ndarray:
        return self._member("motion", slice(3))

    @property
    def position_in_box(self) -> np.ndarray:
        """Of the periodic image that lies in the box."""
        return _frozen(self._engine.box.wrap(self.position, self._engine.offset))

    @property
    def velocity_in_box(self) -> np.ndarray:
        """Of that image. It differs from `velocity` only under shear."""
        turns = self._engine.box.turns(self.position)
        return _frozen(self.velocity - np.outer(turns, (self._engine.jump, 0, 0)))

    @property
    def angular_velocity(self) -> np.ndarray:
        return self._member("motion", slice(3, 6))

    @property
    def direction(self) -> np.ndarray:
        return self._member("direction")

    @property
    def orientation(self) -> np.ndarray:
        """Quaternions (w, x, y, z), from body to laboratory. The direction is the body's +x."""
        return self._member("orientation")

    @property
    def force(self) -> np.ndarray:
        """The fluid's force in the last step, with lubrication and the mean pressure gradient."""
        return self._member("load", slice(3))

    @property
    def torque(self) -> np.ndarray:
        return self._member("load", slice(3, 6))

    @property
    def stresslet(self) -> np.ndarray:
        """(n, 3, 3), in the last step: ∫ [sym(r traction) - μ (u n + n u)] dS, less its trace.

        A lone squirmer's is (4π/3) μ R² B2 (3 e e - I). Under MPI, all ranks must ask together.
        """
        return _frozen(self.hydrodynamic_stresslet + self.contact_stresslet)

    @property
    def hydrodynamic_stresslet(self) -> np.ndarray:
        """The part from the fluid, with lubrication."""
        return _frozen(self._engine.measures()["hydrodynamic_stresslet"].copy())

    @property
    def contact_stresslet(self) -> np.ndarray:
        """The part from the repulsion."""
        return _frozen(self._engine.measures()["contact_stresslet"].copy())

    @property
    def power(self) -> np.ndarray:
        """(n,): the rate at which each one's slip works on the fluid, -∫ u_s·traction dS."""
        return _frozen(self._engine.measures()["power"].copy())

    @property
    def radius(self) -> np.ndarray:
        return self._constant("radius")

    @property
    def aspect(self) -> np.ndarray:
        return self._constant("aspect")

    @property
    def swims(self) -> np.ndarray:
        """Whether each has any slip."""
        modes = [self._settings[mode] for mode in ALL_MODES]
        return _frozen(np.any([*modes, self._constant("table")], axis=0))

    @property
    def mass(self) -> np.ndarray:
        return self._constant("inertia", 0)


class Solids:
    """The solids in the order given, then the walls that were not named: x low, x high, y low..."""

    __slots__ = ("_engine", "_velocity")

    def __init__(self, engine: Engine, velocity: np.ndarray) -> None:
        self._engine, self._velocity = engine, velocity

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def __len__(self) -> int:
        return self._engine.solid_count

    def __getitem__(self, index: int) -> Shape:
        return list(self)[index]

    def __iter__(self) -> Iterator[Shape]:
        return iter(at_velocities(self._engine.setup.geometry, self._velocity))

    def __repr__(self) -> str:
        return repr(list(self)) if len(self) <= 8 else f"<{len(self)} solids, first {self[0]}>"

    @property
    def velocity(self) -> np.ndarray:
        """(n, 3). A wall's can be changed between runs or in a callback, also in place."""
        return self._velocity

    @velocity.setter
    def velocity(self, value: Any) -> None:
        _assign(self._velocity, "velocity", value)

    @property
    def force(self) -> np.ndarray:
        """(n, 3): the force of fluid and particles in the last step, less the pressure at rest."""
        return _frozen(self._engine.solid_force.copy())

    @property
    def torque(self) -> np.ndarray:
        """(n, 3), about each solid's centre. Under MPI, all ranks must ask together."""
        return _frozen(self._engine.measures()["solid_torque"].copy())


class Flow:
    """Arrays over the nodes, indexed [x, y, z]. Under MPI, all ranks must ask together."""

    __slots__ = ("_engine",)

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is the present arrays alone."""
        return SimpleNamespace, (), {k: getattr(self, k) for k in ("velocity", "density", "solid")}

    def __repr__(self) -> str:
        return f"<flow on {self._engine.box.size} nodes at step {self._engine.step}>"

    def _collect(self, part: int | slice) -> np.ndarray:
        parts = ((region, values[..., part]) for region, values in slabs.own_flow(self._engine))
        return slabs.whole(self._engine, parts, float).swapaxes(0, 2)

    def own_parts(self) -> Iterator[tuple[Region, np.ndarray]]:
        """This rank's block, a few planes at a time, for a writer.

        Each is its ranges along z, y and x, and an array [z, y, x] of the velocity, the density
        less 1, and a number that is not 0 in solids.
        """
        return slabs.own_flow(self._engine)

    @property
    def velocity(self) -> np.ndarray:
        """Inside a body, the body's own."""
        return _frozen(self._collect(slice(3)))

    @property
    def density(self) -> np.ndarray:
        """1 inside bodies. The pressure is (density - 1) / 3."""
        return _frozen(1 + self._collect(3))

    @property
    def solid(self) -> np.ndarray:
        """True inside particles and fixed solids."""
        return _frozen(self._collect(4) != 0)

    def plane(self, axis: str, index: int) -> tuple[np.ndarray, np.ndarray]:
        """The velocity and the solid mask of one layer of nodes, without the rest of the box."""
        engine, normal = self._engine, checks.AXES.index(checks.choice("axis", axis, checks.AXES))
        size = list(engine.box.size)
        if checks.whole("index", index) >= size[normal]:
            raise SetupError(
                f"The box has no layer {index} along {axis}. Give 0 to {size[normal] - 1}."
            )
        size[normal] = 1
        layer = np.zeros((*size[::-1], slabs.FLOW_VALUES))
        for region, values in slabs.own_flow(engine, index if axis == "z" else None):
            across = region[2 - normal]
            if across.start <= index < across.stop:
                place = tuple(slice(None) if part is across else part for part in region)
                layer[place] = values.take([index - across.start], 2 - normal)
        engine.ranks.add_up(layer)
        layer = layer.swapaxes(0, 2).squeeze(normal)
        return layer[..., :3], layer[..., 4] != 0
