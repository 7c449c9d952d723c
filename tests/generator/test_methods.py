"""Other methods, from their files to a run, against plain lbmpy."""

import copy
import json
import runpy
import shutil

import lbmpy
import numpy as np
import pytest
import sympy as sp
from conftest import ROOT
from lbmpy.boundaries import NoSlip
from lbmpy.non_newtonian_models import CassonsParameters
from scenes import assert_close, forward_speeds, full_state, populations, simulate, swimmer_in_cube

import squirm
from gen.build import generate, limits, write
from gen.method import Method
from gen.physics import collision, lattice
from gen.physics.bounce_back import SquirmerBounceBack
from gen.physics.method import EVEN_RATE, FORCE, ODD_RATE, VISCOSITY, lbm_config
from gen.refusal import Refusal
from squirm.commands.cli import main
from squirm.storage.checkpoint import FIRST_METHOD

METHODS = ROOT / "gen" / "methods"
RATE = 1 / (3 * VISCOSITY + 0.5)
D3Q19 = lbmpy.LBStencil(lbmpy.Stencil.D3Q19)


def configured(**settings):
    return lbmpy.LBMConfig(**{"stencil": D3Q19, "relaxation_rate": RATE, "force": FORCE} | settings)


def method_file(folder, settings):
    (path := folder / "method.py").write_text(
        "from lbmpy import *\n"
        "def config(viscosity, force):\n"
        "    rate = 1 / (3 * viscosity + 0.5)\n"
        f"    return LBMConfig(stencil=LBStencil(Stencil.D3Q19), force=force, {settings})\n"
    )
    return path


@pytest.fixture(scope="session")
def kernels(tmp_path_factory):
    def of(name):
        if not (folder := tmp_path_factory.getbasetemp() / f"kernels-{name}").exists():
            write(folder, METHODS / f"{name}.py", None)
        return folder

    return of


def assert_follows_lbmpy(sim, config, set_boundaries, periodic, steps=200):
    """lbmpy stores populations after collision, so ours pass through its collision."""
    order = [lattice.DIRECTIONS.index(c) for c in config.stencil]
    collide = lbmpy.create_lb_function(lbm_config=copy.copy(config), kernel_type="collide_only")
    background = (not config.zero_centered) * np.array(lattice.WEIGHTS, float)

    def collided():
        f = (populations(sim) + background).swapaxes(0, 2)[..., order]
        f = np.asfortranarray(np.pad(f, [(1, 1)] * 3 + [(0, 0)], "edge"))
        collide(src=f)
        return f

    theirs = lbmpy.LatticeBoltzmannStep(sim.box.size, periodicity=periodic, lbm_config=config)
    set_boundaries(theirs.boundary_handling)
    theirs.data_handling.cpu_arrays[theirs.pdf_array_name][...] = collided()
    theirs.run(steps)
    sim.run(steps)
    difference = theirs.data_handling.cpu_arrays[theirs.pdf_array_name] - collided()
    assert np.abs(difference[1:-1, 1:-1, 1:-1][~sim.flow.solid]).max() < 1e-12
    assert np.abs(sim.flow.velocity).max() > 1e-3


def assert_channel_follows_lbmpy(path, folder):
    fluid = squirm.Fluid(0.07, force=(1.3e-4, -0.6e-4, 0.2e-4))
    box = squirm.Box((11, 4, 13), (True, True, False))
    sim = squirm.Simulation(box, fluid, coupling="bounce-back", kernels=folder)

    def walls(boundaries):
        for end in (0, -1):
            boundaries.set_boundary(NoSlip(), np.s_[:, :, end])

    config = runpy.run_path(str(path))["config"](fluid.viscosity, fluid.force)
    assert_follows_lbmpy(sim, config, walls, box.periodic)


@pytest.mark.parametrize("name", ["srt", "mrt", "guo", "smagorinsky"])
def test_a_forced_channel_follows_lbmpy(name, kernels):
    assert_channel_follows_lbmpy(METHODS / f"{name}.py", kernels(name))


