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
        force, viscosity, area = np.array(source.fluid.force), source.fluid.viscosity, 1.0
        flow = source.flow.velocity
    else:
        fluid, area = source.about["fluid"], source.cell**2
        force, viscosity = np.array(fluid["force"]), fluid["viscosity"]
        flow = source.flow().velocity / (source.units.scale("velocity") if source.units else 1)
    if not force.any():
        raise SetupError("A permeability needs a flow that is driven. Give the Fluid a force.")
    return float(
        area * viscosity * flow.mean(axis=(0, 1, 2), dtype=float) @ force / (force @ force)
    )
