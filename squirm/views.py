"""`sim.particles`, `sim.solids` and `sim.flow`: the present state, as arrays."""

from collections.abc import Callable, Iterator
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from squirm.engine.bodies.records import positions
from squirm.engine.bodies.solids import at_velocities, at_velocity
from squirm.engine.feature import NodeArray, View
from squirm.engine.fluid import between
from squirm.engine.fluid.field import Slabs
from squirm.engine.fluid.lattice import FLOW_VALUES
from squirm.engine.host import Host
from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.box import Box
from squirm.model.solids import Shape

MOVABLE = ("position", "direction")


def _frozen(array: np.ndarray) -> np.ndarray:
    """Writing to a result would change nothing in the run, so it raises."""
    array.setflags(write=False)
    return array


class _Live:
    """A view follows its run for as long as it is held. Features may give it further members."""

    __slots__ = ("_host",)
    _host: Host

    def __init__(self, host: Host) -> None:
        checks.settle(self, _host=host)

    def _further(self) -> dict[str, View]:
        return {}

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._further()]

    def __getattr__(self, name: str) -> np.ndarray:
        if name.startswith("_") or name not in self._further():
            raise AttributeError(f"sim.{type(self).__name__.lower()} has no {name!r}.")
        return _frozen(np.array(self._further()[name](self._host.engine), order="K"))


class ParticleData(SimpleNamespace):
    """What a copy of `sim.particles` is: the arrays of one step, which change no run."""

    def __len__(self) -> int:
        return len(self.radius)


class Particles(_Live):
    """Arrays over the particles, in the order given.

    The state is read-only, but `position` and `direction` can be assigned as whole arrays. The
    settings can be changed between runs or in a callback, in place or by assignment:
    `external_force`, `external_torque`, `bottom_heaviness`, `prescribed_velocity`,
    `prescribed_spin`, `throttle`, each slip amplitude, `b1` to `b8` and `c1` to `c8`, and those of
    features.
    """

    __slots__ = ()

    def _further(self) -> dict[str, View]:
        return self._host.particle_views

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._host.state.settings]

    def __reduce__(self) -> tuple[Any, ...]:
        # Under MPI, all ranks would have to pickle together for the features' members.
        left_out = self._further() if self._host.ranks.size > 1 else ()
        names = [name for name in dir(self) if name[0] != "_" and name not in left_out]
        return ParticleData, (), {name: getattr(self, name).copy() for name in names}

    def __len__(self) -> int:
        return len(self._host.engine.setup.particles)

    def __repr__(self) -> str:
        radii = np.unique(self.radius)
        sizes = f" of radius {radii[0]:g}" if len(radii) else ""
        return f"<{len(self)} particles{sizes}" + (f" to {radii[-1]:g}>" if len(radii) > 1 else ">")

    def __getattr__(self, name: str) -> np.ndarray:
        if name.startswith("_") or name in self._further():
            return super().__getattr__(name)
        if name not in self._host.state.settings:
            raise AttributeError(
                f"sim.particles has no {name!r}. To add one, make a new Simulation."
            )
        return self._host.changes.lend(name)

    def _move(self, name: str, value: Any) -> None:
        checks.assign(vectors := np.empty((len(self), 3)), name, value)
        lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
        is_good = (lengths[:, 0] <= checks.LARGEST) & ((lengths[:, 0] > 0) | (name == "position"))
        for index in np.flatnonzero(~is_good):
            remedy = "give finite numbers" + ", not all 0" * (name == "direction")
            raise checks.refuse(f"particles.{name}[{index}]", vectors[index].tolist(), remedy)
        self._host.changes.moves[name] = vectors if name == "position" else vectors / lengths

    def __setattr__(self, name: str, value: Any) -> None:
        if name in MOVABLE:
            return self._move(name, value)
        if name not in (settings := self._host.state.settings):
            raise AttributeError(
                f"particles.{name} cannot be set: {checks.suggestion(name, [*MOVABLE, *settings])}."
            )
        checks.assign(self._host.changes.lend(name), name, value)

    def _member(self, name: str, part: Any = ...) -> np.ndarray:
        return _frozen(self._host.engine.bodies.table[name][:, part].copy())

    def _constant(self, name: str, part: Any = ...) -> np.ndarray:
        """No rank has to send this."""
        return _frozen(self._host.engine.setup.particles[name][:, part].copy())

    @property
    def position(self) -> np.ndarray:
        """Unwrapped: it counts every crossing of a periodic face."""
        assigned = self._host.changes.moves.get("position")
        return _frozen(positions(self._host.engine.bodies.table) if assigned is None else assigned)

    @property
    def velocity(self) -> np.ndarray:
        return self._member("motion", slice(3))

    @property
    def position_in_box(self) -> np.ndarray:
        """Of the periodic image that lies in the box."""
        return _frozen(self._host.engine.bodies.tiling.wrap(self.position))

    @property
    def velocity_in_box(self) -> np.ndarray:
        """Of that image. It differs from `velocity` only where the box's copies slide."""
        return _frozen(self.velocity - self._host.engine.bodies.tiling.drift(self.position))

    @property
    def angular_velocity(self) -> np.ndarray:
        return self._member("motion", slice(3, 6))

    @property
    def direction(self) -> np.ndarray:
        assigned = self._host.changes.moves.get("direction")
        return self._member("direction") if assigned is None else _frozen(assigned)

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
    def contact_force(self) -> np.ndarray:
        """In the last step, from repulsion and from whatever joins, attracts or holds it."""
        return self._member("pressed", slice(3))

    @property
    def contact_torque(self) -> np.ndarray:
        return self._member("pressed", slice(3, 6))

    @property
    def radius(self) -> np.ndarray:
        return self._constant("radius")

    @property
    def aspect(self) -> np.ndarray:
        return self._constant("aspect")

    @property
    def swims(self) -> np.ndarray:
        """Whether each has any slip."""
        return _frozen(self._host.engine.setup.swims())

    @property
    def kind(self) -> np.ndarray:
        """Each one's name."""
        return _frozen(np.array(self._host.state.kinds, str)[self._constant("kind")])

    @property
    def mass(self) -> np.ndarray:
        return self._constant("inertia", 0)