@pytest.mark.targets
@pytest.mark.parametrize(
    "settings",
    [
        "relaxation_rate=rate, compressible=True, zero_centered=False",
        "relaxation_rate=rate, method=Method.CUMULANT, compressible=True",
        "relaxation_rate=rate, method=Method.CENTRAL_MOMENT, force_model=ForceModel.HE",
    ],
)
def test_unusual_methods_follow_lbmpy_and_keep_the_budget(settings, tmp_path):
    write(tmp_path / "kernels", path := method_file(tmp_path, settings), None)
    assert_channel_follows_lbmpy(path, tmp_path / "kernels")
    sim = simulate("sheared-contact", kernels=tmp_path / "kernels")
    start, _, end = sim.budget(), sim.run(60), sim.budget()
    assert end.mass == pytest.approx(start.mass, rel=1e-13)
    np.testing.assert_allclose(end.momentum - end.supplied, start.momentum, atol=1e-10)
    assert_close(
        full_state(sim), {"motion": full_state(simulate("sheared-contact", 60))["motion"]}, 2e-3
    )


def test_a_held_squirmer_follows_lbmpy_with_the_boundary_class():
    centre, e, radius = np.array([9.3, 8.1, 7.6]), np.array([2, -3, 6]) / 7, 4.2
    held = {"prescribed_velocity": (0, 0, 0), "prescribed_spin": (0, 0, 0)}
    swimmer = squirm.Squirmer(radius, centre, e, 0.01, -1.7, **held)
    box, fluid = squirm.Box((19, 16, 17)), squirm.Fluid(0.37)
    sim = squirm.Simulation(box, fluid, [swimmer], coupling="bounce-back")

    def surface(boundaries):
        boundaries.set_boundary(
            SquirmerBounceBack(centre, e, swimmer.amplitudes),
            mask_callback=lambda *x: np.linalg.norm(np.stack(x, -1) - centre, axis=-1) < radius,
        )

    config = lbmpy.LBMConfig(
        stencil=D3Q19,
        method=lbmpy.Method.TRT,
        relaxation_rate=RATE.subs(VISCOSITY, 0.37),
        continuous_equilibrium=False,
    )
    assert_follows_lbmpy(sim, config, surface, True)


def test_with_mrt_a_squirmer_has_its_speed(kernels):
    sim = swimmer_in_cube(beta=-1, direction=(3, 2, 1), kernels=kernels("mrt"))
    sim.run(600)
    exact = 0.002 * (1 - 4 / 3 * np.pi * 4**3 / 40**3)
    assert forward_speeds(sim, 600).mean() == pytest.approx(exact, rel=0.01)


def test_a_run_knows_its_method(kernels, tmp_path):
    """Two sets of kernels take turns in this process."""
    sim, plain = simulate("periodic", 5, kernels=kernels("mrt")), simulate("periodic", 5)
    assert "MRT" in sim.method["description"] and sim.method["digest"] != plain.method["digest"]
    assert plain.method["digest"] == FIRST_METHOD["digest"]
    for run, name in ((sim, "mrt.h5"), (plain, "plain.h5")):
        run.save(tmp_path / name)
    twins = copy.copy(sim), squirm.load(tmp_path / "mrt.h5", kernels=kernels("mrt"), threads=2)
    for run in (sim, plain, *twins):
        run.run(7)
    for twin in twins:
        assert_close(full_state(twin), full_state(sim))
    assert np.abs(sim.flow.velocity - plain.flow.velocity).max() > 1e-5
    for name, folder in (("mrt.h5", None), ("plain.h5", kernels("mrt"))):
        with pytest.raises(squirm.SetupError, match=r"MRT.*change_method"):
            squirm.load(tmp_path / name, kernels=folder)
    assert squirm.load(tmp_path / "mrt.h5", change_method=True).method == plain.method
    with pytest.raises(squirm.SetupError, match=r"temperature.*MRT.*one rate"):
        simulate("thermal-periodic", kernels=kernels("mrt"))


