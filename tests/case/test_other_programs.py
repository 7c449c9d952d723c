"""Files as other programs mean them, and squirm's own output as a start."""

import gzip

import gsd.hoomd
import numpy as np
import pytest
from cases import run_case, write_case
from conftest import ROOT

import squirm

FILES, PROGRAMS = (ROOT / "tests" / "data" / name for name in ("files", "programs"))
PLACES = [[6, 7, 13], [15, 20, 6.5]]
X, Y, Z = np.eye(3).tolist()


@pytest.fixture
def case(tmp_path):
    def read(file, keys="radius = 2", box="", size=(30, 28, 26), text=None, more=""):
        if text is not None:
            (tmp_path / file).write_text(text)
        head = f"fluid.viscosity = 0.8\nrun.steps = 1\n{more}\n[box]\nsize = {list(size)}\n{box}\n"
        return squirm.read_case(
            write_case(tmp_path, f"{head}[suspension]\nfile = '{file}'\n{keys}")
        )

    return read


def require(particles, **expected):
    for name, values in expected.items():
        np.testing.assert_allclose([getattr(p, name) for p in particles], values, atol=2e-5)


SPHERES = {"radius": [3, 2.5], "aspect": [1, 1]}
SPHEROIDS = {"radius": [3, 2.5], "aspect": [1.5, 2], "direction": [Y, X]}
CONVENTIONS = {
    "lammps_sphere.dump": ("xs is scaled from the low corner, and fx is measured", SPHERES),
    "lammps_sphere.data": ("style sphere has a diameter", SPHERES | {"density": [1, 1]}),
    "lammps_ellipsoid.dump": ("shapex is a diameter", SPHEROIDS),
    "lammps_ellipsoid.data": ("Ellipsoids has diameters, and then w, i, j, k", SPHEROIDS),
    "ase.xyz.gz": ("Z is the atomic number, and forces are measured", SPHERES),
    "ase.data": ("style full has a molecule and a charge before x", {}),
    "hoomd.gsd": ("the box is centred, a, b, c are semi-axes, and w comes first", SPHEROIDS),
    "ovito.xyz": ("Origin is the low corner, shapes are semi-axes, and w comes last", SPHEROIDS),
    "ovito.dump": ("abc origin has an edge in each row, and c_shape semi-axes", SPHEROIDS),
    "ovito.data": ("avec, bvec, cvec and abc origin give the box", SPHEROIDS),
}


@pytest.mark.parametrize("name", CONVENTIONS, ids=lambda name: f"{name}: {CONVENTIONS[name][0]}")
def test_what_the_real_program_wrote(name, case, tmp_path):
    data = (PROGRAMS / name).read_bytes()
    packed = tmp_path / (name.removesuffix(".gz") + ".gz")
    packed.write_bytes(data if name.endswith(".gz") else gzip.compress(data))
    for path in (PROGRAMS / name, packed):
        particles = case(path).particles
        require(particles, position=PLACES, force=np.zeros((2, 3)), **CONVENTIONS[name][1])
    packed.write_bytes(packed.read_bytes()[:-20])
    with pytest.raises(squirm.SetupError, match="cut short"):
        case(packed)


@pytest.mark.parametrize("name", ["lammps_tilted.dump", "lammps_atomic.data"])
def test_a_tilt_is_an_offset_and_a_dumps_bounds_surround_it(name, case):
    found = case(PROGRAMS / name, box="shear_rate = 0")
    require(found.particles, position=PLACES)
    assert found.simulation().shear_offset % 30 == pytest.approx(26)
    with pytest.raises(squirm.SetupError, match=r"tilted.*shear_rate"):
        case(PROGRAMS / name)


def test_a_computes_columns_are_named_in_the_case(case):
    names = ["quatw", "quati", "quatj", "quatk", "shapex", "shapey", "shapez"]
    columns = ", ".join(f'"c_p[{k + 1}]" = "{name}"' for k, name in enumerate(names))
    require(
        case(PROGRAMS / "lammps_unnamed.dump", f"columns = {{{columns}}}").particles, **SPHEROIDS
    )
    text = (PROGRAMS / "lammps_ellipsoid.dump").read_text()
    with pytest.raises(squirm.SetupError, match=r"c_shape.* is ambiguous"):
        case(
            "a.dump", text=text.replace("shapex shapey shapez", "c_shape[1] c_shape[2] c_shape[3]")
        )


@pytest.mark.parametrize(
    "name, first", [("lammps_sphere.dump", 1), ("hoomd.gsd", "A"), ("ase.xyz.gz", "C")]
)
def test_each_type_has_its_own_keys(name, first, case):
    swimmer, passive = case(
        PROGRAMS / name, f"types.{first} = {{speed = 0.01, direction = [0, 0, 1]}}"
    ).particles
    assert swimmer.speed == 0.01 and not isinstance(passive, squirm.Squirmer)
    with pytest.raises(squirm.SetupError, match="no particle has it"):
        case(PROGRAMS / name, "types.Xe.speed = 0.01")


