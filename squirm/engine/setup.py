"""The one way of setting up: what follows from a State before any memory is taken."""

import math

import numpy as np

from squirm.backends.kernels import Kernels
from squirm.backends.layout import Options
from squirm.engine import bodies
from squirm.engine.advice import Numbers, advise, advise_on_noise, advise_on_shear
from squirm.engine.solids import at_velocities
from squirm.engine.state import State
from squirm.errors import SetupError
from squirm.method import B1_PER_SPEED, CONSTANTS, SOUND_SPEED
from squirm.model.box import Box
from squirm.model.contact import Barrier
from squirm.model.fluid import Fluid
from squirm.model.geometry import Geometry
from squirm.model.particles import RANDOM_TURNS
from squirm.model.pores import judge_solids
from squirm.model.room import require_room
from squirm.model.slip import degree_of
from squirm.model.solids.sampled import Absent, Sampled
from squirm.model.solids.shape import ClosedForm


class Setup:
    """`particles` are the kernels' records, with the settings applied."""

    def __init__(self, state: State, kernels: Kernels) -> None:
        self.state, self.kernels = state, kernels
        if state.method.get("digest", kernels.digest) != kernels.digest:
            raise SetupError(
                f"This run used the method {state.method['description']!r}, but the kernels in "
                f"{kernels.folder} have another: {kernels.description!r}. Give its own as "
                "`kernels`, or pass change_method=True to squirm.load."
            )
        state.method = kernels.method
        self.particles = bodies.to_records(state.particles)
        self.geometry = Geometry.build(state.box, state.solids)
        state.wall_velocity = np.reshape([s.wall_velocity() for s in self.geometry.solids], (-1, 3))
        self._solid_advice = []
        self.require_compatible()
        if not state.has_begun:
            self._solid_advice = judge_solids(self.geometry)
            require_room(self.geometry, bodies.shapes_of(self.particles))
            _join_the_shear(self.particles, state.box)
        self.apply_settings(self.particles)
        if not state.has_begun:
            self.particles["supplied"] = 0

    def release_solids(self, keeps_shapes: bool) -> None:
        """Once the kernels have their part, drop the triangles, and perhaps the sampled shapes."""
        shapes = self.geometry.solids
        if not keeps_shapes:
            shapes = tuple(Absent(s) if isinstance(s, Sampled) else s for s in shapes)
        self.geometry, self.state.solids = Geometry(self.geometry.box, shapes), shapes

    def check_settings(self) -> None:
        self.require_compatible()
        bodies.check_settings(self.state.settings, self.particles["aspect"])
        at_velocities(self.geometry, self.state.wall_velocity)

    def require_compatible(self) -> None:
        if self.state.is_thermal and (reason := self.kernels.limits.get("temperature")):
            raise SetupError(
                f"A temperature cannot be combined with the method {self.kernels.description!r}: "
                f"{reason}. Use SRT or TRT."
            )
        if self.state.is_sheared:
            self.geometry.require_shearable()
            if self.state.is_thermal:
                raise SetupError(
                    "A temperature cannot be combined with a shear_rate, since the sliding plane "
                    "would cool the fluid. Shear between walls, or use rotational_diffusion."
                )

    @property
    def density_tolerance(self) -> float:
        """How far from 1 a node's density may be, with room for its thermal noise."""
        deviation = math.sqrt(self.state.conditions.fluid.temperature) / SOUND_SPEED
        return CONSTANTS["DENSITY_TOLERANCE"] + CONSTANTS["TOLERATED_DEVIATIONS"] * deviation

    def options(self, particles: np.ndarray) -> Options:
        """The least that the kernels need for these records."""
        scheme, tables = self.state.scheme, self.state.slip_tables
        has_spheroids = bool((particles["aspect"] != 1).any())
        degree = 2 if has_spheroids or len(tables) else 0
        if particles["polar"][:, 2:].any() or particles["swirl"].any():
            has_high_modes = particles["polar"][:, 2:].any() or particles["swirl"][:, 2:].any()
            degree = CONSTANTS["MOST_DEGREE"] if has_high_modes else 2
        return Options(
            single=scheme.precision == "single",
            multireflection=self.state.is_implicit,
            particles=len(particles) > 0,
            triangles=len(particles) > 0
            and not all(isinstance(s, ClosedForm) for s in self.geometry.solids),
            spheroids=has_spheroids,
            slip_degree=degree,
            shear=self.state.is_sheared,
            thermal=self.state.is_thermal,
            turns=any(particles[name].any() for name in RANDOM_TURNS),
            table_degree=degree_of(tables) if len(tables) else 0,
        )

    @property
    def flow_speed(self) -> float:
        """Of the fastest wall, or of the flow at the start."""
        velocities = (self.state.conditions.fluid.velocity, *self.state.wall_velocity)
        return max(math.hypot(*velocity) for velocity in velocities)

    def apply_settings(self, particles: np.ndarray) -> None:
        """Bring these records, and the barrier that "auto" picks, up to the state's settings."""
        state = self.state
        bodies.apply_settings(particles, state.settings, state.conditions.gravity)
        if state.conditions.contact == "auto" and len(particles):
            picked = _pick_barrier(
                particles,
                state.conditions.fluid,
                self.flow_speed + abs(state.box.shear_rate) * bodies.reaches(particles).max(),
            )
            # Never weaker than before: particles may be resting against it.
            if not state.picked_barrier or picked.strength >= state.picked_barrier.strength:
                state.picked_barrier = picked

    def _through_the_fluid(self, particles: np.ndarray) -> np.ndarray:
        """Records whose velocities leave out the shear's mean flow."""
        box, relative = self.state.box, particles.copy()
        relative["motion"][:, 0] -= box.shear_rate * (
            bodies.positions(particles)[:, 1] - box.size[1] / 2
        )
        return relative

    def numbers(self, particles: np.ndarray) -> Numbers:
        return Numbers.of(
            self._through_the_fluid(particles),
            self.state.conditions.fluid.viscosity,
            self.flow_speed,
        )

    def advice(self, particles: np.ndarray) -> list[str]:
        state, fluid = self.state, self.state.conditions.fluid
        coupling = "thermal" if state.is_thermal else state.scheme.coupling
        relative = self._through_the_fluid(particles)
        return [
            *advise(relative, fluid.viscosity, self.flow_speed, coupling, state.box.volume),
            *advise_on_shear(particles, fluid.viscosity, state.box),
            *advise_on_noise(fluid.temperature, state.scheme.precision),
            *self._solid_advice,
        ]


