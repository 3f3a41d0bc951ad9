"""The route pool: the cheapest order of each set of stops, from the best plans it was seen in."""

from typing import NamedTuple

import numpy as np

from ..compiled.decorators import Record, kernel
from ..problem.columns import Columns, joined
from ..problem.instance import Floats, Ints
from .chain import POOL_SLOTS, mixed


class Pool(NamedTuple):
    """`plan_cost`, shape (routes,), is the cost of the best plan that held each route."""

    columns: Columns
    plan_cost: Floats


@kernel
def offer(chain: Record, route: Record, plan_cost: float) -> None:
    """Put a route in the chain's hash table. Of two sets in one slot the better plan's stays."""
    key = np.uint64(1)
    for k in range(1, route.size + 1):
        key += mixed(np.uint64(route.stops[k]))
    at = key % np.uint64(POOL_SLOTS)
    slot = chain.pool[at]
    if slot.key == key:
        slot.plan_cost = min(slot.plan_cost, plan_cost)
        if slot.cost <= route.cost:
            return
    elif slot.key == 0 or plan_cost < slot.plan_cost:
        slot.key, slot.plan_cost = key, plan_cost
    else:
        return
    slot.cost = route.cost
    for k in range(route.size + 1):
        chain.pool_stops[at, k] = route.stops[k + 1]


def drain(chain: Record, most: int) -> Pool:
    """The routes of a chain's best plans, with the search's own costs."""
    slots = chain["pool"]
    rows = np.flatnonzero(slots["key"])
    rows = rows[np.argsort(slots["plan_cost"][rows], kind="stable")[:most]]
    stops = chain["pool_stops"][rows]
    sizes = np.argmax(stops == 0, axis=1)
    stops = stops[:, : sizes.max(initial=0) + 1]
    stops = stops * (np.arange(stops.shape[1]) < sizes[:, None])
    return Pool(Columns(stops, slots["cost"][rows]), slots["plan_cost"][rows])


def set_keys(stops: Ints) -> Ints:
    """A 64-bit hash of each row's set of stops."""
    codes = np.random.default_rng(0).integers(2**64, size=stops.max(initial=0) + 1, dtype=np.uint64)
    codes[0] = 0
    return codes[stops].sum(axis=1)


def merged(first: Pool, second: Pool, most: int) -> Pool:
    columns = joined(first.columns, second.columns)
    plan_cost, keys = np.concatenate([first.plan_cost, second.plan_cost]), set_keys(columns.stops)
    order = np.lexsort((columns.cost, keys))
    starts = np.unique(keys[order], return_index=True)[1]
    best_plan = np.minimum.reduceat(plan_cost[order], starts) if len(starts) else plan_cost
    kept = np.argsort(best_plan, kind="stable")[:most]
    return Pool(columns.take(order[starts[kept]]), best_plan[kept])


def empty_pool() -> Pool:
    return Pool(Columns(np.zeros((0, 1), np.uint16), np.zeros(0)), np.zeros(0))
