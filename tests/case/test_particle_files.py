"""Particle lists as other programs write them."""

import re
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import squirm

CASE = """
box = {size = [30, 28, 26]}
fluid = {viscosity = 0.5}
suspension = {file = "start.txt", radius = 2}
run = {steps = 1}
"""
EXPECTED = [[6, 7, 13, 3], [15, 14, 6.5, 2.5]]
DUMP = """ITEM: TIMESTEP
{}
ITEM: NUMBER OF ATOMS
2
ITEM: BOX BOUNDS pp pp pp
-15 15
0 2.8e1
1 27
ITEM: ATOMS {}
"""
FILES = {
    "track": "time,id,x,y,z,radius\n0,0,1,1,1,3\n0.5,0,6,7,13,3\n"
    "0,1,9,9,9,2.5\n.5,1,15,14,6.5,2.5\n",
    "total": "id,x,y,z,radius\n0,6,7,13,3\n1,15,14,6.5,2.5\nTotal,21,21,19.5,5.5\n",
    "unknown": "x y z normv diameter type\n6 7 13 0.1 6 1\n15 14 6.5 0.2 5 1\n",
    "paraview": '"radius","Points:0","Points:1","Points:2"\n3,6,7,13\n2.5,15,14,6.5\n',
    "bare": "6 7 13 3\n15 14 6.5 2.5\n",
    "extended": "1\nfirst\nC 1 1 1\n2\n"
    'Lattice="30 0 0 0 28 0 0 0 26" Properties=species:S:1:pos:R:3:radius:R:1\n'
    "C 6 7 13 3\nC 15 14 6.5 2.5\n",
    "scaled": DUMP.format(0, "id type x y z")
    + "1 1 0 1 2\n2 1 5 5 5\n"
    + DUMP.format(10, "id type xs ys zs diameter")
    + "2 1 0.5 0.5 0.25 5\n1 1 0.2 0.25 0.5 6\n",
    "images": DUMP.format(0, "id x y z ix iy iz radius")
    + "7 30 14 7.5 -1 0 0 2.5\n3 -9 7 14 0 0 0 3\n",
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("particles")
    (folder / "case.toml").write_text(CASE)

    def particles(text, encoding="utf-8"):
        (folder / "start.txt").write_bytes(text.encode(encoding))
        return [[*p.position, p.radius] for p in squirm.read_case(folder / "case.toml").particles]

    return particles


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    "change, encoding",
    [
        (str, "utf-8"),
        (str.upper, "utf-16"),
        (str.lower, "utf-8-sig"),
        (lambda text: "\r\n" + text.replace("\n", "\r\n\r\n"), "cp1252"),
    ],
)
def test_each_format_however_it_is_saved(name, change, encoding, read):
    np.testing.assert_allclose(read(change(FILES[name]), encoding), EXPECTED)


@pytest.mark.parametrize("comment", ["", "two of them", "1 2 3 4"])
def test_plain_xyz(comment, read):
    frame = f"2\n{comment}\nC 6 7 13\nC 15 14 6.5\n"
    assert read(frame.replace("6 7", "1 1") + frame) == [[6, 7, 13, 2], [15, 14, 6.5, 2]]


def test_skipped_columns_are_named_once(read):
    with warnings.catch_warnings(record=True, action="always") as given:
        read(FILES["unknown"])
    assert len(given) == 1 and "'normv', 'type'" in str(given[0].message)


@pytest.mark.parametrize(
    "text, named",
    [
        (FILES["total"].replace("Total", "Yhteensä"), "line 4: this row looks like a total"),
        (re.sub(r"^\w+,", "", FILES["total"], flags=re.M), "line 4: this row looks like a total"),
        (FILES["unknown"].replace("diameter", "raduis"), "did you mean 'radius'"),
        (FILES["extended"][:-16], "cut short"),
        (FILES["scaled"][:-19], "cut short"),
        (FILES["scaled"].replace("1 27", "1 29"), "its box is"),
        (FILES["images"] + "ITEM: TIMESTEP\n5\n", "lacks a whole"),
    ],
)
def test_a_wrong_file_is_refused(text, named, read):
    with pytest.raises(squirm.SetupError, match=f"start.txt.*{named}"):
        read(text)


@given(
    st.sampled_from(list(FILES)),
    st.integers(0, 250),
    st.integers(0, 9),
    st.text(" :\n.-e19x²", max_size=4),
)
def test_no_damage_gives_a_traceback(read, name, at, length, junk):
    text = FILES[name]
    try:
        read(text[: at % len(text)] + junk + text[at % len(text) + length :])
    except squirm.SetupError as error:
        assert "case.toml" in str(error)
