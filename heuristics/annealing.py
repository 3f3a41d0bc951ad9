"""The inner loop of simulated annealing.

The largest change that will be accepted is drawn before each move, so that the move can stop as
soon as a bound passes it.
"""

import math

from ..compiled.decorators import entry, inlined, kernel
from .chain import SMALL_MOVES, Chain, uniform
from .moves.recreate import recreate
from .moves.ruin import next_focus, ruin
from .moves.six import insert_at_best, relocate, reorder, swap
from .moves.stretches import exchange_stretches, exchange_tails
from .network import Network
from .pool import offer
from .routes import claim_stops, copy_route, end_move, price, random_stop

_POOLED_WITHIN = 1.03  # of the best cost
_RELOCATE, _SWAP, _REVERSE, _SCRAMBLE, _BEST_IN_ONE, _BEST_IN_ANY, _TAILS, _STRETCHES = range(
    len(SMALL_MOVES)
)


@kernel
def _keep_as_best(chain: Chain, cost: float, excess: float) -> None:
    chain.best_cost, chain.best_excess, chain.best_count = cost, excess, chain.used
    for index in range(chain.used):
        copy_route(chain.routes[index], chain.best[index])


@kernel
def _take_stock(chain: Chain) -> None:
    """Note the plan if it is the best yet, and pool its new routes if it is nearly as good."""
    cost = overload = breach = 0.0
    for index in range(chain.used):
        route = chain.routes[index]
        cost += route.cost
        breach += route.breach
        overload += route.overload_kg
    chain.overloaded, excess = overload > 0.0, overload + breach
    if excess < chain.best_excess or (excess == chain.best_excess and cost < chain.best_cost):
        _keep_as_best(chain, cost, excess)
    if chain.value < chain.best_cost * _POOLED_WITHIN or chain.best_excess > 0.0:
        for k in range(chain.touched_count):
            route = chain.routes[chain.touched[k]]
            if route.size > 0 and route.breach == 0.0 and route.overload_kg == 0.0:
                offer(chain, route, chain.value)


@inlined
def _threshold(chain: Chain, temperature: float) -> float:
    """The largest change that will be accepted."""
    return -temperature * math.log(1.0 - uniform(chain))


@kernel
def _decide(chain: Chain, change: float, allowed: float) -> None:
    chain.idle_moves += 1
    if change <= allowed:
        chain.value += change
        if abs(change) > 1e-6:
            chain.idle_moves = 0
        _take_stock(chain)
    end_move(chain, change <= allowed)


@kernel
def _small_move(net: Network, chain: Chain, allowed: float) -> float:
    rules, move, draw = net.tables.rules, 0, uniform(chain)
    while draw >= chain.move_odds[move]:
        move += 1
    stop = next_focus(rules, net.nearness, chain) if chain.ruins else random_stop(rules, chain)
    if move == _RELOCATE:
        return relocate(net, chain, stop, allowed)
    if move == _SWAP:
        return swap(net, chain, stop, allowed)
    if move <= _SCRAMBLE:
        return reorder(net, chain, stop, move == _SCRAMBLE, allowed)
    if move <= _BEST_IN_ANY:
        return insert_at_best(net, chain, stop, move == _BEST_IN_ANY, allowed)
    if move == _TAILS:
        return exchange_tails(net, chain, stop, allowed)
    return exchange_stretches(net, chain, stop, allowed)


@entry
def run_rounds(net: Network, chain: Chain, rounds: int, temperatures: tuple[float, float]) -> None:
    """Price the routes anew, as prices change between batches; complete the plan; anneal."""
    chain.value, chain.overloaded_rounds = 0.0, 0
    for index in range(chain.used):
        chain.value += price(net, chain, chain.routes[index], math.inf)
        claim_stops(chain, index, 1)
    _decide(chain, recreate(net, chain, math.inf), math.inf)
    for done in range(rounds):
        temperature = temperatures[0] + (temperatures[1] - temperatures[0]) * done / rounds
        if chain.ruins:
            allowed = _threshold(chain, temperature)
            ruin(net.tables.rules, net.nearness, chain)
            _decide(chain, recreate(net, chain, allowed), allowed)
        for _ in range(chain.small_moves):
            allowed = _threshold(chain, temperature)
            _decide(chain, _small_move(net, chain, allowed), allowed)
        chain.overloaded_rounds += chain.overloaded
