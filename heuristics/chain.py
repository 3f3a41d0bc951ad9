"""The whole state of one annealing chain, as a single record of fixed shape.

Kernels get it as one pointer and find every part at a constant offset, so calls are cheap and
nothing is allocated. The memory of routes that are never used is never touched.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..compiled.decorators import Record, inlined
from ..problem.columns import Tour
from ..problem.instance import MAX_ROUTE_STOPS, MAX_STOPS
from ..stochastic.days import LEG

MOVES = ("relocate", "swap", "reverse", "scramble", "best_in_one_route", "best_in_any_route")
POOL_SLOTS = 1 << 13
SHORTLIST = 4
_SLOTS = MAX_ROUTE_STOPS + 2  # the depot stands at both ends

ROUTE = np.dtype(
    [
        ("size", "i8"),
        *((name, "f8") for name in ("load", "cost", "breach", "waiting")),
        ("stops", "u2", _SLOTS),  # 0, the stops, 0
    ],
    align=True,
)
# The gap between two neighbours on a route, in mean minutes. See `screening.py`.
GAP = np.dtype(
    [
        (name, "f4")
        for name in ("load", "leg", "heavier", "ready", "busy", "latest", "due", "rest", "done")
    ]
)
PROFILE = np.dtype(
    [("fresh", "?"), ("seen", "i8"), ("waiting", "f8"), ("gaps", GAP, _SLOTS)], align=True
)
OPTION = np.dtype([("estimate", "f8"), ("route", "i8"), ("gap", "i8")])
POOL_SLOT = np.dtype([("key", "u8"), ("cost", "f8"), ("plan_cost", "f8")])
CHAIN = np.dtype(
    [
        ("random", "u8"),
        ("move_odds", "f8", len(MOVES)),  # cumulative; all 0 for ruin and recreate
        ("overload_price", "f8"),  # for each kilogram
        ("breach_price", "f8"),
        ("value", "f8"),  # cost and penalties of all routes
        ("best_cost", "f8"),
        ("best_excess", "f8"),  # overload and breach of the best plan
        *((name, "i8") for name in ("used", "touched_count", "removed_count", "searches")),
        *((name, "i8") for name in ("overloaded", "overloaded_moves", "idle_moves")),
        ("shortlist", OPTION, SHORTLIST),
        ("legs", LEG, _SLOTS),
        ("drafts", ROUTE, 2),
        ("route_of", "u2", MAX_STOPS + 1),
        ("is_touched", "u1", MAX_STOPS),
        ("touched", "u2", MAX_STOPS),
        ("removed", "u2", MAX_STOPS),
        ("sort_keys", "f8", MAX_STOPS),
        ("best", "u2", 2 * MAX_STOPS + 1),  # each route ends in a 0, and the plan in another
        ("pool", POOL_SLOT, POOL_SLOTS),
        ("pool_stops", "u2", (POOL_SLOTS, _SLOTS)),
        ("routes", ROUTE, MAX_STOPS),
        ("saved", ROUTE, MAX_STOPS),  # touched routes as they were before the move
        ("profiles", PROFILE, MAX_STOPS),
    ],
    align=True,
)


def new_chain(seed: Sequence[int], weights: dict[str, float], tours: Sequence[Tour]) -> Record:
    """A chain that holds these routes, which need not cover all stops."""
    chain = np.zeros(1, CHAIN)[0]
    chain["random"] = np.random.SeedSequence(list(seed)).generate_state(1, np.uint64)[0]
    odds = np.cumsum([weights.get(move, 0.0) for move in MOVES])
    chain["move_odds"] = odds / (odds[-1] or 1)
    chain["best_cost"] = chain["best_excess"] = math.inf
    chain["used"] = len(tours)
    for route, tour in zip(chain["routes"], tours, strict=False):
        route["size"], route["stops"][1 : len(tour) + 1] = len(tour), tour
    return chain


def best_tours(chain: Record) -> list[Tour]:
    tours: list[Tour] = []
    flat, start = chain["best"].tolist(), 0
    while flat[start]:
        end = flat.index(0, start)
        tours.append(tuple(flat[start:end]))
        start = end + 1
    return tours


@inlined
def mixed(bits: np.uint64) -> np.uint64:
    """The finaliser of SplitMix64."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(chain: Record) -> float:
    """A draw from [0, 1)."""
    chain.random += np.uint64(0x9E3779B97F4A7C15)
    return float(np.int64(mixed(chain.random) >> np.uint64(11))) * 2.0**-53


@inlined
def below(chain: Record, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return int(uniform(chain) * count)
