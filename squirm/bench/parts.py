"""The parts of the benchmark. Each yields its figures."""

import contextlib
import functools
import importlib.util
import io
import itertools
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import squirm
from squirm.backends.pace import seconds_per_step
from squirm.bench import cases
from squirm.bench.additions import bonds, solute, thinning, tracers
from squirm.bench.figure import Figure, share_figure
from squirm.bench.gpu import gpu
from squirm.bench.parallel import mpi, ranks
from squirm.bench.processes import probe, run_python
from squirm.bench.suspension import radii, small
from squirm.bench.timing import Limit, cost_ratio, wall_time
from squirm.model.scheme import COUPLINGS
from squirm.schedule import CHECK_EVERY

CUBE = (160, 160, 160)
SPEED_TIMES_RADIUS = 0.008
OUTPUT_CASE = """
box = {size = [128, 128, 128]}
fluid = {viscosity = 0.8}
particles = [{radius = 8, position = [64, 64, 64], direction = [1, 0, 0], speed = 0.001}]
run = {steps = 5000}
"""
FIRST_SCRIPT = """import squirm as s
swimmer = s.Squirmer(4, (9, 9, 9), (1, 0, 0), 0.002)
s.Simulation(s.Box((40, 40, 40)), s.Fluid(0.8), [swimmer]).run(1)"""


limit = functools.cache(Limit)


def steps() -> Iterator[Figure]:
    yield Figure("memory bandwidth", limit().bandwidth() / 1e9, "GB/s")
    for size in (CUBE, (128,) * 3, (150,) * 3, (250, 120, 97)):
        for precision in ("double", "single"):
            name = f"one squirmer, R = 8, {' x '.join(map(str, size))}, {precision}"
            yield share_figure(
                name,
                limit().share(cases.lone(size, precision=precision)),
                85 if size == CUBE else 75,
            )
    yield share_figure(
        "one squirmer, R = 4, 40 x 40 x 40", limit().share(cases.lone((40,) * 3, 4)), 80
    )
    yield share_figure("the paper's tube, R = 9", limit().share(cases.tube()), 50)


def dense() -> Iterator[Figure]:
    for precision in ("double", "single"):
        sim = cases.settled(precision)
        yield share_figure(
            f"{len(sim.particles)} squirmers, settled, {precision}", limit().share(sim)
        )


def _links(sim: squirm.Simulation) -> int:
    return int(sim.engine.memory.read("bundles")["count"].sum())


def features() -> Iterator[Figure]:
    """What each costs, beside the settled suspension of spheres."""
    plain, modes = cases.settled(), {f"{kind}{k}": 1e-3 for kind in "bc" for k in range(3, 7)}
    variants: tuple[tuple[str, dict[str, Any], float], ...] = (
        ("aspect 2, for each link", {"aspect": 2}, 1.5),
        ("modes up to degree 6", {"modes": modes}, 1.3),
        ("shear", {"shear_rate": 1e-4}, 1.1),
        ("a temperature", {"temperature": 1e-5}, math.inf),
    )
    for name, options, target in variants:
        sim = cases.settled(**options)
        ratio = cost_ratio(functools.partial(sim.advance, 8), lambda: plain.advance(8), 5)
        ratio *= _links(plain) / _links(sim) if "aspect" in options else 1
        yield Figure(name, 100 * ratio, "% of a step", at_most=100 * target)
    for name, action, every, target in (
        ("stress", plain.stress, 10, 5),
        ("the watch", plain.check, CHECK_EVERY, 1),
    ):
        ratio = cost_ratio(action, lambda: plain.advance(2), 10) / (every / 2)
        yield Figure(f"{name}, every {every} steps", 100 * ratio, "% of the steps", at_most=target)


def noise() -> Iterator[Figure]:
    for precision in ("double", "single"):
        hot, cold = (cases.lone(CUBE, temperature=t, precision=precision) for t in (1e-5, 0))
        speed = cost_ratio(functools.partial(cold.advance, 4), functools.partial(hot.advance, 4))
        yield Figure(f"speed with a temperature, {precision}", 100 * speed, "% of without", 60)
    if importlib.util.find_spec("lbmpy"):
        from squirm.bench.lbmpy_kernels import fluid_kernel

        theirs, hot = fluid_kernel(CUBE[0], True, 1e-5), cases.lone(CUBE, temperature=1e-5)
        gain = cost_ratio(lambda: theirs(4), lambda: hot.advance(4))
        yield Figure("the same against lbmpy's fluctuating kernel", gain, "times as fast", 1)


def geometry() -> Iterator[Figure]:
    if not importlib.util.find_spec("trimesh"):
        return
    mesh, fine, pack = (
        probe("solids", *task)
        for task in (("meshed", 200_000), ("meshed", 2_000_000), ("pack", 2000))
    )
    for name, found in (("200,000 triangles", mesh), ("2,000 obstacles", pack)):
        yield Figure(
            f"set-up of {name}", found["seconds"] / found["seconds_per_step"], "steps", at_most=1000
        )
    for name, key in (("time", "seconds"), ("memory", "peak_bytes")):
        yield Figure(f"10 times the triangles: {name}", fine[key] / mesh[key], "times", at_most=12)


