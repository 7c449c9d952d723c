"""Lees-Edwards shear: the box above this one slides along x."""

from typing import ClassVar

import numpy as np

from squirm.backends.layout import record
from squirm.engine.bodies.records import positions
from squirm.engine.engine import Engine
from squirm.engine.feature import Feature, Needs, Refusal
from squirm.engine.setup import Setup
from squirm.engine.state import State
from squirm.engine.step import Step
from squirm.features.shear.advice import advise_on_shear, shear_numbers
from squirm.features.shear.images import SlidingTiling

LAYERS = 4  # beside the plane: two on each side


def _move(step: Step) -> None:
    step.launch("advance_plane", 1)
    step.launch("move_images", step.outlines)


def _cross(step: Step) -> None:
    """Under MPI every rank gets the whole plane, since any part of it may slide past."""
    ghost_rows, seams = LAYERS * int(step.block.stored[2]), step.seams
    if seams:
        step.memory.on_device("crossings").fill(0)
    step.launch("pack_plane", LAYERS * int(step.block.size[2]), step.phase)
    if seams:
        seams.add_up("crossings")
    step.launch("fill_ghosts", ghost_rows, step.phase)
    step.launch("total_plane", 1)
    if seams:
        seams.add_up("plane_sums", slice(-1, None))
    step.launch("balance_plane", 1)
    step.launch("mend_plane", ghost_rows, step.phase)


class Shear(Feature):
    name = "shear_rate"
    keys: ClassVar = {"shear_rate": "angular_velocity"}
    samples: ClassVar = {"box": {"shear_rate": (2e-3, -1e-3)}}
    books = ("offset", "offset_seen", "jump")
    table = "shear"
    refusals = (
        Refusal(
            "a wall or any other solid",
            lambda setup: setup.geometry.solids and str(setup.geometry.solids[0]),
            "Make all axes periodic, or give the walls a velocity instead",
        ),
        Refusal("zero_flux", lambda setup: setup.state.box.zero_flux, "Remove one of them"),
        Refusal(
            "a temperature, since the sliding plane would cool the fluid",
            lambda setup: setup.state.conditions.fluid.temperature,
            "Shear between walls, or use rotational_diffusion",
        ),
        Refusal(
            f"a box of under {LAYERS} cells along y",
            lambda setup: setup.state.box.size[1] < LAYERS,
            "Enlarge the box",
        ),
    )
    stages: ClassVar = {
        "look": lambda step: step.launch("watch_plane", 1),
        "move": _move,
        "exchange": _cross,
        "links": lambda step: step.launch("join_images", len(step.lists.touching)),
        "solve": lambda step: step.launch("steer_images", step.outlines),
    }

    def is_used(self, state: State) -> bool:
        """Once a run has been sheared it stays so, since its boxes are no longer in line."""
        return bool(state.box.shear_rate) or "offset" in state.totals

    def adjust(self, needs: Needs, state: State) -> None:
        needs.options["shear"], needs.tiling, needs.allows_leaps = True, SlidingTiling, False
        needs.mean_gradient = state.box.shear_rate

    def prepare(self, setup: Setup) -> None:
        """A particle that was given no velocity or spin starts with that of the mean flow."""
        box, motion = setup.state.box, setup.particles["motion"]
        heights = positions(setup.particles)[:, 1] - box.size[1] / 2
        motion[:, 0] += np.where(motion[:, :3].any(axis=1), 0, box.shear_rate * heights)
        motion[:, 5] -= np.where(motion[:, 3:].any(axis=1), 0, box.shear_rate / 2)
        setup.state.totals["jump"] = np.array([box.jump])

    def attach(self, engine: Engine) -> None:
        block, totals = engine.lattice.block, engine.setup.state.totals
        if "offset" in totals:
            totals.setdefault("offset_seen", totals["offset"])
        (nx, _, nz), rows = block.box.size, LAYERS * int(block.stored[2])
        engine.memory.allocate("crossings", LAYERS * nx * nz, record("Crossing"))
        engine.memory.allocate("plane_sums", rows + 1, record("PlaneSums"))

    def begin(self, engine: Engine) -> None:
        with engine.memory.edit("bodies", slice(len(engine.bodies.lists.active))) as particles:
            particles["carried"][:, 0] -= (
                engine.needs.options["implicit"] * particles["carried_by_jump"]
            )

    def change(self, engine: Engine, particles: np.ndarray) -> None:
        """A particle keeps its velocity in the box. Its unwrapped one follows the box it is in."""
        box = engine.setup.state.box
        with engine.memory.edit("status") as status:
            faster = (box.jump - status["jump"][0]) * box.laps(positions(particles))
            status["jump"] = box.jump
        particles["motion"][:, 0] += faster
        particles["supplied"][:, 0] += particles["inertia"][:, 0] * faster

    def frame(self, engine: Engine) -> dict[str, tuple[float, str]]:
        status, height = engine.status, engine.setup.state.box.size[1]
        return {
            "shear_rate": (float(status["jump"]) / height, "angular_velocity"),
            "offset": (float(status["offset"]), "length"),
        }

    def numbers(self, setup: Setup) -> dict[str, str]:
        viscosity = setup.state.viscosity
        reynolds, mach = shear_numbers(setup.particles, viscosity, setup.state.box)
        return {"shear": f"Reynolds number {reynolds:.3g}, Mach number {mach:.3g}"}

    def advice(self, setup: Setup, particles: np.ndarray) -> list[str]:
        return advise_on_shear(particles, setup.state.viscosity, setup.state.box)