class Solids(_Live):
    """The solids in the order given, then the walls that were not named: x low, x high, y low..."""

    __slots__ = ()

    def _further(self) -> dict[str, View]:
        return {k: view for f in self._host.features for k, view in f.solid_views.items()}

    @property
    def box(self) -> Box:
        """The box as the solids leave it: an axis that they close is not periodic."""
        return self._host.engine.setup.geometry.box

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def __len__(self) -> int:
        return self._host.engine.bodies.solid_count

    def __getitem__(self, index: int) -> Shape:
        if isinstance(index, slice):
            return list(self)[index]
        solid = self._host.engine.setup.geometry.solids[index]
        return at_velocity(solid, self.velocity[index], index)

    def __iter__(self) -> Iterator[Shape]:
        return iter(at_velocities(self._host.engine.setup.geometry, self._host.state.wall_velocity))

    def __repr__(self) -> str:
        return repr(list(self)) if len(self) <= 8 else f"<{len(self)} solids, first {self[0]}>"

    @property
    def velocity(self) -> np.ndarray:
        """(n, 3). A wall's can be changed between runs or in a callback, also in place."""
        return self._host.changes.lend("wall_velocity")

    @velocity.setter
    def velocity(self, value: Any) -> None:
        checks.assign(self.velocity, "velocity", value)

    @property
    def force(self) -> np.ndarray:
        """(n, 3): the force of fluid and particles in the last step, less the pressure at rest."""
        return _frozen(self._host.engine.solid_force().copy())


class Flow(_Live):
    """Arrays over the nodes, indexed [x, y, z]. Under MPI, all ranks must ask together."""

    __slots__ = ()

    def _further(self) -> dict[str, View]:
        return {k: view for f in self._host.features for k, view in f.flow_views.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is the present arrays alone."""
        return SimpleNamespace, (), {k: getattr(self, k) for k in ("velocity", "density", "solid")}

    def __repr__(self) -> str:
        return f"<flow on {self._host.state.box.size} nodes at step {self._host.engine.clock.step}>"

    def _collect(self, part: int | slice) -> np.ndarray:
        parts = ((region, values[..., part]) for region, values in self._host.engine.flow())
        return self._host.engine.lattice.populations.whole(parts, float).swapaxes(0, 2)

    def own_parts(self) -> Slabs:
        """This rank's block, a few planes at a time, for a writer.

        Each is its ranges along z, y and x, and an array [z, y, x] of the velocity, the density
        less 1, and a number that is not 0 in solids.
        """
        return self._host.engine.flow()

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

    def at(self, points: Any) -> np.ndarray:
        """The velocity at any points (..., 3). It meets each surface's own, slip included."""
        return between.flow_at(self._host.engine, points)

    def plane(self, axis: str, index: int) -> tuple[np.ndarray, np.ndarray]:
        """The velocity and the solid mask of one layer of nodes, without the rest of the box."""
        layer = self._layer(axis, index, self._host.engine.flow, FLOW_VALUES)
        return layer[..., :3], layer[..., 4] != 0

    def _layer(
        self, axis: str, index: int, slabs: Callable[[int | None], Slabs], width: int
    ) -> np.ndarray:
        normal = checks.AXES.index(checks.choice("axis", axis, checks.AXES))
        if checks.whole("index", index) >= (side := self._host.state.box.size[normal]):
            raise SetupError(f"The box has no layer {index} along {axis}. Give 0 to {side - 1}.")
        fluid = self._host.engine.lattice.populations
        return fluid.layer(slabs(index if normal == 2 else None), normal, index, width)

    def further(self) -> dict[str, NodeArray]:
        """The arrays that the run's features add to the output and the pictures."""
        return {k: v for f in self._host.engine.features for k, v in f.node_arrays.items()}

    def further_parts(self, name: str) -> Slabs:
        """One of those, as `own_parts` gives the flow."""
        return self.further()[name].slabs(self._host.engine, None)

    def further_plane(self, name: str, axis: str, index: int) -> np.ndarray:
        array = self.further()[name]
        return self._layer(axis, index, partial(array.slabs, self._host.engine), array.width)
