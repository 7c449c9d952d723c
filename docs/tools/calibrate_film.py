"""Fit TWIN_FIT of gen/physics/lubrication.py to the exact loads between two equal spheres.

    python docs/tools/calibrate_film.py FOLDER

Pairs at random places on the lattice run without lubrication, under each slip mode and under each
load that a film can exert. Stokes flow is linear, so these runs give the pair's motion with any
film, and the fit needs no more of them. They take ten minutes on one core, and FOLDER keeps them.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import sympy as sp
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation
from squirm.gen.physics import lattice, lubrication

import squirm
from squirm.validation import frozen
from squirm.validation.tables import table

PAIRS_AT_RADIUS = {3: 10, 4: 6, 6: 1}  # for each gap
GAPS, SIDE, VISCOSITY = (0.02, 0.03, 0.045, 0.07, 0.1, 0.15, 0.22, 0.33), 12, 1.5
# What counts alike in the fit: the modes of a swimmer with β = ±3, and a third of its drag.
MODE_WEIGHTS, LOAD_WEIGHT = np.array([1.5, 4.5, 1.5, 4.5]), 6
NORMAL = np.array([0, 0, -1.0])  # from body 0 to body 1
MIRROR = np.diag([1, 1, -1, -1, -1, 1])


def film_rows():
    """Squeeze, rub and pump, from both bodies' U and R Ω."""
    eye, turn = np.eye(3), np.cross(NORMAL, np.eye(3))
    rub, pump = np.hstack([eye, turn, -eye, turn]), np.hstack([0 * eye, turn, 0 * eye, -turn]) / 2
    return np.vstack([NORMAL @ rub, rub[:2], pump[:2]])


ROWS = film_rows()


def closed_area(radius, centres):
    nodes = np.indices((2 * radius + 3,) * 3).reshape(3, -1).T + np.floor(centres[0]) - radius - 0.5
    nodes = nodes[np.linalg.norm(nodes - centres[0], axis=1) < radius]
    ends = np.linalg.norm(nodes[:, None] + np.array(lattice.DIRECTIONS) - centres[1], axis=2)
    return 6 * (ends < radius).sum(axis=0) @ np.array(lattice.WEIGHTS, float)


