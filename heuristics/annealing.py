"""The inner loops of simulated annealing.

The largest change that will be accepted is drawn before each move, so that the move can stop as
soon as a bound passes it.
"""

import math

from ..compiled.decorators import Record, entry, inlined, kernel
from .chain import uniform
from .network import Network
from .pool import offer
from .routes import claim_stops, end_move, overload_kg, price
from .ruin_recreate import recreate, ruin
from .six_moves import insert_at_best, relocate, reorder, swap

_POOLED_WITHIN = 1.03  # of the best cost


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
    if chain.value < chain.best_cost * _POOLED_WITHIN or chain.best_excess > 0.0:
        for k in range(chain.touched_count):
            route = chain.routes[chain.touched[k]]
            if route.size > 0 and route.breach == 0.0 and route.load <= fleet.capacity:
                offer(chain, route, chain.value)


@inlined
def _threshold(chain: Record, temperatures: tuple[float, float], progress: float) -> float:
    """The largest change that will be accepted, at a temperature between the batch's two."""
    temperature = temperatures[0] + (temperatures[1] - temperatures[0]) * progress
    return -temperature * math.log(1.0 - uniform(chain))


@inlined
def _decide(fleet: Record, chain: Record, change: float, allowed: float) -> None:
    chain.idle_moves += 1
    if change <= allowed:
        chain.value += change
        chain.idle_moves *= abs(change) < 1e-6
        _take_stock(fleet, chain)
    end_move(chain, change <= allowed)
    chain.overloaded_moves += chain.overloaded


@entry
def _run_rounds(
    net: Network, chain: Record, rounds: int, temperatures: tuple[float, float]
) -> None:
    """Price the routes anew, as prices change between batches; complete the plan; anneal."""
    chain.value, chain.overloaded_moves = 0.0, 0
    for index in range(chain.used):
        chain.value += price(net, chain, chain.routes[index], math.inf)
        claim_stops(chain, index)
    _decide(net.fleet, chain, recreate(net, chain, math.inf), math.inf)
    for done in range(rounds):
        allowed = _threshold(chain, temperatures, done / rounds)
        ruin(net, chain)
        _decide(net.fleet, chain, recreate(net, chain, allowed), allowed)


@entry
def _run_six(net: Network, chain: Record, moves: int, temperatures: tuple[float, float]) -> None:
    """The order of the odds is that of `chain.MOVES`."""
    for done in range(moves):
        allowed = _threshold(chain, temperatures, done / moves)
        draw, odds = uniform(chain), chain.move_odds
        if draw < odds[0]:
            change = relocate(net, chain, allowed)
        elif draw < odds[1]:
            change = swap(net, chain, allowed)
        elif draw < odds[3]:
            change = reorder(net, chain, allowed, draw >= odds[2])
        else:
            change = insert_at_best(net, chain, allowed, draw >= odds[4])
        _decide(net.fleet, chain, change, allowed)


def run_moves(net: Network, chain: Record, moves: int, temperatures: tuple[float, float]) -> None:
    """One batch of the chain's kind of move. The six are compiled only for those who use them."""
    six = chain["move_odds"][-1] > 0
    _run_rounds(net, chain, 0 if six else moves, temperatures)
    if six:
        _run_six(net, chain, moves, temperatures)
