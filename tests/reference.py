"""The whole method in plain NumPy, written from the equations. It shares no code with `gen/`.

It keeps full populations in two arrays, finds links by shifting masks, and solves all particles as
one dense system. A walled axis gets one extra solid layer, which serves both its walls.
"""

import itertools

import numpy as np
from reference_bodies import Ball, Brick, Particle, nearest_normal, skew, unit

from squirm.method import CONSTANTS

# The calibration is data, which no equation gives.
UNLIKE_FIT, TWIN_FIT = (np.array(CONSTANTS[k]) for k in ("UNLIKE_FIT", "TWIN_FIT"))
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


def stream(f):
    return np.stack([np.roll(f[..., i], c, (0, 1, 2)) for i, c in enumerate(C)], axis=-1)


class Reference:
    """Follows a fresh `sim`. It knows walls along z, and one Obstacle or brick.

    `reference_noise.py` and `reference_shear.py` build on it.
    """

    halfway, inertia_factor = False, 1

    def __init__(self, sim, particles):
        self.size, self.periodic = np.array(sim.box.size), np.array(sim.box.periodic)
        self.viscosity, self.barrier, self.lubricates = (
            sim.fluid.viscosity,
            sim.repulsion,
            sim.lubrication,
        )
        self.implicit = sim.coupling == "multireflection"
        self.interpolates = self.implicit and not self.halfway
        self.magic = 1 / 4 if self.interpolates else 3 / 16
        self.particles = [
            Particle(p, q) for p, q in zip(particles, sim.particles.orientation, strict=True)
        ]
        self.obstacle = next(
            ((Ball if s.name == "obstacle" else Brick)(s) for s in sim.solids if s.name != "wall"),
            None,
        )
        self.walls = {s.side: np.array(s.velocity) for s in sim.solids if s.name == "wall"}
        self.steps, self.renew_every = -1, sim.renew_every if particles else 1
        self.lay_out()
        self.owner = self.find_owners()
        net = sum(p.external[:3] for p in self.particles) * self.periodic.all()
        self.force = np.array(sim.fluid.force) - net / ((self.owner >= FLUID) & self.real).sum()
        self.f = self.start(np.zeros((*self.shape, 3)) + sim.fluid.velocity - self.force / 2)
        for index, p in enumerate(self.particles):
            p.carried = self.surplus_momentum(index)

    def lay_out(self):
        self.shape = self.size + ~self.periodic
        self.nodes = np.moveaxis(np.indices(self.shape), 0, -1) + 0.5
        self.real = np.ones(self.shape, bool)

    def start(self, j):
        return equilibrium(np.ones(self.shape), j)

    def boost(self, points, centre):
        """The motion that the image of a body at these points has, beyond the body's own."""
        return np.zeros((*np.shape(points)[:-1], 6))

    def slid_ahead(self, points, centre):
        """How far that image has moved since the last renewal, beyond the body itself."""
        return 0

    def turn(self, index, p):
        """At random."""

    def collide(self):
        return collide(self.f, self.viscosity, self.magic, self.force)

    def viscosity_at(self, nodes):
        return np.full(len(nodes), self.viscosity)

    def film_viscosity(self, place, n, rubbing, gap, reduced):
        return self.viscosity

    def slide(self, side, x, i, after, constant, alpha):
        return constant, alpha

    def film(self, other, n, gap, s, area, fit, divergence):
        """For a sphere of radius 1 / s at a wall, and μ = 1: resistances, suction and patches.

        And by how much the partner's curvature is to be scaled, as a share.
        """
        x = np.minimum(gap / (fit[:4] + area * s / (2 * np.pi) * fit[4:8]), 1)
        logs, scale = x - 1 - np.log(x), np.pi / s * self.lubricates
        sizes = [
            6 * (1 - x[0]) ** 2 / (s * gap),
            2 * logs[1],
            4.8 * logs[2],
            6 * logs[3] * divergence / s,
        ]
        return np.r_[scale * np.array(sizes), fit[8:] / s / (1 + logs[1])], 1

    def at_rest(self, c, w):
        """The part of f_i + f_ī that no body feels."""
        return 2 * w

    def push(self, force, stiffness, damping, approach):
        return force, stiffness + damping

    def hidden(self, body):
        """The mass that a body's motion would sweep through the links that its group hides."""
        return 0

    def constrain(self, matrix, source):
        """Adds further loads. Returns a function for each pass, which gives its last ones."""
        return lambda diagonal, motion: np.zeros_like(motion)

    def further_moment(self, p):
        return 0

    def random_velocity(self, node):
        return 0

    def random_load(self, index, other, n, modes):
        return 0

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
        return self.implicit * ((self.owner == index).sum() - p.volume) * p.motion[:3]

    def at(self, nodes):
        return tuple((nodes % self.shape).T)

    def refill(self, node, p, stays_fluid):
        r = self.apart(node + 0.5, p.x)
        around = [c for c in C if c.any() and stays_fluid[self.at(node + c)]]
        neighbours = self.f[self.at(node + np.array(around))]
        u = p.motion[:3] + np.cross(p.motion[3:], r) + self.implicit * p.slip(r)
        u += self.boost(node + 0.5, p.x)[:3] + self.random_velocity(node)
        f = equilibrium(neighbours.sum(-1).mean(), u - self.force / 2)
        if self.implicit:
            donor = neighbours[np.argmax(unit(np.array(around)) @ p.normal(r))]
            f += donor - equilibrium(donor.sum(), donor @ C)
        return f

    def lags(self):
        """How far each surface would be from where the lattice sees it, after this step."""
        return [p.lag(p.ahead + p.motion) for p in self.particles]

    def renew(self):
        for p in self.particles:
            p.renew()

    def move(self):
        self.steps += 1
        renews = self.steps % self.renew_every == 0 or max(self.lags()) > 0.2
        for p in self.particles:
            p.move()
        if renews:
            self.renew()
        for index, p in enumerate(self.particles):
            self.turn(index, p)
        old, self.owner = self.owner, self.find_owners()
        self.stays_fluid = stays_fluid = (old == FLUID) & (self.owner == FLUID) & self.real
        for index, p in enumerate(self.particles):
            p.load = np.zeros(6)
            covered = np.argwhere((old == FLUID) & (self.owner == index) & self.real)
            left = np.argwhere((old == index) & (self.owner == FLUID) & self.real)
            for node in left:
                self.f[tuple(node)] = self.refill(node, p, stays_fluid)
            for sign, nodes in ((1, covered), (-1, left)):
                f, r = self.f[self.at(nodes)], self.apart(nodes + 0.5, p.x)
                u = (p.motion + self.boost(nodes + 0.5, p.x))[:, :3]
                torque = np.cross(r, f @ C - self.implicit * u)
                p.load += sign * np.hstack([f @ C, torque]).sum(0)
                p.ledger += self.implicit * sign * (f.sum(-1) - 1).sum()
            carried = self.surplus_momentum(index)
            p.load[:3] += p.carried - carried + self.force * (self.owner == index)[self.real].sum()
            p.carried = carried

    def links(self, body, after, returned, side=None):
        """The links into `body`, with their values as `constant + slope @ motion`."""
        ends = np.stack([np.roll(self.owner, -c, (0, 1, 2)) == body for c in C], axis=-1)
        found = np.argwhere(ends & ((self.owner == FLUID) & self.real)[..., None])
        if side:
            found = found[(C[found[:, 3], 2] > 0) == (side == "high")]
        x, i = found[:, :3], found[:, 3]
        seal = self.obstacle.seal if body == OBSTACLE else "body"
        interpolates = self.interpolates and seal != "needless"
        c, w, back = C[i], W[i], OPPOSITE[i]
        q, r, slip = np.full(len(i), 0.5), np.zeros((len(i), 3)), np.zeros((len(i), 3))
        boost = np.zeros((len(i), 6))
        if body != WALL:
            sphere = self.obstacle if body == OBSTACLE else self.particles[body]
            r = self.apart(x + 0.5 + c, sphere.x) - c
            cut = sphere.entry(r, c) if self.implicit else q
            q, boost = cut if interpolates else q, self.boost(x + 0.5 + c, sphere.x)
        if body >= 0:
            slip = sphere.slip(r + cut[:, None] * c)

        behind = self.at(x - c)
        one = self.owner[behind] == FLUID
        two = one & (self.owner[self.at(x - 2 * c)] == FLUID)
        solid = np.array([self.owner[self.at(x + step)] != FLUID for step in C])
        has_room = (solid & solid[OPPOSITE]).sum(0) < 6
        quadratic = interpolates & has_room & (two | self.stays_fluid[behind])
        q = np.where(quadratic, q, np.maximum(q, 0.5))
        k1 = np.where(quadratic, (1 - 2 * q - 2 * q * q) / (1 + q) ** 2, (1 - 2 * q) / (1 + 2 * q))
        k2 = quadratic * q * q / (1 + q) ** 2
        alpha = np.where(quadratic, 4 / (1 + q) ** 2, 4 / (1 + 2 * q))
        before, rows = self.f[self.at(x)], np.arange(len(i))
        difference = before[rows, i] - before[rows, back]
        odd = difference / 2 - 3 * w * (before @ C * c).sum(-1)
        odd_rate = rates(self.viscosity_at(x), self.magic)[1]

        def sent(steps, direction):
            return after[(*self.at(x - steps * c), direction)]

        near, far = (
            np.where(quadratic, sent(1, i), before[rows, i]),
            np.where(two, sent(2, i), self.f[(*behind, i)]),
        )
        constant = sent(0, i) + k1 * (near - sent(0, back)) + k2 * (far - sent(1, back))
        constant -= (
            3 * alpha * w * (c * (slip + boost[:, :3])).sum(-1)
            + quadratic * alpha * (1 / odd_rate - 0.5) * odd_rate * odd
        )
        damping = interpolates * np.where(quadratic, 1 / 20, 1 / 2)
        constant += damping * (near - difference - constant)
        alpha *= 1 - damping
        if side:
            constant, alpha = self.slide(side, x, i, after, constant, alpha)
        arms = np.hstack([c, np.cross(r + q[:, None] * c, c)])
        slope = -(3 * alpha * w)[:, None] * arms
        if self.implicit and seal == "body":
            constant -= w * ((constant - sent(0, i)).sum() - returned) / w.sum()
            slope -= np.outer(w, slope.sum(0) - self.hidden(body)) / w.sum()
        load, drag = arms.T @ (sent(0, i) + constant - self.at_rest(c, w)), -arms.T @ slope
        return {
            "to": (*self.at(x), back),
            "created": (constant - sent(0, i)) * (seal == "nodes"),
            "constant": constant,
            "parts": (sent(0, i), r + c / 2, c, w, boost, self.viscosity_at(x)),
            "slope": slope,
            "load": load,
            "drag": drag,
        }

    def neighbours(self, index):
        """Each one's owner number, normal, gap, shape, and motion."""
        p = self.particles[index]
        others = [(k, o) for k, o in enumerate(self.particles) if k != index]
        for k, other in others + [(OBSTACLE, self.obstacle)] * bool(self.obstacle):
            motion = other.motion + self.boost(p.x, other.x)
            yield k, *nearest_normal(p, other, self.apart(other.x, p.x)), other, motion
        for side, velocity in self.walls.items():
            height = p.x[2] if side == "low" else self.size[2] - p.x[2]
            n = np.array([0, 0, 1.0 if side == "high" else -1.0])
            yield WALL, n, height - p.farthest(n) @ n, None, np.r_[velocity, 0, 0, 0]

    def closed_links(self, index, other, n, gap):
        """How many, in each direction."""
        inside = self.owner == index
        ends = [(inside & (np.roll(self.owner, -c, (0, 1, 2)) == other)).sum() for c in C]
        return ends * ((C @ n > 0) | (other != WALL))

    def closed_area(self, index, other, n, gap):
        return 6 * W @ self.closed_links(index, other, n, gap)

    def passing(self, index):
        """The mass that closed links hand to a particle, as its gaps move through the lattice."""
        p, total = self.particles[index], 0
        for other, n, gap, _, motion in self.neighbours(index):
            if other >= 0 and gap < 2**0.5 and self.interpolates:
                middle = p.x + p.farthest(n) + gap / 2 * n
                drift = (p.motion + motion) / 2 + self.boost(middle % self.size, middle)
                total -= 6 * W * self.closed_links(index, other, n, gap) @ C @ drift[:3]
        return total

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
            else self.closed_area(index, other, n, gap)
        )
        means = [np.sqrt(abs(np.linalg.det(bend + np.outer(n, n)))) for bend in bends]
        fit = UNLIKE_FIT + (4 * np.prod(means) / sum(means) ** 2) ** 4 * (TWIN_FIT - UNLIKE_FIT)
        place, gap = p.x + p.farthest(n) + gap / 2 * n, gap - n @ p.advanced(n)
        if partner:
            gap += n @ (partner.advanced(-n) + self.slid_ahead(p.x, partner.x))
        p.gaps.append((n, gap))
        divergence = p.divergence(n) + (partner.divergence(-n) if partner else 0)
        film, share = self.film(other, n, gap, s, area, fit, divergence)

        # Each of these maps both motions to a velocity at the contact.
        arms = p.farthest(n), partner.farthest(-n) if partner else np.zeros(3)
        own_wall = np.hstack([eye, -skew(arms[0]), 0 * eye, 0 * eye])
        other_wall = np.hstack([0 * eye, 0 * eye, eye, -skew(arms[1])])
        rolling = np.hstack([0 * eye, -skew(n), 0 * eye, skew(n)])
        force, stiffness = 0, 0
        if self.barrier:
            reach, strength = self.barrier.reach, self.barrier.strength * (gap < self.barrier.reach)
            approach = n @ (own_wall - other_wall) @ np.r_[p.motion, other_motion]
            damping = (p.mass + (partner.mass if partner else 0)) * max(0, 4 * approach / gap - 1)
            force, stiffness = strength * (reach / gap - 1), strength * reach / gap**2
            force, stiffness = self.push(force, stiffness, damping, approach)

        slips, pumped = (
            (p.patch_slip(n, patch), partner.patch_slip(-n, patch) if partner else np.zeros(3))
            for patch in film[4:]
        )
        rubbing = (own_wall - other_wall) @ np.r_[p.motion, other_motion] + slips[0] - slips[1]
        film[:4] *= self.film_viscosity(place, n, rubbing, gap, 1 / s)
        squeeze, pull = film[[0, 3]] * 2 * s / (k1 + k2)
        bends = bends[0], bends[1] + bends[0] * (1 / share - 1)
        both = (bends[0] + bends[1]) / 2
        pumps = np.outer(t1, t1) / (k1 * (3 * k1 + 2 * k2)) + np.outer(t2, t2) / (
            k2 * (2 * k1 + 3 * k2)
        )
        modes = (
            ((squeeze + stiffness) * np.outer(n, n), own_wall - other_wall, np.zeros(3)),
            (
                film[1] * (eye - np.outer(n, n)),
                own_wall - other_wall,
                slips[0] - slips[1],
            ),
            (
                5 * film[2] * share**2 * pumps,
                rolling + (both - bends[0]) @ own_wall + (both - bends[1]) @ other_wall,
                both @ sum(pumped),
            ),
        )
        constant, matrix = (pull - force) * n @ own_wall[:, :6], np.zeros((6, 12))
        constant += self.random_load(
            index, other, n, [(squeeze * np.outer(n, n), *modes[0][1:]), *modes[1:]]
        )
        for resistance, motion, slip in modes:
            matrix += motion[:, :6].T @ resistance @ motion
            constant -= motion[:, :6].T @ resistance @ slip
        known = other_motion - (partner.motion if partner else 0)
        constant -= matrix[:, 6:] @ known
        arm = arms[0] + n * gap / (2 if partner else 1)
        p.contacts.append(
            (partner, known, arm, constant, matrix, modes[1:], (slips[0], both @ pumped[0]))
        )
        return constant, matrix[:, :6], matrix[:, 6:]

    def solve(self, links):
        count = len(self.particles)
        matrix, diagonal = np.zeros((count, 6, count, 6)), np.zeros((count, 6, count, 6))
        source = np.zeros((count, 6))
        for k, (p, link) in enumerate(zip(self.particles, links, strict=True)):
            matrix[k, :, k] = self.inertia_factor * p.inertia() + self.implicit * link["drag"]
            source[k] = p.momentum + p.owed + p.load + p.external + link["load"]
            source[k] += (self.inertia_factor - 1) * p.inertia() @ p.motion
            source[k] -= (not self.implicit) * link["drag"] @ p.motion
            p.contacts, p.gaps = [], []
            for neighbour in self.neighbours(k):
                if neighbour[2] < 2**0.5:
                    constant, own, cross = self.contact(k, *neighbour)
                    source[k] += constant
                    matrix[k, :, k] += own
                    if neighbour[0] >= 0:
                        matrix[k, :, neighbour[0]] += cross
                        diagonal[k, :, k] += own / 2
        further = self.constrain(matrix, source)
        for k in range(count):
            diagonal[k, :, k] += matrix[k, :, k]
        matrix, diagonal = matrix.reshape(6 * count, -1), diagonal.reshape(6 * count, -1)
        motion = np.concatenate([p.motion for p in self.particles])
        for _ in range(15):
            motion = motion + np.linalg.solve(diagonal, source.ravel() - matrix @ motion)
            motion += np.linalg.solve(diagonal, loads := further(diagonal, motion))
        return motion.reshape(count, 6), source + (loads - matrix @ motion).reshape(count, 6)

    def step(self):
        self.move()
        after = self.collide()
        links = [
            self.links(k, after, p.ledger / 8 + self.passing(k))
            for k, p in enumerate(self.particles)
        ]
        finished = [
            (self.links(WALL, after, 0, side), [*u, 0, 0, 0]) for side, u in self.walls.items()
        ]
        finished += [(self.links(OBSTACLE, after, 0), np.zeros(6))] if self.obstacle else []
        if self.particles:
            for p, link, motion, owed in zip(
                self.particles, links, *self.solve(links), strict=True
            ):
                finished.append((link, motion if self.implicit else p.motion))
                p.link, p.solved, p.owed, p.ledger = link, motion, owed, p.ledger * 7 / 8
                p.returned = link["constant"] + link["slope"] @ finished[-1][1]
                p.motion = 2 * motion - p.motion if self.halfway else motion
        self.f = stream(after)
        for link, motion in finished:
            self.f[link["to"]] = link["constant"] + link["slope"] @ motion
            np.subtract.at(self.f[..., 9], link["to"][:3], link["created"])

    def measure(self, p):
        """The stresslet and the power."""
        sent, r, c, w, boost, viscosity = p.link["parts"]
        rigid, slip = (p.motion + boost)[:, :3] + np.cross(p.motion[3:], r), p.slip(r)
        u = rigid + slip
        push = sent + p.returned - w * (2 + 9 * (c * u).sum(-1) ** 2 - 3 * (u * u).sum(-1))
        deforming = sent - p.returned - 6 * w * (c * rigid).sum(-1)
        moment = (push[:, None] * r + 3 * (viscosity * deforming)[:, None] * c).T @ c
        moment += self.further_moment(p)
        power = -push @ (c * slip).sum(-1)
        for partner, known, arm, constant, matrix, modes, slips in p.contacts:
            motions = np.r_[p.solved, partner.solved if partner else np.zeros(6)]
            moment += np.outer(arm, (constant - matrix @ motions)[:3])
            for (resistance, motion, offset), own in zip(modes, slips, strict=True):
                power += own @ resistance @ (motion @ (motions + np.r_[0 * known, known]) + offset)
        return (moment + moment.T) / 2 - np.trace(moment) / 3 * np.eye(3), power

    def state(self):
        box = tuple(map(slice, self.size))
        fluid, f = (self.owner == FLUID)[box], self.f[box]
        stresslets, powers = (
            zip(*map(self.measure, self.particles), strict=True) if self.particles else ((), ())
        )
        return {
            "solid": ~fluid,
            "density": f.sum(-1)[fluid],
            "flow": (f @ C + self.force / 2)[fluid],
            "position": np.array([p.x + p.ahead[:3] for p in self.particles]).reshape(-1, 3),
            "direction": np.array([p.e for p in self.particles]).reshape(-1, 3),
            "motion": np.array([p.motion for p in self.particles]).reshape(-1, 6),
            "stresslet": np.reshape(stresslets, (-1, 3, 3)) / 1000,
            "power": np.array(powers),
        }
