"""Estimate in constant time what an insertion adds, so that few need their scenarios scored.

Each gap of a route keeps, in mean minutes, what lies before and after it:

    load, leg   the load and the minutes of the leg across the gap
    heavier     what one more kilogram adds to all earlier legs
    ready       when the bike is ready to cross, having left at opening
    busy        riding and service so far, without waiting
    latest      the latest departure from the depot that makes no earlier stop later
    due         the latest arrival across the gap that makes no further stop later
    rest        riding and service from that arrival to the end
    done        the earliest end that the windows after the gap allow
"""

import math

from ..compiled.decorators import Record, inlined, kernel
from ..stochastic.days import FIRST_STOP, PLANNED
from ..stochastic.route_cost import lateness_can_pay
from .chain import SHORTLIST, below
from .network import Network
from .routes import is_full, overload_kg, routes_to_try

_BLINK_ONE_IN = 100
_ALL_ROUTES_UP_TO = 16
_NEAR_STOPS_TRIED = 40
_RIVAL_MIN = 2.0  # an estimate this far behind the best one is not worth scoring


@inlined
def _waiting_cost(rules: Record, minutes: float) -> float:
    cost = rules.wait_cost * max(minutes, 0.0)
    if lateness_can_pay(rules):
        return min(cost, rules.late_cost + rules.late_minute_cost * max(minutes, 0.0))
    return cost


@kernel
def _profile(net: Network, route: Record, profile: Record) -> None:
    rules, load = net.days.rules, 0.0
    due, rest, done = net.places[0].closes, 0.0, 0.0
    for k in range(route.size, -1, -1):
        gap, place = profile.gaps[k], net.places[route.stops[k + 1]]
        link = net.links[route.stops[k], route.stops[k + 1]]
        load += place.demand
        due, rest = min(place.closes - rules.margin, due - place.service), rest + place.service
        done = max(done, place.opens + rest)
        gap.load, gap.leg = load, link.out + link.out_per_kg * load
        gap.due, gap.rest, gap.done, gap.heavier = due, rest, done, link.out_per_kg
        due, rest = due - gap.leg, rest + gap.leg
    ready, busy, heavier = rules.opening, 0.0, 0.0
    latest = math.inf if rules.departure == PLANNED else rules.opening
    for k in range(route.size + 1):
        gap, place = profile.gaps[k], net.places[route.stops[k + 1]]
        gap.ready, gap.busy, gap.latest = ready, busy, latest
        gap.heavier, heavier = heavier, heavier + gap.heavier
        arrival = ready + gap.leg
        gap.due = max(gap.due, arrival)
        latest = min(latest, max(place.closes - rules.margin, arrival) - busy - gap.leg)
        if k == 0 and rules.departure == FIRST_STOP:
            latest = max(rules.opening, place.opens - gap.leg)
        ready, busy = max(arrival, place.opens) + place.service, busy + gap.leg + place.service
    profile.waiting = _waiting_cost(rules, ready - busy - latest)
    profile.fresh = True


@inlined
def _timing_cost(rules: Record, gap: Record, place: Record, legs: tuple[float, ...]) -> float:
    """Waiting and new lateness. `legs` is (minutes to the stop, minutes on, price of lateness)."""
    to_stop, onward, hard = legs
    arrival, closes = gap.ready + to_stop, place.closes - rules.margin
    next_arrival = max(arrival, place.opens) + place.service + onward
    busy = gap.busy + to_stop + place.service + onward
    latest = min(gap.latest, closes - gap.busy - to_stop, gap.due - busy)
    if rules.departure == FIRST_STOP and gap.busy == 0.0:
        latest = place.opens - to_stop
    end = max(next_arrival + gap.rest, gap.done)
    cost = _waiting_cost(rules, end - busy - gap.rest - max(latest, rules.opening))
    late = max(arrival - closes, 0.0) + max(next_arrival - gap.due, 0.0) - rules.tolerance
    if late > 0.0:
        share = min(late / (2.0 * rules.margin + 1e-9), 1.0)
        cost += share * share * (rules.late_cost + hard * (rules.breach_step + late))
        cost += rules.late_minute_cost * max(late - rules.margin, 0.0)
    return cost


@inlined
def _shortlist(chain: Record, estimate: float, route: int, gap: int) -> None:
    at = SHORTLIST - 1
    while at > 0 and chain.shortlist[at - 1].estimate > estimate:
        ahead, option = chain.shortlist[at - 1], chain.shortlist[at]
        option.estimate, option.route, option.gap = ahead.estimate, ahead.route, ahead.gap
        at -= 1
    option = chain.shortlist[at]
    option.estimate, option.route, option.gap = estimate, route, gap


@inlined
def _screen_route(net: Network, chain: Record, index: int, stop: int, limit: float) -> float:
    """Shortlist the gaps of one route that are estimated below `limit`; return the new limit."""
    route, profile, place = chain.routes[index], chain.profiles[index], net.places[stop]
    over = overload_kg(net.fleet, route.load + place.demand) - overload_kg(net.fleet, route.load)
    if chain.overload_price * over - route.waiting >= limit or is_full(route):
        return limit
    if not profile.fresh:
        _profile(net, route, profile)
    base = chain.overload_price * over - profile.waiting
    hard = chain.breach_price if net.days.windows[stop].allowed_late < 1.0 else 0.0
    for k in range(route.size + 1):
        gap = profile.gaps[k]
        before, after = net.links[stop, route.stops[k]], net.links[stop, route.stops[k + 1]]
        to_stop = before.back + before.back_per_kg * (gap.load + place.demand)
        to_stop += gap.heavier * place.demand
        onward = after.out + after.out_per_kg * gap.load
        estimate = base + to_stop + onward - gap.leg
        if estimate < limit:
            estimate += _timing_cost(net.days.rules, gap, place, (to_stop, onward, hard))
            if gap.ready + to_stop + place.service + onward + gap.rest > net.places[0].closes:
                estimate += chain.breach_price
            if estimate < limit and (route.size == 0 or below(chain, _BLINK_ONE_IN) > 0):
                _shortlist(chain, estimate, index, k)
                limit = min(limit, chain.shortlist[SHORTLIST - 1].estimate, estimate + _RIVAL_MIN)
    return limit


@kernel
def screen(net: Network, chain: Record, stop: int, limit: float) -> None:
    """Fill `chain.shortlist` with the most promising gaps for a stop, skipping 1% at random.

    With many routes and a finite `limit`, only those near the stop, or touched, are tried.
    """
    for at in range(SHORTLIST):
        chain.shortlist[at].estimate = math.inf
    chain.searches += 1
    count = routes_to_try(net.fleet, chain)
    if count > _ALL_ROUTES_UP_TO and limit < math.inf:
        for k in range(min(_NEAR_STOPS_TRIED, len(net.places) - 1)):
            chain.profiles[chain.route_of[net.places[stop].near[k]]].seen = chain.searches
    everywhere, tried_empty = count <= _ALL_ROUTES_UP_TO or limit == math.inf, False
    for index in range(count):
        if chain.routes[index].size == 0:
            wanted, tried_empty = not tried_empty, True
        else:
            near = chain.profiles[index].seen == chain.searches
            wanted = everywhere or near or chain.is_touched[index]
        if wanted:
            limit = _screen_route(net, chain, index, stop, limit)