def measure(radius, gap, random):
    """In the pair's own axes, with lengths in radii and a viscosity of 1."""
    axes, box = Rotation.random(random_state=random).as_matrix(), (SIDE * radius,) * 3
    centres = random.random(3) + np.outer((1, -1), axes[:, 2]) * radius * (1 + gap / 2)
    arms = np.array([1, radius, 1, radius])[:, None]

    def motion(particles):
        steps = 250 + round(box[0] ** 2 / 20 / VISCOSITY)
        sim = frozen.settled(
            squirm.Box(box, zero_flux=True), VISCOSITY, particles, steps, lubrication=False
        )
        both = np.hstack([sim.particles.velocity, sim.particles.angular_velocity]).reshape(4, 3)
        return (arms * both @ axes).ravel() / frozen.SPEED

    def pulled(row):
        loads = arms * row.reshape(4, 3) @ axes.T * frozen.SPEED * radius * VISCOSITY
        return [
            squirm.Sphere(radius, centres[k], force=loads[2 * k], torque=loads[2 * k + 1])
            for k in (0, 1)
        ]

    def slipping(k, e):
        pair, mode = [squirm.Sphere(radius, x) for x in centres], {f"b{1 + k % 2}": frozen.SPEED}
        pair[k // 2] = squirm.Squirmer(radius, centres[k // 2], axes @ e, **mode)
        return pair

    directions = Rotation.random(4, random_state=random).apply([1, 0, 0])
    return {
        "radius": radius,
        "gap": gap,
        "area": closed_area(radius, centres),
        "directions": directions,
        "pulled": np.transpose([motion(pulled(row)) for row in ROWS]),
        "slipping": np.transpose([motion(slipping(*item)) for item in enumerate(directions)]),
    }


def exact_motion(gap, directions):
    def resistance(t):
        matrix = np.diag([t["fx_ux"], t["fx_ux"], t["fz_uz"], t["ty_wy"], t["ty_wy"], 0])
        matrix[[4, 3, 0, 1], [0, 1, 4, 3]] = t["ty_ux"], -t["ty_ux"], t["fx_wy"], -t["fx_wy"]
        return matrix

    def load(k, e):
        if k > 1:
            return (load(k - 2, e * (1, 1, -1)).reshape(2, 6)[::-1] @ MIRROR).ravel()
        along, (x, y) = (e[2], 1.5 * e[2] ** 2 - 0.5)[k], e[:2] * e[2] ** k
        fx, fz, ty = (rows[f"{name}_b{k + 1}"] for name in ("fx", "fz", "ty"))
        return np.transpose([fx * x, fx * y, fz * along, -ty * y, ty * x, 0 * ty]).ravel()

    rows = table("pair_loads", gap=gap)
    own, other = map(resistance, rows)
    both = np.block([[own, MIRROR @ other @ MIRROR], [other, MIRROR @ own @ MIRROR]])
    mobility = np.linalg.pinv(both)  # nothing here makes the two spin about their axis
    slips = np.transpose([load(*item) for item in enumerate(directions)])
    return np.hstack([-mobility @ slips, mobility @ ROWS.T])


def film_function():
    film = lubrication.film()
    found = film.evaluate(viscosity=1, divergence=1, curvature=1 / film.inputs["radius"])
    inputs = [
        *(film.inputs[name] for name in ("gap", "radius", "closed_area")),
        *film.inputs["fit"],
    ]
    outputs = [*found["resistance"], found["suction"], *found["patches"]]
    return sp.lambdify(inputs, outputs, dummify=True, cse=True)


def errors(constants, pair, film):
    """Of the motions, weighted. The last constant is the backflow that a box gives to B1."""
    radius, directions = pair["radius"], pair["directions"]
    *resistances, suction, rub_patch, pump_patch = film(
        pair["gap"] * radius, radius, pair["area"], *constants[:-1]
    )
    resistances = np.array(resistances)[[0, 1, 1, 2, 2], None] / radius
    sense, is_b2 = np.array([1, 1, -1, -1]), np.array([0, 1, 0, 1])
    cosine, blur = sense * (directions @ NORMAL), np.where(is_b2, 6, 2) / radius**2
    slips = -directions.T[:2] * cosine**is_b2
    moved = np.vstack(
        [0 * cosine, sense * slips * (1 - blur * rub_patch), slips * (1 - blur * pump_patch) / 2]
    )
    loads = -resistances * moved
    loads[0] = suction / radius**2 * np.where(is_b2, 3 * cosine**2 - 1, 2 * cosine)
    free = np.hstack([pair["slipping"], pair["pulled"]])
    free[[0, 1, 2, 6, 7, 8], :4] += constants[-1] * np.tile(directions.T * (1 - is_b2), (2, 1))
    loads = np.hstack([loads, np.zeros((5, 5))]) - resistances * (ROWS @ free)
    loads = np.linalg.solve(np.eye(5) + resistances * (ROWS @ pair["pulled"]), loads)
    weights = np.r_[MODE_WEIGHTS, [LOAD_WEIGHT] * 5] * np.sqrt(radius / 4)
    return np.delete((free + pair["pulled"] @ loads - pair["exact"]) * weights, [5, 11], 0).ravel()


def measured_pairs(folder):
    folder.mkdir(exist_ok=True)
    for radius, count in PAIRS_AT_RADIUS.items():
        for number in range(count * len(GAPS)):
            if not (path := folder / f"{radius}-{number}.npz").exists():
                random = np.random.default_rng((radius, number))
                np.savez(path, **measure(radius, GAPS[number % len(GAPS)], random))
            pair = {name: value[()] for name, value in np.load(path).items()}
            yield pair | {"exact": exact_motion(pair["gap"], pair["directions"])}


def main(folder):
    pairs, film = list(measured_pairs(folder)), film_function()

    def all_errors(constants):
        return np.concatenate([errors(constants, pair, film) for pair in pairs])

    start = [*lubrication.CONSTANTS["UNLIKE_FIT"], 0.002]
    fit = least_squares(all_errors, start, bounds=(0, np.inf))
    print("TWIN_FIT:", tuple(fit.x[:-1].round(2).tolist()))
    for name, found in (("UNLIKE_FIT", all_errors([*start[:-1], fit.x[-1]])), ("it", fit.fun)):
        print(f"Root mean square error with {name}: {np.sqrt(np.mean(found**2)):.4f} v0")


if __name__ == "__main__":
    warnings.simplefilter("ignore", squirm.SetupWarning)
    main(Path(sys.argv[1]))