def _loss_against_bounce_back(order: tuple[str, ...]) -> float:
    sims = {name: cases.lone(CUBE, coupling=name) for name in order}
    ratios = [
        wall_time(lambda: sims["bounce-back"].run(2))
        / wall_time(lambda: sims["multireflection"].run(2))
        for _ in range(15)
    ]
    return 1 - float(np.median(ratios))


def coupling() -> Iterator[Figure]:
    share = limit().share(cases.lone(CUBE, coupling="bounce-back"))
    yield share_figure("bounce-back, R = 8, 160 x 160 x 160", share, 60)
    # Where its memory happens to lie changes a simulation's speed by several per cent.
    orders = 4 * list(itertools.permutations(COUPLINGS))
    loss = np.median([_loss_against_bounce_back(order) for order in orders])
    yield Figure("the default's loss against it", 100 * loss, "%", at_most=5)


def lbmpy() -> Iterator[Figure]:
    if importlib.util.find_spec("lbmpy"):
        from squirm.bench.lbmpy_kernels import fluid_kernel

        for name, in_place in (("default", False), ("in place, vectorised", True)):
            measured = limit().compare(fluid_kernel(CUBE[0], in_place), math.prod(CUBE), "double")
            yield share_figure(f"lbmpy, fluid only, {name}", measured)


def methods() -> Iterator[Figure]:
    """One squirmer with each of the generator's method files, beside lbmpy's fluid alone."""
    if not importlib.util.find_spec("lbmpy"):
        return
    from squirm.bench.lbmpy_kernels import fluid_kernel

    build = importlib.import_module("squirm.gen.build")
    for path in sorted(build.GEN.glob("methods/[!_]*.py")):
        with tempfile.TemporaryDirectory() as folder:
            build.write(Path(folder), path, None)
            sim = cases.lone(CUBE, kernels=folder)
        theirs = fluid_kernel(CUBE[0], True, method_file=path)
        gain = cost_ratio(functools.partial(theirs, 8), functools.partial(sim.advance, 8))
        yield Figure(f"{path.stem} against lbmpy's vectorised kernel", gain, "times as fast", 1)


def accuracy() -> Iterator[Figure]:
    """Ten radii of swimming at the same Reynolds number, in a cube of ten radii."""
    seconds = []
    for scheme, radius in (("bounce-back", 8), ("multireflection", 4)):
        speed = SPEED_TIMES_RADIUS / radius
        sim, speeds = cases.lone((10 * radius,) * 3, radius, speed, coupling=scheme), []
        sim.run(round(1 / speed))
        for _ in range(round(1 / speed / 3)):
            sim.run(3)
            speeds.append(sim.particles.velocity[0, 0] / speed)
        seconds.append(10 * radius / speed * min(seconds_per_step(sim.run, 1) for _ in range(3)))
        yield Figure(
            f"10 radii, {scheme}, R = {radius}",
            seconds[-1],
            "s",
            details={"fluctuation": np.std(speeds)},
        )
    yield Figure("time to accuracy: the default's gain", seconds[0] / seconds[1], "times", 16)


def memory() -> Iterator[Figure]:
    for precision, target in (("double", 175), ("single", 95)):
        few, many = (probe("lone", side, precision)["peak_bytes"] for side in (100, 200))
        yield Figure(
            f"peak memory, {precision}",
            (many - few) / (200**3 - 100**3),
            "bytes a cell",
            at_most=target,
        )


def scaling() -> Iterator[Figure]:
    few, many = probe("crowd", 78), probe("crowd", 168)
    for name, key in (("time", "seconds"), ("memory", "peak_bytes")):
        yield Figure(
            f"10 times the cells and particles: {name}",
            many[key] / few[key],
            "times",
            at_most=12,
        )


def start() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as cache:
        times = [
            wall_time(lambda: run_python("-c", FIRST_SCRIPT, SQUIRM_CACHE=cache)) for _ in range(4)
        ]
    yield Figure("start-up, cold cache", times[0], "s", at_most=20)
    yield Figure("start-up, warm cache", np.median(times[1:]), "s", at_most=1)


def output() -> Iterator[Figure]:
    """All of a job's time that is not spent stepping, in a box of 128³ cells."""
    from squirm.case import read_case
    from squirm.job.job import Job

    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        (path := Path(folder, "case.toml")).write_text(OUTPUT_CASE)
        job = Job(read_case(path), Path(folder), resume=False, overwrite=False)
        engine, stepping = job.sim.engine, []
        advance = engine.advance
        engine.advance = lambda steps: stepping.append(wall_time(lambda: advance(steps)))  # type: ignore[method-assign]
        total = wall_time(lambda: job.run([], math.inf))
    yield Figure(
        "default output: while running", 100 * (1 - sum(stepping) / job.seconds), "%", at_most=3
    )
    yield Figure("default output: first and last files, figure", total - job.seconds, "s")
    yield Figure(
        "default output: all of it, in 5,000 steps",
        100 * (1 - sum(stepping) / total),
        "% of the run",
        at_most=3,
    )


_USUAL = (
    steps,
    dense,
    radii,
    small,
    features,
    bonds,
    solute,
    thinning,
    tracers,
    noise,
    geometry,
    coupling,
    lbmpy,
    methods,
    accuracy,
    memory,
    scaling,
)
USUAL_PARTS = {part.__name__: part for part in (*_USUAL, start, output, mpi)}
PARTS = USUAL_PARTS | {"gpu": gpu, "ranks": ranks}  # these need a GPU, or 8 GB of memory
