"""The measures, on motion whose answer is known."""

from pathlib import Path

import numpy as np
import pytest

import squirm
from squirm import analysis

BOX = squirm.Box((40, 30, 20))


def made_up(position, box=BOX, direction=None, step=None):
    """Cells of 0.5 µm and steps of 0.1 s, with `position` in cells."""
    frames, count, _ = position.shape
    step = 10 * np.arange(frames) if step is None else np.array(step)
    direction = np.broadcast_to([1.0, 0, 0] if direction is None else direction, position.shape)
    units, radius = squirm.Units(0.5, 0.1, 1), np.full(count, 0.5)
    return analysis.Run(
        Path(),
        {},
        box,
        units,
        radius,
        step,
        0.1 * step,
        0.5 * position,
        3 * direction,
        0 * direction,
        direction,
    )


def test_mean_squared_displacement_against_the_plain_sum():
    run = made_up(
        np.random.default_rng(0).normal(size=(12, 5, 3)).cumsum(axis=0) + 1e4,
        step=[*range(0, 110, 10), 103],
    )
    lags, found = analysis.mean_squared_displacement(run)
    even = run.position[:11]
    assert lags.tolist() == list(range(11))
    assert found == pytest.approx(
        [((even[k:] - even[: 11 - k]) ** 2).sum(axis=2).mean() for k in range(11)], abs=1e-9
    )


def test_speeds_and_polar_order():
    run = made_up(np.zeros((2, 2, 3)), direction=[[[1, 0, 0], [0, 1, 0]], [[1, 0, 0], [-1, 0, 0]]])
    assert analysis.speeds(run).tolist() == [[3, 3], [3, 3]]
    assert analysis.polar_order(run) == pytest.approx([0.5**0.5, 0])


@pytest.mark.parametrize("walls", [False, True])
def test_an_ideal_gas_has_no_correlation(walls):
    margin = np.array([0, 0, walls])
    position = np.random.default_rng(1).uniform(margin, BOX.size - margin, (40, 300, 3))
    distance, g = analysis.pair_correlation(
        made_up(position, squirm.Box(BOX.size, (True, True, not walls))), bins=8
    )
    assert distance[-1] == pytest.approx(3.75)
    assert g[2:] == pytest.approx(1, abs=0.04)


def test_clusters_join_across_the_wrap():
    position = np.array([[[20, 5, 5], [39.5, 5, 5], [1.55, 5, 5], [43.6, 5, 5], [22.5, 5, 5]]])
    assert analysis.clusters(made_up(position)).tolist() == [1, 0, 0, 0, 2]
    assert np.bincount(analysis.clusters(made_up(position), gap=0.3)).tolist() == [3, 2]


def test_wall_profile():
    run = made_up(
        np.array([[[1, 1, 2], [9, 9, 3], [5, 5, 17]]]), direction=[[0, 0, -1], [1, 0, 0], [0, 0, 1]]
    )
    height, density, pointing = analysis.wall_profile(run, "z", bins=4)
    assert height.tolist() == [1.25, 3.75, 6.25, 8.75]
    assert density * 20 * 15 * 2.5 == pytest.approx([2, 0, 0, 1])
    np.testing.assert_array_equal(pointing, [-0.5, np.nan, np.nan, 1])
