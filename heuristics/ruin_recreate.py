"""Remove strings of stops from nearby routes, and put them back greedily.

The method is Christiaens and Vanden Berghe's "Slack Induction by String Removals" (2020).
"""

import math

from ..compiled.decorators import Record, inlined, kernel
from .chain import SHORTLIST, below, uniform
from .network import NEIGHBOURS, Network
from .routes import (
    copy_route,
    insert,
    position_of,
    price,
    price_touched,
    random_stop,
    remove,
    route_value,
    touch,
)
from .screening import screen

_MEAN_REMOVED = 12.0
_LONGEST_STRING = 10.0
_END_OF_KEPT_STRETCH = 0.03  # its chance at each further stop


@kernel
def _remove_string(chain: Record, index: int, position: int, longest: float) -> None:
    """Remove a string around a position. Half of the time a stretch inside it is left in place."""
    route = chain.routes[index]
    touch(chain, index)
    length, kept = min(1 + int(uniform(chain) * min(route.size, longest)), route.size), 0
    if 1 < length < route.size and uniform(chain) < 0.5:
        kept = 1
        while length + kept < route.size and uniform(chain) > _END_OF_KEPT_STRETCH:
            kept += 1
    first = max(1, position - length - kept + 1)
    first += below(chain, min(position, route.size - length - kept + 1) - first + 1)
    before_kept = 1 + below(chain, length - 1)
    for k in range(length):
        chain.removed[chain.removed_count] = remove(route, first + (k >= before_kept) * kept)
        chain.removed_count += 1


@kernel
def ruin(net: Network, chain: Record) -> None:
    """Remove a string from each of a few routes around a random stop."""
    stops, seed = len(net.places) - 1, random_stop(net, chain)
    longest = min(_LONGEST_STRING, stops / chain.used)
    strings = 1 + int(uniform(chain) * (4.0 * _MEAN_REMOVED / (1.0 + longest) - 1.0))
    for k in range(min(NEIGHBOURS, stops)):
        stop = net.places[seed].near[k]
        index = int(chain.route_of[stop])
        if not chain.is_touched[index]:
            _remove_string(chain, index, position_of(chain.routes[index], stop), longest)
            if chain.touched_count >= strings:
                break


@inlined
def _sort_key(net: Network, chain: Record, stop: int, rule: int) -> float:
    """Random, heavy first, far first, near first, narrow window first, or by the window's ends."""
    place = net.places[stop]
    if rule < 4:
        return uniform(chain)
    if rule < 7:
        return -place.demand
    if rule < 10:
        return net.links[stop, 0].out * (1.0 if rule == 9 else -1.0)
    if rule < 12:
        return place.closes - place.opens
    return place.opens if rule == 12 else -place.closes


@kernel
def _order_removed(net: Network, chain: Record) -> None:
    rule = below(chain, 14)
    for k in range(chain.removed_count):
        stop, at = chain.removed[k], k
        key = _sort_key(net, chain, stop, rule)
        while at > 0 and chain.sort_keys[at - 1] > key:
            chain.sort_keys[at], chain.removed[at] = chain.sort_keys[at - 1], chain.removed[at - 1]
            at -= 1
        chain.sort_keys[at], chain.removed[at] = key, stop


@kernel
def _insert_cheapest(net: Network, chain: Record, stop: int, limit: float) -> float:
    """Score the shortlist in order, and insert at its best. Returns what that adds, or infinity."""
    screen(net, chain, stop, limit)
    least, target, draft, winner = math.inf, -1, chain.drafts[0], chain.drafts[1]
    for at in range(SHORTLIST):
        option = chain.shortlist[at]
        if option.estimate >= least:
            break
        before = route_value(net.fleet, chain, chain.routes[option.route])
        copy_route(chain.routes[option.route], draft)
        insert(draft, option.gap, stop)
        added = price(net, chain, draft, before + least) - before
        if added < least:
            least, target, draft, winner = added, option.route, winner, draft
    if target >= 0:
        touch(chain, target)
        copy_route(winner, chain.routes[target])
    return least


@inlined
def _recoverable(chain: Record) -> float:
    """What further insertions could still save, by filling waits or mending a breach."""
    saving = 0.0
    for k in range(chain.touched_count):
        route = chain.routes[chain.touched[k]]
        saving += route.waiting + chain.breach_price * route.breach
    return saving


@kernel
def recreate(net: Network, chain: Record, allowed: float) -> float:
    """Insert all removed stops. Returns the whole move's change, or gives up with infinity."""
    change = price_touched(net, chain, math.inf)
    _order_removed(net, chain)
    count, chain.removed_count = chain.removed_count, 0
    for k in range(count):
        limit = allowed - change + _recoverable(chain)
        added = _insert_cheapest(net, chain, int(chain.removed[k]), limit)
        while added == math.inf and allowed == math.inf:  # every gap was skipped by chance
            added = _insert_cheapest(net, chain, int(chain.removed[k]), limit)
        if added == math.inf:
            return added
        change += added
    return change
