"""A viscosity that varies and walls that slip, for the reference. It knows spheres only."""

import numpy as np
from reference import FLUID, WALL, C, Reference, collide, rates
from scipy.ndimage import map_coordinates

from squirm.method import CONSTANTS


class Varying(Reference):
    """`viscosity` is a Carreau law, a power law, or a function of x, y and z."""

    def __init__(self, sim, particles, viscosity, **further):
        self.given = viscosity
        super().__init__(sim, particles, **further)
        self.is_law = hasattr(viscosity, "index")
        at_rest = np.zeros(self.shape)
        self.local = (
            self.law(at_rest) if self.is_law else viscosity(*np.moveaxis(self.nodes, -1, 0))
        )

    def law(self, square):
        given = self.given
        if hasattr(given, "rate"):
            powered = given.viscosity * (square / given.rate**2 + 1e-30) ** ((given.index - 1) / 2)
            return np.clip(powered, given.least, given.most)
        thinned = (1 + given.time**2 * square) ** ((given.index - 1) / 2)
        return given.infinite + (given.zero - given.infinite) * thinned

    def thinned(self, f, viscosity):
        u = f @ C + self.force / 2
        flux = np.einsum("...i,ia,ib->...ab", f, C, C) - u[..., None] * u[..., None, :]
        flux -= np.trace(flux, axis1=-2, axis2=-1)[..., None, None] * np.eye(3) / 3
        return self.law(2 * (1.5 * rates(viscosity, 1)[0]) ** 2 * (flux**2).sum((-2, -1)))

    def collide(self):
        if self.is_law:
            self.local = self.thinned(self.f, self.local)
        return collide(self.f, self.local[..., None], self.magic, self.force)

    def refill(self, node, p, stays_fluid):
        f = super().refill(node, p, stays_fluid)
        if self.is_law:
            self.local[tuple(node)] = self.law(0)
            for _ in range(8):
                self.local[tuple(node)] = self.thinned(f, self.local[tuple(node)])
        return f

    def viscosity_at(self, nodes):
        return self.local[self.at(nodes)]

    def film_viscosity(self, place, n, rubbing, gap, reduced):
        if self.is_law:
            approach, width = n @ rubbing, 2 * gap
            sliding = rubbing @ rubbing - approach**2
            return self.law(sliding / width**2 + 3 * reduced * approach**2 / width**3)
        place = np.where(self.periodic, place, np.clip(place, 0.5, self.size - 0.5))
        field = self.local[tuple(map(slice, self.size))]
        return map_coordinates(field, (place - 0.5)[:, None], order=1, mode="grid-wrap")[0]


class Slipping(Reference):
    def __init__(self, sim, particles, **further):
        self.lengths = {s.side: min(s.slip_length, 1e12) for s in sim.solids if s.name == "wall"}
        super().__init__(sim, particles, **further)

    def slide(self, side, x, i, after, constant, alpha):
        along = C[i] * (1, 1, 0)
        image = ((C[i] - 2 * along)[:, None] == C).all(-1).argmax(-1)
        beside = self.owner[self.at(x + along)]
        mirrored = after[(*self.at(x + along * (beside == FLUID)[:, None]), image)]
        length = self.lengths[side] * (beside >= FLUID)
        stuck = 1 / (1 + length * alpha / (6 * self.viscosity_at(x)))
        return mirrored + stuck * (constant - mirrored), stuck * alpha

    def film(self, other, n, gap, s, area, fit, divergence):
        plain, _ = super().film(other, n, gap, s, area, fit, divergence)
        if other != WALL or not (length := self.lengths["high" if n[2] > 0 else "low"]):
            return plain, 1
        further, _ = super().film(other, n, gap + length, s, area, fit, divergence)
        squeeze, suction = CONSTANTS["FREE_CUTOFFS"]
        wider = fit * np.repeat((2, 1, 1), (4, 4, 2)) * np.r_[[squeeze, 1, 1, suction] * 2, 1, 1]
        twin, _ = super().film(other, n, 2 * gap, 2 * s, area, wider, 2 * divergence)
        stuck = gap / (2 * length) * ((1 + gap / (4 * length)) * np.log1p(4 * length / gap) - 1)
        blend = stuck * plain + (1 - stuck) * twin * (2, 0, 2, 1, 1, 1)
        blend[1] = further[1]
        return blend, (1 + stuck) / 2
