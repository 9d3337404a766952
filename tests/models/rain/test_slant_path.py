"""The path through rain."""

import numpy as np
import pytest

from climaps.models.rain import slant_path


def test_slant_length_counts_curvature_only_below_5_degrees():
    assert slant_path.slant_length(3.0, 30.0) == pytest.approx(6)
    assert slant_path.slant_length(3.0, 2.0) == pytest.approx(76.18, abs=0.01)  # P.618-13 eq. 2, worked separately


def test_no_curve_turns_back_where_the_screen_says_that_it_cannot():
    random = np.random.default_rng(0)
    reference, elevation, lat = (
        10 ** random.uniform(0, 3, 2000),
        random.uniform(1, 90, 2000),
        random.uniform(0, 40, 2000),
    )
    percents = np.geomspace(1e-5, 100, 120)[:, None]
    fades = slant_path.p618_curve(reference, elevation, lat).exceeded(percents)
    turned = np.maximum.accumulate(fades[::-1])[::-1] > fades
    cleared = ~slant_path.p618_may_turn(reference, percents)
    assert turned.any()
    assert cleared.mean() > 0.5
    assert not (turned & cleared).any()