RIGHT = {
    "abc_origin": {"position": [[8, 9, 10]]},
    "atomic_number": {"position": [[8, 9, 10]]},
    "zipped": {"position": [[8, 9, 10]]},
    "origin": {"position": [[22, 22, 22]]},
    "quaternions": {"direction": [Y, Z], "aspect": [1.5, 1.5], "radius": [4, 4]},
    "sphere_shapes": {"radius": [4, 6]},
    "long_axis_z": {"direction": [Z, Z], "aspect": [2, 2], "radius": [4, 4]},
    "spot_ids": {"position": [[24, 16, 16]]},
    "unit_rows": {"position": [[8, 8, 8]]},
    "titled_pack": {"position": [[8, 8, 8], [22, 22, 22]], "radius": [4, 5]},
    "lammps_data": {"position": [[8, 8, 8], [22, 22, 22]], "radius": [4, 5]},
}


@pytest.mark.parametrize("name", RIGHT)
def test_small_files(name):
    require(squirm.read_case(FILES / f"{name}.toml").particles, **RIGHT[name])


@pytest.mark.parametrize("name", ["forces.dump", "ase.xyz"])
def test_measured_forces_are_loads_only_on_request(name, case):
    with pytest.warns(squirm.SetupWarning, match="loads = true"):
        require(case(FILES / name, size=[40] * 3).particles, force=[[0, 0, 0]], torque=[[0, 0, 0]])
    require(
        case(FILES / name, "radius = 2\nloads = true", size=[40] * 3).particles, force=[[0.3, 0, 0]]
    )


def test_a_tables_own_names_are_loads_and_ovitos_are_not(case):
    for names, force in (("fx,fy,fz", X), ("Force.X,Force.Y,Force.Z", [0, 0, 0])):
        require(case("a.csv", text=f"x,y,z,{names}\n5,5,5,1,0,0").particles, force=[force])


def test_a_column_replaces_only_its_own_mode(case):
    keys = "radius = 2\nspeed = 0.002\nmodes = {c2 = 0.002}"
    found = case("a.csv", keys, text="x,y,z,ex,ey,ez,b3\n5,5,5,1,0,0,0.001")
    assert found.particles[0].modes == {"c2": 0.002, "b3": 0.001}


@pytest.mark.parametrize(
    "name, text, named",
    [
        ("a.xyz", "1\n\n5.5 6.5 7.5 3\n", "ambiguous"),
        ("a.xyz", '1\nLattice="9 0 0 0 9 0 0 0 9"\nC 5 6 7\n', "its box is"),
        ("a.csv", "x,y,z\n#REF!,#REF!,#REF!\n8,8,8", "give a plain number"),
        ("a.txt", "r px py pz\n2 8 8 8\n", "no header names"),
        ("a.data", (FILES / "lammps_data.data").read_text().replace("# sphere", ""), "ambiguous"),
        ("a.csv", "x,y,z,shapex,shapey,shapez\n5,5,5,4,5,6", "no spheroid's"),
        ("a.csv", "x,y,z\n" + "1,1,1\n" * 1_000_001, "over the limit"),
    ],
    ids=range(7),
)
def test_what_is_ambiguous_is_refused(name, text, named, case):
    with pytest.raises(squirm.SetupError, match=named):
        case(name, text=text)


def test_an_xyz_comment_names_the_columns(case):
    found = case("a.xyz", text="1\nx y z r\n5.5 6.5 7.5 3\n")
    require(found.particles, position=[[5.5, 6.5, 7.5]], radius=[3])


def test_a_files_speeds_set_the_time_step(case):
    text = "x,y,z,ex,ey,ez,speed\n5,5,5,1,0,0,20\n15,15,15,1,0,0,50"
    found = case("a.csv", text=text, more="units.cell = 0.5")
    assert [p.speed for p in found.particles] == pytest.approx([0.0008, 0.002])


