"""The overview of a live simulation."""

import numpy as np
import pytest
from matplotlib.patches import Ellipse
from scenes import simulate

import squirm


def test_a_body_has_its_true_outline():
    rod = squirm.Squirmer(3, (10, 9, 8.5), (1, 1, 0), 0.002, aspect=2)
    sim = squirm.Simulation(squirm.Box((21, 18, 17)), squirm.Fluid(0.8), [rod])
    figure = squirm.plot(sim)
    (outline,) = (
        p for p in figure.axes[0].patches if isinstance(p, Ellipse) and tuple(p.center) == (10, 9)
    )
    assert (outline.width, outline.height, outline.angle % 180) == pytest.approx((6, 12, 135))


@pytest.mark.parametrize("has_trajectory", [False, True])
def test_a_suspension_is_drawn_in_depth(has_trajectory, tmp_path):
    box = squirm.Box((24, 23, 22))
    writers = [squirm.TrajectoryCSV(tmp_path / "t.csv", 5)] * has_trajectory
    sim = squirm.Simulation(
        box, squirm.Fluid(0.8), squirm.random_squirmers(box, 3, 0.01, count=20), writers=writers
    )
    sim.run(20)
    picture, *graphs = squirm.plot(sim).axes
    assert [axes.get_title() for axes in graphs] == (
        ["Order", "Speed"] if has_trajectory else ["Speeds now"]
    )
    assert 0.1 < np.mean(picture.images[0].get_array()[..., 3]) < 0.6


def test_a_notebook_gets_a_table_in_which_text_stays_text():
    sim = simulate("contact")
    assert "&lt;3 particles" in getattr(sim, "_repr_html_")()  # noqa: B009
    assert getattr(squirm.plot(sim), "_repr_png_")().startswith(b"\x89PNG")  # noqa: B009
