"""The bodies of the NumPy reference."""

import itertools

import numpy as np
from numpy.polynomial import Legendre
from scipy.optimize import root
from scipy.spatial.transform import Rotation

from squirm.method import CONSTANTS


def unit(v):
    return v / np.linalg.norm(v, axis=-1, keepdims=True)


def skew(v):
    return np.cross(np.eye(3), v)


class Ball:
    """The points r with r·shape⁻¹ r below 1."""

    seal, motion = "body", np.zeros(6)

    def __init__(self, given):
        self.x, self.shape = np.array(given.position), given.radius**2 * np.eye(3)

    def product(self, u, v):
        return (u @ np.linalg.inv(self.shape) * v).sum(-1)

    def holds(self, r):
        return self.product(r, r) < 1

    def entry(self, r, c):
        a, b = self.product(c, c), self.product(r, c)
        return (-b - np.sqrt(np.maximum(b * b - a * (self.product(r, r) - 1), 0))) / a

    def normal(self, r):
        return unit(r @ np.linalg.inv(self.shape))

    def farthest(self, n):
        return self.shape @ n / np.sqrt(n @ self.shape @ n)

    def bend(self, n):
        across, inverse = np.eye(3) - np.outer(n, n), np.linalg.inv(self.shape)
        return across @ inverse @ across / np.linalg.norm(inverse @ self.farthest(n))


class Brick:
    """A solid that is one box. Particles must face one of its sides."""

    motion = np.zeros(6)

    def __init__(self, given):
        self.seal = "needless" if given.name == "voxels" else "nodes"
        if given.name == "voxels":
            low, high = np.argwhere(given.mask).min(0), np.argwhere(given.mask).max(0) + 1
        else:
            low, high = given.source.min((0, 1)), given.source.max((0, 1))
        self.x, self.half = (low + high) / 2, (high - low) / 2

    def holds(self, r):
        return (np.abs(r) < self.half).all(-1)

    def entry(self, r, c):
        return np.where(c, -r * c - self.half, -np.inf).max(-1)

    def bend(self, n):
        return np.zeros((3, 3))

    def closed_area(self, reference, index, n, gap):
        """Its side counts as a whole plane."""
        p = reference.particles[index]
        heights = reference.apart(reference.nodes[reference.owner == index], p.x) @ n
        links = [c for c in itertools.product((-1, 0, 1), repeat=3) if 0 < np.abs(c).sum() < 3]
        return sum(
            (heights + n @ c > p.farthest(n) @ n + gap).sum() / (3 * np.abs(c).sum()) for c in links
        )


class Particle(Ball):
    live_slip = None

    def __init__(self, given, orientation):
        self.given, self.x = given, np.array(given.position)
        self.b, self.a = given.radius, given.radius * given.aspect
        self.motion = np.array([*given.velocity, *given.angular_velocity])
        self.volume = 4 / 3 * np.pi * self.a * self.b**2
        self.mass = given.density * self.volume
        self.external = np.array([*given.force, *given.torque])
        self.owed, self.ledger, self.ahead = np.zeros(6), 0.0, np.zeros(6)
        self.turn_to(Rotation.from_quat(np.roll(orientation, -1)))
        self.renew()

    def turn_to(self, rotation):
        self.rotation, self.e = rotation, rotation.apply([1.0, 0, 0])

    def present_shape(self):
        return self.b**2 * np.eye(3) + (self.a**2 - self.b**2) * np.outer(self.e, self.e)

    def renew(self):
        """`x` and `shape` are what the lattice sees."""
        self.x, self.shape, self.ahead = self.x + self.ahead[:3], self.present_shape(), np.zeros(6)

    def lag(self, ahead):
        return np.linalg.norm(ahead[:3]) + abs(self.a - self.b) * np.linalg.norm(ahead[3:])

    def advanced(self, n):
        return self.ahead[:3] + np.cross(self.ahead[3:], self.farthest(n))

    def inertia(self):
        turning = (np.trace(self.shape) * np.eye(3) - self.present_shape()) / 5
        return self.mass * np.block([[np.eye(3), 0 * turning], [0 * turning, turning]])

    def move(self):
        self.momentum, self.ahead = self.inertia() @ self.motion, self.ahead + self.motion
        self.turn_to(Rotation.from_rotvec(self.motion[3:]) * self.rotation)

    def slip(self, r, spread=0):
        """Mode k is an eigenfunction of the sphere's Laplacian, with the value -k (k + 1)."""
        r = r / np.sqrt(self.product(r, r))[..., None]
        n, zeta, total = self.normal(r), (r @ self.e / self.a)[..., None], np.zeros_like(r)
        for name, amplitude in self.given.amplitudes.items():
            k = int(name[1])
            share = 1 - k * (k + 1) * spread
            g = (
                2
                * Legendre.basis(k).deriv()(zeta)
                / (k * (k + 1))
                * (share if k < 3 else max(share, 0))
            )
            pattern = (
                (n @ self.e)[..., None] * n - self.e if name[0] == "b" else np.cross(self.e, n)
            )
            total += amplitude * g * pattern
        if function := getattr(self.given, "slip", None):
            points = self.rotation.inv().apply(r).reshape(-1, 3) / (self.a, self.b, self.b)
            total += self.rotation.apply(function(unit(points))).reshape(r.shape)
        if self.live_slip:
            total += self.live_slip(n.reshape(-1, 3)).reshape(r.shape)
        return total

    def patch_slip(self, n, patch):
        gaussian = np.linalg.det(self.bend(n) + np.outer(n, n))
        spread = patch * min(gaussian, min(self.a, self.b) ** -2)
        if self.live_slip:
            return self.ring(n, 2 * np.sqrt(spread) * self.b)[0]
        return self.slip(self.farthest(n), spread)

    def ring(self, n, distance):
        """A slip without symmetry is probed at six points: its mean, and its divergence."""
        axes = self.rotation.as_matrix().T
        first = unit(np.cross(n, np.cross(axes[int(abs(n @ axes[0]) >= 0.9)], n)))
        turns = np.arange(6) * np.pi / 3
        steps = np.outer(np.cos(turns), first) + np.outer(np.sin(turns), np.cross(n, first))
        slips = self.slip(self.farthest(n) + distance * steps)
        return slips.mean(axis=0), (slips * steps).sum() / (3 * distance)

    def divergence(self, n):
        """By differences of the sixth order."""
        if self.live_slip:
            return self.ring(n, CONSTANTS["TABLE_PROBE"] * self.b)[1]
        step, weights = 0.004, {1: 45 / 60, 2: -9 / 60, 3: 1 / 60}
        return sum(
            sense * weight / step * self.slip(self.farthest(n) + sense * k * step * t) @ t
            for t in np.linalg.svd(n[None])[2][1:]
            for k, weight in weights.items()
            for sense in (1, -1)
        )


def nearest_normal(p, other, apart):
    """The normal and the gap. The nearest points of convex bodies lie on their common normal."""
    if isinstance(other, Brick):
        axis = np.argmax(np.abs(apart) - other.half)
        n = np.sign(apart[axis]) * np.eye(3)[axis]
        is_facing = (np.abs(apart - p.farthest(n)) < other.half).sum() == 2
        return n, n @ (apart - p.farthest(n)) - other.half[axis] if is_facing else np.inf

    def rest(n):
        return apart - p.farthest(n) - other.farthest(n)

    start = unit(apart)
    across = np.linalg.svd(start[None])[2][1:]
    found = root(
        lambda t: across @ np.cross(n := unit(start + t @ across), rest(n)), [0, 0], tol=1e-14
    )
    n = unit(start + found.x @ across)
    return n, n @ rest(n)
