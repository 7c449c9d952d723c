"""Errors must fall with the square of the cell size."""

import numpy as np
import pytest

import squirm


def start_up_error(height, coupling):
    """Of a slit that a force starts from rest, between walls that lie off the lattice's planes."""
    viscosity, force, width = 0.23, 1e-3 / height**2, height * (1 - 2 * 0.041) - 2
    low = 1 + 0.041 * height
    slit = squirm.DistanceField(lambda x, y, z: width / 2 - np.abs(z - height / 2))
    fluid = squirm.Fluid(viscosity, (force, 0, 0))
    sim = squirm.Simulation(squirm.Box((3, 2, height)), fluid, solids=[slit], coupling=coupling)
    sim.run(round(0.08 * width**2 / viscosity))
    z, k = (np.arange(height) + 0.5 - low) / width, np.pi * np.arange(1, 200, 2)[:, None]
    decayed = 1 - np.exp(-viscosity * sim.step * (k / width) ** 2)
    exact = (4 * force * width**2 / viscosity * decayed * np.sin(k * z) / k**3).sum(axis=0)
    is_fluid = ~sim.flow.solid[0, 0]
    return np.linalg.norm((sim.flow.velocity[0, 0, :, 0] - exact)[is_fluid]) / np.linalg.norm(
        exact[is_fluid]
    )


@pytest.mark.parametrize(
    ("coupling", "least", "most"), [("multireflection", 1.8, 3.2), ("bounce-back", 0.3, 1.6)]
)
def test_the_order_of_a_start_up(coupling, least, most):
    """Bounce-back puts the walls on the lattice's planes, which costs an order."""
    heights = np.array([14, 21, 30, 43, 59, 83, 121])
    errors = [start_up_error(height, coupling) for height in heights]
    order = -np.polyfit(np.log(heights * (1 - 2 * 0.041) - 2), np.log(errors), 1)[0]
    assert least < order < most
