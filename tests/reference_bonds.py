"""The NumPy reference with bonds, groups and potentials, on top of any of the others.

Forces are the energies' gradients, by complex steps. All constraints are one dense system.
"""

import itertools

import numpy as np
from reference import FLUID, C, W
from reference_bodies import skew, unit
from scipy.linalg import null_space
from scipy.spatial.transform import Rotation

import squirm

STEP = 1e-30


def gradient(function, x):
    steps = 1j * STEP * np.eye(x.size).reshape(-1, *x.shape)
    return np.array([function(x + step).imag / STEP for step in steps]).reshape(x.shape)


def length(v):
    return np.sqrt(v @ v)


def pair_energy(law, apart, e, other):
    r = length(apart)
    match law:
        case squirm.LennardJones():
            return 4 * law.epsilon * ((law.sigma / r) ** 12 - (law.sigma / r) ** 6)
        case squirm.Morse():
            return law.depth * (1 - np.exp((law.distance - r) / law.width)) ** 2
        case squirm.Yukawa():
            return law.strength * np.exp(-r / law.length) / r
    return law.strength * (e @ other - 3 * (e @ apart) * (other @ apart) / r**2) / r**3


class Joined:
    """Takes the members' shares of volume and the choice of stiff bonds from `sim`, as data."""

    def __init__(self, sim, particles, bonds=(), potentials=()):
        self.groups = [list(b.members) for b in bonds if isinstance(b, squirm.Rigid)]
        self.bonds = [b for b in bonds if not isinstance(b, squirm.Rigid)]
        self.is_stiff = sim.engine.memory.read("bonds")["is_stiff"].copy() if bonds else []
        self.potentials, self.kinds = potentials, sim.particles.kind
        super().__init__(sim, particles)
        for index, p in enumerate(self.particles):
            p.volume *= (mass := sim.particles.mass[index]) / p.mass
            p.mass, p.arm, p.arm_seen = mass, np.zeros(3), np.zeros(3)
            p.motion = np.r_[sim.particles.velocity[index], sim.particles.angular_velocity[index]]
            p.carried = self.surplus_momentum(index)
        for members in ([self.particles[k] for k in group] for group in self.groups):
            places = np.array([self.apart(p.x, members[0].x) for p in members])
            for p, arm in zip(
                members, places - np.average(places, 0, [p.mass for p in members]), strict=True
            ):
                p.arm = p.arm_seen = arm

    def siblings(self, index):
        return next((set(group) - {index} for group in self.groups if index in group), set())

    def find_owners(self):
        owner = super().find_owners()
        for group in self.groups:
            members = [self.particles[k] for k in group]
            r = [self.apart(self.nodes, p.x) for p in members]
            depths = [p.b**2 * (1 - p.product(x, x)) for p, x in zip(members, r, strict=True)]
            owner = np.where(np.isin(owner, group), np.take(group, np.argmax(depths, 0)), owner)
        return owner

    def hidden(self, body):
        total = np.zeros(6)
        for other, (c, w) in itertools.product(self.siblings(body), zip(C, W, strict=True)):
            ends = self.nodes[(self.owner == body) & (np.roll(self.owner, c, (0, 1, 2)) == other)]
            r = self.apart(ends, self.particles[body].x)
            total += 6 * w * np.r_[len(r) * c, np.cross(r, c).sum(0)]
        return total

    def neighbours(self, index):
        return (
            found for found in super().neighbours(index) if found[0] not in self.siblings(index)
        )

    def closed_links(self, index, other, n, gap):
        """Of the whole bodies, whoever has their nodes."""
        if not self.groups or other < FLUID:
            return super().closed_links(index, other, n, gap)
        inside = [
            p.holds(self.apart(self.nodes, p.x))
            for p in (self.particles[index], self.particles[other])
        ]
        return np.array([(inside[0] & np.roll(inside[1], -c, (0, 1, 2))).sum() for c in C])

    def move(self):
        for p in self.particles:
            turned = Rotation.from_rotvec(p.motion[3:]).apply(p.arm)
            p.ahead = p.ahead + np.r_[turned - p.arm - np.cross(p.motion[3:], p.arm_seen), 0, 0, 0]
            p.arm = turned
        super().move()

    def renew(self):
        super().renew()
        for p in self.particles:
            p.motion = p.motion + np.r_[np.cross(p.motion[3:], p.arm - p.arm_seen), 0, 0, 0]
            p.arm_seen = p.arm

    def side(self, i, j):
        """To the nearest image of j, and how much faster that moves than its record."""
        p, other = self.particles[i], self.particles[j]
        ahead = other.ahead[:3] - p.ahead[:3] + self.slid_ahead(p.x, other.x)
        return self.apart(other.x, p.x) + ahead, self.boost(p.x, other.x)[:3]

    def strains(self, bond):
        """The ends' places and boosts, and each strain as a function of the places."""
        sides = [self.side(*pair) for pair in itertools.pairwise(bond.ends)]
        x, boosts = np.cumsum([np.zeros((2, 3)), *sides], axis=0).swapaxes(0, 1)
        if not isinstance(bond, squirm.Bend):
            return x, boosts, [lambda x: length(x[1] - x[0])]

        def bent(x):
            return (x[2] - x[1]) / length(x[2] - x[1]) - (x[1] - x[0]) / length(x[1] - x[0])

        return x, boosts, [lambda x, k=k: bent(x)[k] for k in range(3)]

    def add_potentials(self, matrix, source):
        for law, (k, p) in itertools.product(self.potentials, enumerate(self.particles)):
            if isinstance(law, squirm.AligningField):
                source[k, 3:] += np.cross(p.e, law.field)
            elif isinstance(law, squirm.Trap) and k in law.particles:
                slope = law.stiffness / self.inertia_factor
                source[k, :3] -= law.stiffness * self.apart(p.x + p.ahead[:3], law.position)
                source[k, :3] += self.halfway * slope * p.motion[:3]
                matrix[k, :3, k, :3] += slope * np.eye(3)
            for j, other in enumerate(self.particles if hasattr(law, "cutoff") else ()):
                apart, kinds = self.side(k, j)[0], sorted(self.kinds[[k, j]])
                if (
                    j in {k, *self.siblings(k)}
                    or length(apart) > law.cutoff
                    or sorted(law.between or kinds) != kinds
                ):
                    continue
                force, pull = gradient(
                    lambda x, law=law, e=other.e: pair_energy(law, *x, e), np.array([apart, p.e])
                )
                source[k] += np.r_[force, -np.cross(p.e, pull)]
                p.moment += np.outer(apart / 2, force)

    def bond_rows(self, source):
        """For each stiff strain: its row, compliance, target, and its ends' arms."""
        old = np.array([p.motion for p in self.particles])
        for bond, is_stiff in zip(self.bonds, self.is_stiff, strict=True):
            (x, boosts, strains), ends = self.strains(bond), list(bond.ends)
            for strain in strains:
                row, arms, r = np.zeros_like(source), np.zeros_like(source[:, :3]), strain(x)
                row[ends, :3], arms[ends] = gradient(strain, x), x - x.mean(0)
                u, rate = np.diff(old[ends, :3] + boosts, axis=0)[0], (row * old).sum()
                swing = (len(ends) == 2) * (u @ u - (u @ unit(x[1])) ** 2) / (2 * length(x[1]))
                drift = (row[ends, :3] * boosts).sum() + swing
                if isinstance(bond, squirm.Rod):
                    target = np.clip(bond.length - r, -0.05, 0.05) - drift
                    yield row, 0, (target + rate) / 2 if self.halfway else target, arms
                    continue
                tension, slope = bond.stiffness * (r - getattr(bond, "length", 0)), bond.stiffness
                if isinstance(bond, squirm.FENE):
                    slack = 1 - (r / bond.length) ** 2
                    tension, slope = slope * r / slack, slope * (2 - slack) / slack**2
                if is_stiff:
                    compliance = self.inertia_factor / slope
                    yield (
                        row,
                        compliance,
                        (rate if self.halfway else -drift) - tension * compliance,
                        arms,
                    )
                    continue
                source -= tension * row
                for p, arm, force in zip(self.particles, arms, -tension * row[:, :3], strict=True):
                    p.moment -= np.outer(arm, force)

    def group_rows(self, source):
        """The motions that would change a group's shape."""
        for group in self.groups:
            arms, rigid = np.zeros_like(source[:, :3]), np.tile(np.eye(6), (len(group), 1, 1))
            arms[group] = [self.particles[k].arm_seen for k in group]
            rigid[:, :3, 3:] = [-skew(arm) for arm in arms[group]]
            for deforming in null_space(rigid.reshape(-1, 6).T).T:
                row = np.zeros_like(source)
                row[group] = deforming.reshape(-1, 6)
                yield row, 0, 0, arms

    def constrain(self, matrix, source):
        for p in self.particles:
            p.moment, p.held_moment = np.zeros((2, 3, 3))
        self.add_potentials(matrix, source)
        if not (found := [*self.bond_rows(source), *self.group_rows(source)]):
            return super().constrain(matrix, source)
        rows, compliance, target, arms = map(np.array, zip(*found, strict=True))
        flat = rows.reshape(len(rows), -1)

        def loads(diagonal, motion):
            coupled = flat @ np.linalg.solve(diagonal, flat.T) + np.diag(compliance)
            forces = np.linalg.solve(coupled, target - flat @ motion)
            for p, moment in zip(
                self.particles,
                np.einsum("r,rni,rnj->nij", forces, arms, rows[..., :3]),
                strict=True,
            ):
                p.held_moment = -moment
            return flat.T @ forces

        return loads

    def further_moment(self, p):
        return p.moment + p.held_moment
