"""Bonds and rigid groups."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from squirm.backends.layout import record
from squirm.engine.engine import Engine
from squirm.engine.feature import Feature, Needs, Refusal
from squirm.engine.setup import Setup
from squirm.engine.state import State
from squirm.engine.step import Step
from squirm.features.bonds import groups, refusals
from squirm.features.bonds.kinds import KINDS, RIGID, ROD, SPRING, Bend, Bond, Rigid, Rod, Spring
from squirm.features.bonds.plan import Plan, structure
from squirm.features.bonds.table import PREFIX, Table
from squirm.method import CONSTANTS
from squirm.model.particles import RANDOM_TURNS

LARGEST_EXCESS = 0.05  # of a stiff spring's variance


def _share(step: Step, kernel: str, array: str, phase: int = 0) -> None:
    """Each owner fills in its particles' rows, and every rank gets them all."""
    if step.seams:
        step.memory.on_device(array).fill(0)
    step.launch(kernel, len(step.lists.owned), phase)
    if step.seams:
        step.seams.add_up(array)


def _strain(step: Step) -> None:
    if step.memory.length("bonds"):
        _share(step, "place_joints", "joints")
        step.launch("strain_bonds", step.memory.length("bonds"))
    if step.seams and step.memory.length("members"):
        step.memory.on_device("members").fill(0)


def _factor(step: Step) -> None:
    if step.seams and step.memory.length("members"):
        step.seams.add_up("members")
    step.launch("weigh_pieces", step.memory.length("pieces"))
    step.launch("lever_strains", step.memory.plans["bonds"].stiff_strains)
    step.launch("factor_molecules", step.memory.length("molecules"))


def _relax(step: Step) -> None:
    if count := step.memory.length("molecules"):
        _share(step, "collect_members", "member_motions", step.passes_left)
        step.launch("solve_molecules", count, step.passes_left)
        step.launch("return_members", len(step.lists.owned), step.passes_left)


def _crowded_groups(step: Step) -> int:
    return step.memory.length("crowded_starts") - 1


def _has_turning_member(setup: Setup) -> bool:
    is_member = setup.particles["group"] > 0
    return any(setup.state.settings[name][is_member].any() for name in RANDOM_TURNS)