@pytest.mark.parametrize("steps", [300, 500, 900])  # before the tilt flips, and after
def test_a_sheared_run_with_modes_starts_another(steps, case, tmp_path):
    rising = {"prescribed_velocity": (None, 0.02, None), "density": 2}
    particles = [
        squirm.Squirmer(3, (6, 23, 12), Y, b1=0.003, b2=-0.002, modes={"c2": 0.001}, **rising),
        squirm.Spheroid(2, 1.5, (20, 3, 4), Z),
    ]
    writers = [
        squirm.TrajectoryCSV(tmp_path / "t.csv", 50),
        squirm.TrajectoryGSD(tmp_path / "t.gsd", 50),
    ]
    box = squirm.Box((30, 28, 26), shear_rate=1.5e-3)
    sim = squirm.Simulation(box, squirm.Fluid(0.8), particles, writers=writers)
    sim.run(steps)
    for name in ("t.gsd", "t.csv"):
        new = case(name, "", "shear_rate = 1.5e-3").simulation()
        assert np.remainder(new.shear_offset - sim.shear_offset + 1, 30) == pytest.approx(
            1, abs=1e-4
        )
        for key in ("position_in_box", "direction", "radius", "aspect", "b1", "b2", "c2"):
            np.testing.assert_allclose(
                getattr(new.particles, key), getattr(sim.particles, key), atol=1e-4
            )
    np.testing.assert_allclose(new.particles.velocity, sim.particles.velocity_in_box, atol=1e-12)
    with pytest.warns(squirm.SetupWarning, match="offset is lost"):
        require(case("t.csv", "").particles, position=sim.particles.position_in_box)

    with gsd.hoomd.open(tmp_path / "t.gsd") as file:
        found, tilt = file[-1].particles, file[-1].configuration.box[3]
    unwrapped = (
        found.position + (found.image + 0.5) * box.size + found.image[:, 1:2] * (tilt * 28, 0, 0)
    )
    np.testing.assert_allclose(unwrapped, sim.particles.position, atol=1e-4)
    np.testing.assert_allclose(found.mass, [2 * 36 * np.pi, 16 * np.pi], rtol=1e-6)
    np.testing.assert_allclose(
        found.moment_inertia / found.mass[:, None], [[3.6] * 3, [1.6, 2.6, 2.6]], rtol=1e-6
    )


def test_a_dense_sheared_job_in_physical_units_starts_another(case, tmp_path):
    text = """
    units.cell = 0.5
    box = {size = [12, 12, 12], shear_rate = 30}
    fluid.viscosity = 1e-3
    suspension = {radius = 1.5, speed = 20, beta = -1, volume_fraction = 0.35, modes = {c2 = 5}}
    run.steps = 200
    """
    write_case(tmp_path, text)
    assert run_case(tmp_path) == 0
    old = squirm.load(tmp_path / "out" / "checkpoint.h5").particles
    for name in ("gsd", "csv"):
        found = case(
            f"out/trajectory.{name}", "", "shear_rate = 30", [12] * 3, more="units.cell = 0.5"
        )
        new = found.simulation().particles
        np.testing.assert_allclose(new.position, old.position_in_box, atol=1e-5)
        np.testing.assert_allclose([new.b1, new.b2, new.c2], [old.b1, old.b2, old.c2])
    np.testing.assert_allclose(new.velocity, old.velocity_in_box, atol=1e-12)


def test_a_killed_jobs_last_whole_frame_is_the_start(case, tmp_path):
    spheres = [squirm.Sphere(2, place, force=(0.1, 0, 0)) for place in PLACES]
    writer = squirm.TrajectoryCSV(tmp_path / "t.csv", 5)
    sim = squirm.Simulation(squirm.Box((30, 28, 26)), squirm.Fluid(0.8), spheres, writers=[writer])
    sim.run(5)
    places, whole = sim.particles.position, len((tmp_path / "t.csv").read_text())
    sim.run(5)
    text = (tmp_path / "t.csv").read_text()
    for end in range(whole, len(text), 7):
        require(case("t.csv", text=text[:end]).particles, position=places)
    text = "step,id,x,y,z\n0,0,5,5,5\n0,1,15,15,15\n0,2,20,20,20\n10,0,6,5,5\n10,1,16,15,1"
    with pytest.warns(squirm.SetupWarning, match="cut short, so step 0"):
        assert len(case("other.csv", text=text).particles) == 3


def test_an_edited_slip_table_is_another_case(tmp_path, capsys):
    n = np.random.default_rng(0).normal(size=(300, 3))
    n /= np.linalg.norm(n, axis=1, keepdims=True)
    text = "box.size = [16, 16, 16]\nfluid.viscosity = 0.8\nrun.steps = 2\n"
    write_case(tmp_path, text + 'suspension = {radius = 3, count = 2, slip = "s.csv"}')
    for amplitude, status in ((0.01, 0), (0.01, 0), (-0.02, 2)):
        table = np.c_[n, amplitude * (n * n[:, :1] - X)]
        np.savetxt(tmp_path / "s.csv", table, delimiter=",", header="x,y,z,vx,vy,vz", comments="")
        assert run_case(tmp_path, "--resume") == status
    assert "[suspension] slip was" in capsys.readouterr().err
