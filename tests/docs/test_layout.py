"""Each feature keeps to its own folders, and the docs' table of refusals to its declaration."""

import re

import pytest
from conftest import ROOT

from squirm.simulation import FEATURES

WORDS = {
    "shear": "(?<!rate of )shear(?! rate)|lees",  # any flow has a rate of shear
    "noise": "temperature|thermal|noise",
    "turns": r"rotational_diffusion|tumbl|random.?turn|features.turns",
    "stress": "stress",
    "bonds": "bond",
    "potentials": "potentials|trap",
    "solute": "solute|phoretic",
    "tracers": "tracer",
    "slip_walls": "slip_length|slip.?walls",
    "flux": r"zero.?flux|flux_force|hold_flux",
}
EXEMPT = ("analysis", "validation", "bench")
SOURCES = [
    path.relative_to(ROOT)
    for top in ("squirm", "gen")
    for path in (ROOT / top).rglob("*")
    if path.suffix in (".py", ".h", ".c", ".cu")
]


@pytest.mark.parametrize("feature", WORDS)
def test_few_files_name_a_feature(feature):
    naming = [
        path
        for path in SOURCES
        if path.parts[1] not in EXEMPT
        and path.parts[1:3] != ("features", feature)
        and re.search(WORDS[feature], (ROOT / path).read_text("utf-8"), re.IGNORECASE)
    ]
    assert 0 < len(naming) <= 8, naming
    assert [path for path in naming if path.parts[1] == "engine"] == []


def test_the_table_of_refusals_is_the_features_own():
    rows = [f"| {f.name} | {r.other} | {r.instead} |" for f in FEATURES for r in f.refusals]
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    table = page.partition("| This | With | Instead |\n|---|---|---|\n")[2].partition("\n\n")[0]
    assert table == "\n".join(rows)
