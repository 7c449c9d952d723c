"""Random starts."""

import copy
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from squirm.errors import SetupError
from squirm.model import checks, packing, room
from squirm.model.box import Box
from squirm.model.checks import ZERO
from squirm.model.geometry import Geometry
from squirm.model.particles import Particle, Squirmer
from squirm.model.solids import Shape
from squirm.model.spheroids import Spheroids

MOST_PARTICLES = 1_000_000
SUSPENSION_COUNT, SUSPENSION_FRACTION = 10, 0.1  # the least that count as a suspension
DENSEST = {3: 0.62, 2: 0.82}  # random packings jam at about 0.64, and at 0.84 in a plane
ARRANGEMENT = ("count", "volume_fraction", "area_fraction", "plane", "height", "held", "seed")


def random_particles(
    box: Box,
    like: Particle | Sequence[Particle],
    shares: Sequence[float] | None = None,
    *,
    count: int | None = None,
    volume_fraction: float | None = None,
    area_fraction: float | None = None,
    plane: str | None = None,
    height: float | None = None,
    held: bool | str = True,
    seed: int = 0,
    solids: Iterable[Shape] = (),
) -> list[Any]:
    """Copies with random positions and directions, at least 0.02 radii from any surface.

    Args:
        box: The `Box` to fill.
        like: A particle to copy, or several. The result lists the copies of the first one first.
        shares: How the count is divided among them. The default is evenly.
        count: How many. Give this or a fraction.
        volume_fraction: Their share of the space outside `solids`, up to about 0.55.
        area_fraction: Their share of the plane, up to about 0.8.
        plane: "xy", "xz" or "yz", for a monolayer whose directions lie in it too.
        height: Of that plane, in cells. The default is the box's middle.
        held: True keeps centres and directions in the plane, "centres" only the centres, and
            False neither. It works through `prescribed_velocity` and `prescribed_spin`.
        seed: The same whole number gives the same start.
        solids: Those to keep clear of.

    >>> bead = squirm.Sphere(4, (0, 0, 0))
    >>> len(random_particles(squirm.Box((64, 64, 16)), bead, plane="xy", area_fraction=0.5))
    41
    """
    models = [like] if isinstance(like, Particle) else list(like)
    if not models or not all(isinstance(model, Particle) for model in models):
        raise checks.refuse("like", like, "give a particle, or a list of them")
    weights = checks.numbers("shares", [1] * len(models) if shares is None else shares)
    if weights.shape != (len(models),) or not (weights.min() >= 0 and 0 < weights.sum() < np.inf):
        raise checks.refuse("shares", shares, "give one positive number for each particle")
    random, geometry = (
        np.random.default_rng(checks.whole("seed", seed)),
        Geometry.build(box, solids),
    )
    radii, aspects = np.transpose([(model.radius, model.aspect) for model in models])
    least = radii * np.minimum(aspects, 1)
    room.require_fit(geometry, least.max(), (radii * np.maximum(aspects, 1)).max())
    free, base = _region(box, plane, height)
    fractions = {"volume_fraction": volume_fraction, "area_fraction": area_fraction}
    name, wrong = list(fractions)[:: -1 if plane else 1]
    if (count is None) == (fractions[name] is None) or fractions[wrong] is not None:
        raise SetupError(
            f"Give either count or {name}{'' if plane else '. An area needs a plane'}."
        )
    sizes = (math.pi * radii**2 if plane else 4 / 3 * math.pi * radii**3) * aspects
    space = math.prod(np.compress(free, box.size)) * packing.open_share(geometry, free, base)
    full, densest = space / np.average(sizes, weights=weights), DENSEST[int(free.sum())]
    if count is None:
        if (fraction := checks.number(name, fractions[name])) < 0:
            raise checks.refuse(name, fraction, f"give 0 to {densest}")
        count = round(fraction * full)
    count = checks.whole("count", count)
    jammed = SetupError(
        f"{count} spheres of radius {radii.max():g}, a {name.replace('_', ' ')} of "
        f"{count / max(full, 1e-9):.3g}, cannot be packed at random in this box. "
        f"Lower count or {name}, or enlarge the box."
    )
    if count > densest * full:
        raise jammed
    if count > MOST_PARTICLES:
        raise SetupError(f"{count} particles are over the limit of {MOST_PARTICLES}. Use fewer.")

    kinds = np.searchsorted(
        np.round(count * weights.cumsum() / weights.sum()), range(count), "right"
    )
    start = packing.scatter(geometry, least.max(), count, random, free, base)
    directions = random.normal(size=(count, 3)) * free
    if (aspects == 1).all():
        centres = packing.spread(geometry, start, radii[kinds], free) if count else start
    else:
        bodies = Spheroids(start, directions, radii[kinds], aspects[kinds])
        centres = packing.spread_and_turn(geometry, bodies, free)
    if centres is None:
        raise jammed
    models = [_held(model, free, held) for model in models]
    return [
        _changed(models[k], position=tuple(centre), direction=checks.unit_vector("direction", way))
        for k, centre, way in zip(kinds, centres.tolist(), directions.tolist(), strict=True)
    ]


