"""The NumPy reference under shear. Beyond the box's rows come two above it, and two below."""

from dataclasses import replace

import numpy as np
from reference import FLUID, OPPOSITE, C, Reference, W, equilibrium, rates


class Sheared(Reference):
    def __init__(self, sim, particles):
        self.jump, self.offset, self.offset_ahead = sim.box.jump, 0.0, 0.0
        spins = sim.particles.angular_velocity  # with the mean flow's, where none was given
        given = [
            replace(p, angular_velocity=spin) for p, spin in zip(particles, spins, strict=True)
        ]
        velocities = zip(given, sim.particles.velocity, strict=True)
        super().__init__(sim, [replace(p, velocity=u) for p, u in velocities])

    def lay_out(self):
        self.shape = np.add(self.size, (0, 4, 0))
        self.nodes = np.moveaxis(np.indices(self.shape), 0, -1) + 0.5
        self.nodes[:, -2:, :, 1] -= self.shape[1]
        self.real = np.indices(self.shape)[1] < self.size[1]

    def start(self, j):
        j[..., 0] += self.jump * (self.nodes[..., 1] / self.size[1] - 0.5)
        even_rate = rates(self.viscosity, self.magic)[0]
        return super().start(j) - 3 * W * C[:, 0] * C[:, 1] * self.jump / self.size[1] / even_rate

    def turns(self, points, centre):
        return np.round((points - centre)[..., 1:2] / self.size[1])

    def apart(self, points, centre):
        return super().apart(points - self.turns(points, centre) * (self.offset, 0, 0), centre)

    def boost(self, points, centre):
        return self.turns(points, centre) * (self.jump, 0, 0, 0, 0, 0)

    def slid_ahead(self, points, centre):
        return self.turns(points, centre) * (self.offset_ahead, 0, 0)

    def lags(self):
        slid = np.r_[self.offset_ahead, np.zeros(5)]
        in_box = (p.lag(p.ahead + p.motion - p.x[1] // self.size[1] * slid) for p in self.particles)
        return [abs(self.offset_ahead), *in_box]

    def renew(self):
        self.offset, self.offset_ahead = self.offset + self.offset_ahead, 0.0
        super().renew()

    def move(self):
        self.offset_ahead += self.jump
        super().move()

    def surplus_momentum(self, index):
        p = self.particles[index]
        covered = (p.motion + self.boost(self.nodes[(self.owner == index) & self.real], p.x)).sum(0)
        turns = np.arange(-3, 4)
        cuts = np.clip((turns * self.size[1] - p.x[1]) / np.sqrt(p.shape[1, 1]), -1, 1)
        shares = np.diff(3 * cuts - cuts**3) / 4
        mean = p.motion[:3] - (self.jump * shares @ turns[:-1], 0, 0)
        return self.implicit * (covered[:3] - p.volume * mean)

    def closed_links(self, index, other, n, gap):
        """On the lattice of the box that holds the middle of the gap."""
        p, partner = self.particles[index], self.particles[other]
        turns = np.floor((p.x + p.farthest(n) + gap / 2 * n)[1] / self.size[1])
        r = np.indices((17,) * 3).reshape(3, -1).T - 7.5 - (p.x - (turns * self.offset, 0, 0)) % 1
        ends = r[p.holds(r), None] + C - self.apart(partner.x, p.x)
        return partner.holds(ends).sum(0)

    def crossing(self, after, y, jump):
        """What a row sends, seen from a frame in which it moves faster by `jump`."""
        f = after[:, y].copy()
        for index, p in enumerate(self.particles):
            inside = self.owner[:, y] == index
            points = self.nodes[:, y][inside]
            r = self.apart(points, p.x)
            u = (p.motion + self.boost(points, p.x))[:, :3] + np.cross(p.motion[3:], r) + p.slip(r)
            f[inside] = equilibrium(1, u - self.force / 2)
        u = f @ C - self.force / 2
        return f + equilibrium(0, np.add(u, (jump, 0, 0))) - equilibrium(0, u)

    def collide(self):
        after, height, opened = super().collide(), self.size[1], []
        for y, sense in ((height, 1), (height + 1, 1), (-1, -1), (-2, -1)):
            whole, share = divmod(-sense * self.offset, 1)
            f = self.crossing(after, y - sense * height, sense * self.jump)
            is_fluid = (self.owner[:, y - sense * height] == FLUID)[..., None]
            a, b = (np.roll(f, -int(whole) - k, 0) for k in (0, 1))
            has_a, has_b = (np.roll(is_fluid, -int(whole) - k, 0) for k in (0, 1))
            after[:, y] = a + np.where(has_a == has_b, share, has_b) * (b - a)
        for y, inward in ((height, -1), (-1, 1)):
            for i in np.flatnonzero(C[:, 1] == inward):
                ends = np.roll(self.owner, -C[i], (0, 1, 2))
                x, z = np.nonzero((self.owner[:, y] == FLUID) & (ends[:, y] == FLUID))
                out = np.roll(after[..., OPPOSITE[i]], -C[i], (0, 1, 2))[x, y, z]
                sums = (after[x, y, z, i] - W[i]).sum(), (out - W[i]).sum()
                opened.append(((x, y, z, i), np.r_[1, C[i]], *sums))
        gained = sum(np.r_[came - went, (came + went) * b[1:]] for _, b, came, went in opened)
        gained[1] += self.jump * sum(b[2] * (came - went) for _, b, came, went in opened) / 2
        weights = sum(len(at[0]) * W[at[3]] * np.outer(b, b) for at, b, _, _ in opened)
        for at, basis, _, _ in opened:
            after[at] -= W[at[3]] * basis @ np.linalg.solve(weights, gained)
        return after
