"""Cross two plans: the first, with a cluster of the second's routes in place of its own."""

from collections.abc import Sequence

import numpy as np

from ..problem.columns import Tour
from ..problem.instance import Floats


def crossed(
    first: Sequence[Tour], second: Sequence[Tour], distances_m: Floats, rng: np.random.Generator
) -> list[Tour]:
    """Routes that never repeat a stop, and are no more than `first` has. Some stops are missing."""
    if not first or not second:
        return [*first, *second]
    centre = 1 + rng.integers(len(distances_m) - 1)
    count = 1 + int(rng.integers(max(1, min(len(first), len(second)) // 2)))
    donated = sorted(second, key=lambda tour: distances_m[centre, list(tour.stops)].mean())[:count]
    taken = {stop for tour in donated for stop in tour.stops}
    kept = sorted(first, key=lambda tour: -len(taken.intersection(tour.stops)) / len(tour.stops))
    rest = (tour.without(taken) for tour in kept[count:])
    return donated + [tour for tour in rest if tour.stops]
