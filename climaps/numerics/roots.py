"""Root finding for whole arrays at once.

SciPy's `find_root` does the same job, but it is slower on smooth curves, and importing it would delay every site
query (benchmarks/numerics.py).
"""

from collections.abc import Callable

import numpy as np

from climaps.arrays import Array, Mask

_MOST_STEPS = 40
_FEW = 0.1  # of the elements

Function = Callable[[Array], Array]


def bracketed_root(
    function: Function,
    ends: tuple[Array, Array],
    values: tuple[Array, Array],
    tolerance: float,
    narrowed: Callable[[Mask], Function] | None = None,
    *,
    last_step: bool = False,
) -> Array:
    """Where `function` crosses zero between `ends`, by regula falsi with Anderson and Björck's scaling.

    Where its `values` at the ends lie on one side of zero, the result is the second end. An element stays put once
    its value or its bracket is within `tolerance`, whatever its neighbours do.

    Parameters
    ----------
    narrowed
        Gives `function` for just the elements in a mask, so that a few slow ones do not hold up the rest.
    last_step
        Whether to take one more step at the end, which needs no call of `function` and stays within the bracket.
        It cannot be combined with `narrowed`.
    """
    (near, far), (near_value, far_value) = ends, values
    moving, stepped = (near_value > 0) != (far_value > 0), far

    def secant() -> Array:
        return far + np.where(moving, far_value * (far - near), 0) / np.where(moving, near_value - far_value, 1)

    for _ in range(_MOST_STEPS):
        if not np.any(moving):
            break
        if narrowed and np.count_nonzero(moving) < _FEW * np.size(moving):
            far = far.copy()
            far[moving] = bracketed_root(
                narrowed(moving), (near[moving], far[moving]), (near_value[moving], far_value[moving]), tolerance
            )
            break
        guess = secant()
        value = function(guess)
        crossed = (value > 0) != (far_value > 0)
        scale = 1 - value / np.where(far_value == 0, 1, far_value)
        near = np.where(crossed, far, near)
        near_value = np.where(crossed, far_value, near_value * np.where(scale > 0, scale, 0.5))
        far, far_value = guess, value
        if last_step:
            stepped = np.where(moving, secant(), stepped)
        moving = moving & (np.abs(value) > tolerance) & (np.abs(far - near) > tolerance)
    return stepped if last_step else far
