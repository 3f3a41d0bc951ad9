"""The cheapest order of a set of stops, by depth-first search with sound bounds.

A partial route is dropped when these, which no completion can undo, reach the cut-off:

- its riding, and the least riding through the rest of the set;
- its lateness when leaving at opening, and that of remaining stops that it can only reach late;
- its waiting. Leaving later removes waiting for free up to the slack, and beyond that makes an
  on-time stop late, so each scenario pays at least the cheaper of the two.
"""

from typing import NamedTuple

import numpy as np

from ..compiled.decorators import Record, entry, kernel
from ..physics.legs import Legs
from ..problem.instance import Floats, Ints
from ..stochastic.days import FIRST_STOP, LEG, PLANNED, Days, Scorer, lay_out_days, minutes_table
from ..stochastic.departure import best_departure
from .subsets import Subsets

_STEP = np.dtype([("rest", "i8"), ("place", "i8"), ("tried", "i8"), ("cost", "f8")])
_CLOCK = np.dtype([("leaves", "f8"), ("waited", "f8"), ("slack", "f8")])


class Table(NamedTuple):
    days: Days  # pace has shape (places × places × levels × lanes,), in minutes
    mean_minutes: Floats  # (places, places, levels)
    fastest_in: Floats  # (places, lanes): the quickest leg to each place


class Trail(NamedTuple):
    """The partial route, by depth."""

    steps: Record  # (places + 1,)
    clocks: Record  # (places + 1, samples)
    legs: Record  # (places + 1,)
    halt: Ints  # (1,): another thread sets it to end the search


def full_table(scorer: Scorer) -> Table:
    problem = scorer.scenarios.problem
    shape = (*problem.instance.distances_m.shape, problem.bike.load_levels)
    pace = minutes_table(scorer.scenarios, Legs(*np.indices(shape).reshape(3, -1)), np.float64)
    days, minutes = lay_out_days(scorer, pace), pace.reshape(*shape, -1)
    staying = np.where(np.eye(shape[0]), np.inf, 0)[:, :, None]
    return Table(days, minutes @ days.weight, (minutes.min(axis=2) + staying).min(axis=0))


def cheapest_orders(
    table: Table, subsets: Subsets, sets: Ints, cutoffs: Floats, halt: Ints
) -> tuple[Floats, Ints]:
    """Each set's cost and zero-padded order; the cost is its cut-off if no order is cheaper."""
    depth, samples = len(table.mean_minutes) + 1, table.days.rules["samples"]
    trail = Trail(
        np.zeros(depth, _STEP), np.zeros((depth, samples), _CLOCK), np.zeros(depth, LEG), halt
    )
    table = table._replace(days=table.days.for_another_thread())
    costs, orders = cutoffs.copy(), np.zeros((len(sets), depth - 1), np.uint16)
    _search_sets(table, subsets, trail, (sets, costs, orders))
    return costs, orders


@kernel
def _set_leg(table: Table, leg: Record, origin: int, stop: int, level: int) -> float:
    places, _, levels = table.mean_minutes.shape
    leg.offset = ((origin * places + stop) * levels + level) * len(table.days.weight)
    leg.scale, leg.stop = 1.0, stop
    return table.mean_minutes[origin, stop, level]


@kernel
def _late_cost(rules: Record, late_min: float) -> float:
    return (
        rules.late_cost + rules.late_minute_cost * late_min if late_min > rules.tolerance else 0.0
    )


@kernel
def _advance(days: Days, trail: Trail, depth: int) -> float:
    """Ride the leg at this depth. Returns its lateness cost, or infinity if it breaks a limit."""
    rules, leg = days.rules, trail.legs[depth]
    window, cost, chance = days.windows[leg.stop], 0.0, 0.0
    for day in range(rules.samples):
        before, after = trail.clocks[depth, day], trail.clocks[depth + 1, day]
        arrival = before.leaves + days.pace[leg.offset + day]
        start, spare = max(arrival, window.opens), window.closes - arrival
        free = depth == 0 and rules.departure == FIRST_STOP
        after.leaves = start + days.service[leg.stop * len(days.weight) + day]
        after.waited = before.waited + (0.0 if free else start - arrival)
        late = -spare > rules.tolerance
        after.slack = before.slack if late else min(before.slack, before.waited + spare)
        cost += days.weight[day] * _late_cost(rules, -spare)
        chance += days.weight[day] * late
    return np.inf if chance > window.allowed_late * (1.0 + 1e-5) else cost


@kernel
def _unavoidable(table: Table, members: Ints, clocks: Record) -> float:
    """The bound on waiting, and on the lateness of the stops that are left."""
    days, rules, cost = table.days, table.days.rules, 0.0
    for day in range(rules.samples):
        clock = clocks[day]
        waiting = rules.wait_cost * clock.waited
        if rules.departure == PLANNED:
            forced = max(clock.waited - clock.slack, 0.0)
            by_minute = min(rules.wait_cost, rules.late_minute_cost)
            waiting = min(rules.wait_cost * forced, rules.late_cost + by_minute * forced)
        cost += days.weight[day] * waiting
    for stop in range(1, len(members)):
        for day in range(rules.samples if members[stop] >= 0 else 0):
            late_min = clocks[day].leaves + table.fastest_in[stop, day] - days.windows[stop].closes
            cost += days.weight[day] * _late_cost(rules, late_min)
    return cost


@kernel
def _descend(table: Table, subsets: Subsets, trail: Trail, depth: int, cutoff: float) -> bool:
    """Add the next stop that may still beat the cut-off, if there is one."""
    step, below = trail.steps[depth], trail.steps[depth + 1]
    for stop in range(step.tried + 1, subsets.without.shape[1]):
        rest = subsets.without[step.rest, stop]
        if rest < 0:
            continue
        level = subsets.level[step.rest]
        cost = step.cost + _set_leg(table, trail.legs[depth], step.place, stop, level)
        room = cutoff - subsets.to_go[rest, stop]
        if cost < room:
            cost += _advance(table.days, trail, depth)
        if (
            cost < room
            and cost + _unavoidable(table, subsets.without[rest], trail.clocks[depth + 1]) < room
        ):
            step.tried, below.rest, below.place, below.tried, below.cost = stop, rest, stop, 0, cost
            return True
    return False


@entry
def _search_sets(
    table: Table, subsets: Subsets, trail: Trail, work: tuple[Ints, Floats, Ints]
) -> None:
    """`work` is the sets (n,), their cut-offs (n,), which fall, and the orders found (n, width)."""
    sets, costs, orders = work
    for day in range(table.days.rules.samples):
        trail.clocks[0, day].leaves, trail.clocks[0, day].slack = table.days.rules.opening, np.inf
    for k in range(len(sets)):
        trail.steps[0].rest, trail.steps[0].tried, depth = sets[k], 0, 0
        while depth >= 0 and not trail.halt[0]:
            step = trail.steps[depth]
            if step.rest == 0:
                _set_leg(table, trail.legs[depth], step.place, 0, 0)
                cost, breach, _ = best_departure(table.days, trail.legs[: depth + 1])
                if breach == 0.0 and cost < costs[k]:
                    costs[k] = cost
                    for at in range(depth):
                        orders[k, at] = trail.legs[at].stop
            depth += 1 if _descend(table, subsets, trail, depth, costs[k] - 1e-9) else -1
