"""Inequalities that every plan keeps, and how to find those that a fractional one breaks.

- A *capacity cut*: routes enter a set of stops at least as often as its weight needs bikes.
- A *subset row*: at most one route serves two of three stops. It counts only visits between which a
  route keeps to the arcs in its memory, after Pecin, Contardo, Desaulniers and Uchoa, "New
  Enhancements for the Exact Solution of the Vehicle Routing Problem with Time Windows" (2017).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..compiled.decorators import entry
from ..problem.columns import DEPOT, Columns
from ..problem.instance import Floats, Ints
from .pricing.labels import CUT_WORDS, CUTS_A_WORD, Charges

MOST_SUBSET_ROWS = CUT_WORDS * CUTS_A_WORD
_VIOLATED_BY = 0.03
_ROWS_A_STOP = 3  # in one round
_WEIGHT_PULLS = (0.0, 1.0, 2.0)


class Cut(NamedTuple):
    """A subset row has a `memory`, shape (origins, destinations), and is at most `limit`.

    A capacity cut has none, and is at least `limit`.
    """

    members: np.ndarray  # (places,), of booleans
    limit: float
    memory: np.ndarray | None = None


def coefficients(cuts: Sequence[Cut], columns: Columns) -> Floats:
    """Shape (cuts, columns)."""
    table = np.zeros((len(cuts), len(columns)))
    visits = columns.visits.astype(np.uint16)
    for row, cut in zip(table, cuts, strict=True):
        if cut.memory is None:
            _count_entries(cut.members, visits, columns.starts, row)
        else:
            _count_pairs(cut.members, cut.memory, visits, columns.starts, row)
    return table


@entry
def _count_entries(members: np.ndarray, visits: Ints, starts: Ints, row: Floats) -> None:
    for route in range(len(row)):
        was_inside = False
        for stop in visits[starts[route] : starts[route + 1]]:
            row[route] += members[stop] and not was_inside
            was_inside = members[stop]


@entry
def _count_pairs(
    members: np.ndarray, memory: np.ndarray, visits: Ints, starts: Ints, row: Floats
) -> None:
    for route in range(len(row)):
        is_odd = False
        for at in range(starts[route], starts[route + 1]):
            is_odd = is_odd and memory[visits[at - 1], visits[at]]
            if members[visits[at]]:
                row[route] += is_odd
                is_odd = not is_odd


def charges_of(of_place: Floats, cuts: Sequence[Cut], of_cut: Floats) -> Charges:
    """The depot's price is that of a route. A subset row's is never above 0."""
    count = len(of_place)
    worth = np.tile(of_place, (count, 1))
    members = np.zeros((count, CUT_WORDS), np.int64)
    remembered, penalties = np.zeros((count, count, CUT_WORDS), np.int64), list[float]()
    for cut, price in zip(cuts, of_cut, strict=True):
        if price and cut.memory is None:
            worth += price * np.outer(~cut.members, cut.members)
        elif price and cut.memory is not None:
            word, bit = divmod(len(penalties), CUTS_A_WORD)
            members[cut.members, word] |= 1 << bit
            remembered[cut.memory.T, word] |= 1 << bit
            penalties.append(-price)
    penalty = np.pad(np.array(penalties, float), (0, MOST_SUBSET_ROWS - len(penalties)))
    return Charges(worth, members, remembered, penalty)


def broken_capacity_cuts(
    routes: Columns, share: Floats, demand_bikes: Floats, most: int
) -> list[Cut]:
    """Grow a set from each stop, always by the one that it is most tied to.

    `demand_bikes`, shape (places,), is each stop's weight as a share of what a bike carries.
    """
    count, found = len(demand_bikes), dict[bytes, tuple[float, Cut]]()
    flow, seeds = np.zeros((count, count)), np.arange(count - 1)
    for tour, part in zip(routes.tours(), share, strict=True):
        np.add.at(flow, (tour.places[:-1], tour.places[1:]), part)
    ties = flow + flow.T
    for pull in _WEIGHT_PULLS:
        inside, tied = np.zeros((count - 1, count), bool), np.zeros((count - 1, count))
        entries, weight, added = np.zeros(count - 1), np.zeros(count - 1), seeds + 1
        for _ in range(count - 2):
            entries += flow.sum(axis=0)[added] - tied[seeds, added]
            inside[seeds, added], weight, tied = (
                True,
                weight + demand_bikes[added],
                tied + ties[added],
            )
            needed = np.ceil(weight - 1e-9)
            for seed in np.flatnonzero(needed - entries > _VIOLATED_BY):
                cut = Cut(inside[seed].copy(), float(needed[seed]))
                found[cut.members.tobytes()] = needed[seed] - entries[seed], cut
            appeal = np.where(inside, -np.inf, tied + pull * demand_bikes)
            added = 1 + appeal[:, 1:].argmax(axis=1)
    return _unlike([cut for _, cut in sorted(found.values(), key=lambda one: -one[0])], most)


def _unlike(cuts: list[Cut], most: int) -> list[Cut]:
    """The first few that differ from each other in more than a stop or two."""
    kept: list[Cut] = []
    for cut in cuts[: 40 * most]:
        if len(kept) < most and all((cut.members ^ other.members).sum() > 2 for other in kept):
            kept.append(cut)
    return kept


def broken_subset_rows(routes: Columns, share: Floats, count: int, most: int) -> list[Cut]:
    """The most violated, spread over the stops. `count` is the number of places."""
    serves, tours = np.zeros((len(routes), count)), [tour.visits for tour in routes.tours()]
    serves[np.repeat(np.arange(len(routes)), np.diff(routes.starts)), routes.visits] = 1
    weighted = serves * share[:, None]
    pairs, triples = weighted.T @ serves, list[tuple[float, int, int, int]]()
    for first in range(1, count):
        own = serves[:, first] > 0
        all_three = weighted[own].T @ serves[own]
        excess = np.triu(pairs[first] + pairs[first, :, None] + pairs - 2 * all_three - 1, 1)
        excess[: first + 1] = 0
        best = np.argsort(-excess, axis=None)[:most]
        triples += [(excess.flat[k], first, *divmod(int(k), count)) for k in best]
    cuts, uses = list[Cut](), np.zeros(count, int)
    for excess, *stops in sorted(triples, reverse=True):
        if excess > _VIOLATED_BY and len(cuts) < most and uses[stops].max() < _ROWS_A_STOP:
            uses[stops] += 1
            cuts.append(_subset_row(stops, tours, count))
    return cuts


def _subset_row(stops: list[int], tours: list[tuple[int, ...]], count: int) -> Cut:
    """With just the memory that it takes to count these routes, either way round."""
    members, memory = np.zeros(count, bool), np.zeros((count, count), bool)
    members[stops] = memory[np.ix_(stops, stops)] = True
    for tour in tours:
        visits = [at for at, stop in enumerate(tour) if stop in stops]
        if len(visits) > 1:
            start, end = min(zip(visits, visits[1:], strict=False), key=lambda two: two[1] - two[0])
            memory[tour[start:end], tour[start + 1 : end + 1]] = True
    memory[DEPOT] = False
    return Cut(members, 1.0, memory | memory.T)
