import numpy as np
import pytest

from climaps.numerics.roots import bracketed_root


@pytest.mark.parametrize("narrow", [False, True])
def test_cube_roots_are_found_and_an_empty_bracket_gives_its_second_end(narrow):
    cubes = np.r_[np.linspace(0.1, 7.9, 50), 27]

    def among(mask):
        return lambda x: x**3 - cubes[mask]

    ends = np.zeros(51), np.full(51, 2.0)
    roots = bracketed_root(among(...), ends, (-cubes, 8 - cubes), 1e-12, among if narrow else None)
    assert roots == pytest.approx(np.minimum(np.cbrt(cubes), 2), rel=1e-10)


def test_a_last_step_brings_every_root_nearer_even_where_the_function_is_flat():
    aims = np.geomspace(0.01, 0.5, 50)

    def function(x):
        return np.exp(x) - aims

    ends = np.full(50, -6.0), np.zeros(50)
    plain, stepped = (
        bracketed_root(function, ends, tuple(map(function, ends)), 1e-3, last_step=last) for last in (False, True)
    )
    assert np.all(np.abs(stepped - np.log(aims)) < np.abs(plain - np.log(aims)))
