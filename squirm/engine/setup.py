"""What follows from a State before any memory is taken."""

import math
from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from squirm.backends.kernels import Kernels
from squirm.engine.advice import Numbers, advise
from squirm.engine.bodies import contacts, records, settings
from squirm.engine.bodies.solids import at_velocities
from squirm.engine.bodies.tiling import Tiling
from squirm.engine.feature import Feature, Needs
from squirm.engine.state import State
from squirm.errors import SetupError
from squirm.method import CONSTANTS
from squirm.model.attributes import COMMON_ATTRIBUTES, Attribute
from squirm.model.geometry import Geometry
from squirm.model.particles import PASSIVE, SWIMMER
from squirm.model.pores import judge_solids
from squirm.model.room import require_room
from squirm.model.slip import ALL_MODES, degree_of
from squirm.model.solids.sampled import Absent, Sampled
from squirm.model.solids.shape import ClosedForm


def attributes_with(features: Sequence[Feature]) -> list[Attribute]:
    return [*COMMON_ATTRIBUTES, *(row for feature in features for row in feature.attributes)]


class Setup:
    """`particles` are the kernels' records at the start. `known` are all the features."""

    def __init__(self, state: State, kernels: Kernels, known: Sequence[Feature]) -> None:
        if state.method.get("digest", kernels.digest) != kernels.digest:
            raise SetupError(
                f"This run used the method {state.method['description']!r}, but the kernels in "
                f"{kernels.folder} have another: {kernels.description!r}. Give its own as "
                "`kernels`, or pass change_method=True to squirm.load."
            )
        self.state, self.kernels, self.known, state.method = state, kernels, known, kernels.method
        self.rows = [row for row in attributes_with(known) if row.is_setting]
        self.direct_rows = {row.name: row for row in self.rows if row.is_direct}
        self.particles = records.to_records(state.particles)
        settings.complete(state.settings, self.rows, len(self.particles))
        self.geometry = Geometry.build(state.box, state.solids)
        state.wall_velocity = np.reshape([s.wall_velocity() for s in self.geometry.solids], (-1, 3))
        self._solid_advice = []
        if not state.kinds and len(self.particles):  # stored before particles had kinds
            state.kinds, self.particles["kind"] = [PASSIVE, SWIMMER], self.swims()
        for feature in self.features if not state.has_begun else ():
            feature.prepare(self)
        self.check_settings()
        if not state.has_begun:
            self._solid_advice = judge_solids(self.geometry)
            self.place()
        self.apply_settings(self.particles)
        if not state.has_begun:
            self.particles["supplied"] = 0

    @property
    def features(self) -> list[Feature]:
        return [feature for feature in self.known if feature.is_used(self.state)]

    @property
    def offset(self) -> float:
        """By how much the box above had slid when the state was taken."""
        return float(self.state.totals.get("offset", [0])[0])

    @property
    def members(self) -> list[str]:
        return [name for feature in self.features for name in feature.members]

    def swims(self) -> np.ndarray:
        modes = [self.state.settings[mode] for mode in ALL_MODES]
        return np.any([*modes, self.particles["table"]], axis=0)

    def place(self) -> None:
        """Check the records' places, and let the features follow them."""
        geometry = replace(self.geometry, offset=self.offset)
        require_room(geometry, records.shapes_of(self.particles), self.particles["group"])
        for feature in self.features:
            feature.place(self)

    def release_solids(self, keeps_shapes: bool) -> None:
        """Once the kernels have their part, drop the triangles, and perhaps the sampled shapes."""
        shapes = self.geometry.solids
        if not keeps_shapes:
            shapes = tuple(Absent(s) if isinstance(s, Sampled) else s for s in shapes)
        self.geometry, self.state.solids = Geometry(self.geometry.box, shapes), shapes

    def check_settings(self, changed: Container[str] | None = None) -> type[Tiling]:
        """Returns the tiling that they need, since another one needs another engine."""
        rows = [row for row in self.rows if changed is None or row.name in changed]
        settings.check(self.state.settings, rows)
        at_velocities(self.geometry, self.state.wall_velocity)
        for feature in self.features:
            for refusal in feature.refusals:
                if found := refusal.found(self):
                    other = found if isinstance(found, str) else refusal.other
                    raise SetupError(
                        f"{feature.name} cannot be combined with {other}. {refusal.instead}."
                    )
        for feature in self.features if self.state.has_particles else ():
            feature.check(self)
        return self._of_features().tiling

    def _of_features(self) -> Needs:
        scheme = self.state.scheme
        needs = Needs(scheme.coupling, {"implicit": scheme.is_multireflection})
        for feature in self.features:
            feature.adjust(needs, self.state)
        return needs

    def needs(self, particles: np.ndarray) -> Needs:
        """With the least that the kernels must be able to do for these records."""
        needs, tables = self._of_features(), self.state.slip_tables
        has_spheroids = bool((particles["aspect"] != 1).any())
        degree = 2 * has_spheroids
        if particles["polar"][:, 2:].any() or particles["swirl"].any():
            has_high_modes = particles["polar"][:, 2:].any() or particles["swirl"][:, 2:].any()
            degree = CONSTANTS["MOST_DEGREE"] if has_high_modes else 2
        table_degree = max(
            degree_of(tables) if len(tables) else 0, needs.options.get("table_degree", 0)
        )
        degree = max(degree, 2 * bool(table_degree))
        is_closed_form = all(isinstance(solid, ClosedForm) for solid in self.geometry.solids)
        needs.largest_push = float(particles["push"].max(initial=0))
        needs.options |= {
            "single": self.state.scheme.precision == "single",
            "interpolated": needs.link_rule == "multireflection",
            "particles": len(particles) > 0,
            "triangles": len(particles) > 0 and not is_closed_form,
            "spheroids": has_spheroids,
            "slip_degree": degree,
            "table_degree": table_degree,
        }
        return needs

    @property
    def flow_speed(self) -> float:
        """Of the fastest wall, or of the flow at the start."""
        velocities = (self.state.conditions.fluid.velocity, *self.state.wall_velocity)
        return max(math.hypot(*velocity) for velocity in velocities)

    def apply_settings(self, particles: np.ndarray) -> None:
        """Bring these records, and the barrier that "auto" picks, up to the state's settings."""
        state = self.state
        settings.apply(particles, state.settings, self.rows, state.conditions.gravity)
        for feature in self.features if len(particles) else ():
            feature.apply(self, particles)
        particles["push"] = 0
        if state.conditions.contact == "auto" and len(particles):
            needs, viscosity = self._of_features(), state.viscosity
            speed = self.flow_speed + abs(needs.mean_gradient) * records.reaches(particles).max()
            picked = contacts.pick_barrier(particles, viscosity, speed, needs.barrier_energy)
            state.picked_barrier = state.picked_barrier or picked

    def through_the_fluid(self, particles: np.ndarray) -> np.ndarray:
        """Records whose velocities leave out the mean flow."""
        heights = records.positions(particles)[:, 1] - self.state.box.size[1] / 2
        relative = particles.copy()
        relative["motion"][:, 0] -= self._of_features().mean_gradient * heights
        return relative

    def numbers(self, particles: np.ndarray) -> Numbers:
        viscosity = self.state.viscosity
        return Numbers.of(self.through_the_fluid(particles), viscosity, self.flow_speed)

    def advice(self, particles: np.ndarray) -> list[str]:
        viscosity, volume = self.state.viscosity, self.state.box.volume
        is_implicit, relative = (
            self._of_features().options["implicit"],
            self.through_the_fluid(particles),
        )
        coupling = "multireflection" if is_implicit else "bounce-back"
        return [
            *advise(relative, viscosity, self.flow_speed, coupling, volume),
            *(text for feature in self.features for text in feature.advice(self, particles)),
            *self._solid_advice,
        ]
