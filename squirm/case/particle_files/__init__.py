"""Particles from the files of other programs, and from squirm's own output."""

from squirm.case.particle_files import hoomd, lammps, table, xyz
from squirm.case.particle_files.source import LARGEST_FILE, Listing, Source
from squirm.model.text import read_text

__all__ = ["Listing", "Source", "read"]


def _by_format(source: Source) -> Listing:
    ending = source.path.name.lower().removesuffix(".gz").rpartition(".")[2]
    if ending == "gsd":
        return hoomd.read_gsd(source)
    lines = read_text(source.path, LARGEST_FILE).split("\n")
    if lammps.is_dump(lines):
        return lammps.read_dump(lines, source)
    if lammps.is_data(lines):
        return lammps.read_data(lines, source)
    if ending != "csv" and xyz.is_xyz(lines):
        return xyz.read_xyz(lines, source)
    return table.read_table(lines, source)


def read(source: Source) -> Listing:
    """Where the boxes have slid, positions come back in the box, as velocities do."""
    listing = _by_format(source)
    for entry in listing.entries if listing.offset else ():
        x, y, z = entry.arguments["position"]
        laps, y = divmod(y, float(source.size[1]))
        entry.arguments["position"] = [(x - laps * listing.offset) % float(source.size[0]), y, z]
    return listing if source.may_slide else Listing(listing.entries)
