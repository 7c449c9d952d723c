"""Case files and particle files, as people save them."""

import re

import gsd.hoomd
import numpy as np
import pytest
from cases import CASE, run_case, write_case
from hypothesis import given
from hypothesis import strategies as st

import squirm
from squirm.commands.cli import main

FROM_FILE = """
[box]
size = [30, 28, 26]
[fluid]
viscosity = 0.5
[suspension]
file = "start.csv"
radius = 3
speed = 0.004
[run]
steps = 10
"""
TABLE = "x,y,z,ex,ey,ez,beta\n5.25,6,7,1,0,0,-1.5\n20,16.125,7,0,0.6,0.8,2\n"
PARTICLES = [
    squirm.Squirmer(3, (5.25, 6, 7), (1, 0, 0), 0.004, -1.5),
    squirm.Squirmer(3, (20, 16.125, 7), (0, 0.6, 0.8), 0.004, 2),
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("cases")


def read(folder, text, encoding="utf-8"):
    (folder / "case.toml").write_bytes(text.encode(encoding))
    return squirm.read_case(folder / "case.toml")


def read_table(folder, text, encoding="utf-8"):
    (folder / "start.csv").write_bytes(text.encode(encoding))
    return read(folder, FROM_FILE).particles


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_ending(encoding, newline, folder):
    assert (
        read(folder, CASE.replace("\n", newline), encoding).identity == read(folder, CASE).identity
    )
    assert read_table(folder, f"Départ, µm\n{TABLE}".replace("\n", newline), encoding) == PARTICLES


@pytest.mark.parametrize(
    "text",
    [
        CASE.upper(),
        CASE.title(),
        CASE.replace("= 100", "= 1e2"),
        CASE.replace(" = ", "\u00a0=\t"),
        CASE.replace("-0.4", "\u22120.4"),
        CASE.replace("_every", "-every"),
    ],
)
def test_any_letter_case_and_spelling_of_numbers(text, folder):
    case, clean = read(folder, text), read(folder, CASE)
    assert (case.identity, case.steps, case.output) == (clean.identity, clean.steps, clean.output)


@pytest.mark.parametrize(
    "text",
    [
        TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace(",", ";"),
        TABLE.replace(",", "\t"),
        TABLE.replace(",", "\t").replace(".", ","),
        TABLE.replace(",", "   "),
        TABLE.replace(",", " , ").upper(),
        TABLE.replace("\n", ",,\n,,,,,,,,\n\n"),
        re.sub(r"([^,\n]+)", lambda m: '"' + m[1].replace(".", ",") + '"', TABLE),
        "Starts in x y z, by hand\n\n" + TABLE,
        "sep=;\n" + TABLE.replace(",", ";"),
        "# " + TABLE.rstrip() + "\n# the end",
        TABLE.replace("\n", ",remarks\n"),
        ",x,y,z,ex,ey,ez,beta\n0,5.25,6,7,1,0,0,-1.5\n1,2E+1,16.125,7,0,.6,.8,+2\n",
    ],
)
def test_tables_as_spreadsheets_save_them(text, folder):
    assert read_table(folder, text) == PARTICLES


@pytest.mark.parametrize(
    "text, named",
    [
        (TABLE.replace("beta", "betta"), "line 1: unknown column 'betta': did you mean 'beta'"),
        (TABLE.replace("ez", "ey"), "line 1: the column 'ey' is there twice"),
        (TABLE.replace("16.125", "16,125"), "line 3: it has 8 values"),
        (TABLE.replace(",2\n", "\n"), "line 3: it has 6 values"),
        (TABLE.replace("20", "twenty"), "line 3: x = 'twenty'"),
        (TABLE.replace("20", "#DIV/0!"), "line 3: x = '#DIV/0!'"),
        (TABLE.replace("20", "#N/A"), "line 3: x = '#N/A'"),
        (TABLE.replace("20", "nan"), "line 3: x = 'nan'"),
        (TABLE.replace(",6,", ",,"), "line 2: y is missing"),
        (TABLE.replace("1,0,0", "0,0,0"), "line 2: direction"),
        (TABLE.replace(",", ";").replace("5.25", "5,25"), "line 2: '5,25' is ambiguous"),
        (
            "x;y;z;ex;ey;ez\n1.250;6;7;1;0;0\n",
            "line 2: '1.250' could be a decimal or a number of thousands",
        ),
        (TABLE.split("\n", 1)[1], "no header"),
        (TABLE.split("\n")[0], "no rows"),
    ],
)
def test_a_wrong_table_is_refused_by_line(text, named, folder):
    with pytest.raises(squirm.SetupError, match=f"start.csv.*{re.escape(named)}"):
        read_table(folder, text)


@pytest.mark.parametrize(
    "old, new, named",
    [
        ("viscosity", "viscocity", "[fluid]: unknown key 'viscocity': did you mean 'viscosity'"),
        ("[output]", "[ouput]", "did you mean 'output'"),
        ("0.37", "0,37", "line 7"),
        ("0.37", '"0.37"', "[fluid]: viscosity = '0.37'"),
        ("0.37", "0.37\nVISCOSITY = 1", "given twice"),
        ("radius = 2.9\n", "", "[[particles]] number 2: 'radius' is missing"),
        ("speed = 0.012\n", "", "needs a speed"),
        ("steps = 100", "steps = 10.5", "[run]: steps = 10.5"),
        ("steps = 100", "", "either steps or duration"),
        ("steps = 100", "steps = 1\ncontact = {sigma = 1}", "'epsilon' is missing"),
        ('"wall"', '"wal"', "did you mean 'wall'"),
        ("5.54", "3", "Particles 0 and 1"),
        ("[21, 18, 17]", "[21000, 18000, 17000]", "GB of memory"),
        ("[21, 18, 17]", "[" * 5000 + "]" * 5000, "line 3: nesting is limited"),
        ("[fluid]", "[fluid" + ".a" * 50_000 + "]", "nesting is limited"),
        ("[run]", "#" * 10_000_001 + "\n[run]", "over the limit of 10 MB"),
        (
            "[run]",
            "[suspension]\nradius = 1\nspeed = 0.001\ncount = 1e9\n[run]",
            "[suspension]: 1000000000 spheres",
        ),
        ("[run]", '[suspension]\nfile = "missing.csv"\n[run]', "missing.csv: cannot be read"),
    ],
    ids=lambda text: text[:20],
)
@pytest.mark.parametrize("command", ["run", "check"])
def test_a_wrong_case_exits_2_before_anything_runs(command, old, new, named, tmp_path, capsys):
    path = write_case(tmp_path, CASE.replace(old, new))
    assert (run_case(tmp_path) if command == "run" else main(["check", str(path)])) == 2
    message = capsys.readouterr().err
    assert "case.toml" in message and named in message
    assert not (tmp_path / "out").exists()


def test_a_case_covers_the_options_of_a_script(tmp_path):
    np.save(tmp_path / "mask.npy", np.indices((30, 28, 26))[0] < 2)
    text = """
    box = {size = [30, 28, 26], zero_flux = true}
    fluid = {viscosity = 0.5, force = [1e-6, 0, 0], velocity = [0, 0.001, 0]}
    solids = [{shape = "voxels", file = "mask.npy"},
              {shape = "obstacle", radius = 3, position = [9, 9, 9]}]
    particles = [{radius = 3, position = [20, 9, 9], prescribed_velocity = [0.001, nan, nan]}]
    suspension = {radius = 3, speed = 0.002, beta = 1, count = 30, seed = 4, bottom_heaviness = 0.1}
    [run]
    steps = 1
    coupling = "Bounce-Back"
    precision = "single"
    lubrication = false
    gravity = [0, 0, -1e-5]
    contact = {sigma = 0.05, epsilon = 1e-6}
    threads = 2
    """
    sim = read(tmp_path, text).simulation()
    assert (sim.coupling, sim.precision, sim.lubrication, sim.threads) == (
        "bounce-back",
        "single",
        False,
        2,
    )
    assert (sim.repulsion, sim.gravity, sim.box.zero_flux) == (
        squirm.WCA(0.05, 1e-6),
        (0, 0, -1e-5),
        True,
    )
    assert sim.flow.solid[:2].all() and sim.particles.bottom_heaviness.tolist() == [0] + [0.1] * 30
    np.testing.assert_array_equal(sim.particles.prescribed_velocity[0], [0.001, np.nan, np.nan])


@pytest.mark.parametrize("name, tolerance", [("trajectory.csv", 1e-15), ("trajectory.gsd", 1e-5)])
def test_particles_start_from_the_end_of_an_earlier_run(name, tolerance, tmp_path):
    read_table(tmp_path, TABLE.replace("5.25", "29.99"))
    assert run_case(tmp_path) == 0
    earlier, particles = (
        squirm.analysis.load(tmp_path / "out"),
        read(tmp_path, FROM_FILE.replace("start.csv", f"out/{name}")).particles,
    )
    np.testing.assert_allclose(
        [p.position for p in particles], earlier.position[-1], atol=tolerance
    )
    np.testing.assert_allclose(
        [p.direction for p in particles], earlier.direction[-1], atol=tolerance
    )


def test_a_wrong_gsd_file_is_refused(tmp_path):
    frame, case = gsd.hoomd.Frame(), FROM_FILE.replace("start.csv", "start.gsd")
    frame.particles.N, frame.configuration.box = 1, [9, 9, 9, 0, 0, 0]
    with gsd.hoomd.open(tmp_path / "start.gsd", "w") as file:
        file.append(frame)
    with pytest.raises(squirm.SetupError, match="its box is"):
        read(tmp_path, case)
    (tmp_path / "start.gsd").write_bytes(b"GSD" * 99)
    with pytest.raises(squirm.SetupError, match="no whole GSD file"):
        read(tmp_path, case)


def physical_case(length, time, viscosity):
    """One problem, with its lengths, times and viscosity scaled by these factors."""
    force = viscosity * length**2 / time
    return f"""
    box = {{size = {[n * 0.3 * length for n in (20, 19, 18)]}, periodic = [true, true, false]}}
    fluid = {{viscosity = {2e-3 * viscosity}, force = [{1e-3 * force / length**3}, 0, 0]}}
    output = {{trajectory_every = 50}}
    [units]
    cell = {0.3 * length}
    lattice_speed = 0.005
    lattice_viscosity = 0.6
    fluid_density = 1100
    [[particles]]
    radius = {1.2 * length}
    position = {[2.9 * length] * 3}
    direction = [0, 1, 0]
    speed = {17 * length / time}
    density = 1.5
    torque = [0, {0.2 * force * length}, 0]
    [run]
    duration = {0.0176470588 * time}
    gravity = [0, 0, {-9.81e6 * force / length**3}]
    """


def test_two_unit_systems_give_the_same_dimensionless_results(tmp_path):
    results = []
    for name, (length, time, viscosity) in {"a": (1, 1, 1), "b": (7.3, 0.21, 3.7)}.items():
        sim = read(tmp_path, physical_case(length, time, viscosity)).simulation()
        assert run_case(tmp_path, out=name) == 0
        run, speed = squirm.analysis.load(tmp_path / name), 17 * length / time
        results.append(
            [
                run.step,
                run.time / time,
                run.position / length,
                run.angular_velocity * time,
                run.flow().velocity / speed,
            ]
        )
        assert run.velocity[-1, 0, 1] == pytest.approx(speed, rel=0.1)
    for first, second in zip(*results, strict=True):
        np.testing.assert_allclose(first, second, rtol=0, atol=1e-9)

    sim = read(tmp_path, physical_case(1, 1, 1)).simulation()
    weight = 0.5 * sim.particles.mass[0] / 1.5 * sim.gravity[2]
    newtons = 0.5 * 1100 * 4 / 3 * np.pi * 1.2e-6**3 * -9.81
    assert sim.units.to_physical(weight, "force") == pytest.approx(newtons * 1e12)


def test_check_prints_numbers_cost_and_advice(tmp_path, capsys):
    assert main(["check", str(write_case(tmp_path))]) == 0
    printed = capsys.readouterr().out
    assert re.search(r"Reynolds number +0\.214\n", printed) and re.search(
        r"Mach number +0\.0577\n", printed
    )
    assert all(text in printed for text in ("memory", "expected time", "Advice: Inertia"))


def assert_reads_or_names_the_file(action):
    try:
        action()
    except squirm.SetupError as error:
        assert "case.toml" in str(error)


VALUES = st.recursive(
    st.sampled_from(
        [
            '"x"',
            '""',
            "true",
            "nan",
            "-inf",
            "0",
            "-1",
            "3",
            "1e-320",
            "1e308",
            "9" * 400,
            "0.5",
            "1979-05-27",
            "{}",
            "{a = 1}",
            '"\\u0000"',
        ]
    ),
    lambda inner: st.lists(inner, max_size=4).map(lambda items: f"[{', '.join(items)}]"),
    max_leaves=5,
)
RICH_CASE = (
    CASE
    + """contact = {sigma = 0.1, epsilon = 1}
gravity = [0, 0, 0]
precision = "single"
ranks = [1, 1, 1]
[suspension]
radius = 2
speed = 0.001
count = 2
seed = 1
modes = {}
prescribed_spin = [0, 0, 0]
[units]
cell = 1
step = 1
"""
)


@given(st.sampled_from(re.findall(r"^\w+ = .*$|^\[.*\]$", RICH_CASE, re.MULTILINE)), VALUES)
def test_no_value_gives_a_traceback(folder, line, value):
    changed = f"{line.split(' = ')[0].strip('[]')} = {value}"
    assert_reads_or_names_the_file(
        lambda: read(folder, RICH_CASE.replace(line, changed)).simulation()
    )


@given(st.integers(0, len(CASE)), st.integers(0, 9), st.binary(max_size=6))
def test_no_bytes_in_a_case_give_a_traceback(folder, at, length, junk):
    (folder / "case.toml").write_bytes(CASE.encode()[:at] + junk + CASE.encode()[at + length :])
    assert_reads_or_names_the_file(lambda: squirm.read_case(folder / "case.toml"))


@given(
    st.integers(0, len(TABLE)),
    st.integers(0, 9),
    st.text(',;\t"\n\r .-e19x#\0é', max_size=6),
    st.sampled_from(ENCODINGS),
)
def test_no_text_in_a_table_gives_a_traceback(folder, at, length, junk, encoding):
    assert_reads_or_names_the_file(
        lambda: read_table(folder, TABLE[:at] + junk + TABLE[at + length :], encoding)
    )
