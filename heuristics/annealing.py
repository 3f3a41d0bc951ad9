"""The inner loop of simulated annealing."""

import math

from ..physics.compiled import Record, entry, inlined, kernel
from .chain import uniform
from .network import Network
from .pool import offer
from .routes import claim_stops, end_move, overload_kg, price
from .ruin_recreate import recreate, ruin_and_recreate
from .six_moves import insert_at_best, relocate, reorder, swap
from .tail_exchange import exchange_tails


@inlined
def _random_move(net: Network, chain: Record, allowed: float) -> float:
    """The order is that of `chain.MOVES`."""
    draw, odds = uniform(chain), chain.move_odds
    if draw < odds[0]:
        return relocate(net, chain, allowed)
    if draw < odds[1]:
        return swap(net, chain, allowed)
    if draw < odds[3]:
        return reorder(net, chain, allowed, draw >= odds[2])
    if draw < odds[5]:
        return insert_at_best(net, chain, allowed, draw >= odds[4])
    if draw < odds[6]:
        return ruin_and_recreate(net, chain, allowed)
    return exchange_tails(net, chain, allowed)


@kernel
def _keep_as_best(chain: Record, cost: float, excess: float) -> None:
    chain.best_cost, chain.best_excess, at = cost, excess, 0
    for index in range(chain.used):
        route = chain.routes[index]
        if route.size > 0:
            for k in range(1, route.size + 2):
                chain.best[at] = route.stops[k]
                at += 1
    chain.best[at] = 0


@kernel
def _take_stock(fleet: Record, chain: Record) -> None:
    """Note the plan if it is the best yet, and pool its new routes if it is nearly as good."""
    cost = overload = breach = 0.0
    for index in range(chain.used):
        route = chain.routes[index]
        cost, breach = cost + route.cost, breach + route.breach
        overload += overload_kg(fleet, route.load)
    chain.overloaded, excess = overload > 0.0, overload + breach
    if excess < chain.best_excess or (excess == chain.best_excess and cost < chain.best_cost):
        _keep_as_best(chain, cost, excess)
    if chain.value < chain.best_cost * chain.tune[8] or chain.best_excess > 0.0:
        for k in range(chain.touched_count):
            route = chain.routes[chain.touched[k]]
            if route.size > 0 and route.breach == 0.0 and route.load <= fleet.capacity:
                offer(chain, route, chain.value)


@kernel
def _start_batch(net: Network, chain: Record) -> None:
    """Price the routes anew, since prices change between batches, and insert removed stops."""
    chain.value, chain.overloaded_moves = 0.0, 0
    for index in range(chain.used):
        chain.value += price(net, chain, chain.routes[index], math.inf)
        claim_stops(chain, index)
    chain.value += recreate(net, chain, math.inf)
    _take_stock(net.fleet, chain)
    end_move(chain, chain.used >= 0)


@entry
def run_moves(net: Network, chain: Record, moves: int, temperatures: tuple[float, float]) -> None:
    """Try moves while cooling geometrically from one temperature to the other.

    The largest change that will be accepted is drawn before the move, so that the move can stop as
    soon as a bound passes it.
    """
    _start_batch(net, chain)
    temperature = temperatures[0]
    cooling = (temperatures[1] / temperature) ** (1.0 / max(moves, 1))
    for _ in range(moves):
        allowed = -temperature * math.log(1.0 - uniform(chain))
        change = _random_move(net, chain, allowed)
        chain.idle_moves += 1
        if change <= allowed:
            chain.value += change
            chain.idle_moves *= abs(change) < 1e-6
            _take_stock(net.fleet, chain)
        end_move(chain, change <= allowed)
        chain.overloaded_moves += chain.overloaded
        temperature *= cooling
