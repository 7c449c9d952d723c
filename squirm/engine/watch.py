"""Notice when the fluid is no longer nearly incompressible, and say where and what to do."""

import numpy as np

from squirm.engine.engine import Engine
from squirm.engine.trouble import fluid_trouble

MASS_DRIFT = 0.01
SUSPICIOUS_DRIFT = 0.8 * MASS_DRIFT  # of the estimate from the resting populations


def _readings(engine: Engine) -> tuple[float, float]:
    """Raise if the fluid has blown up. Returns the sums of its readings, over the open nodes."""
    clock, lattice, spans = engine.clock, engine.lattice, engine.lattice.terrain.spans
    clock.require_sound()
    engine.memory.launch("check_fluid", len(spans), lattice.populations.phase)
    engine.memory.launch("total_readings", 1)
    status = engine.status
    blown_up = status["blown_up"]
    found = np.array([blown_up, status["excess"], status["strayed"]], float)
    engine.ranks.add_up(found)
    if found[0]:
        clock.poll()
        clock.fail(fluid_trouble(clock.step, spans[blown_up - 1]) if blown_up else None)
    return found[1] / lattice.open_nodes, found[2] / lattice.open_nodes


def _worst_node(engine: Engine) -> tuple[float, list[float]]:
    worst = (0.0, 1.0, [0.0, 0.0, 0.0])
    for region, values in engine.lattice.moments():
        excess = values[..., 3]
        if excess.size and np.abs(excess).max() > worst[0]:
            at = np.unravel_index(np.abs(excess).argmax(), excess.shape)
            place = [part.start + int(k) + 0.5 for part, k in zip(region, at, strict=True)]
            worst = abs(float(excess[at])), 1 + float(excess[at]), place[::-1]
    return max(engine.ranks.all_gather(worst))[1:]


def _density_warning(engine: Engine) -> str:
    density, place = _worst_node(engine)
    return (
        f"At step {engine.clock.step} the density is {density:.2f} near {tuple(place)}, over "
        f"{engine.needs.density_tolerance:.0%} from 1. The fluid yields there to a pressure that "
        "should push it through, so forces and speeds are wrong. Lower the speeds and forces, or "
        "the viscosity with them, or widen the gap."
    )


def _mass_warning(engine: Engine) -> str | None:
    _, excess, fluid_nodes = engine.lattice.totals()
    if abs(excess) <= MASS_DRIFT * fluid_nodes:
        return None
    remedy = (
        "Lower the speeds and forces."
        if engine.needs.options["implicit"]
        else 'coupling="bounce-back" leaks through moving surfaces: use "multireflection".'
    )
    return (
        f"By step {engine.clock.step} the fluid's mass has drifted by "
        f"{excess / fluid_nodes:+.1%}, most near {tuple(_worst_node(engine)[1])}. {remedy}"
    )


def check(engine: Engine, given: dict[str, str]) -> dict[str, str]:
    """Check the fluid. Returns new warnings by cause, leaving out the causes already `given`."""
    found, (mean_excess, strayed) = {}, _readings(engine)
    for feature in engine.features:
        feature.watch(engine)
    if strayed > engine.bodies.census.harmless_share and "density" not in given:
        found["density"] = _density_warning(engine)
    if (
        abs(mean_excess) > SUSPICIOUS_DRIFT
        and "mass" not in given
        and (text := _mass_warning(engine))
    ):
        found["mass"] = text
    return found
