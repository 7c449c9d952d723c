"""Scenes that the tests run alone and under mpiexec: `python mpi_scenes.py OUT NAME:SPLIT...`."""

import os
import pickle
import sys
import warnings

import numpy as np
from scenes import full_state, simulate
from shims import cupy_on_host

import squirm
from squirm.engine.fluid import leaps
from squirm.engine.parallel.ranks import launched_ranks
from squirm.validation.bonds import folded_chain


def build(name, **options):
    if (
        name in ("contact", "periodic", "empty", "spheroids", "mesh", "dilute", "bonded", "rigid")
        or "-" in name
    ):
        return simulate(name, **options)
    if name == "chain":
        beads, bonds = folded_chain(np.array([15.3, 4.2, 2.4]))
        box, attraction = squirm.Box((108, 52, 24), shear_rate=6e-4), squirm.Morse(9, 0.05, 2, 12)
        return squirm.Simulation(
            box, squirm.Fluid(0.4), beads, bonds=bonds, potentials=[attraction], **options
        )
    if name == "explicit":
        return simulate("contact", coupling="bounce-back", **options)
    if name == "sliding":
        box = squirm.Box((26, 25, 24), shear_rate=0.004)
        swimmers = squirm.random_squirmers(box, 3.2, 0.012, -2, volume_fraction=0.3, seed=1)
        return squirm.Simulation(box, squirm.Fluid(0.4), swimmers, **options)
    fluid = squirm.Fluid(0.4, velocity=(0.02, 0.015, 0))
    if name == "large":
        pair = [
            squirm.Squirmer(
                7.25, 16 + s * 7.5 * np.array([2, 2, 1]) / 3, -s * np.array([2, 1, 1]), 0.01, 2
            )
            for s in (1, -1)
        ]
        return squirm.Simulation(squirm.Box((32, 32, 32)), fluid, pair, **options)
    box = squirm.Box((26, 25, 33), (True, True, name != "crowd"), zero_flux=name == "crowd")
    if (
        name == "corner"
    ):  # most ranks have neither particles nor links, and one gains them on the way
        return squirm.Simulation(
            box, fluid, [squirm.Squirmer(2.2, (6, 6.2, 8), (1, 0, 0), 0.03)], **options
        )
    solids = [squirm.Obstacle(4.2, (13.2, 12.1, 5.5))]
    swimmers = squirm.random_squirmers(
        box, 3.2, 0.012, -2, volume_fraction=0.4, seed=1, solids=solids
    )
    return squirm.Simulation(box, fluid, swimmers, solids, **options)


def outcome(name, **options):
    sim = build(name, **options)
    sim.run(int(os.environ.get("STEPS", 100)))
    if name.endswith("dilute") and __name__ == "__main__":
        assert sim.engine.lattice.leaps.items
    return full_state(sim)


if __name__ == "__main__":
    warnings.simplefilter("ignore", squirm.SetupWarning)
    leaps.LEAST_BYTES, leaps.LEAST_SHARE = 0, 0.1
    outcomes, device = {}, os.environ.get("DEVICE", "cpu")
    if device == "cuda":
        sys.modules["cupy"] = cupy_on_host
    for task in sys.argv[2:]:
        name, _, split = task.partition(":")
        outcomes[task] = outcome(name, ranks=[int(n) for n in split] or None, device=device)
    if device == "cuda":
        assert cupy_on_host.current.device == launched_ranks().rank % cupy_on_host.DEVICES
    if launched_ranks().is_root:
        with open(sys.argv[1], "wb") as file:
            pickle.dump(outcomes, file)
