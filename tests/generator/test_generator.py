"""`gen/`: its formulas against the literature, its output, and the recipe for extending it."""

import json
import re
import shutil
import subprocess
from types import SimpleNamespace

import numpy as np
import pytest
import sympy as sp
from conftest import ROOT, need
from lbmpy import LBMConfig, LBStencil, Method, Stencil, create_lb_method
from lbmpy.fluctuatinglb import fluctuation_amplitude_from_temperature
from lbmpy.maxwellian_equilibrium import discrete_maxwellian_equilibrium
from lbmpy.moments import get_order
from lbmpy.relaxationrates import (
    relaxation_rate_from_lattice_viscosity,
    relaxation_rate_from_magic_number,
)

from gen.build import LOOPS, generate, join
from gen.features.noise import formulas as noise
from gen.method import Method as Fluid
from gen.physics import (
    bounce_back,
    collision,
    lattice,
    links,
    lubrication,
    slip,
    sphere,
)
from squirm.backends.kernels import default_kernels
from squirm.backends.layout import Options

METHOD = Fluid()


def texts(folder):
    return {path.name: path.read_text("utf-8") for path in folder.iterdir() if path.is_file()}


def test_generated_is_in_step_with_gen(python, tmp_path):
    python("-m", "gen", "--out", "fresh", env={"PYTHONHASHSEED": 12345})
    assert texts(tmp_path / "fresh") == texts(ROOT / "generated"), "run `python -m gen`"


@pytest.mark.targets
def test_one_target_leaves_out_the_others():
    assert {name for name in generate(["neon"]) if not name.endswith(".h")} == {
        "neon.c",
        "manifest.json",
    }


def test_the_driver_imports_neither_gen_nor_sympy(python):
    script = "import sys, squirm.commands.check, squirm.job.job, squirm.bench.report\n"
    script += "print(*sys.modules)"
    assert not {"gen", "sympy", "pystencils", "lbmpy"} & set(python("-c", script).stdout.split())


@pytest.mark.parametrize("name", sorted(str(p.relative_to(LOOPS)) for p in LOOPS.rglob("*.h")))
def test_each_c_file_names_all_that_it_needs(name):
    start = default_kernels().source("portable", Options()).partition("// From gen/loops/")[0]
    command = [
        need("gcc"),
        "-fsyntax-only",
        "-Werror=implicit-function-declaration",
        "-x",
        "c",
        "-",
    ]
    subprocess.run(
        command, input=start + join(LOOPS, name, set()) + "#endif", text=True, check=True
    )


@pytest.mark.parametrize("name", sorted(p.name for p in (ROOT / "generated").glob("*.[ch]")))
def test_each_generated_file_compiles_alone_and_names_its_source(name):
    compiler = need("aarch64-linux-gnu-gcc" if name == "neon.c" else "gcc")
    path, strict = ROOT / "generated" / name, "-Werror=implicit-function-declaration"
    subprocess.run([compiler, "-fsyntax-only", strict, "-x", "c", path], check=True)
    sources = re.findall(r"^// From (gen/\S+)", path.read_text("utf-8"), re.MULTILINE)
    assert sources and all((ROOT / source).exists() for source in sources)


def test_the_noise_has_the_variances_of_lbmpys_fluctuating_method():
    """Its modes are weighted-orthogonal. Each gets the rate of its parity, or none if conserved."""
    lb = create_lb_method(
        LBMConfig(stencil=lattice.STENCIL, method=Method.MRT, weighted=True, zero_centered=False)
    )
    even_rate, odd_rate, temperature = 0.7, 1.6, 3e-4
    orders = [get_order(moment) for moment in lb.moments]
    theirs = SimpleNamespace(
        moment_matrix=lb.moment_matrix,
        weights=lb.weights,
        relaxation_rates=[0 if k < 2 else odd_rate if k % 2 else even_rate for k in orders],
        _cqc=SimpleNamespace(density_symbol=1),
    )
    amplitudes = fluctuation_amplitude_from_temperature(theirs, temperature, sp.Rational(1, 3))

    draws, rates = sp.symbols("d:19"), {"even_rate": even_rate, "odd_rate": odd_rate}
    sizes = noise.noise_sizes().evaluate(temperature=temperature, **rates)["sizes"]
    node = noise.start_noise().evaluate(draws=draws, sizes=sizes, even_rate=even_rate)
    gained = [node["rest"]]
    for i in collision.PAIRS:
        shared = {
            "source_along": lattice.VELOCITIES[i].dot(node["source"]),
            "isotropic": node["isotropic"],
        }
        weight = lattice.WEIGHTS[i]
        pair = collision.collide_pair().evaluate(
            f=[0, 0], u_along=0, weight=weight, **shared, **rates
        )
        shaken = {"draws": draws[i : i + 2], "sizes": sizes, "root_weight": sp.sqrt(weight)}
        gained += noise.shake_pair().evaluate(f=pair["after"], **shaken)["after"]
    slopes = np.array(lb.moment_matrix * sp.Matrix(gained).jacobian(draws), float)
    covariance = slopes @ slopes.T * np.mean(np.arange(-63, 64, 2) ** 2)
    np.testing.assert_allclose(covariance, np.diag(np.array(amplitudes, float) ** 2), atol=1e-15)


