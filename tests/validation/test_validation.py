"""`squirm validate` and `squirm bench`."""

import json
import shutil

import numpy as np
import pytest
from conftest import ROOT
from scenes import simulate

from squirm.bench.processes import probe
from squirm.commands.cli import main
from squirm.validation import brownian, orbit, parts, stripes

ONE_RUN = ["validate", "bulk", "--only", "radius=4,beta=5"]


def test_a_case_passes_and_is_not_run_twice(tmp_path, capsys):
    assert main([*ONE_RUN, "--out", str(tmp_path)]) == 0
    assert "1 runs to do" in capsys.readouterr().out
    report = (tmp_path / "report.html").read_text()
    assert (
        "below 0.05" in report and "FAIL" not in report and "8 of its runs were not made" in report
    )
    assert (tmp_path / "bulk.csv").read_text().startswith("coupling,radius,beta,") and (
        tmp_path / "bulk.png"
    ).exists()
    assert main([*ONE_RUN, "--out", str(tmp_path)]) == 0
    assert "runs to do" not in capsys.readouterr().out


@pytest.mark.targets
def test_a_wrong_slip_is_caught(python, tmp_path):
    shutil.copytree(ROOT / "gen", tmp_path / "gen")
    slip = tmp_path / "gen" / "physics" / "slip.py"
    slip.write_text(
        slip.read_text("utf-8").replace("e.dot(n) * polar", "0.9 * e.dot(n) * polar"), "utf-8"
    )
    python("-m", "gen")
    result = python(
        "-m",
        "squirm",
        *ONE_RUN,
        "--out",
        "out",
        env={"SQUIRM_GENERATED": tmp_path / "generated"},
        status=1,
    )
    assert "FAIL multireflection, R = 4, beta = 5" in result.stdout
    assert "FAIL" in (tmp_path / "out" / "report.html").read_text()


def test_a_stopped_run_resumes_from_its_checkpoint(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "CHECKPOINT_SECONDS", 0)

    def follow(name, samples, start=lambda: simulate("periodic")):
        return parts.follow(
            tmp_path / name,
            start,
            5,
            lambda sim: {"x": sim.particles.position[0, 0]},
            lambda rows: len(rows) == samples,
        )

    follow("stopped.h5", 3)
    assert follow("stopped.h5", 6, start=pytest.fail) == follow("whole.h5", 6)


@pytest.mark.parametrize(
    ("orbiting", "passes"),
    [((0, 0, 1), True), ((0, 0, 0), False), ((1, 1, 1), False), ((0, 1, 0), False)],
)
def test_the_orbit_threshold_must_be_bracketed(orbiting, passes):
    results = [
        parts.Result({"obstacle": 9, "minus_beta": beta}, [{"angle": 2 + 2 * orbits, "gap": 3}])
        for beta, orbits in zip((9.35, 11, 12.65), orbiting, strict=True)
    ]
    assert orbit.judge(results)[0].passed == passes


def test_nan_never_passes():
    assert not parts.below("", np.nan, 1).passed and not parts.near("", np.nan, 1, 1).passed


def test_an_unknown_case_gets_a_suggestion(tmp_path, capsys):
    assert main(["validate", "tubes", "--out", str(tmp_path)]) == 2
    assert "did you mean 'tube'" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("coupling", "step", "largest", "ends"),
    [
        ("bounce-back", 40_000, 0.004, False),
        ("bounce-back", 44_000, 0.006, True),
        ("bounce-back", 30_000, 0.006, False),
        ("bounce-back", 150_000, 0.004, True),
        ("multireflection", 40_000, 0.0005, True),
    ],
)
def test_a_quick_run_waits_for_stripes_that_set_in_late(coupling, step, largest, ends):
    rows = [{"step": step - 499, "staggered": largest}, {"step": step, "staggered": largest / 2}]
    assert stripes.is_finished(rows, coupling, stripes.QUICK_STEPS) == ends


def test_a_memory_probe_sees_its_own_process_and_not_its_parent():
    ballast = np.ones(50_000_000)
    assert 40**3 * 152 < probe("lone", 40, "double")["peak_bytes"] < ballast.nbytes


def test_the_benchmark_prints_a_table_and_writes_json(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("squirm.bench.parts.CUBE", (40, 40, 40))
    monkeypatch.setattr("squirm.bench.timing.STREAM_BYTES", 2**24)
    command = ["bench", "coupling", "--out", str(tmp_path / "bench.json")]
    assert main(command) == 0 and "% of the limit" in capsys.readouterr().out
    share = json.loads((tmp_path / "bench.json").read_text())["figures"][0]
    assert share["at_least"] == 60 and share["updates_per_second"] > 0 and share["limit"] > 0
    assert main(command) == 2


@pytest.mark.parametrize("radius, aspect", [(4, 1), (6, 1), (4, 2)])
def test_a_diffusing_body_fits_its_box(radius, aspect):
    assert min(brownian.free_size(radius, aspect)) > 2 * radius * aspect
