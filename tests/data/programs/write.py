"""Wrote the files beside it. It needs ase, gsd and ovito, and LAMMPS as `lmp`."""

import subprocess

import ase
import ase.io
import gsd.hoomd
import numpy as np
import ovito.data
import ovito.io

SIZE, LOW = np.array([30.0, 28, 26]), np.array([-15.0, 2, -3])
PLACES = np.array([[6, 7, 13], [15, 20, 6.5]])
HALF = 0.5**0.5

# The first is turned by 90° about z, and is long along its x. The second is turned by 90° about y,
# and is long along its z.
TURNS = np.array([[HALF, 0, 0, HALF], [HALF, 0, HALF, 0]])  # w, x, y, z
SEMI_AXES = np.array([[4.5, 3, 3], [2.5, 2.5, 5]])
RADII = np.array([3, 2.5])


def lammps(style, settings, dumps):
    ends = " ".join(f"{a} {b}" for a, b in zip(LOW, LOW + SIZE, strict=True))
    script = [f"atom_style {style}", f"region box block {ends}", "create_box 2 box"]
    for k, (x, y, z) in enumerate(PLACES + LOW):
        script += [f"create_atoms {k + 1} single {x} {y} {z}", *settings(k)]
    script += ["fix push all addforce 0.3 0 0", *dumps, "run 0", f"write_data lammps_{style}.data"]
    subprocess.run(["lmp", "-log", "none"], input="\n".join(script), text=True, check=True)


lammps(
    "sphere",
    lambda k: [f"set atom {k + 1} diameter {2 * RADII[k]}"],
    ["dump a all custom 1 lammps_sphere.dump id type xs ys zs ix iy iz radius fx fy fz"],
)
lammps(
    "atomic",
    lambda k: ["mass * 1"],
    ["change_box all triclinic xy final -4", "dump a all atom 1 lammps_tilted.dump"],
)
NAMES = "quatw quati quatj quatk shapex shapey shapez"
lammps(
    "ellipsoid",
    lambda k: [
        "set atom {} shape {} {} {} mass 1 ".format(k + 1, *2 * SEMI_AXES[k])
        + ("quat 0 0 1 90", "quat 0 1 0 90")[k]
    ],
    [
        f"compute p all property/atom {NAMES}",
        "dump a all custom 1 lammps_unnamed.dump id type x y z c_p[*]",
        "dump b all custom 1 lammps_ellipsoid.dump id type x y z c_p[*]",
        *(f"dump_modify b colname {6 + k} {name}" for k, name in enumerate(NAMES.split())),
    ],
)

atoms = ase.Atoms("CO", PLACES, cell=SIZE, pbc=True, momenta=np.ones((2, 3)))
for name, values in {"radius": RADII, "forces": np.ones((2, 3)), "Z": atoms.numbers}.items():
    atoms.new_array(name, values)
ase.io.write("ase.xyz.gz", [atoms, atoms], format="extxyz")
ase.io.write("ase.data", atoms, format="lammps-data", atom_style="full")

frame = gsd.hoomd.Frame()
frame.configuration.box, particles = [*SIZE, 0, 0, 0], frame.particles
particles.N, particles.position, particles.orientation = 2, PLACES - SIZE / 2, TURNS
particles.types, particles.typeid = ["A", "B"], [0, 1]
particles.type_shapes = [{"type": "Ellipsoid", "a": a, "b": b, "c": c} for a, b, c in SEMI_AXES]
with gsd.hoomd.open("hoomd.gsd", "w") as file:
    file.append(frame)

data = ovito.data.DataCollection()
data.create_cell(np.c_[np.diag(SIZE), LOW], pbc=(True, True, True))
particles = data.create_particles(count=2)
columns = {
    "Particle Identifier": [1, 2],
    "Position": PLACES + LOW,
    "Orientation": np.roll(TURNS, -1, axis=1),
    "Aspherical Shape": SEMI_AXES,
    "Force": np.ones((2, 3)),
}
for name, values in columns.items():
    particles.create_property(name, data=values)
names = [
    f"{name}.{axis}" if np.ndim(values) > 1 else name
    for name, values in columns.items()
    for axis in "XYZW"[: np.size(values[0])]
]
ovito.io.export_file(data, "ovito.xyz", "xyz", columns=names)
ovito.io.export_file(data, "ovito.dump", "lammps/dump", columns=names)
ovito.io.export_file(data, "ovito.data", "lammps/data", atom_style="ellipsoid")
