"""Points that the flow carries."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from squirm.backends.layout import record
from squirm.engine.bodies import records
from squirm.engine.engine import Engine
from squirm.engine.feature import Feature, JobOutput, Needs
from squirm.engine.fluid import between
from squirm.engine.setup import Setup
from squirm.engine.state import State
from squirm.engine.step import Step
from squirm.features.tracers.file import FILE, TracersVTK
from squirm.features.tracers.kinds import Tracers, starting_places
from squirm.features.tracers.view import in_order

STORED, SORT_EVERY, BAR = "tracers", 200, 3


def _carry(step: Step, has_stepped: bool = True) -> None:
    if step.seams and has_stepped:
        step.memory.plans["velocities"][step.leap_step].run()
    step.launch("carry_tracers", step.memory.length("tracers"), has_stepped)
    if step.seams:
        step.seams.add_up("tracers")


def _sort(engine: Engine) -> None:
    """By place, in bars of rows along x, which saves the cache and changes no bit."""
    with engine.memory.edit("tracers") as tracers:
        x, y, z = engine.bodies.tiling.wrap(tracers["place"]).astype(int).T
        nx, ny, _ = engine.setup.state.box.size
        tracers[:] = tracers.take(np.argsort(x + nx * (y // BAR + ny * (z // BAR)), kind="stable"))
    engine.memory.plans["tracers sorted"] = engine.clock.step


class TracerPoints(Feature):
    name = argument = "tracers"
    parts, takes_list = (Tracers,), False
    samples: ClassVar = {"start": {"tracers": (Tracers(count=40, diffusivity=0.01),)}}
    stages: ClassVar = {"close": _carry}
    outputs: ClassVar = {"tracers_every": JobOutput(FILE, TracersVTK)}

    def is_used(self, state: State) -> bool:
        return "tracers" in state.conditions.parts

    def take(self, state: State, parts: Sequence[Tracers]) -> None:
        """Their places go with the extras, which a checkpoint replaces."""
        if parts[0].positions is not None:
            state.extras[STORED] = parts[0].positions
        super().take(state, [Tracers(None, parts[0].diffusivity, parts[0].count)])

    def place(self, setup: Setup) -> None:
        state, given = setup.state, setup.state.extras.get(STORED)
        if given is None or not given.dtype.names:
            start: Any = state.conditions.parts["tracers"][0] if given is None else Tracers(given)
            state.extras[STORED] = found = np.zeros(start.count, record("Tracer"))
            bodies = records.shapes_of(setup.particles)
            found["place"] = starting_places(start, setup.geometry, bodies, state.scheme.seed)
            found["number"] = np.arange(len(found))

    def adjust(self, needs: Needs, state: State) -> None:
        needs.options |= {"tracers": True, "keeps_flow": True}

    def attach(self, engine: Engine) -> None:
        state: Any = engine.setup.state
        engine.memory.store("tracers", engine.ranks.from_root(lambda: state.extras[STORED]))
        state.extras.pop(STORED, None)
        diffusivity = state.conditions.parts["tracers"][0].diffusivity
        engine.memory.set(
            tracer_count=engine.memory.length("tracers"), tracer_diffusivity=diffusivity
        )
        between.keep_velocities(engine)

    def follow(self, engine: Engine) -> None:
        between.measure_solids(engine)
        if "tracers sorted" not in engine.memory.plans:
            _sort(engine)

    def start(self, engine: Engine) -> None:
        with engine.memory.edit("tracers") as tracers:
            tracers["velocity"] = tracers["before"] = between.flow_at(engine, tracers["place"])

    def between_steps(self, engine: Engine) -> None:
        if engine.clock.step >= engine.memory.plans["tracers sorted"] + SORT_EVERY:
            _sort(engine)

    def after_move(self, engine: Engine, before: None) -> None:
        _carry(Step(engine.bodies, ()), has_stepped=False)

    def store(self, engine: Engine, state: State) -> None:
        state.extras[STORED] = in_order(engine)
