"""The whole method in plain NumPy, written from the equations. It shares no code with `gen/`.

It keeps full populations in two arrays, finds links by shifting masks, and solves all particles as
one dense system. A walled axis gets one extra solid layer, which serves both its walls.
"""

import itertools

import numpy as np
from reference_bodies import Ball, Brick, Particle, nearest_normal, skew, unit

from squirm.method import CONSTANTS

# The calibration is data, which no equation gives.
CUTOFFS, CUTOFF_GROWTH, SLIP_BLUR = (
    CONSTANTS[k] for k in ("CUTOFFS", "CUTOFF_GROWTH", "SLIP_BLUR")
)
C = np.array([c for c in itertools.product((-1, 0, 1), repeat=3) if np.abs(c).sum() < 3])
W = np.array([{0: 1 / 3, 1: 1 / 18, 2: 1 / 36}[np.abs(c).sum()] for c in C])
OPPOSITE = np.arange(19)[::-1]
FLUID, WALL, OBSTACLE = -1, -2, -3


def equilibrium(density, u):
    cu = u @ C.T
    return W * (
        np.asarray(density)[..., None] + 3 * cu + 4.5 * cu**2 - 1.5 * (u * u).sum(-1)[..., None]
    )


def rates(viscosity, magic):
    return 1 / (3 * viscosity + 0.5), 1 / (magic / (3 * viscosity) + 0.5)


def collide(f, viscosity, magic, force):
    even_rate, odd_rate = rates(viscosity, magic)
    off = f - equilibrium(f.sum(-1), f @ C + force / 2)
    even, odd = (off + off[..., OPPOSITE]) / 2, (off - off[..., OPPOSITE]) / 2
    return f - even_rate * even - odd_rate * odd + (1 - odd_rate / 2) * 3 * W * (C @ force)


