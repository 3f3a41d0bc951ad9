"""Exchange the tails of all routes at once, by giving every stop its best successor.

Fix a time for each stop, within the slack that it has now. Any chain of stops that keeps those
times is then punctual, so the cheapest successors are an assignment problem. Its answer opens and
closes routes, and passes tails round many of them, which no local move does. It knows nothing of
loads, so the caller prices it.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from ..problem.columns import DEPOT, Tour
from ..problem.instance import Floats, Ints
from .network import Network

_STEPS = 1e6  # whole weights: the matching can cycle on fractions


def relinked(net: Network, tours: Sequence[Tour], lateness: float) -> list[Tour]:
    """`lateness`, from 0 to 1, is how far into its slack each stop's time is fixed."""
    rules, minutes, size = net.tables.rules, net.links["out"], len(net.links)
    places, (earliest, latest) = rules["places"][:size], _slack(net, tours)
    fixed = earliest + lateness * (latest - earliest)
    origin, successor = _candidates(net, tours)
    onward = places["service"][origin] + minutes[origin, successor]
    waiting = np.maximum(places["opens"][successor] - latest[origin] - onward, 0)
    apart = minutes[origin, DEPOT] + minutes[DEPOT, successor]
    saving = apart - minutes[origin, successor] - rules["wait_cost"] * waiting
    usable = (fixed[origin] + onward <= fixed[successor] + rules["tolerance"]) & (saving > 0)
    usable &= fixed[origin] < fixed[successor]
    return _chains(_best_successors(origin[usable], successor[usable], saving[usable], size))


def _slack(net: Network, tours: Sequence[Tour]) -> tuple[Floats, Floats]:
    """The earliest and the latest start of each stop's service, shape (places,)."""
    rules, (earliest, latest) = net.tables.rules, np.zeros((2, len(net.links)))
    rider = rules["riders"][0]
    last_end = min(rider["ends"], rules["places"]["opens"].max() + 1440 * 10)
    for tour in tours:
        path = np.array(tour.places)
        places, stops = rules["places"][path], path[1:-1]
        busy = np.cumsum(places["service"][:-1] + net.links["out"][path[:-1], path[1:]])
        leaves_from = np.maximum(places["opens"][1:] - busy, rider["starts"])
        leaves_by = np.minimum(places["closes"][1:] - rules["margin"], last_end) - busy
        earliest[stops] = (busy + np.maximum.accumulate(leaves_from))[:-1]
        latest[stops] = (busy + np.minimum.accumulate(leaves_by[::-1])[::-1])[:-1]
    return earliest, np.maximum(latest, earliest)


def _candidates(net: Network, tours: Sequence[Tour]) -> tuple[Ints, Ints]:
    """Pairs of stops: those that follow each other now, neighbours, and any end with any start."""
    size, near = len(net.links), net.nearness
    is_pair = np.zeros((size, size), bool)
    is_pair[np.arange(1, size)[:, None], near["stops"][1:size, : near["count"]]] = True
    for tour in tours:
        is_pair[tour.visits[:-1], tour.visits[1:]] = True
    is_pair[[tour.visits[-1] for tour in tours], 1:] = True
    is_pair[1:, [tour.visits[0] for tour in tours]] = True
    return np.divmod(np.flatnonzero(is_pair), size)


def _best_successors(origin: Ints, successor: Ints, saving: Floats, size: int) -> list[int]:
    """One for each place. A stop that is best followed by none gets the depot."""
    gain, every = np.rint(saving * _STEPS / saving.max(initial=1e-9)), np.arange(size)
    weights = 2 * _STEPS - np.concatenate([gain, np.zeros(size)])
    rows, columns = np.append(origin, every), np.append(successor, size + every)
    graph = csr_array((weights, (rows.astype(np.int32), columns.astype(np.int32))))
    chosen = min_weight_full_bipartite_matching(graph)[1]
    return np.where(chosen < size, chosen, DEPOT).tolist()


def _chains(successors: list[int]) -> list[Tour]:
    tours = []
    for first in sorted(set(range(1, len(successors))) - set(successors)):
        stops = [first]
        while successors[stops[-1]] != DEPOT:
            stops.append(successors[stops[-1]])
        tours.append(Tour(tuple(stops)))
    return tours
