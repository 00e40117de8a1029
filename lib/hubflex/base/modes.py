"""A constraint for units that run in one of two modes at a time."""

from typing import Any

import cvxpy as cp
import numpy as np


def time_shared(first: cp.Variable, second: cp.Variable) -> Any:
    """Two bounded variables use no more than the whole step between them.

    This is the convex hull of an exclusive pair, so it spares the solver most of its binaries.
    """
    one, other = (
        cp.multiply(1 / np.where(mode.bounds[1] > 0, mode.bounds[1], np.inf), mode)
        for mode in (first, second)
    )
    return one + other <= 1
