"""A squirmer that is held still in plain lbmpy, with squirm's boundary. It pumps fluid backwards.

python examples/plain_lbmpy.py      (about 10 s; needs the "gen" extra and a C++ compiler)
"""

import numpy as np
from lbmpy import LatticeBoltzmannStep, LBMConfig, LBStencil, Method, Stencil
from squirm.gen.physics.bounce_back import SquirmerBounceBack

size, centre, radius = (32, 24, 24), (16, 12, 12), 5
config = LBMConfig(stencil=LBStencil(Stencil.D3Q19), method=Method.TRT, relaxation_rate=0.8)
flow = LatticeBoltzmannStep(domain_size=size, periodicity=True, lbm_config=config)


def is_inside(x, y, z):
    return (x - centre[0]) ** 2 + (y - centre[1]) ** 2 + (z - centre[2]) ** 2 < radius**2


surface = SquirmerBounceBack(centre, direction=(1, 0, 0), amplitudes={"b1": 0.003, "b2": -0.003})
flow.boundary_handling.set_boundary(surface, mask_callback=is_inside)
flow.run(1000)

# Nothing else resists the fluid, so it speeds up until the squirmer feels no force.
print(
    f"Far from it, the flow along x is {np.mean(flow.velocity[0, :, :, 0]):.5f}; 2 B1 / 3 is 0.002."
)
