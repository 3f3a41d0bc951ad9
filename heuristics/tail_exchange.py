"""Let two routes trade their ends (2-opt*), and mend the seams."""

import math

from ..physics.compiled import Record, inlined, kernel
from ..problem.instance import MAX_ROUTE_STOPS
from .chain import below
from .network import Network
from .routes import copy_route, position_of, random_stop, touch
from .ruin_recreate import recreate, remove_string

_NEAR_STOPS_TRIED = 20


@inlined
def _graft(route: Record, kept: int, donor: Record, first: int) -> None:
    """Keep `kept` stops, and go on as the donor does from position `first`."""
    for k in range(first, donor.size + 2):
        route.stops[kept + 1 + k - first] = donor.stops[k]
    route.size = kept + donor.size + 1 - first


@kernel
def exchange_tails(net: Network, chain: Record, allowed: float) -> float:
    """Go on from a stop to a near one on another route. Strings at both seams are put back anew."""
    stop = random_stop(net, chain)
    near = net.places[stop].near[below(chain, min(_NEAR_STOPS_TRIED, len(net.places) - 1))]
    first, second = int(chain.route_of[stop]), int(chain.route_of[near])
    one, other = chain.routes[first], chain.routes[second]
    if first == second or one.size + other.size > MAX_ROUTE_STOPS:
        return math.inf
    here, there = position_of(one, stop), position_of(other, near)
    if abs(here - there + 1) > chain.tune[7]:
        return math.inf
    touch(chain, first)
    touch(chain, second)
    copy_route(one, chain.drafts[0])
    _graft(one, here, other, there)
    _graft(other, there - 1, chain.drafts[0], here + 1)
    remove_string(chain, first, here, chain.tune[6])
    if other.size > 0:
        remove_string(chain, second, min(there, other.size), chain.tune[6])
    return recreate(net, chain, allowed)