def test_the_rates_are_lbmpys():
    viscosity, magic = sp.symbols("viscosity magic", positive=True)
    rates = collision.relaxation_rates(METHOD).evaluate(viscosity=viscosity, magic=magic)
    even = relaxation_rate_from_lattice_viscosity(viscosity)
    assert sp.simplify(rates["even_rate"] - even) == 0
    assert sp.simplify(rates["odd_rate"] - relaxation_rate_from_magic_number(even, magic)) == 0


@pytest.mark.parametrize("i", [1, 8, 17])
def test_the_simplest_link_rule_is_squirmer_bounce_back(i):
    """The kernels' formulas work in a link's own axes, and the statement in the lattice's."""
    c, w, turn = lattice.VELOCITIES[i], lattice.WEIGHTS[i], lattice.link_axes(lattice.VELOCITIES[i])
    node, e = sp.Matrix([3.1, -1.2, 2.4]), sp.Matrix([2, 3, 6]) / 7
    motion, sent = sp.Matrix(sp.symbols("v:6")), sp.Symbol("sent")
    amplitudes = sp.Matrix([0.3, -0.7])
    geometry = {"r": turn * node, "length": c.norm()}
    met = sphere.sphere_link("", False).evaluate(amplitudes=amplitudes, e=turn * e, **geometry)
    rule = links.link_rule(METHOD).evaluate(
        kind=links.RULES["LINEAR"], q=met["q"], interpolates=0, w=w
    )
    at_rest = links.reflect(METHOD).evaluate(
        k=rule["k"],
        slope=rule["slope"],
        slip_along=met["slip_along"],
        out=[sent, 0, 0],
    )
    turned = sp.diag(turn, turn) * motion
    found = links.finish_link().evaluate(
        slope=rule["slope"], motion=turned, leak=0, **at_rest, **geometry
    )
    boundary = bounce_back.SquirmerBounceBack(
        (0, 0, 0), e, {"b1": 0.3, "b2": -0.7}, motion[:3], motion[3:]
    )
    midpoint = {f"r_{k}": x for k, x in enumerate(node + c / 2)}
    (stated,) = boundary(
        lambda _: sent, lambda _: sp.Symbol("back"), i, lattice.OPPOSITE, METHOD.lb, midpoint.get
    )
    assert max(map(abs, sp.Poly((found["f"] - stated.rhs).n(), sent, *motion).coeffs())) < 1e-14


def test_equilibrium_is_lbmpys():
    stencil, density, u = LBStencil(Stencil.D3Q19), sp.Symbol("rho"), sp.symbols("u:3")
    theirs = discrete_maxwellian_equilibrium(
        stencil, density, u, order=2, c_s_sq=sp.Rational(1, 3), compressible=False
    )
    ours = METHOD.equilibrium(density - 1, sp.Matrix(u)) + sp.Matrix(lattice.WEIGHTS)
    for direction, expected in zip(stencil, theirs, strict=True):
        assert sp.expand(ours[lattice.DIRECTIONS.index(direction)] - expected) == 0


@pytest.mark.parametrize(
    ("rule", "interpolates"),
    [("LINEAR", 0), ("LINEAR", 1), ("LAGGED_QUADRATIC", 1), ("QUADRATIC", 1)],
)
def test_every_link_rule_keeps_a_uniform_flow(rule, interpolates):
    even, u, w = sp.symbols("even u w")
    out, back = even + 3 * w * u, even - 3 * w * u
    kind, q = links.RULES[rule], sp.Rational(7, 10)
    chosen = links.link_rule(METHOD).evaluate(kind=kind, q=q, interpolates=interpolates, w=w)
    found = links.reflect(METHOD).evaluate(
        k=chosen["k"],
        slope=chosen["slope"],
        out=[out] * 3,
        back=[back] * 2,
        lagged=out,
        arrived=out,
        returned=back,
        slip_along=0,
        w=w,
        force_along=0,
    )
    assert sp.expand(found["value"] - chosen["slope"] * u - back) == 0


