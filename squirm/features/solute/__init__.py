"""A solute, and the particles that make it, feel it and absorb it."""

import dataclasses
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from squirm.backends.layout import GROUP, record
from squirm.engine.engine import Engine
from squirm.engine.feature import Feature, Needs, Refusal
from squirm.engine.fluid import between
from squirm.engine.setup import Setup
from squirm.engine.state import State
from squirm.engine.step import Step
from squirm.errors import InstabilityError, SetupError
from squirm.features.solute import patterns, steps, walls
from squirm.features.solute.advice import advise_on_solute, solute_numbers
from squirm.features.solute.kinds import Phoretic, Solute
from squirm.features.solute.view import CONCENTRATION, FIELD, in_fluid, total
from squirm.method import CONSTANTS
from squirm.model.attributes import Attribute, scalar
from squirm.model.nodes import OnNodes

PREFIX = "solute_"


def _solute(state: State) -> Any:
    return state.conditions.parts["solute"][0]


def _mean_activities(state: State, particles: np.ndarray) -> np.ndarray:
    means = state.extras[f"{PREFIX}patterns"]["mean"] if particles["pattern"].any() else 0
    return particles["activity"] * np.r_[0, means][particles["pattern"]]


def _absorbs_and_emits(setup: Setup) -> bool:
    return bool(setup.state.settings["absorbs"][setup.particles["pattern"] > 0].any())