def test_a_case_names_its_kernels(kernels, tmp_path, capsys):
    shutil.copytree(kernels("mrt"), tmp_path / "mrt")
    text = "box.size = [8, 7, 6]\nfluid.viscosity = 0.8\n[run]\nsteps = 4\n"
    (case := tmp_path / "case.toml").write_text(text + 'kernels = "mrt"')
    command = ["run", str(case), "--out", str(tmp_path / "out"), "--resume"]
    assert main(command) == 0
    assert "MRT" in json.loads((tmp_path / "out/summary.json").read_text())["method"]["description"]
    case.write_text(text)
    assert main(command) == 2 and "MRT" in capsys.readouterr().err
    manifest = tmp_path / "mrt" / "manifest.json"
    manifest.write_text(manifest.read_text().replace('"Q": 19', '"Q": 27'))
    for folder, cause in (("mrt", "more than their method"), ("out", "holds no kernels")):
        with pytest.raises(squirm.SetupError, match=cause):
            simulate("empty", kernels=tmp_path / folder)


@pytest.mark.targets
def test_noise_with_lbmpys_own_rule(kernels):
    sim = squirm.Simulation(
        squirm.Box((24, 22, 20)), squirm.Fluid(0.3, temperature=2e-5), kernels=kernels("guo")
    )
    sim.run(300)
    assert sim.flow.velocity.var() == pytest.approx(2e-5, rel=0.03)
    assert sim.flow.density.var() == pytest.approx(6e-5, rel=0.04)
    assert np.abs(sim.budget().momentum).max() < 1e-12


@pytest.mark.parametrize("name", ["mrt", "smagorinsky"])
def test_a_nodes_bits_do_not_depend_on_its_place_in_the_row(name, kernels):
    flows = []
    for shift in (0, 5):
        solid, fluid = squirm.Obstacle(2.5, (0.25 + shift, 3.5, 3)), squirm.Fluid(0.1, (1e-4, 0, 0))
        box = squirm.Box((27, 7, 6))
        sim = squirm.Simulation(
            box, fluid, (), [solid], coupling="bounce-back", kernels=kernels(name)
        )
        sim.run(40)
        flows.append(np.roll(populations(sim), -shift, axis=2))
    np.testing.assert_array_equal(*flows)


def test_the_faster_form_runs_only_where_it_is_equal():
    same = {"continuous_equilibrium": False, "force_model": lbmpy.ForceModel.BUICK}
    assert collision.runs_in_pairs(Method()) and collision.runs_in_pairs(Method(configured(**same)))
    nearly = lbm_config()
    nearly.force = tuple(f * (1 + sp.Rational(1, 10**14)) for f in FORCE)
    nearly.force_model = type(nearly.force_model)(nearly.force)
    assert not collision.runs_in_pairs(Method(nearly))
    assert not collision.runs_in_pairs(Method(configured(**same, compressible=True)))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"stencil": lbmpy.LBStencil(lbmpy.Stencil.D3Q27)}, "D3Q27"),
        ({"relaxation_rate": 1.2}, "relaxes shear at the rate 1.2"),
        ({"relaxation_rate": sp.Symbol("omega")}, "depends on omega"),
        ({"force": (0, 0, 0)}, "force=force"),
        ({"fluctuating": {"temperature": 1e-5}}, "fluctuating"),
        ({"cassons": CassonsParameters(1e-5)}, "Casson"),
        ({"subgrid_scale_model": lbmpy.SubgridScaleModel.QR}, "QR"),
        ({"c_s_sq": sp.Rational(1, 4)}, "c_s_sq"),
        (
            {"method": lbmpy.Method.TRT, "relaxation_rate": None, "relaxation_rates": [RATE, 2.1]},
            "between 0 and 2",
        ),
    ],
)
def test_a_method_that_cannot_work_is_refused_by_name(settings, cause):
    with pytest.raises(Refusal, match=cause):
        generate([], Method(configured(**settings)))


