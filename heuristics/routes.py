"""Edit and price a chain's routes. A move touches routes, and is then kept or undone whole."""

from ..compiled.decorators import Record, inlined, kernel
from ..problem.bike import LEVEL_TOLERANCE
from ..problem.instance import MAX_ROUTE_STOPS
from ..stochastic.route_cost import quick_cost
from .chain import below
from .network import Network

_OVERLOAD_STEP = 0.002  # of the capacity: even a gram too much must cost something


@inlined
def overload_kg(fleet: Record, load_kg: float) -> float:
    over = load_kg - fleet.capacity
    return over + _OVERLOAD_STEP * fleet.capacity if over > 0.0 else 0.0


@inlined
def route_value(fleet: Record, chain: Record, route: Record) -> float:
    """What the search minimises: the cost, and a price on each broken limit."""
    penalty = chain.overload_price * overload_kg(fleet, route.load)
    return route.cost + penalty + chain.breach_price * route.breach


@kernel
def lay_out(net: Network, chain: Record, route: Record) -> float:
    """Set the route's load, put its legs in `chain.legs`, and return its mean travel minutes."""
    fleet, load, travel = net.fleet, 0.0, 0.0
    for k in range(route.size, -1, -1):
        stop, leg = route.stops[k + 1], chain.legs[k]
        load += net.places[stop].demand
        link = net.links[route.stops[k], stop]
        level = min(int(load * fleet.levels_per_kg + LEVEL_TOLERANCE), fleet.levels - 1)
        row = link.row * fleet.levels + level
        leg.offset, leg.scale, leg.stop = row * len(net.days.weight), link.metres, stop
        travel += net.mean_pace[row] * link.metres
    route.load = load
    return travel


@inlined
def value_bound(net: Network, chain: Record, route: Record) -> float:
    """Travel and overload alone, which need no scenario."""
    travel = lay_out(net, chain, route)
    return travel + chain.overload_price * overload_kg(net.fleet, route.load)


@kernel
def price(net: Network, chain: Record, route: Record, limit: float) -> float:
    """Score the route and return its value, unless its bound alone is above `limit`."""
    bound = value_bound(net, chain, route)
    if bound > limit:
        return bound
    route.cost, route.breach, route.waiting = quick_cost(net.days, chain.legs, route.size + 1)
    return route_value(net.fleet, chain, route)


@kernel
def copy_route(source: Record, target: Record) -> None:
    target.size, target.load, target.cost = source.size, source.load, source.cost
    target.breach, target.waiting = source.breach, source.waiting
    for k in range(source.size + 2):
        target.stops[k] = source.stops[k]


@kernel
def touch(chain: Record, index: int) -> None:
    """Save a route before its first edit in this move."""
    chain.profiles[index].fresh = False
    if not chain.is_touched[index]:
        chain.is_touched[index] = True
        chain.touched[chain.touched_count] = index
        copy_route(chain.routes[index], chain.saved[chain.touched_count])
        chain.touched_count += 1
        chain.used = max(chain.used, index + 1)


@kernel
def claim_stops(chain: Record, index: int) -> None:
    route = chain.routes[index]
    for k in range(1, route.size + 1):
        chain.route_of[route.stops[k]] = index


@kernel
def end_move(chain: Record, keep: bool) -> None:
    for k in range(chain.touched_count):
        index = chain.touched[k]
        chain.is_touched[index] = False
        if keep:
            claim_stops(chain, index)
        else:
            copy_route(chain.saved[k], chain.routes[index])
            chain.profiles[index].fresh = False
    chain.touched_count = 0
    while chain.used > 0 and chain.routes[chain.used - 1].size == 0:
        chain.used -= 1


@kernel
def price_touched(net: Network, chain: Record, allowed: float) -> float:
    """The change in value of the touched routes, or a bound on it that is above `allowed`."""
    before = bound = 0.0
    for k in range(chain.touched_count):
        before += route_value(net.fleet, chain, chain.saved[k])
        if allowed < 1e300:
            bound += value_bound(net, chain, chain.routes[chain.touched[k]])
    if bound - before > allowed:
        return bound - before
    after = 0.0
    for k in range(chain.touched_count):
        after += price(net, chain, chain.routes[chain.touched[k]], 1e300)
    return after - before


@inlined
def insert(route: Record, gap: int, stop: int) -> None:
    """Put a stop between positions `gap` and `gap + 1`."""
    for k in range(route.size + 1, gap, -1):
        route.stops[k + 1] = route.stops[k]
    route.stops[gap + 1] = stop
    route.size += 1


@inlined
def remove(route: Record, position: int) -> int:
    stop = route.stops[position]
    for k in range(position, route.size + 1):
        route.stops[k] = route.stops[k + 1]
    route.size -= 1
    return stop


@inlined
def is_full(route: Record) -> bool:
    return route.size >= MAX_ROUTE_STOPS


@inlined
def position_of(route: Record, stop: int) -> int:
    position = 1
    while route.stops[position] != stop:
        position += 1
    return position


@inlined
def random_stop(net: Network, chain: Record) -> int:
    return 1 + below(chain, len(net.places) - 1)


@inlined
def routes_to_try(fleet: Record, chain: Record) -> int:
    """All routes in use, and one empty one if the fleet has it."""
    return min(chain.used + 1, fleet.routes)


@kernel
def insertion_cost(
    net: Network, chain: Record, route: Record, place: tuple[int, int], limit: float
) -> float:
    """What putting a stop in a gap, `place = (gap, stop)`, would add. The route is left as it is.

    Above `limit` the answer is only a bound.
    """
    load, cost, breach, waiting = route.load, route.cost, route.breach, route.waiting
    before = route_value(net.fleet, chain, route)
    insert(route, place[0], place[1])
    added = price(net, chain, route, before + limit) - before
    remove(route, place[0] + 1)
    route.load, route.cost, route.breach, route.waiting = load, cost, breach, waiting
    return added
