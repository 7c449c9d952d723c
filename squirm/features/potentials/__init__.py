"""Potentials: between pairs of particles, and on single ones."""

import math
from typing import Any, ClassVar

import numpy as np

from squirm.backends.layout import record
from squirm.engine.bodies.records import reaches
from squirm.engine.engine import Engine
from squirm.engine.feature import Feature, Needs
from squirm.engine.setup import Setup
from squirm.engine.state import State
from squirm.engine.step import Step
from squirm.features.potentials.kinds import KINDS, AligningField, Dipoles, Morse, Pairwise, Trap
from squirm.features.potentials.tables import chosen, pair_arrays
from squirm.method import CONSTANTS


def _of(state: State, kind: Any) -> list[Any]:
    return [part for part in state.conditions.parts.get("potentials", ()) if isinstance(part, kind)]


def _load_pairs(step: Step) -> None:
    if step.memory.options.potentials:
        step.launch("watch_pairs", len(step.lists.active))
        step.launch("load_pairs", len(step.lists.owned))
        step.launch("forget_wandering", len(step.lists.active))


class Potentials(Feature):
    name = argument = "potentials"
    parts = KINDS
    samples: ClassVar = {
        "sim": {
            "potentials": (
                (Morse(5.5, 0.01, 1.5, 6.4), Trap(2, (10, 6, 3.5), 0.3)),
                (Dipoles(0.6, 6.5, ("swimmer", "passive")), AligningField((0, 0.04, 0.01))),
            )
        }
    }
    stages: ClassVar = {"forces": _load_pairs}

    def is_used(self, state: State) -> bool:
        return bool(state.conditions.parts.get("potentials"))

    def check(self, setup: Setup) -> None:
        pair_arrays(setup, _of(setup.state, Pairwise))
        for potential in _of(setup.state, (Trap, AligningField)):
            chosen(setup, potential)

    def apply(self, setup: Setup, particles: np.ndarray) -> None:
        """Several traps on one particle are one trap, between them."""
        particles["trap"] = particles["trap_stiffness"] = 0
        for trap in _of(setup.state, Trap):
            held = particles[["trap", "trap_stiffness"]][indices := chosen(setup, trap)]
            total = held["trap_stiffness"] + trap.stiffness
            share = trap.stiffness / np.where(total, total, 1)[:, None]
            particles["trap"][indices] += share * (trap.position - held["trap"])
            particles["trap_stiffness"][indices] = total
        for field in _of(setup.state, AligningField):
            particles["righting"][chosen(setup, field)] += field.field

    def adjust(self, needs: Needs, state: State) -> None:
        cutoff = max((potential.cutoff for potential in _of(state, Pairwise)), default=0)
        needs.options |= {"potentials": cutoff > 0, "traps": bool(_of(state, Trap))}
        needs.halo = max(needs.halo, cutoff)

    def follow(self, engine: Engine) -> None:
        memory, local, owned = engine.memory, engine.bodies.local, len(engine.bodies.lists.owned)
        if not memory.options.potentials:
            return
        # Partners do not overlap, and each lies wholly within this distance.
        within = engine.needs.halo + CONSTANTS["PAIR_SKIN"] + reaches(local).max(initial=0)
        volumes, box = np.cumsum(np.sort(local["volume"])), engine.setup.geometry.box
        has_jumps = (
            engine.bodies.tiling.is_open[1] and box.size[1] / 2 < within + CONSTANTS["PAIR_SKIN"]
        )
        room = len(local) if has_jumps else np.searchsorted(volumes, 4 / 3 * math.pi * within**3)
        memory.set(partner_room=room)
        memory.reserve("partners", owned * room, np.int32)
        memory.reserve("centres", len(local), record("Centre"))
        memory.reserve("pair_loads", owned, record("PairLoad"))
        with memory.edit("status") as status:
            status["pairs_due"] = status["step"] + 1

    def configure(self, engine: Engine) -> None:
        setup = engine.setup
        arrays = engine.bodies.crowd.from_table(
            lambda: pair_arrays(setup, _of(setup.state, Pairwise))
        )
        for name, array in arrays.items():
            engine.memory.store(name, array)
        engine.memory.set(
            potential_count=len(arrays["potentials"]), longest_cutoff=engine.needs.halo
        )