class Bonds(Feature):
    name = "Rigid"
    argument, parts = "bonds", KINDS
    members = ("arm", "arm_seen", "group_laps", "is_crowded")
    samples: ClassVar = {
        "start": {
            "bonds": ([Rigid([0, 1]), Bend(0, 1, 2, 0.02)], [Rod(0, 1), Spring(0, 1, 5.4, 900)])
        }
    }
    refusals = (
        Refusal(
            "a member that turns or tumbles at random",
            _has_turning_member,
            "Give the Fluid a temperature instead",
        ),
    )
    stages: ClassVar = {
        "claim": lambda step: step.launch("share_nodes", _crowded_groups(step)),
        "links": lambda step: step.launch("close_members", _crowded_groups(step)),
        "forces": _strain,
        "prepare": _factor,
        "relax": _relax,
    }

    def is_used(self, state: State) -> bool:
        return f"{PREFIX}kind" in state.extras

    def take(self, state: State, parts: Sequence[Bond]) -> None:
        Table.of_bonds(parts).put(state)

    def prepare(self, setup: Setup) -> None:
        if not setup.state.has_particles:
            return
        table = Table.of(setup.state)
        refusals.require_particles(table, len(setup.particles))
        is_member = table.kind[table.bond_of_end] == RIGID
        setup.particles["group"][table.ends[is_member]] = 1 + table.bond_of_end[is_member]
        is_open = (table.kind == ROD) & np.isnan(table.length)
        table.length[is_open] = np.linalg.norm(refusals.sides(setup, table), axis=1)[is_open]

    def check(self, setup: Setup) -> None:
        refusals.require_settings(setup, Table.of(setup.state))
        groups.require_one_driver(setup, Table.of(setup.state))

    def place(self, setup: Setup) -> None:
        if setup.state.has_particles:
            refusals.require_reach(setup, Table.of(setup.state))
            groups.place(setup, Table.of(setup.state))
            setup.state.extras[f"{PREFIX}is_crowded"] = np.array(
                [setup.particles["is_crowded"].any()]
            )

    def apply(self, setup: Setup, particles: np.ndarray) -> None:
        if particles["group"].any():
            groups.follow_leaders(setup, particles)

    def adjust(self, needs: Needs, state: State) -> None:
        needs.options |= {
            "bonds": True,
            "crowded": int(state.extras.get(f"{PREFIX}is_crowded", [0])[0]),
        }

    def follow(self, engine: Engine) -> None:
        memory, lists, local = engine.memory, engine.bodies.lists, engine.bodies.local
        if plan := memory.plans.get("bonds"):
            memory.store("joint_of", plan.joint_of[local["id"][lists.owned]])
        outlined = local[["group", "id", "is_crowded"]][lists.outlined]
        order = np.lexsort((outlined["id"], outlined["group"]))
        crowded = order[outlined["is_crowded"][order] != 0]
        is_first = np.diff(outlined["group"][crowded], prepend=0) != 0
        memory.store("crowded", crowded)
        memory.store("crowded_starts", np.r_[np.flatnonzero(is_first), len(crowded)])
        memory.reserve("hidden", len(outlined), record("Hidden"))
        memory.launch("share_nodes", int(is_first.sum()), phase=1)

    def configure(self, engine: Engine) -> None:
        memory, table, particles = engine.memory, Table.of(engine.setup.state), engine.bodies.table

        def replan() -> tuple[Plan | None, np.ndarray, np.ndarray]:
            found, known = structure(table, particles), memory.plans.get("bond structure")
            is_known = known and all(map(np.array_equal, found, known))
            plan = None if is_known else Plan.of(table, *found)
            memory.plans["bond structure"] = found
            return plan, table.length[table.kind != RIGID], table.stiffness[table.kind != RIGID]

        plan, length, stiffness = engine.bodies.crowd.from_table(replan)
        if plan:
            self._install(engine, plan)
        with memory.edit("bonds") as bonds:
            bonds["length"], bonds["stiffness"] = length, stiffness

    def _install(self, engine: Engine, plan: Plan) -> None:
        memory = engine.memory
        memory.plans["bonds"] = plan
        for name, array in plan.arrays.items():
            memory.store(name, array)
        memory.set(member_count=plan.member_count)
        memory.allocate("joints", len(plan.arrays["end_starts"]) - 1, record("Joint"))
        memory.allocate("matrices", plan.matrix_size, np.float64)
        for name, kind in (
            ("members", "Member"),
            ("member_motions", "Six"),
            ("member_loads", "Six"),
        ):
            memory.allocate(name, plan.member_count, record(kind))
        engine.clock.forget_launches()
        self.follow(engine)

    def trouble(self, state: State, body: np.void) -> str | None:
        if body["trouble"] != CONSTANTS["BROKEN"]:
            return None
        table = Table.of(state)
        return (
            f"{table.label(np.flatnonzero(table.kind != RIGID)[body['trouble_partner']])} has "
            "broken: "
            "it has reached a FENE's length, or half the box. Stiffen it, or lower the forces."
        )

    def numbers(self, setup: Setup) -> dict[str, str]:
        counts = np.bincount(Table.of(setup.state).kind, minlength=len(KINDS))
        return {
            "bonds": ", ".join(f"{n} {k.name}" for k, n in zip(KINDS, counts, strict=True) if n)
        }

    def advice(self, setup: Setup, particles: np.ndarray) -> list[str]:
        return self._of_stiff_springs(setup, particles) + self._of_long_groups(setup, particles)

    def _of_stiff_springs(self, setup: Setup, particles: np.ndarray) -> list[str]:
        table = Table.of(setup.state)
        per_mass = sum(1 / particles["inertia"][table.end(k), 0] for k in (0, 1))
        excess = np.where(table.kind == SPRING, table.stiffness * per_mass / 4, 0)
        if not setup.state.conditions.fluid.temperature or excess.max(initial=0) < LARGEST_EXCESS:
            return []
        return [
            f"{table.label(excess.argmax())} swings within a few steps, so the variance of its "
            f"length will be {excess.max():.0%} too high. Soften it, or use a Rod."
        ]

    def _of_long_groups(self, setup: Setup, particles: np.ndarray) -> list[str]:
        box = setup.geometry.box
        reach = np.linalg.norm(particles["arm"], axis=1) + particles["radius"]
        is_long = 2 * reach > np.where(box.periodic, box.size, np.inf).min()
        if not (is_long := is_long & ~particles["prescribed"][:, 3:].all(axis=1)).any():
            return []
        return [
            f"{Table.of(setup.state).label(particles['group'][is_long.argmax()] - 1)} is longer "
            "than the box is wide. If it turns across the box, it will pass through its own "
            "periodic image."
        ]
