"""The root finder, on gaps whose roots are known."""

from math import log

import numpy as np
import pytest

from premcalc.roots import root


def one_root(gap, first, second):
    return root(gap, np.array([float(first)]), np.array([float(second)]), 1e-12)[0]


@pytest.mark.parametrize(
    ("gap", "first", "second", "expected"),
    [
        pytest.param(lambda x: x**2 - 2, 0, 2, 2**0.5, id="between the trials"),
        pytest.param(lambda x: x**2 - 2, 2, 0, 2**0.5, id="trials in falling order"),
        pytest.param(lambda x: x**2 - 2, 3, 4, 2**0.5, id="beyond the trials"),
        pytest.param(lambda x: x - 1, 1, 5, 1, id="at the first trial"),
        pytest.param(lambda x: x - 5, 1, 5, 5, id="at the second trial"),
        pytest.param(lambda x: np.exp(-x) - 0.01, 0, 30, log(100), id="nearly flat at one end"),
        pytest.param(lambda x: np.cbrt(x - 0.3), -5, 1, 0.3, id="vertical at the root"),
        pytest.param(lambda x: np.where(x < 0.3, -1.0, 50.0), 0, 1, 0.3, id="a jump across 0"),
        pytest.param(lambda x: np.where(x < 0.2, np.inf, 0.3 - x), 0, 1, 0.3, id="infinite at the first trial"),
        pytest.param(lambda x: np.where(x < 0.2, np.inf, 0.3 - x), 1, 0, 0.3, id="infinite at the second trial"),
    ],
)
def test_a_root_is_found(gap, first, second, expected):
    assert one_root(gap, first, second) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize(
    "gap",
    [
        pytest.param(lambda x: x**2 + 1, id="always above 0"),
        pytest.param(np.ones_like, id="level"),
        pytest.param(lambda x: np.where(x > 1, np.nan, x - 0.7), id="no value at a trial"),
        pytest.param(lambda x: np.where(abs(x - 1) < 0.4, np.nan, x - 1), id="no value around the root"),
        pytest.param(lambda x: np.where(x < 1, np.inf, -1.0), id="from infinite straight to negative"),
    ],
)
def test_a_gap_with_no_root_gives_nan(gap):
    assert np.isnan(one_root(gap, 0.5, 2))


def test_each_row_has_its_own_root_and_tolerance_beside_a_row_that_has_none():
    squares, tolerance = np.array([4, 1e-6, -1, 1e12]), np.array([1e-12, 1e-15, 1e-12, 1e-6])
    found = root(lambda x: x**2 - squares, np.zeros(4), np.array([3, 1, 2, 3e6]), tolerance)
    assert found == pytest.approx([2, 1e-3, np.nan, 1e6], rel=1e-11, nan_ok=True)


def test_trials_stay_inside_a_bracket():
    """From these two trials, secants alone would run away along the arctangent's flat tails."""
    trials = []

    def gap(x):
        trials.append(x[0])
        return np.arctan(x - 1)

    assert one_root(gap, -3, 40) == pytest.approx(1, abs=1e-10)
    assert (min(trials), max(trials)) == (-3, 40)


def test_known_gaps_are_not_asked_for_and_a_straight_line_takes_one_trial():
    trials = []

    def gap(x):
        trials.append(x[0])
        return 2 * x - 6

    found = root(gap, np.array([0.0]), np.array([4.0]), 1e-12, gaps=(np.array([-6.0]), np.array([2.0])))
    assert (found.tolist(), trials) == ([3], [3])
