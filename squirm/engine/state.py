"""All that a run needs to continue. A new run, a loaded one and a copy start from one of these."""

import copy
import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from squirm.engine.bodies import records, settings
from squirm.errors import SetupError
from squirm.model import checks
from squirm.model.attributes import Attribute
from squirm.model.box import Box
from squirm.model.contact import Barrier, Repulsion
from squirm.model.fluid import Fluid
from squirm.model.particles import Particle, kind_of
from squirm.model.parts import Part
from squirm.model.scheme import Scheme
from squirm.model.solids import Shape
from squirm.model.units import Units
from squirm.version import __version__

Arrays = dict[str, np.ndarray]
Region = tuple[slice, slice, slice]
"""Planes, rows and columns of the box: [z, y, x]."""


class Stored(Protocol):
    """A field (nz, ny, nx, width), in memory or in a file."""

    def __getitem__(self, region: Region, /) -> np.ndarray: ...


@dataclass
class Conditions:
    """What may be assigned during a run. Each assignment is checked."""

    fluid: Fluid
    gravity: Sequence[float]
    contact: Repulsion | str | None
    box: Box
    parts: Mapping[str, tuple[Part, ...]] = field(default_factory=dict)  # by argument

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "fluid":
            if not isinstance(value, Fluid):
                raise checks.refuse(name, value, "give a squirm.Fluid")
            if value.velocity != getattr(self, "fluid", value).velocity:
                raise checks.refuse(
                    "velocity", value.velocity, "the initial one is fixed; make a new Simulation"
                )
            if hasattr(self, "fluid"):
                self.fluid.require_same_kind(value)
        if name == "box":
            if not isinstance(value, Box):
                raise checks.refuse(name, value, "give a squirm.Box")
            getattr(self, "box", value).require_same_space(value)
        if name == "contact" and not isinstance(value, Repulsion | None) and value != "auto":
            raise checks.refuse(name, value, 'give "auto", None, a squirm.WCA or a squirm.Barrier')
        super().__setattr__(name, checks.vector(name, value) if name == "gravity" else value)