def test_the_rates_of_the_coupling_serve_any_method():
    rates = {"relaxation_rate": None, "relaxation_rates": [EVEN_RATE, ODD_RATE]}
    method = Method(configured(method=lbmpy.Method.TRT, **rates))
    assert method.odd_time == Method().odd_time and list(limits(method)) == ["viscosity"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("x = 1", "needs `def config"), ("def config(v, f):\n    return w", "line 2: NameError")],
)
def test_a_bad_method_file_is_explained(text, cause, tmp_path, capsys):
    (path := tmp_path / "method.py").write_text(text)
    assert main(["generate", "--method", str(path), "--out", str(tmp_path / "out")]) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "out").exists()


PROBE = """
import json, squirm, numpy as np
def held(speed):
    still = {"prescribed_velocity": (0, 0, 0), "prescribed_spin": (0, 0, 0)}
    swimmer = squirm.Squirmer(3.2, (7.1, 6.4, 6.2), (1, 0, 0), speed, **still)
    sim = squirm.Simulation(squirm.Box((15, 13, 12)), squirm.Fluid(0.4), [swimmer])
    sim.run(30)
    return sim.particles.force[0, 0]
def moments(fluid):
    sim = squirm.Simulation(squirm.Box((3, 3, 3)), fluid)
    sim.run(1)
    return sim.state().populations[0, 0, 0] @ squirm.method.DIRECTIONS[:, 0] ** 2
def slit(wall):
    solid = squirm.DistanceField(lambda x, y, z: 4 - wall - np.abs(z - 6) + 0 * x)
    sim = squirm.Simulation(squirm.Box((3, 3, 12)), squirm.Fluid(0.4, (1e-6, 0, 0)), solids=[solid])
    sim.run(300)
    return sim.flow.velocity.max()
"""


@pytest.mark.targets
@pytest.mark.parametrize(
    ("file", "old", "new", "measure", "expected"),
    [
        # Without the terms in u², a uniform flow carries no momentum flux.
        (
            "method",
            "compressible=False,",
            "equilibrium_order=1,",
            "moments(squirm.Fluid(0.4, velocity=(0.1, 0, 0)))",
            lambda before: 0,
        ),
        # Guo's force adds (2 - λe) u F to that flux.
        (
            "method",
            "ForceModel.BUICK",
            "ForceModel.GUO",
            "moments(squirm.Fluid(0.4, (1e-3, 0, 0), (0.1, 0, 0)))",
            lambda before: before + (2 - 1 / 1.7) * 1e-4,
        ),
        (
            "bounce_back",
            "rigid + slipping",
            "rigid + 2 * slipping",
            "held(1e-7)",
            lambda before: 2 * before,
        ),
        # Interpolating as if each link were cut halfway puts a wall at 0.2 back at 0.
        (
            "links",
            "quadratic * beyond_half + ",
            "0 * beyond_half + ",
            "slit(0.2) / slit(0)",
            lambda before: 1,
        ),
    ],
    ids=["equilibrium", "force model", "boundary", "link rule"],
)
def test_an_edit_is_what_runs(file, old, new, measure, expected, python, tmp_path):
    shutil.copytree(ROOT / "gen", tmp_path / "gen")
    text = (path := tmp_path / "gen" / "physics" / f"{file}.py").read_text("utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), "utf-8")
    python("-m", "gen")
    before, after = (
        float(python("-c", f"{PROBE}print({measure})", env={"SQUIRM_GENERATED": folder}).stdout)
        for folder in (ROOT / "generated", tmp_path / "generated")
    )
    assert after == pytest.approx(expected(before), rel=1e-5, abs=1e-15) and before != after
