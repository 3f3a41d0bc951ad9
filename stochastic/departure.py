"""The cheapest departure of a route.

Waiting falls as the bike leaves later, and lateness rises. So between two departures no cost is
below the later one's waiting plus the earlier one's lateness, which lets bisection skip most
candidates. With no kernel the cost is linear between the candidates, and the answer is exact.
"""

import numpy as np

from ..compiled.decorators import Record, entry, kernel
from ..problem.instance import Floats
from .days import PLANNED, Days
from .kernels import NO_KERNEL
from .route_cost import longest_wait, ride, waiting_cost

_BREACH_COST = 1e12
_GRID_POINTS = 129


@kernel
def _parts(days: Days, legs: Record, later_min: float, breach: float) -> tuple[float, float]:
    """The rising and the falling part of the cost. A greater breach than `breach` is ruinous."""
    cost, new_breach, _ = ride(days, legs, len(legs), days.rules.opening + later_min)
    return cost + (_BREACH_COST if new_breach > breach + 1e-9 else 0.0), waiting_cost(days, 0.0)


@entry
def _cheapest(days: Days, legs: Record, candidates: Floats, breach: float) -> int:
    """The index of the best of the ascending candidates, shape (2 or more,)."""
    last = len(candidates) - 1
    rising, falling = np.empty(last + 1), np.empty(last + 1)
    for k in (0, last):
        rising[k], falling[k] = _parts(days, legs, candidates[k], breach)
    best = last if rising[last] + falling[last] < rising[0] + falling[0] - 1e-9 else 0
    spans = [(0, last)]
    while spans:
        low, high = spans.pop()
        to_beat = rising[best] + falling[best] - 1e-9
        if high - low > 1 and rising[low] + falling[high] < to_beat:
            middle = (low + high) // 2
            rising[middle], falling[middle] = _parts(days, legs, candidates[middle], breach)
            best = middle if rising[middle] + falling[middle] < to_beat else best
            spans.append((middle, high))
            spans.append((low, middle))
    return best


@kernel
def _add_in_order(values: Floats, count: int, value: float) -> int:
    at = count
    while at > 0 and values[at - 1] > value:
        values[at] = values[at - 1]
        at -= 1
    values[at] = value
    return count + 1


@kernel
def _corners(days: Days, legs: Record, low: float, high: float, out: Floats) -> int:
    """Fill `out`, in order, with each postponement that ends a wait or just meets a deadline."""
    lanes = len(days.weight)
    out[0], out[1], count = low, high, 2
    for day in range(days.rules.samples):
        if low < days.work[lanes + day] < high:
            count = _add_in_order(out, count, days.work[lanes + day])
        clock = days.rules.opening
        for k in range(len(legs)):
            leg = legs[k]
            clock += days.pace[leg.offset + day] * leg.scale
            spare = days.windows[leg.stop].closes - clock
            if low < spare < high:
                count = _add_in_order(out, count, spare)
            clock += days.service[leg.stop * lanes + day]
    return count


@kernel
def _grid(low: float, high: float, out: Floats) -> None:
    for k in range(len(out)):
        out[k] = low + (high - low) * k / (len(out) - 1)


@entry
def best_departure(days: Days, legs: Record) -> tuple[float, float, float]:
    """The cost, breach and departure of a route, `legs` of shape (stops + 1,).

    Of equally cheap departures it takes the earliest, which is the safest.
    """
    rules = days.rules
    cost, breach, slack = ride(days, legs, len(legs), rules.opening)
    useful = longest_wait(days) if rules.departure == PLANNED else 0.0
    if useful <= slack or rules.wait_cost == 0.0:
        later_min = min(useful, slack)
        return cost + waiting_cost(days, later_min), breach, rules.opening + later_min
    if rules.kernel == NO_KERNEL:
        candidates = np.empty(rules.samples * (len(legs) + 1) + 2)
        candidates = candidates[: _corners(days, legs, slack, useful, candidates)]
    else:
        candidates = np.empty(_GRID_POINTS)
        _grid(slack, useful, candidates)
        at = _cheapest(days, legs, candidates, breach)
        low, high = candidates[max(at - 1, 0)], candidates[min(at + 1, _GRID_POINTS - 1)]
        candidates = candidates[: 33 if high - low < 0.2 else _GRID_POINTS]
        _grid(low, high, candidates)
    departure = rules.opening + candidates[_cheapest(days, legs, candidates, breach)]
    cost, breach, _ = ride(days, legs, len(legs), departure)
    return cost + waiting_cost(days, 0.0), breach, departure
