"""A viscosity that varies, and the strain rate of any fluid."""

import math
from typing import Any, ClassVar

import numpy as np

from squirm.engine.advice import advise
from squirm.engine.bodies.records import further_slip, least_radii
from squirm.engine.engine import Engine
from squirm.engine.feature import Feature, Needs, NodeArray, Refusal
from squirm.engine.fluid.field import Slabs
from squirm.engine.setup import Setup
from squirm.engine.state import State
from squirm.errors import SetupError
from squirm.features.viscosity.laws import Carreau, Law
from squirm.method import CONSTANTS
from squirm.model.fluid import LEAST_VISCOSITY, MOST_VISCOSITY, ViscosityField
from squirm.model.nodes import OnNodes

FIELD = "viscosities"
COARSE_SIDE = 64  # of the copy of a fixed field that every rank has for its films
RATE_PER_SLIP = 3  # the largest shear rate on a squirmer, over its slip and per radius


def _viscosities(engine: Engine, plane: int | None) -> Slabs:
    if FIELD in engine.fields:
        return engine.fields[FIELD].export(FIELD, 1, plane)
    return ((k, np.full((*v.shape[:3], 1), engine.viscosity)) for k, v in engine.flow(plane))


def _strain_rates(engine: Engine, plane: int | None) -> Slabs:
    return ((k, v[..., :9]) for k, v in engine.lattice.populations.export("strain", 10, plane))


VISCOSITY, STRAIN_RATE = (
    NodeArray(_viscosities, 1, "viscosity"),
    NodeArray(_strain_rates, 9, "angular_velocity"),
)


def _is_in_range(values: np.ndarray) -> np.ndarray:
    return (values >= LEAST_VISCOSITY) & (values <= MOST_VISCOSITY)


def _law(state: State) -> Any:
    return state.conditions.fluid.viscosity


def _largest_rate(setup: Setup, particles: np.ndarray) -> float:
    """An estimate, for the open fluid. Thin gaps go higher."""
    state, size = setup.state, min(setup.state.box.size)
    speeds = np.abs(particles["slip"]).sum(axis=1) + further_slip(particles)
    speeds += np.linalg.norm(setup.through_the_fluid(particles)["motion"][:, :3], axis=1) / 2
    given = (RATE_PER_SLIP * speeds / least_radii(particles)).max(initial=0)
    given = max(given, abs(state.box.jump) / state.box.size[1], 2 * setup.flow_speed / size)
    stresses = np.linalg.norm(particles["external"][:, :3], axis=1) / (
        4 * np.pi * particles["radius"] ** 2
    )
    stress, rate = stresses.max(initial=math.hypot(*state.conditions.fluid.force) * size / 2), 0.0
    for _ in range(30):
        rate = stress / _law(state)(rate)
    return max(given, rate)


def _coarse(engine: Engine) -> np.ndarray:
    """The field's mean over each cell of a coarser lattice, indexed [z, y, x]."""
    sides = np.array(engine.setup.state.box.size[::-1])
    shape = np.minimum(sides, COARSE_SIDE)
    sums = np.zeros((2, shape.prod()))
    for region, values in _viscosities(engine, None):
        cells = (
            (np.arange(k.start, k.stop) + 0.5) * n // side
            for k, n, side in zip(region, shape, sides, strict=True)
        )
        flat = np.ravel_multi_index(np.ix_(*(k.astype(int) for k in cells)), shape).reshape(-1)
        sums += [np.bincount(flat, weights, shape.prod()) for weights in (values.reshape(-1), None)]
    engine.ranks.add_up(sums)
    return (sums[0] / sums[1]).reshape(shape)


class Viscosity(Feature):
    name = "a viscosity that varies"
    samples: ClassVar = {
        "start": {
            "viscosity": (
                Carreau(0.7, 0.2, 300, 0.4),
                lambda x, y, z: 0.5 + 0.2 * np.sin(x + y - z),
            )
        }
    }
    refusals = (
        Refusal(
            "a temperature",
            lambda setup: setup.state.conditions.fluid.temperature,
            "Use rotational_diffusion",
        ),
        Refusal(
            "another method",
            lambda setup: "viscosity" in setup.kernels.limits,
            "Use the default kernels",
        ),
    )
    node_arrays: ClassVar = {"viscosity": VISCOSITY, "strain_rate": STRAIN_RATE}
    flow_views: ClassVar = {
        "viscosity": VISCOSITY.whole,
        "strain_rate": lambda engine: STRAIN_RATE.whole(engine).reshape(
            *engine.setup.state.box.size, 3, 3
        ),
    }

    def is_used(self, state: State) -> bool:
        return not isinstance(_law(state), float)

    def prepare(self, setup: Setup) -> None:
        state, law = setup.state, _law(setup.state)
        if isinstance(law, ViscosityField) and law.given is None:
            raise SetupError(
                "This field of viscosity belongs to a stored run. Give a function or an array."
            )
        given = float(law(0.0)) if isinstance(law, Law) else law.given
        field = OnNodes(
            "viscosity",
            given,
            tuple(state.box.size),
            _is_in_range,
            "positive and finite, near 0.02 to 2,",
        )
        state.fields[FIELD] = field
        if not isinstance(law, Law):
            state.extras["viscosity_bounds"] = np.array(field.bounds())

    def adjust(self, needs: Needs, state: State) -> None:
        formula = getattr(_law(state), "formula", "field")
        needs.options |= {"local_rates": True, "viscosity_law": CONSTANTS["LAWS"].index(formula)}

    def attach(self, engine: Engine) -> None:
        fluid = engine.lattice.populations
        engine.fields[FIELD] = fluid.another(FIELD, fluid.real)

    def configure(self, engine: Engine) -> None:
        if isinstance(law := _law(engine.setup.state), Law):
            engine.memory.set(law=law.parameters)
        elif engine.memory.length("coarse") < 0:
            engine.memory.store("coarse", coarse := _coarse(engine))
            engine.memory.set(coarse_size=coarse.shape[::-1])

    def _lowest(self, setup: Setup, particles: np.ndarray) -> float:
        law = _law(setup.state)
        if not isinstance(law, Law):
            return setup.state.viscosity_bounds[0]
        return float(law(np.array([0, _largest_rate(setup, particles)])).min())

    def numbers(self, setup: Setup) -> dict[str, str]:
        law, particles = _law(setup.state), setup.particles
        rows = {"viscosity": f"{self._lowest(setup, particles):.3g} to {setup.state.viscosity:.3g}"}
        if isinstance(law, Law):
            rate = (np.abs(particles["slip"][:, 0]) / particles["radius"]).max(initial=0)
            rows["Carreau number"] = f"{law.time * (rate or _largest_rate(setup, particles)):.3g}"  # type: ignore[attr-defined]
        return rows

    def advice(self, setup: Setup, particles: np.ndarray) -> list[str]:
        lowest, state = self._lowest(setup, particles), setup.state
        thin, thick = (
            advise(
                setup.through_the_fluid(particles),
                viscosity,
                setup.flow_speed,
                state.scheme.coupling,
                state.box.volume,
            )
            for viscosity in (lowest, state.viscosity)
        )
        known = {text[:20] for text in thick}
        return [
            f"Where the viscosity falls to {lowest:.2g}: {text}"
            for text in thin
            if text[:20] not in known
        ]