@pytest.mark.parametrize(
    "profile", [lambda x: 0.9 * x**2, lambda x: sp.pi * x**3, lambda x: 1 / (2 + x)]
)
def test_the_divergence_of_a_new_mode(profile, monkeypatch):
    """For a slip g(cos θ) sin θ along the meridian, it is -d/dx of g(x) (1 - x²)."""

    def modes(e, n):
        return {"b1": profile(e.dot(n)) * (e.dot(n) * n - e), "b2": sp.zeros(3, 1)}

    monkeypatch.setattr(slip, "modes", modes)
    e, n, x = sp.Matrix([2, 3, 6]) / 7, sp.Matrix([1, -2, 2]) / 3, sp.Symbol("x")
    found = slip.slip_divergence().evaluate(amplitudes=[1, 0], e=e, n=n)["divergence"]
    expected = -sp.diff(profile(x) * (1 - x**2), x).subs(x, e.dot(n))
    assert float(found) == pytest.approx(float(expected), rel=1e-12)


def test_lubrication_has_the_classical_leading_terms():
    """Sliding and spinning spheres of radii a and k a, per unit of viscosity and of ln(1/h)."""
    a, k = sp.symbols("a k", positive=True)
    reduced, load = a * k / (1 + k), lubrication.film_load()
    gap = 1e-200
    film = lubrication.film().evaluate(
        gap=gap,
        viscosity=1,
        radius=2,
        curvature=sp.Rational(1, 6),
        divergence=1,
        closed_area=0,
        fit=[1] * 4 + [0] * 6,
    )
    per_log = 1.5 * sp.pi * (-sp.log(gap) - 1)
    assert [
        float(x / per_log) for x in (*film["resistance"][1:], film["suction"])
    ] == pytest.approx([2, 4.8, 9])
    assert float(film["resistance"][0] * gap / sp.pi) == pytest.approx(6 * 1.5**2)

    def response(own, other):
        resistance = [0, 2 * sp.pi * reduced, sp.Rational(24, 5) * sp.pi * reduced]
        found = load.evaluate(
            n=[0, 0, 1],
            radii=[a, k * a],
            resistance=resistance,
            share=reduced / a,
            own=own,
            other=other,
            slips=[0] * 12,
        )
        return -found["load"][0] / (6 * sp.pi * a), -found["load"][4] / (8 * sp.pi * a**2)

    slide, spin, rest = [1, 0, 0, 0, 0, 0], [0, 0, 0, 0, 1, 0], [0] * 6
    expected = (
        (
            response(slide, rest),
            (4 * k * (2 + k + 2 * k**2) / (15 * (1 + k) ** 3), k * (4 + k) / (10 * (1 + k) ** 2)),
        ),
        (
            response(spin, rest),
            (2 * a * k * (k + 4) / (15 * (1 + k) ** 2), 2 * a * k / (5 * (1 + k))),
        ),
        (
            response(rest, spin),
            (2 * a * k**2 * (1 + 4 * k) / (15 * (1 + k) ** 2), a * k**2 / (10 * (1 + k))),
        ),
    )
    for found, classical in expected:
        assert [sp.simplify(f - c) for f, c in zip(found, classical, strict=True)] == [0, 0]


@pytest.mark.targets
def test_the_recipe_for_a_swirl_mode(python, tmp_path):
    page = (ROOT / "docs" / "extending.md").read_text("utf-8")
    new_line = re.search(r"^\+(.*)$", page, re.MULTILINE)[1]
    script = re.search(r"```python title=\"swirl.py\"\n(.*?)```", page, re.DOTALL)[1]
    shutil.copytree(ROOT / "gen", tmp_path / "gen")
    slip = tmp_path / "gen" / "physics" / "slip.py"
    old_line = '        "b2": e.dot(n) * polar,\n'
    slip.write_text(slip.read_text("utf-8").replace(old_line, f"{old_line} {new_line}\n"), "utf-8")
    python("-m", "gen")
    printed = python("-c", script, env={"SQUIRM_GENERATED": tmp_path / "generated"}).stdout
    # A swirl of c1 e × n is a rigid rotation, which the free body cancels: Ω = -c1 e / R.
    assert json.loads(printed) == pytest.approx([-0.001 / 4, 0, 0], abs=1e-6)