class SoluteField(Feature):
    name = argument = "solute"
    parts, takes_list = (Solute,), False
    particles: ClassVar = dict.fromkeys(("activity", "mobility"), Phoretic)
    attributes = (
        scalar("activity", "velocity", is_setting=True, is_written=True, member="activity"),
        scalar("mobility", "diffusivity", is_setting=True, is_written=True, member="mobility"),
        scalar("cap"),
        Attribute(
            "absorbs",
            is_setting=True,
            member="absorbs",
            accepts=lambda flags: np.isin(flags, (0, 1)),
            remedy="give True or False",
        ),
    )
    samples: ClassVar = {"start": {"solute": (Solute(0.21, lambda x, y, z: np.cos(x - y) + z),)}}
    books = ("level",)
    members = ("pattern", "harmonics", "held", "evening", "returned", "uptake", "gradient")
    refusals = (
        Refusal("a Phoretic that absorbs", _absorbs_and_emits, "Give it a negative activity"),
    )
    stages: ClassVar = {
        "claim": lambda step: step.launch("drive_slips", len(step.lists.active)),
        "close": steps.transport,
    }
    node_arrays: ClassVar = {"concentration": CONCENTRATION}
    particle_views: ClassVar = {
        "uptake": lambda engine: engine.bodies.table["uptake"],
        "concentration": lambda engine: engine.bodies.table["harmonics"][:, 0],
        "gradient": lambda engine: engine.bodies.table["gradient"],
    }

    def is_used(self, state: State) -> bool:
        return "solute" in state.conditions.parts

    def take(self, state: State, parts: Sequence[Solute]) -> None:
        """The start goes with the fields, which a checkpoint replaces."""
        size = tuple(state.box.size)
        state.fields[FIELD] = OnNodes(
            "concentration", parts[0].concentration, size, np.isfinite, "finite"
        )
        super().take(state, [dataclasses.replace(parts[0], concentration=0.0)])

    def take_particles(self, state: State, particles: Sequence[Any]) -> None:
        indices = [k for k, particle in enumerate(particles) if isinstance(particle, Phoretic)]
        for index in (
            [] if self.is_used(state) else [*indices, *np.flatnonzero(state.settings["absorbs"])]
        ):
            what = "is Phoretic" if index in indices else "absorbs"
            raise SetupError(
                f"Particle {index} {what}, but the run has no solute. Give it a Solute."
            )
        if indices:
            numbers, arrays = patterns.tabulate([particles[k] for k in indices])
            state.particles["pattern"] = np.zeros(len(particles), np.int64)
            state.particles["pattern"][indices], state.particles["table"][indices] = numbers, -1
            state.extras |= {PREFIX + name: array for name, array in arrays.items()}

    def check(self, setup: Setup) -> None:
        walls.conditions(_solute(setup.state), setup.geometry)
        for name in ("activity", "mobility"):
            for index in np.flatnonzero(
                setup.state.settings[name] * (setup.particles["pattern"] == 0)
            ):
                raise SetupError(
                    f"particles.{name}[{index}] must stay 0, since that one is not Phoretic."
                )

    def apply(self, setup: Setup, particles: np.ndarray) -> None:
        """An estimate of the largest slip, for the barrier and the advice."""
        if (is_phoretic := particles["pattern"] > 0).any():
            found, mobilities = (
                setup.state.extras[PREFIX + name] for name in ("patterns", "mobilities")
            )
            largest = (
                np.abs(found["samples"]).max(axis=1)
                * np.abs(mobilities).max(axis=1)[found["slips"]]
            )
            speeds = (
                particles["activity"] * particles["mobility"] * largest[particles["pattern"] - 1]
            )
            particles["table_speed"][is_phoretic] = np.abs(speeds[is_phoretic]) / (
                2 * _solute(setup.state).diffusivity
            )

    def adjust(self, needs: Needs, state: State) -> None:
        needs.options |= {"solute": True, "keeps_flow": True}
        if (mobilities := state.extras.get(f"{PREFIX}mobilities")) is not None:
            needs.options["table_degree"] = patterns.table_degree(mobilities)

    def attach(self, engine: Engine) -> None:
        memory, lattice, solute = engine.memory, engine.lattice, _solute(engine.setup.state)
        engine.fields[FIELD] = field = lattice.populations.another(FIELD, np.dtype(float), copies=2)
        between.keep_velocities(engine)
        memory.allocate("spilled", field.stride, np.float64)
        memory.allocate("span_sums", 2 * len(lattice.terrain.spans), np.float64)
        nx, _, nz = lattice.block.box.size
        memory.allocate("plane_rows", 6 * nx * nz * bool(lattice.block.is_open.any()), np.float64)
        memory.store(
            "wall_nodes",
            engine.ranks.together(lambda: walls.wall_nodes(solute, engine.setup.geometry, lattice)),
        )
        memory.plans["substeps"] = solute.substeps
        memory.set(
            solute_stride=field.stride,
            substeps=solute.substeps,
            **{name: getattr(solute, name) for name in ("diffusivity", "decay", "background")},
        )
        extras = engine.bodies.crowd.from_table(
            lambda: {k: v for k, v in engine.setup.state.extras.items() if k.startswith(PREFIX)}
        )
        if extras:
            for name in ("patterns", "activity_maps"):
                memory.store(name, extras[PREFIX + name])
            degree = engine.needs.options["table_degree"]
            memory.store(
                "sample_slips", patterns.sample_slips(extras[f"{PREFIX}mobilities"], degree)
            )
        if seams := engine.bodies.seams:
            memory.plans["solute halos"] = [seams.halo(FIELD, [k]) for k in (0, field.stride)]

    def follow(self, engine: Engine) -> None:
        memory, lists = engine.memory, engine.bodies.lists
        count, table_size = len(lists.active), 6 * (memory.options.table_degree + 1) ** 2
        memory.store(
            "outline_starts", np.flatnonzero(np.diff(lists.outlined, prepend=-1, append=-2))
        )
        memory.reserve("live_tables", count * table_size, np.float64)
        real = engine.lattice.populations.real
        memory.allocate("fits", count, record("Fit", real))
        memory.reserve("link_gains", GROUP * memory.length("link_groups"), real)
        memory.allocate("traded", memory.length("bodies"), np.float64)
        memory.reserve("factors", len(lists.owned), record("Products"))
        for name, kind in (("surveys", "Survey"), ("products", "Products"), ("news", "Sensed")):
            memory.allocate(name, count, record(kind))
        memory.launch("drive_slips", count)
        if seams := engine.bodies.seams:
            routes = {name: seams.to_owners(name) for name in ("surveys", "products")}
            memory.plans["solute routes"] = routes | {"news": seams.from_owners("news")}

    def configure(self, engine: Engine) -> None:
        """A particle that no longer absorbs needs a fit."""
        with engine.memory.edit("status") as status:
            status["has_contacts"] = 0

    def _sense_anew(self, engine: Engine) -> np.ndarray:
        """Without a step.

        The ledgers start with their surplus nodes. Returns the particles' table.
        """
        step, phase = Step(engine.bodies, ()), engine.fields[FIELD].phase
        steps.renew_level(step, phase + 2)
        engine.memory.launch("drive_slips", len(step.lists.active))
        engine.memory.launch("touch_solute", len(step.lists.touching), phase)
        steps.sense(step, phase, has_stepped=False)
        engine.bodies.forget_table()
        table = engine.bodies.table
        table["held"] = table["harmonics"][:, 0] * (
            table["covered"] - table["buried"] - table["volume"]
        )
        table["returned"] = table["evening"] = 0
        engine.bodies.take_table(engine.setup.state.wall_velocity)
        return table

    def start(self, engine: Engine) -> None:
        self._sense_anew(engine)

    def before_move(self, engine: Engine) -> float:
        """The nodes that are left take the present fit."""
        engine.memory.launch("drive_slips", len(engine.bodies.lists.active))
        return total(engine)

    def after_move(self, engine: Engine, before: float) -> None:
        table, lost = self._sense_anew(engine), before - total(engine)
        table["held"] += lost / max(len(table), 1)
        engine.bodies.take_table(engine.setup.state.wall_velocity)

    def watch(self, engine: Engine) -> None:
        if not abs(in_fluid(engine)[0]) < CONSTANTS["SOLUTE_BLOWN_UP"]:
            message = (
                f"The run became unstable by step {engine.clock.step}: the solute has blown up. "
                "Lower the activities and speeds, or raise the diffusivity."
            )
            engine.clock.fail(InstabilityError(message, engine.clock.step))

    def numbers(self, setup: Setup) -> dict[str, str]:
        if isinstance(start := setup.state.fields.get(FIELD), OnNodes):
            start.bounds()  # refuses what the run would
        return solute_numbers(_solute(setup.state), setup)

    def advice(self, setup: Setup, particles: np.ndarray) -> list[str]:
        means = _mean_activities(setup.state, particles)
        return advise_on_solute(_solute(setup.state), setup, particles, means)
