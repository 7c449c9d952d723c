"""The NumPy reference, with a temperature or with random turns."""

import numpy as np
from reference import OBSTACLE, OPPOSITE, WALL, C, Reference, W, rates
from scipy.spatial.transform import Rotation

from squirm.method import DIRECTIONS

ORDER = [C.tolist().index(c) for c in DIRECTIONS.tolist()]


def philox(counter, key, rounds=10):
    a, b, c, d = (np.asarray(word, np.uint64) for word in counter)
    low, shift = np.uint64(2**32 - 1), np.uint64(32)
    for done in range(rounds):
        keys = [
            np.uint64((k + done * bump) % 2**32)
            for k, bump in zip(key, (0x9E3779B9, 0xBB67AE85), strict=True)
        ]
        first, second = a * np.uint64(0xD2511F53), c * np.uint64(0xCD9E8D57)
        a, b, c, d = (
            second >> shift ^ b ^ keys[0],
            second & low,
            first >> shift ^ d ^ keys[1],
            first & low,
        )
    return np.array([a, b, c, d], np.int64)


def root(matrix):
    values, vectors = np.linalg.eigh(matrix)
    return vectors * np.sqrt(np.where(values > 1e-12 * values.max(), values, 0)) @ vectors.T


class Turning(Reference):
    def __init__(self, sim, particles):
        super().__init__(sim, particles)
        self.temperature, self.key = sim.fluid.temperature, divmod(sim.seed, 2**32)[::-1]
        self.solid_numbers = [getattr(solid, "side", OBSTACLE) for solid in sim.solids]

    def draw(self, first, second, purpose, detail):
        return (philox((first, second, self.steps, 4 * detail + purpose), self.key) + 0.5) / 2**32

    def draw_turn(self, index, p):
        """The step of the diffusion, and the rotation of a tumble if one comes."""
        diffusion, rate = (getattr(p.given, k, 0) for k in ("rotational_diffusion", "tumble_rate"))
        draws = self.draw(index, 0, 2, 0)
        share, *turns = self.draw(index, 0, 2, 1)[:3]
        a, b = np.sqrt([share, 1 - share]) * np.exp(2j * np.pi * np.array(turns))
        tumble = Rotation.from_quat([a.imag, b.real, b.imag, a.real])
        return np.sqrt(6 * diffusion) * (2 * draws[:3] - 1), tumble if draws[3] < 1 - np.exp(
            -rate
        ) else None

    def turn(self, index, p):
        if p.a == p.b:
            spin, tumble = self.draw_turn(index, p)
            p.turn_to(Rotation.from_rotvec(spin) * p.rotation if tumble is None else tumble)

    def step(self):
        super().step()
        turns = [
            (p, *self.spheroids_turn(k, p)) for k, p in enumerate(self.particles) if p.a != p.b
        ]
        for p, spin, p.tumbling in turns:
            p.ahead = p.ahead + np.r_[0, 0, 0, spin]
            p.turn_to(Rotation.from_rotvec(spin) * p.rotation)

    def spheroids_turn(self, index, p):
        spin, tumble = self.draw_turn(index, p)
        left = getattr(p, "tumbling", np.zeros(3)) if tumble is None else tumble.as_rotvec()
        share = min(1, 0.15 / (abs(p.a - p.b) * np.linalg.norm(left) + 1e-100))
        spin = spin + share * left
        is_free = all(np.cross(spin, p.farthest(n)) @ n <= gap / 4 for n, gap in p.gaps)
        return is_free * spin, is_free * (1 - share) * left


class Thermal(Turning):
    halfway, inertia_factor = True, 2

    def collide(self):
        x, y, z = np.indices(self.shape)
        words = philox((x, y + 2**16 * z, self.steps, 0), self.key, rounds=7)
        draws = np.stack([(words[k // 5] >> 6 * (k % 5) & 127 | 1) - 64 for k in range(19)], -1)
        raw = np.empty(draws.shape)
        raw[..., ORDER[0]] = draws[..., 0]
        raw[..., ORDER[1::2]] = (draws[..., 1::2] + draws[..., 2::2]) / 2**0.5
        raw[..., ORDER[2::2]] = (draws[..., 1::2] - draws[..., 2::2]) / 2**0.5
        raw *= np.sqrt(3 * self.temperature * W / np.mean(np.arange(-63, 64, 2) ** 2))
        even, odd = (raw + raw[..., OPPOSITE]) / 2, (raw - raw[..., OPPOSITE]) / 2
        parts = even - W * even.sum(-1, keepdims=True), odd - 3 * W * (odd @ C @ C.T)
        both = zip(rates(self.viscosity, self.magic), parts, strict=True)
        return super().collide() + sum(np.sqrt(rate * (2 - rate)) * part for rate, part in both)

    def at_rest(self, c, w):
        return 2 * w * (1 + 4.5 * self.temperature * ((c * c).sum(-1) - 1))

    def push(self, force, stiffness, damping, approach):
        return force - (stiffness / 2 + damping) * approach, stiffness / 2 + 2 * damping

    def random_velocity(self, node):
        draws = self.draw(node[0], node[1] + 2**16 * node[2], 3, 0)[:3]
        return np.sqrt(3 * self.temperature) * (2 * draws - 1)

    def random_load(self, index, other, n, modes):
        if other < 0:
            name = ("high" if n[2] > 0 else "low") if other == WALL else other
            other = len(self.particles) + self.solid_numbers.index(name)
        draws = np.concatenate([self.draw(*sorted((index, other)), 1, half) for half in (0, 1)])
        forces = np.sqrt(6 * self.temperature) * (2 * draws - 1)
        vectors = forces[0] * n, forces[1:4] * np.sign(other - index), forces[4:7]
        return -sum(
            motion[:, :6].T @ root(resistance) @ vector
            for (resistance, motion, _), vector in zip(modes, vectors, strict=True)
        )
