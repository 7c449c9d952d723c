"""lbmpy's own fluid-only kernels, to compare with. Only the benchmark imports lbmpy."""

import dataclasses
import runpy
from collections.abc import Callable
from pathlib import Path
from typing import Any

import lbmpy
import numpy as np
import pystencils
import sympy
from lbmpy.advanced_streaming import Timestep
from lbmpy.utils import second_order_moment_tensor

from squirm.backends.compiler import best_target
from squirm.backends.machine import default_threads

VECTOR_TARGETS = {
    "avx512": pystencils.Target.X86_AVX512,
    "avx2": pystencils.Target.X86_AVX,
    "neon": pystencils.Target.ARM_NEON,
}


def _config(is_vectorised: bool) -> pystencils.CreateKernelConfig:
    target = VECTOR_TARGETS.get(best_target()) if is_vectorised else None
    config = pystencils.CreateKernelConfig(target=target or pystencils.Target.CPU)
    config.cpu.openmp.enable, config.cpu.openmp.num_threads = True, default_threads(1)
    config.cpu.vectorize.enable = config.cpu.vectorize.assume_inner_stride_one = bool(target)
    return config


def carreau_kernel(side: int, law: Any) -> Callable[[int], None]:
    """The same rule as ours, in place. Its vectoriser needs SVML for a power, so it is left off."""
    stencil, shape = lbmpy.LBStencil(lbmpy.Stencil.D3Q19), (side + 2,) * 3
    populations, rates = np.full((*shape, 19), 1e-3, order="F"), np.ones(shape, order="F")
    stored, rate = pystencils.fields("stored: [3D]", layout="fzyx"), sympy.Symbol("rate")
    given = lbmpy.LBMConfig(stencil=stencil, method=lbmpy.Method.TRT, relaxation_rate=rate)
    rule = lbmpy.create_lb_collision_rule(lbm_config=given)
    flux = second_order_moment_tensor(rule.method.pre_collision_pdf_symbols, stencil)
    u = sympy.Matrix(rule.method.first_order_equilibrium_moment_symbols)
    flux -= u * u.T
    square = 4.5 * stored.center**2 * sum(k**2 for k in flux - flux.trace() / 3 * sympy.eye(3))
    thinned = (1 + law.time**2 * square) ** ((law.index - 1) / 2)
    viscosity = law.infinite + (law.zero - law.infinite) * thinned
    rule.subexpressions.append(pystencils.Assignment(rate, 1 / (3 * viscosity + 0.5)))
    rule.main_assignments.append(pystencils.Assignment(stored.center, rate))
    rule.topological_sort(sort_main_assignments=False)
    kernels = [
        lbmpy.create_lb_function(
            lbm_config=dataclasses.replace(
                given, collision_rule=rule, streaming_pattern="aa", timestep=timestep
            ),
            lbm_optimisation=lbmpy.LBMOptimisation(field_layout="fzyx"),
            config=_config(is_vectorised=False),
        )
        for timestep in (Timestep.EVEN, Timestep.ODD)
    ]

    def advance(steps: int) -> None:
        for step in range(steps):
            kernels[step % 2](src=populations, stored=rates)

    return advance


def fluid_kernel(
    side: int, in_place: bool, temperature: float = 0, method_file: Path | None = None
) -> Callable[[int], None]:
    """The default pulls between two arrays. The best is the AA pattern, vectorised.

    Both are D3Q19 TRT in double precision, and neither fills its ghost layers. With a
    temperature it is the weighted MRT method, which lbmpy's fluctuations need. A `method_file`
    gives any other.
    """
    shape, stencil = (side + 2, side + 2, side + 2, 19), lbmpy.LBStencil(lbmpy.Stencil.D3Q19)
    arrays = [np.full(shape, 1e-3, order="F") for _ in range(1 if in_place else 2)]
    config = _config(is_vectorised=in_place)
    method: dict[str, Any] = {"method": lbmpy.Method.TRT, "relaxation_rate": 1.2}
    if temperature:
        # Its vectorised generator needs counters as wide as its floats.
        config.index_dtype = "int32"
        method = {"method": lbmpy.Method.MRT, "relaxation_rates": [1.2] * 15, "compressible": True}
        method |= {"zero_centered": False, "fluctuating": {"temperature": temperature}}
    given = lbmpy.LBMConfig(stencil=stencil, **method)
    if method_file:
        given = runpy.run_path(str(method_file))["config"](0.8, (1e-9, 2e-9, 3e-9))
    kernels = [
        lbmpy.create_lb_function(
            lbm_config=dataclasses.replace(
                given, streaming_pattern="aa" if in_place else "pull", timestep=timestep
            ),
            lbm_optimisation=lbmpy.LBMOptimisation(field_layout="fzyx"),
            config=config,
        )
        for timestep in ((Timestep.EVEN, Timestep.ODD) if in_place else (Timestep.BOTH,))
    ]

    def advance(steps: int) -> None:
        for step in range(steps):
            noise = {"time_step": step, "seed": 1} if temperature else {}
            if in_place:
                kernels[step % 2](src=arrays[0], **noise)
            else:
                kernels[0](src=arrays[step % 2], dst=arrays[1 - step % 2])

    return advance