@dataclass
class State:
    """Plain data, in lattice units. It says nothing of the device, threads or ranks.

    `particles` has each particle's place, motion and ledgers, and `settings` what a user may
    change. `solid_loads` and `totals` are the books of the solids and of the whole box. A run
    that has not begun has no books, and no `populations`.
    """

    solids: Sequence[Shape]
    scheme: Scheme
    conditions: Conditions
    units: Units | None
    particles: Arrays
    settings: Arrays
    wall_velocity: np.ndarray = field(default_factory=lambda: np.empty((0, 3)))  # in a run
    slip_tables: np.ndarray = field(default_factory=lambda: records.NO_TABLES)
    kinds: list[str] = field(default_factory=list)  # the particles have their numbers
    extras: Arrays = field(default_factory=dict)  # what features keep besides
    has_particles: bool = True  # False on a rank that does not hold their table
    step: int = 0
    picked_barrier: Barrier | None = None  # the least that "auto" gives any contact
    solid_loads: Arrays = field(default_factory=dict)
    totals: Arrays = field(default_factory=dict)
    measures: Arrays = field(default_factory=dict)  # what features keep of the last step
    populations: Stored | None = None
    fields: dict[str, Stored] = field(default_factory=dict)  # that features add to the nodes
    callback_every: int | None = None  # None without a callback
    warnings: dict[str, str] = field(default_factory=dict)  # those given, by cause
    notes: dict[str, Any] = field(default_factory=dict)
    origin: str = ""  # a digest of the run's start, which all its continuations share
    method: dict[str, str] = field(default_factory=dict)  # empty until the run has its kernels

    @classmethod
    def at_start(
        cls,
        box: Box,
        fluid: Fluid,
        given: Sequence[Particle],
        solids: Iterable[Shape],
        attributes: Iterable[Attribute],
        *,
        contact: Repulsion | str | None,
        gravity: Sequence[float],
        units: Units | None,
        **scheme: Any,
    ) -> "State":
        if not isinstance(units, Units | None):
            raise checks.refuse("units", units, "give a squirm.Units")
        arrays, slip_tables = records.starting_arrays(given)
        kinds, arrays["kind"] = np.unique([kind_of(p) for p in given], return_inverse=True)
        state = cls(
            checks.listed("solids", solids, Shape, "a Tube, Obstacle, Wall or other shape"),
            Scheme(**scheme),
            Conditions(fluid, gravity, contact, box),
            units,
            arrays,
            settings.settings_of(given, (row for row in attributes if row.is_setting)),
            slip_tables=slip_tables,
            kinds=kinds.tolist(),
        )
        return state

    def seal(self) -> None:
        """Give a new run its `origin`."""
        described = repr((self.conditions, self.solids, self.scheme, self.units)).encode()
        digest = hashlib.sha256(re.sub(rb"0x[0-9a-f]+", b"", described))  # a function's address
        for arrays in (self.particles, self.settings, self.extras):
            for array in arrays.values():
                digest.update(array.tobytes())
        self.origin = digest.hexdigest()[:16]

    @property
    def box(self) -> Box:
        return self.conditions.box

    @property
    def viscosity_bounds(self) -> tuple[float, float]:
        given = self.conditions.fluid.viscosity
        if isinstance(given, float):
            return given, given
        low, high = given.bounds or self.extras["viscosity_bounds"].tolist()
        return low, high

    @property
    def viscosity(self) -> float:
        """The highest, if it varies."""
        return self.viscosity_bounds[1]

    @property
    def has_begun(self) -> bool:
        return "supplied" in self.totals

    @property
    def repulsion(self) -> Repulsion | None:
        contact = self.conditions.contact
        return self.picked_barrier if isinstance(contact, str) else contact

    def strongest_repulsion(self, push: float) -> Repulsion | None:
        found = self.repulsion
        return (
            replace(found, strength=push)
            if isinstance(found, Barrier) and push > found.strength
            else found
        )

    def copy(self) -> "State":
        """It shares the solids, parts and fields, which are large and which no run changes."""
        large: list[Any] = [self.populations, self.conditions.fluid, *self.fields.values()]
        large += [*self.solids, *sum(self.conditions.parts.values(), ())]
        return copy.deepcopy(self, {id(part): part for part in large})

    def drop_particles(self) -> None:
        """For a rank that does not hold the table of all particles."""
        self.has_particles = False
        for arrays in (self.particles, self.settings, self.measures):
            arrays.update(
                {k: v[:0].copy() for k, v in arrays.items() if not k.startswith("solid_")}
            )

    def array(self, name: str) -> np.ndarray:
        """One that a user may change in place."""
        if name == "wall_velocity":
            return self.wall_velocity
        return self.settings[name] if name in self.settings else self.extras[name]

    def kind_number(self, name: str) -> int:
        if name not in self.kinds:
            raise SetupError(
                f"No particle has the kind {name!r}. Choose from {', '.join(self.kinds)}."
            )
        return self.kinds.index(name)

    def provenance(self, solids: Iterable[Shape], push: float = 0) -> dict[str, Any]:
        """`solids` are those in use, with the walls that were not named."""
        fluid = self.conditions.fluid
        return {
            "version": __version__,
            "case": self.notes.get("case", ""),
            "units": asdict(self.units) if self.units else None,
            "box": asdict(self.box),
            "fluid": vars(fluid) | {"viscosity": self.viscosity},
            **({} if isinstance(fluid.viscosity, float) else {"viscosity": repr(fluid.viscosity)}),
            "solids": [repr(solid) for solid in solids],
            "gravity": self.conditions.gravity,
            **asdict(self.scheme),
            "contact": repr(self.strongest_repulsion(push)),
            "method": self.method,
            "origin": self.origin,
        }
