"""Flow through a porous sample."""

import numpy as np

from squirm.analysis.run import Run
from squirm.errors import SetupError
from squirm.simulation import Simulation


def permeability(source: Simulation | Run) -> float:
    """Darcy's k = ν ⟨u⟩ / F along the body force F, for the mean ⟨u⟩ over the whole box.

    It is in cells² for a simulation, and in the output's units for a run's last flow.
    """
    if isinstance(source, Simulation):
        units, fluid = source.units, source.in_force()["fluid"]
        viscosity, force = fluid["viscosity"], np.array([fluid[f"force_{k}"] for k in "xyz"])
        flow = source.flow.velocity * (units.scale("velocity") / units.cell**2 if units else 1)
    else:
        frame = source.flow()
        flow, viscosity, force = frame.velocity, frame.viscosity, frame.force
    if not force.any():
        raise SetupError("A permeability needs a flow that is driven. Give the Fluid a force.")
    return float(viscosity * flow.mean(axis=(0, 1, 2), dtype=float) @ force / (force @ force))
