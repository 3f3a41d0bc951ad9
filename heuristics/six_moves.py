"""The six moves of the thesis's section 4.1.

Each edits routes and returns the change in value. `allowed` is the largest change that will be
accepted: above it the answer is only a bound, and no scenario has been scored.
"""

import math

from ..compiled.decorators import Record, inlined, kernel
from .chain import below
from .network import Network
from .routes import (
    insert,
    insertion_cost,
    is_full,
    position_of,
    price,
    price_touched,
    random_stop,
    remove,
    route_value,
    routes_to_try,
    touch,
)


@inlined
def _has_room(net: Network, route: Record, stop: int) -> bool:
    return route.load + net.places[stop].demand <= net.fleet.capacity and not is_full(route)


@kernel
def relocate(net: Network, chain: Record, allowed: float) -> float:
    """Move a stop to a random place."""
    stop = random_stop(net, chain)
    origin, target = int(chain.route_of[stop]), below(chain, routes_to_try(net.fleet, chain))
    source, route = chain.routes[origin], chain.routes[target]
    if target != origin and not _has_room(net, route, stop):
        return math.inf
    touch(chain, origin)
    touch(chain, target)
    remove(source, position_of(source, stop))
    insert(route, below(chain, route.size + 1), stop)
    return price_touched(net, chain, allowed)


@kernel
def swap(net: Network, chain: Record, allowed: float) -> float:
    """Let two stops trade places."""
    first, second = random_stop(net, chain), random_stop(net, chain)
    one, other = chain.routes[chain.route_of[first]], chain.routes[chain.route_of[second]]
    touch(chain, int(chain.route_of[first]))
    touch(chain, int(chain.route_of[second]))
    here, there = position_of(one, first), position_of(other, second)
    one.stops[here], other.stops[there] = second, first
    return price_touched(net, chain, allowed)


@kernel
def reorder(net: Network, chain: Record, allowed: float, scramble: bool) -> float:
    """Reverse or scramble a stretch of one route."""
    index = int(chain.route_of[random_stop(net, chain)])
    route = chain.routes[index]
    one, other = 1 + below(chain, route.size), 1 + below(chain, route.size)
    low, high = min(one, other), max(one, other)
    if low == high:
        return math.inf
    touch(chain, index)
    while low < high:
        partner = low + below(chain, high - low + 1) if scramble else high
        route.stops[low], route.stops[partner] = route.stops[partner], route.stops[low]
        low, high = low + 1, high if scramble else high - 1
    return price_touched(net, chain, allowed)


@kernel
def insert_at_best(net: Network, chain: Record, allowed: float, anywhere: bool) -> float:
    """Move a stop to the best place in one other route, or in any other route."""
    stop, count = random_stop(net, chain), routes_to_try(net.fleet, chain)
    origin, first = int(chain.route_of[stop]), 0 if anywhere else below(chain, count)
    if not anywhere and (first == origin or not _has_room(net, chain.routes[first], stop)):
        return math.inf
    source = chain.routes[origin]
    touch(chain, origin)
    before = route_value(net.fleet, chain, source)
    remove(source, position_of(source, stop))
    saving = before - price(net, chain, source, math.inf)
    least, target, place = allowed + saving, -1, 0
    for index in range(first, count if anywhere else first + 1):
        route = chain.routes[index]
        if index != origin and _has_room(net, route, stop):
            for gap in range(route.size + 1):
                added = insertion_cost(net, chain, route, (gap, stop), least)
                if added < least:
                    least, target, place = added, index, gap
    if target < 0:
        return math.inf
    touch(chain, target)
    insert(chain.routes[target], place, stop)
    return price_touched(net, chain, math.inf)