class Reference:
    """Follows a fresh `sim`. It knows walls along z, and one Obstacle or brick."""

    def __init__(self, sim, particles):
        self.size, self.periodic = np.array(sim.box.size), np.array(sim.box.periodic)
        self.viscosity, self.barrier, self.lubricates = (
            sim.fluid.viscosity,
            sim.repulsion,
            sim.lubrication,
        )
        self.interpolates = sim.coupling == "multireflection"
        self.magic = 1 / 4 if self.interpolates else 3 / 16
        self.particles = [
            Particle(p, q) for p, q in zip(particles, sim.particles.orientation, strict=True)
        ]
        self.obstacle = next(
            ((Ball if s.name == "obstacle" else Brick)(s) for s in sim.solids if s.name != "wall"),
            None,
        )
        self.walls = {s.side: np.array(s.velocity) for s in sim.solids if s.name == "wall"}
        self.shape = self.size + ~self.periodic
        self.nodes = np.moveaxis(np.indices(self.shape), 0, -1) + 0.5
        self.owner = self.find_owners()
        net = sum(p.external[:3] for p in self.particles) * self.periodic.all()
        self.force = np.array(sim.fluid.force) - net / (self.owner >= FLUID).sum()
        self.f = equilibrium(
            np.ones(self.shape), np.zeros((*self.shape, 3)) + sim.fluid.velocity - self.force / 2
        )
        for index, p in enumerate(self.particles):
            p.carried = self.surplus_momentum(index)

    def apart(self, points, centre):
        r = points - centre
        return r - self.periodic * self.size * np.round(r / self.size)

    def find_owners(self):
        owner = np.full(self.shape, FLUID)
        for index, p in enumerate(self.particles):
            owner[p.holds(self.apart(self.nodes, p.x))] = index
        if self.obstacle:
            owner[self.obstacle.holds(self.apart(self.nodes, self.obstacle.x))] = OBSTACLE
        owner[:, :, self.size[2] :] = WALL
        return owner

    def surplus_momentum(self, index):
        p = self.particles[index]
        return self.interpolates * ((self.owner == index).sum() - p.volume) * p.motion[:3]

    def at(self, nodes):
        return tuple((nodes % self.shape).T)

    def refill(self, node, p, stays_fluid):
        r = self.apart(node + 0.5, p.x)
        around = [c for c in C if c.any() and stays_fluid[self.at(node + c)]]
        neighbours = self.f[self.at(node + np.array(around))]
        u = p.motion[:3] + np.cross(p.motion[3:], r) + self.interpolates * p.slip(r)
        f = equilibrium(neighbours.sum(-1).mean(), u - self.force / 2)
        if self.interpolates:
            donor = neighbours[np.argmax(unit(np.array(around)) @ p.normal(r))]
            f += donor - equilibrium(donor.sum(), donor @ C)
        return f

    def move(self):
        for p in self.particles:
            p.move()
        old, self.owner = self.owner, self.find_owners()
        self.stays_fluid = stays_fluid = (old == FLUID) & (self.owner == FLUID)
        for index, p in enumerate(self.particles):
            p.load = np.zeros(6)
            covered = np.argwhere((old == FLUID) & (self.owner == index))
            left = np.argwhere((old == index) & (self.owner == FLUID))
            for node in left:
                self.f[tuple(node)] = self.refill(node, p, stays_fluid)
            for sign, nodes in ((1, covered), (-1, left)):
                f, r = self.f[self.at(nodes)], self.apart(nodes + 0.5, p.x)
                torque = np.cross(r, f @ C - self.interpolates * p.motion[:3])
                p.load += sign * np.hstack([f @ C, torque]).sum(0)
                p.ledger += self.interpolates * sign * (f.sum(-1) - 1).sum()
            carried = self.surplus_momentum(index)
            p.load[:3] += p.carried - carried + self.force * (self.owner == index).sum()
            p.carried = carried

    def links(self, body, after, returned, side=None):
        """The links into `body`, with their values as `constant + slope @ motion`."""
        ends = np.stack([np.roll(self.owner, -c, (0, 1, 2)) == body for c in C], axis=-1)
        found = np.argwhere(ends & (self.owner == FLUID)[..., None])
        if side:
            found = found[(C[found[:, 3], 2] > 0) == (side == "high")]
        x, i = found[:, :3], found[:, 3]
        seal = self.obstacle.seal if body == OBSTACLE else "body"
        interpolates = self.interpolates and seal != "needless"
        c, w, back = C[i], W[i], OPPOSITE[i]
        q, r, slip = np.full(len(i), 0.5), np.zeros((len(i), 3)), np.zeros((len(i), 3))
        if body != WALL:
            sphere = self.obstacle if body == OBSTACLE else self.particles[body]
            r = self.apart(x + 0.5 + c, sphere.x) - c
            q = sphere.entry(r, c) if interpolates else q
        if body >= 0:
            slip = sphere.slip(r + q[:, None] * c)

        behind = self.at(x - c)
        one = self.owner[behind] == FLUID
        two = one & (self.owner[self.at(x - 2 * c)] == FLUID)
        quadratic = interpolates & (two | self.stays_fluid[behind])
        q = np.where(quadratic, q, np.maximum(q, 0.5))
        k1 = np.where(quadratic, (1 - 2 * q - 2 * q * q) / (1 + q) ** 2, (1 - 2 * q) / (1 + 2 * q))
        k2 = quadratic * q * q / (1 + q) ** 2
        alpha = np.where(quadratic, 4 / (1 + q) ** 2, 4 / (1 + 2 * q))
        before, rows = self.f[self.at(x)], np.arange(len(i))
        difference = before[rows, i] - before[rows, back]
        odd = difference / 2 - 3 * w * (before @ C * c).sum(-1)
        odd_rate = rates(self.viscosity, self.magic)[1]

        def sent(steps, direction):
            return after[(*self.at(x - steps * c), direction)]

        near, far = (
            np.where(quadratic, sent(1, i), before[rows, i]),
            np.where(two, sent(2, i), self.f[(*behind, i)]),
        )
        constant = sent(0, i) + k1 * (near - sent(0, back)) + k2 * (far - sent(1, back))
        constant -= (
            3 * alpha * w * (c * slip).sum(-1)
            + quadratic * alpha * (1 / odd_rate - 0.5) * odd_rate * odd
        )
        damping = interpolates * np.where(quadratic, 1 / 20, 1 / 2)
        constant += damping * (near - difference - constant)
        alpha *= 1 - damping
        arms = np.hstack([c, np.cross(r + q[:, None] * c, c)])
        slope = -(3 * alpha * w)[:, None] * arms
        if interpolates and seal == "body":
            constant -= w * ((constant - sent(0, i)).sum() - returned) / w.sum()
            slope -= np.outer(w, slope.sum(0)) / w.sum()
        load, drag = arms.T @ (sent(0, i) + constant - 2 * w), -arms.T @ slope
        return {
            "to": (*self.at(x), back),
            "created": (constant - sent(0, i)) * (seal == "nodes"),
            "constant": constant,
            "slope": slope,
            "load": load,
            "drag": drag,
        }

    def neighbours(self, index):
        """Each one's owner number, normal, gap, shape, and motion."""
        p = self.particles[index]
        others = [(k, o) for k, o in enumerate(self.particles) if k != index]
        for k, other in others + [(OBSTACLE, self.obstacle)] * bool(self.obstacle):
            yield k, *nearest_normal(p, other, self.apart(other.x, p.x)), other, other.motion
        for side, velocity in self.walls.items():
            height = p.x[2] if side == "low" else self.size[2] - p.x[2]
            n = np.array([0, 0, 1.0 if side == "high" else -1.0])
            yield WALL, n, height - p.farthest(n) @ n, None, np.r_[velocity, 0, 0, 0]

    def closed_area(self, index, other, n):
        inside = self.owner == index
        facing = [(c, w) for c, w in zip(C, W, strict=True) if other != WALL or c @ n > 0]
        return sum(
            6 * w * (inside & (np.roll(self.owner, -c, (0, 1, 2)) == other)).sum()
            for c, w in facing
        )

    def contact(self, index, other, n, gap, shape, other_motion):
        """The load on a particle, as `constant - own @ its motion - cross @ the neighbour's`."""
        p, partner, eye = self.particles[index], shape if other >= 0 else None, np.eye(3)
        bends = p.bend(n), shape.bend(-n) if shape else 0 * eye
        values, vectors = np.linalg.eigh(bends[0] + bends[1] - np.outer(n, n))
        (k1, k2), t1, t2 = values[1:], vectors[:, 1], vectors[:, 2]
        s = np.sqrt(k1 * k2)
        area = (
            shape.closed_area(self, index, n, gap)
            if isinstance(shape, Brick)
            else self.closed_area(index, other, n)
        )
        x = np.minimum(
            gap / (np.array(CUTOFFS) + area * s / (2 * np.pi) * np.array(CUTOFF_GROWTH)), 1
        )
        logs, scale = x - 1 - np.log(x), np.pi * self.viscosity / s * self.lubricates
        divergence = p.divergence(n) + (partner.divergence(-n) if partner else 0)
        pull = 12 * scale * logs[3] * divergence / (k1 + k2)
        squeeze = 12 * scale * (1 - x[0]) ** 2 / ((k1 + k2) * gap)

        # Each of these maps both motions to a velocity at the contact.
        arms = p.farthest(n), partner.farthest(-n) if partner else np.zeros(3)
        own_wall = np.hstack([eye, -skew(arms[0]), 0 * eye, 0 * eye])
        other_wall = np.hstack([0 * eye, 0 * eye, eye, -skew(arms[1])])
        rolling = np.hstack([0 * eye, -skew(n), 0 * eye, skew(n)])
        if self.barrier:
            reach, strength = self.barrier.reach, self.barrier.strength * (gap < self.barrier.reach)
            approach = n @ (own_wall - other_wall) @ np.r_[p.motion, other_motion]
            pull -= strength * (reach / gap - 1)
            squeeze += strength * reach / gap**2
            squeeze += (p.mass + (partner.mass if partner else 0)) * max(0, 4 * approach / gap - 1)

        patch = SLIP_BLUR / s / (1 + logs[1])
        slips = p.patch_slip(n, patch), partner.patch_slip(-n, patch) if partner else np.zeros(3)
        both = (bends[0] + bends[1]) / 2
        pumps = np.outer(t1, t1) / (k1 * (3 * k1 + 2 * k2)) + np.outer(t2, t2) / (
            k2 * (2 * k1 + 3 * k2)
        )
        modes = (
            (squeeze * np.outer(n, n), own_wall - other_wall, np.zeros(3)),
            (
                2 * scale * logs[1] * (eye - np.outer(n, n)),
                own_wall - other_wall,
                slips[0] - slips[1],
            ),
            (
                24 * scale * logs[2] * pumps,
                rolling + (both - bends[0]) @ own_wall + (both - bends[1]) @ other_wall,
                both @ sum(slips),
            ),
        )
        constant, matrix = pull * n @ own_wall[:, :6], np.zeros((6, 12))
        for resistance, motion, slip in modes:
            matrix += motion[:, :6].T @ resistance @ motion
            constant -= motion[:, :6].T @ resistance @ slip
        if partner is None:
            constant -= matrix[:, 6:] @ other_motion
        return constant, matrix[:, :6], matrix[:, 6:]

    def solve(self, links):
        count = len(self.particles)
        matrix, diagonal = np.zeros((count, 6, count, 6)), np.zeros((count, 6, count, 6))
        source = np.zeros((count, 6))
        for k, (p, link) in enumerate(zip(self.particles, links, strict=True)):
            matrix[k, :, k] = p.inertia() + self.interpolates * link["drag"]
            source[k] = p.momentum + p.owed + p.load + p.external + link["load"]
            source[k] -= (not self.interpolates) * link["drag"] @ p.motion
            for neighbour in self.neighbours(k):
                if neighbour[2] < 2**0.5:
                    constant, own, cross = self.contact(k, *neighbour)
                    source[k] += constant
                    matrix[k, :, k] += own
                    if neighbour[0] >= 0:
                        matrix[k, :, neighbour[0]] += cross
                        diagonal[k, :, k] += own / 2
            diagonal[k, :, k] += matrix[k, :, k]
        matrix, diagonal = matrix.reshape(6 * count, -1), diagonal.reshape(6 * count, -1)
        motion = np.concatenate([p.motion for p in self.particles])
        for _ in range(15):
            motion = motion + np.linalg.solve(diagonal, source.ravel() - matrix @ motion)
        return motion.reshape(count, 6), source - (matrix @ motion).reshape(count, 6)

    def step(self):
        self.move()
        after = collide(self.f, self.viscosity, self.magic, self.force)
        links = [self.links(k, after, p.ledger / 8) for k, p in enumerate(self.particles)]
        finished = [
            (self.links(WALL, after, 0, side), [*u, 0, 0, 0]) for side, u in self.walls.items()
        ]
        finished += [(self.links(OBSTACLE, after, 0), np.zeros(6))] if self.obstacle else []
        if self.particles:
            for p, link, motion, owed in zip(
                self.particles, links, *self.solve(links), strict=True
            ):
                finished.append((link, motion if self.interpolates else p.motion))
                p.motion, p.owed, p.ledger = motion, owed, p.ledger * 7 / 8
        self.f = np.stack([np.roll(after[..., i], c, (0, 1, 2)) for i, c in enumerate(C)], axis=-1)
        for link, motion in finished:
            self.f[link["to"]] = link["constant"] + link["slope"] @ motion
            np.subtract.at(self.f[..., 9], link["to"][:3], link["created"])

    def state(self):
        fluid, f = (self.owner == FLUID)[:, :, : self.size[2]], self.f[:, :, : self.size[2]]
        return {
            "solid": ~fluid,
            "density": f.sum(-1)[fluid],
            "flow": (f @ C + self.force / 2)[fluid],
            "position": np.array([p.x for p in self.particles]).reshape(-1, 3),
            "direction": np.array([p.e for p in self.particles]).reshape(-1, 3),
            "motion": np.array([p.motion for p in self.particles]).reshape(-1, 6),
        }
