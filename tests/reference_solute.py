"""A solute, spheres with caps or that absorb, and tracers, for the reference.

It knows spheres only.
"""

import numpy as np
from numpy.polynomial import Legendre
from reference import FLUID, C, Reference
from reference_bodies import unit
from reference_noise import ORDER, philox

FACES = C[ORDER[1:7]]
DEGREES = np.repeat(np.arange(5), 2 * np.arange(5) + 1)
CORNERS = np.array(list(np.ndindex(2, 2, 2)))


def harmonics(n):
    """Real ones up to degree 4, with a mean square of 1."""
    found, z, wave = [], n[..., 2], n[..., 0] + 1j * n[..., 1]
    for degree in range(5):
        for m in range(degree + 1):
            size = (
                (2 - (m == 0)) * (2 * degree + 1) / np.prod(range(degree - m + 1, degree + m + 1))
            )
            y = np.sqrt(size) * Legendre.basis(degree).deriv(m)(z) * wave**m
            found += [y.real, y.imag][: 1 + bool(m)]
    return np.stack(found, axis=-1)


class KeepsFlow(Reference):
    def collide(self):
        self.u = (self.f @ C + self.force / 2).astype(np.float32).astype(float)
        return super().collide()


class Dissolved(KeepsFlow):
    """The low wall holds a value, and the high one gives a flux."""

    def __init__(self, sim, particles, solute, **further):
        super().__init__(sim, particles, **further)
        self.solute, self.screening = solute, solute.decay / solute.diffusivity
        self.c = solute.concentration(*np.moveaxis(self.nodes, -1, 0))
        self.level = self.c[self.owner == FLUID].mean()
        for index, p in enumerate(self.particles):
            p.activity, p.cap = getattr(p.given, "activity", 0), getattr(p.given, "cap", -1)
            p.surface, p.evening, p.handed, p.uptake = np.zeros(25), 0, 0, 0
            self.drive(p)
            self.fit(p)
            p.held = p.surface[0] * ((self.owner == index).sum() - p.volume)

    def drive(self, p):
        areas = [Legendre.basis(k).integ(lbnd=p.cap)(1) / 2 for k in DEGREES]
        p.emitted = p.activity * np.array(areas) * harmonics(p.e) / self.solute.diffusivity
        surface = p.surface.copy()

        def slip(n, step=2e-3):
            shifts = [(k, w * np.eye(3), k * step * np.eye(3)) for k, w in ((1, 8), (2, -1))]
            return sum(
                (harmonics(unit(n[:, None] + by)) - harmonics(unit(n[:, None] - by))) @ surface @ w
                for _, w, by in shifts
            ) * (p.given.mobility / p.b / (12 * step))

        p.live_slip = slip if hasattr(p.given, "mobility") else None

    def series(self, p, r):
        """The terms that let nothing through the surface, and the sum of the others."""
        rho, k = np.maximum(np.linalg.norm(r, axis=-1) / p.b, 0.6)[..., None], DEGREES
        d, y = (rho - 1) * p.b, harmonics(unit(r))
        decayed = self.screening * d**2
        f = ((k + 1) * rho**k + k * rho ** (-k - 1.0)) / (2 * k + 1)
        g = p.b * (rho ** (-k - 1.0) - rho**k) / (2 * k + 1) - decayed * d / 6
        return (f + decayed * (0.5 - (rho - 1) / 3 + decayed / 24)) * y, g * y @ p.emitted

    def excess(self, p):
        return p.surface - self.solute.background * (DEGREES == 0)

    def fit(self, p):
        if p.given.absorbs:
            return
        r = self.apart(self.nodes, p.x)
        d = np.linalg.norm(r, axis=-1) - p.b
        is_near = (self.owner == FLUID) & (d < 2)
        (basis, known), weight = self.series(p, r[is_near]), (d * (2 - d) ** 2)[is_near]
        matrix = basis.T * weight @ basis
        matrix += np.diag(1e-5 * DEGREES * (DEGREES + 1) * matrix[0, 0])
        rest = self.c[is_near] - self.solute.background - known
        p.surface = np.linalg.solve(matrix, basis.T @ (weight * rest))
        p.surface[0] += self.solute.background

    def turn(self, index, p):
        self.drive(p)

    def move(self):
        old = self.owner
        super().move()
        for index, p in enumerate(self.particles):
            left = (old == index) & (self.owner == FLUID)
            basis, known = self.series(p, self.apart(self.nodes[left], p.x))
            fitted = self.solute.background + basis @ self.excess(p) + known
            self.c[left] = 0 if p.given.absorbs else fitted
            p.held += self.c[(old == FLUID) & (self.owner == index)].sum() - self.c[left].sum()

    def ends_in(self, index, c):
        return (self.owner == FLUID) & (np.roll(self.owner, -c, (0, 1, 2)) == index)

    def cross(self, index, p, c, spilled, dt):
        is_link = self.ends_in(index, c)
        r = self.apart(self.nodes[is_link] + c, p.x) - c
        n = unit(r + c / 2)
        area = np.abs(n @ c) * p.b**2 / ((r + c / 2) ** 2).sum(-1)
        width = max(1e-9, min(np.sqrt(1 - p.cap**2) / p.b, 2 * (1 - abs(p.cap))))
        given = area * p.activity * np.clip((n @ p.e - p.cap + 1e-9) / width + 0.5, 0, 1)
        gained = given + p.evening * abs(given) + area * p.handed + spilled[is_link]
        if not p.given.absorbs:
            (inner, given_in), (outer, given_out) = self.series(p, r + c), self.series(p, r)
            rise = (inner - outer) @ self.excess(p)
            gained += self.solute.diffusivity * rise
            gained -= self.u[is_link] @ c * (rise + given_in - given_out) / 2
        self.c[is_link] += dt * gained
        p.sums += dt * np.array([given.sum(), abs(given).sum(), gained.sum(), area.sum()])

    def absorb(self, index, p, face, dt):
        """Through all of a node's faces with the particle, if this is the first of them."""
        sinks = np.zeros((6, *self.shape))
        for sink, c in zip(sinks, FACES, strict=True):
            r = self.apart(self.nodes[is_link := self.ends_in(index, c)] + c, p.x) - c
            sink[is_link] = self.solute.diffusivity / p.entry(r, np.tile(c, (len(r), 1)))
        is_first = (sinks[face] > 0) & ~sinks[:face].any(axis=0)
        left = self.c / (1 + dt * is_first * sinks.sum(axis=0))
        p.uptake, self.c = p.uptake + (self.c - left).sum(), left

    def sweep(self, dt):
        solute, before, is_fluid = self.solute, self.c, self.owner == FLUID
        lost, outflow, faces = solute.decay * (before - solute.background), 0, 0
        for c in FACES:
            other, owner, u = (np.roll(a, -c, (0, 1, 2)) for a in (before, self.owner, self.u))
            flow = (self.u + u) @ c / 2 * (owner == FLUID)
            mixing = np.maximum(solute.diffusivity, abs(flow) / 2) * (owner == FLUID)
            lost += flow * ((before + other) / 2 - self.level) + mixing * (before - other)
            outflow += flow
            faces += owner >= 0
        self.c = is_fluid * (before - dt * lost)
        spilled = (before - self.level) * outflow / np.maximum(faces, 1)
        for face, c in enumerate(FACES):
            for index, p in enumerate(self.particles):
                self.cross(index, p, c, spilled, dt)
                if p.given.absorbs:
                    self.absorb(index, p, face, dt)
        sink, top = 2 * solute.diffusivity * dt, self.size[2] - 1
        self.c[:, :, 0] = (self.c[:, :, 0] + sink * solute.values["z low"]) / (1 + sink)
        self.c[:, :, top] += dt * solute.fluxes["z high"]

    def step(self):
        super().step()
        if self.steps % 64 == 0:
            self.level = self.c[self.owner == FLUID].mean()
        for p in self.particles:
            p.sums, p.uptake = np.zeros(4), 0
        for _ in range(
            substeps := int((6 * self.solute.diffusivity + self.solute.decay) / 0.97) + 1
        ):
            self.sweep(1 / substeps)
        for index, p in enumerate(self.particles):
            self.fit(p)
            (given, size, lost, area), total = p.sums, 2 * np.pi * p.b**2 * p.activity * (1 - p.cap)
            p.evening, p.held = (total - given) / (size or 1), p.held + total - lost
            p.uptake -= total
            if p.given.absorbs:
                p.uptake, p.held = p.uptake + p.held, 0
            surplus = (self.owner == index).sum() - p.volume
            p.handed = (p.held - p.surface[0] * surplus) / (8 * area)

    def state(self):
        box = tuple(map(slice, self.size))
        sensed = np.array([(p.surface[0], p.uptake) for p in self.particles])
        return super().state() | {"solute": (self.c * (self.owner == FLUID))[box], "sensed": sensed}