def _join_the_shear(particles: np.ndarray, box: Box) -> None:
    """A particle that was given no velocity or spin starts with that of the mean flow."""
    if box.shear_rate:
        motion, heights = particles["motion"], bodies.positions(particles)[:, 1] - box.size[1] / 2
        motion[:, 0] += np.where(motion[:, :3].any(axis=1), 0, box.shear_rate * heights)
        motion[:, 5] -= np.where(motion[:, 3:].any(axis=1), 0, box.shear_rate / 2)


def _pick_barrier(particles: np.ndarray, fluid: Fluid, flow_speed: float) -> Barrier:
    """A barrier that stops the strongest particle near half its reach."""
    slip = np.abs(particles["slip"]).sum(axis=1) + bodies.further_slip(particles)
    radius, swimming = bodies.reaches(particles), slip / B1_PER_SPEED
    speed = swimming + max(flow_speed, CONSTANTS["SLOWEST_SPEED"])
    thrust = CONSTANTS["SUCTION_PER_THRUST"] * 6 * np.pi * fluid.viscosity * radius * speed
    push = thrust + np.linalg.norm(particles["external"][:, :3], axis=1)
    reach = CONSTANTS["REACH_PER_RADIUS"] * float(bodies.least_radii(particles).min())
    return Barrier(
        reach, float(push.max()) + CONSTANTS["BARRIER_PER_KT"] * fluid.temperature / reach
    )