def _region(box: Box, plane: str | None, height: float | None) -> tuple[np.ndarray, np.ndarray]:
    free = checks.plane_axes(plane)
    if height is None:
        return free, ~free * np.array(box.size) / 2
    if not plane or not 0 <= checks.number("height", height) <= np.dot(~free, box.size):
        raise checks.refuse("height", height, "give a plane, and a height inside the box")
    return free, ~free * float(height)


def _changed(model: Particle, **values: Any) -> Particle:
    checks.settle(changed := copy.copy(model), **values)
    return changed


def _held(model: Particle, free: np.ndarray, held: bool | str) -> Particle:
    if held not in (True, False, "centres"):
        raise checks.refuse("held", held, 'give True, False or "centres"')
    if free.all() or not held:
        return model
    velocity, spin = (
        k or (math.nan,) * 3 for k in (model.prescribed_velocity, model.prescribed_spin)
    )
    if held == "centres":
        return _changed(model, prescribed_velocity=tuple(np.where(free, velocity, 0).tolist()))
    if getattr(model, "rotational_diffusion", 0) or getattr(model, "tumble_rate", 0):
        raise SetupError('Random turns would leave the plane. Give held="centres", or no turns.')
    return _changed(
        _held(model, free, "centres"), prescribed_spin=tuple(np.where(free, 0, spin).tolist())
    )


def mixed(
    make: Callable[..., Particle], common: Mapping[str, Any], mix: Any
) -> tuple[list[Particle], list[float]]:
    """The particle and the share of each entry, which replaces some of the common arguments."""
    if not isinstance(mix, Sequence) or not all(isinstance(entry, Mapping) for entry in mix):
        raise checks.refuse("mix", mix, 'give a list such as [{"share": 1, "radius": 3}, ...]')
    entries = [{"position": ZERO, "direction": (1, 0, 0), **common, **k} for k in mix or [{}]]
    shares = [checks.positive("share", entry.pop("share", 1)) for entry in entries]
    return [make(**entry) for entry in entries], shares


def random_squirmers(
    box: Box,
    radius: float,
    speed: float | None = None,
    beta: float = 0.0,
    *,
    count: int | None = None,
    volume_fraction: float | None = None,
    seed: int = 0,
    solids: Iterable[Shape] = (),
    mix: Sequence[Mapping[str, Any]] = (),
    **options: Any,
) -> list[Squirmer]:
    """Squirmers with random positions and directions, at least 0.02 radii from any surface.

    Args:
        box: The `Box` to fill.
        radius: In cells.
        speed: The free speed, in cells a step.
        beta: The ratio B2 / B1.
        count: How many. Give this or `volume_fraction`.
        volume_fraction: Their share of the space outside `solids`, up to about 0.55.
        seed: The same whole number gives the same start.
        solids: Those to keep clear of.
        mix: For each sort, its `share` of the count and the keywords in which it differs, as in
            [{"share": 3, "kind": "small"}, {"share": 1, "kind": "large", "radius": 6}].
        options: Any other keyword of `Squirmer`, such as `aspect` or `density`. A monolayer takes
            `plane`, `area_fraction`, `height` and `held`, as in `random_particles`.

    >>> len(random_squirmers(squirm.Box((32, 32, 32)), 4, 0.002, volume_fraction=0.3, seed=1))
    37
    """
    options |= {"count": count, "volume_fraction": volume_fraction, "seed": seed}
    arrangement = {key: options.pop(key) for key in ARRANGEMENT if key in options}
    models = mixed(Squirmer, {"radius": radius, "speed": speed, "beta": beta} | options, mix)
    return random_particles(box, *models, solids=solids, **arrangement)
