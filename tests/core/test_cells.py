import numpy as np
import pytest

import climaps.quantities  # noqa: F401
from climaps.climate.climatology import Climatology
from climaps.core.cells import Cells, shared
from climaps.interpolation.regular import Scatter


@pytest.fixture
def cells():
    return Cells(Scatter(np.array([45.0, 1.0]), np.array([9.0, 104.0])), Climatology(), {"percent": 1.0})


@pytest.mark.parametrize(
    "slip",
    [
        lambda cells: cells.at(precent=1),
        lambda cells: cells.get("precent"),
        lambda cells: cells.need("precent"),
        lambda cells: cells.using(precent="p618-13"),
        lambda cells: Cells(cells.points, cells.climate, {"precent": 1}),
    ],
)
def test_a_mistyped_setting_raises(cells, slip):
    with pytest.raises(KeyError, match="precent"):
        slip(cells)


def test_a_shared_function_refuses_a_keyword(cells):
    @shared
    def scaled(cells, factor=1):
        return factor * cells.percent

    assert scaled(cells, 2) == 2
    with pytest.raises(TypeError, match="factor"):
        scaled(cells, factor=2)


def test_a_result_is_forgotten_at_its_last_use_and_computed_again_if_need_be():
    trial = Cells(Scatter(45.0, 9.0), Climatology(), {})
    first, second = trial["temperature"], trial["temperature"]
    assert first is second
    block = Cells(trial.points, trial.climate, {}, trial.work.uses)
    first, second, third = (block["temperature"] for _ in range(3))
    assert first is second and third is not first
    assert third == first