class Traced(KeepsFlow):
    """With no solids but walls across z."""

    def __init__(self, sim, particles, tracers, **further):
        super().__init__(sim, particles, **further)
        self.places, self.spread = tracers.positions.copy(), np.sqrt(6 * tracers.diffusivity)
        self.u, self.seed = self.f @ C + self.force / 2, sim.seed
        self.now = np.array([self.flow_at(x, *self.around(x)) for x in self.places])
        self.before = self.now

    def around(self, x):
        first = np.floor(x - 0.5).astype(int)
        owners = self.owner[self.at(first - 1 + np.array(list(np.ndindex(4, 4, 4))))]
        layers = {"low": first[2] < 1, "high": first[2] > self.size[2] - 3}
        walls = [side for side in self.walls if layers[side]]
        return first, [self.particles[k] for k in set(owners[owners >= 0])] + walls

    def from_wall(self, side, x):
        up = 1 if side == "low" else -1
        return (up * x[..., 2] + (up < 0) * self.size[2]), np.array([0, 0, up])

    def gaps(self, x, near):
        found = [(*self.from_wall(p, x), p) for p in near if p in self.walls]
        for p in (p for p in near if p not in self.walls):
            r = self.apart(x, p.x + p.ahead[:3])
            found.append((np.linalg.norm(r) - p.b, r, p))
        return sorted(found, key=lambda k: k[0])

    def known(self, p, r):
        """Stokes flow around the sphere, as the sum of its singularities."""
        if p in self.walls:
            return self.walls[p]
        distance, (b1, b2) = (
            np.linalg.norm(r, axis=-1, keepdims=True),
            (p.given.amplitudes[k] for k in ("b1", "b2")),
        )
        n, rho = r / distance, p.b / np.maximum(distance, p.b / 2)
        drift, spin = p.external.reshape(2, 3) / (
            np.pi * self.viscosity * p.b * np.c_[[6, 8 * p.b**2]]
        )
        along, zeta = (n @ drift)[..., None] * n, (n @ p.e)[..., None]
        flow = 0.75 * rho * (drift + along) + rho**3 * ((drift - 3 * along) / 4 + np.cross(spin, r))
        flow += b1 * rho**3 * (zeta * n - p.e / 3) + b2 * rho**4 * zeta * (zeta * n - p.e)
        flow += b2 * (rho**4 - rho**2) * (1.5 * zeta**2 - 0.5) * n
        return flow + p.motion[:3] - drift - 2 / 3 * b1 * p.e + np.cross(p.motion[3:] - spin, r)

    def flow_at(self, x, first, near):
        share, nodes = np.clip(x - 0.5 - first, 1e-6, 1 - 1e-6), self.at(first + CORNERS)
        weights = np.where(CORNERS, share, 1 - share).prod(axis=1) * (self.owner[nodes] == FLUID)
        flows = []
        for gap, r, p in self.gaps(x, near)[:2]:
            if gap < 1.5 or not flows:
                corners, n, bend = first + CORNERS + 0.5, unit(r), 0
                if p in self.walls:
                    d = np.r_[gap, self.from_wall(p, corners)[0]].clip(0)
                else:
                    corners, bend = self.apart(corners, p.x), 4 / p.b
                    d = np.r_[gap, np.linalg.norm(corners, axis=1) - p.b].clip(0)
                growths = d / (1 + bend * d), d * d / (1 + d)
                along, across = (k[0] / max(weights @ k[1:], k[0] / 8) for k in growths)
                rest = weights @ (self.u[nodes] - self.known(p, corners))
                flow = self.known(p, r) + along * rest + (across - along) * n * (n @ rest)
                flows.append(np.r_[flow, 1] * ((1 / gap - 1 / 1.5) ** 2 if gap < 1.5 else 1))
        return sum(flows)[:3] / sum(flows)[3] if flows else weights @ self.u[nodes]

    def step(self):
        super().step()
        numbers = np.arange(len(self.places))
        counter = np.broadcast_arrays(numbers, 0, self.steps, 1 << 12)
        draws = (np.reshape(philox(counter, (self.seed, 0)), (4, -1))[:3].T + 0.5) / 2**32
        self.places += (3 * self.now - self.before) / 2 + self.spread * (2 * draws - 1)
        self.before, self.now = self.now, self.now.copy()
        for k, x in enumerate(self.places):
            first, near = self.around(x)
            for gap, r, _ in self.gaps(x, near)[:1]:
                x += (gap < 5e-6) * (1e-5 - 2 * gap) * unit(r)
            self.now[k] = self.flow_at(x, first, near)

    def state(self):
        return super().state() | {"tracers": self.places}
