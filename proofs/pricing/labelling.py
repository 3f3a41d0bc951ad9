"""Label forwards, in buckets of a stop and the units that are still on board.

A bucket is filled from heavier ones, best estimate first. An estimate is a label's cost and the
bound on its completion, so the least estimate among the labels that there was no room for bounds
every route that is lost.
"""

from typing import Any, NamedTuple

import numpy as np

from ...compiled.decorators import entry, inlined, kernel, whole
from ...problem.columns import DEPOT
from ...problem.instance import Floats, Ints
from .completion import Completion, slot_of
from .heap import Heap, arrange, new_heap, take_least
from .labels import LABEL, Charges, Label, dominates, is_home_in_time, penalty_at, remember, ride_to
from .memory import Memory
from .relaxed import LATE_AFTER_MIN, Relaxed

MOST_LABELS = 9_000_000  # 1.7 GB, of which only the part in use takes memory
_MOST_CANDIDATES = 1 << 20  # of one bucket
_RIVALS, _RIVALS_IF_LISTING = 2000, 200
_RIVAL = np.dtype([("cost", "f8"), ("soonest", "f8"), ("mask", "i8")])
_ROOT = 0
_BUCKET = np.dtype([("first", "i4"), ("end", "i4"), ("cost", "f8"), ("soonest", "f8")])  # the least


class Aim(NamedTuple):
    """Routes with a reduced cost below `below` are wanted, from `beam` labels a bucket.

    If it `is_listing` them all, a label is dropped only for one that is better by the `margin`, no
    stop is visited twice, and the first label that there is no room for ends the work.
    """

    below: float
    beam: int
    margin: float = 0.0
    is_listing: bool = False


class Labelling(NamedTuple):
    labels: Label  # (MOST_LABELS,)
    buckets: Any  # (units + 1, places)
    quickest: Floats  # (levels, destinations, origins)


class Desk(NamedTuple):
    """What one worker writes to. `span` is its next free label, and the end of its own."""

    span: Ints
    lost: Floats  # (1,): the least estimate that there was no room for
    heap: Heap
    rivals: Any  # the first labels of the bucket in hand, in brief
    halt: Ints  # (1,): another thread sets it


class Tables(NamedTuple):
    relaxed: Relaxed
    memory: Memory
    completion: Completion
    labelling: Labelling


def new_labelling(relaxed: Relaxed) -> Labelling:
    """The depot's buckets hold the root alone, which may leave with any load."""
    labels, terms = np.zeros(MOST_LABELS, LABEL), relaxed.terms
    labels[_ROOT]["clock"] = labels[_ROOT]["soonest"] = terms.opening
    labels[_ROOT]["latest"] = (
        terms.last_window_opens if terms.waits_free_at_first else terms.opening
    )
    buckets = np.zeros((len(relaxed.level), len(relaxed.units)), _BUCKET)
    buckets[:, DEPOT] = _ROOT, _ROOT + 1, 0.0, terms.opening
    return Labelling(labels, buckets, relaxed.minutes.min(axis=3))


def new_desks(workers: int, halt: Ints) -> list[Desk]:
    ends = np.linspace(_ROOT + 1, MOST_LABELS - 1, workers + 1).astype(np.int64)
    return [
        Desk(
            ends[k : k + 2].copy(),
            np.full(1, np.inf),
            new_heap(_MOST_CANDIDATES),
            np.zeros(_RIVALS, _RIVAL),
            halt,
        )
        for k in range(workers)
    ]


@inlined
def _has_visited(labels: Label, index: int, stop: int) -> bool:
    while index != _ROOT and labels[index].place != stop:
        index = whole(labels[index].parent)
    return index != _ROOT


@inlined
def _least_from(relaxed: Relaxed, clock: Any, bounds: Floats, stop: int, arrival: float) -> float:
    """The stop's lateness and the completion, if no lane arrives sooner. `bounds` is by slot."""
    least = bounds[slot_of(clock, max(arrival, relaxed.opens[stop]) + clock.service)] + 0.0
    if arrival > clock.closes + LATE_AFTER_MIN:
        least += relaxed.terms.late_cost + relaxed.terms.late_minute_cost * (arrival - clock.closes)
    return least


@kernel
def _gather(tables: Tables, charges: Charges, aim: Aim, desk: Desk, at: tuple[int, int]) -> int:
    """Put the labels that may be worth extending to this stop and load on the heap."""
    relaxed, memory, completion, (labels, buckets, quickest) = tables
    (stop, load), size = at, 0
    before, clock = load + relaxed.units[stop], completion.clocks[stop]
    level, bounds = relaxed.level[before], completion.bounds[stop, load]
    for origin in range(len(relaxed.units)):
        bucket = buckets[before, origin]
        if origin == stop or bucket.first == bucket.end:
            continue
        arc = relaxed.riding[level, stop, origin] - charges.worth[origin, stop]
        leg, barred = quickest[level, stop, origin], memory.bit[origin, stop]
        by_slot = bounds[memory.bit[stop, origin] & (len(bounds) - 1)]
        least = arc + _least_from(relaxed, clock, by_slot, stop, bucket.soonest + leg)
        for index in range(bucket.first, bucket.end if bucket.cost + least < aim.below else 0):
            label = labels[index]
            if label.cost + least >= aim.below or label.mask & barred:
                continue
            estimate = label.cost + arc + penalty_at(charges, label, stop)
            estimate += _least_from(relaxed, clock, by_slot, stop, label.soonest + leg)
            if estimate < aim.below and size < len(desk.heap.keys):
                desk.heap.keys[size], desk.heap.items[size], size = estimate, index, size + 1
            elif estimate < aim.below:
                desk.lost[0] = min(desk.lost[0], estimate)
    return size


@inlined
def _extend(
    tables: Tables, charges: Charges, parent: int, new: Label, at: tuple[int, int]
) -> float:
    """Returns the new label's estimate."""
    relaxed, memory, completion, labelling = tables
    (stop, load), label = at, labelling.labels[parent]
    level, new.place, new.parent = relaxed.level[load + relaxed.units[stop]], stop, parent
    arc = relaxed.riding[level, stop, label.place] - charges.worth[label.place, stop]
    new.cost = label.cost + arc + penalty_at(charges, label, stop)
    new.cost += ride_to(relaxed, level, label, new)
    remember(memory, charges, label, new)
    if load == 0 and not is_home_in_time(relaxed, new):
        return np.inf
    slot = slot_of(completion.clocks[stop], new.soonest)
    bounds = completion.bounds[stop, load]
    return new.cost + bounds[new.mask & (len(bounds) - 1), slot]


@inlined
def _is_dominated(tables: Tables, charges: Charges, aim: Aim, desk: Desk, index: int) -> bool:
    """By one of the first labels of its bucket, which begins at the desk's span."""
    labels, first = tables.labelling.labels, desk.span[0]
    new, rivals = labels[index], _RIVALS_IF_LISTING if aim.is_listing else len(desk.rivals)
    cost, soonest, unvisited = new.cost - aim.margin, new.soonest, ~new.mask
    for k in range(min(index - first, rivals)):
        rival = desk.rivals[k]
        is_ahead = (rival.cost <= cost) & (rival.soonest <= soonest) & (rival.mask & unvisited == 0)
        if is_ahead and dominates(tables.relaxed, charges, labels[first + k], new, aim.margin):
            return True
    return False


@kernel
def _fill(tables: Tables, charges: Charges, aim: Aim, desk: Desk, at: tuple[int, int]) -> None:
    labels, bucket = tables.labelling.labels, tables.labelling.buckets[at[1], at[0]]
    size, first = _gather(tables, charges, aim, desk, at), desk.span[0]
    arrange(desk.heap, size)
    end, bucket.cost, bucket.soonest = first, np.inf, np.inf
    for left in range(size, 0, -1):
        if end >= min(first + aim.beam, desk.span[1]) or desk.halt[0]:
            desk.lost[0] = min(desk.lost[0], desk.heap.keys[0])
            break
        parent, new = take_least(desk.heap, left), labels[end]
        if aim.is_listing and _has_visited(labels, parent, at[0]):
            continue
        if _extend(tables, charges, parent, new, at) >= aim.below:
            continue
        if not _is_dominated(tables, charges, aim, desk, end):
            if end - first < len(desk.rivals):
                rival = desk.rivals[end - first]
                rival.cost, rival.soonest, rival.mask = new.cost, new.soonest, new.mask
            bucket.cost, bucket.soonest = (
                min(bucket.cost, new.cost),
                min(bucket.soonest, new.soonest),
            )
            end += 1
    bucket.first, bucket.end, desk.span[0] = first, end, end
    if aim.is_listing and desk.lost[0] < np.inf:
        desk.halt[0] = 1


@entry
def label_loads(
    tables: Tables, terms: tuple[Charges, Aim], desk: Desk, loads: Ints, stops: Ints
) -> None:
    """Fill the buckets of these stops with these loads, once the heavier ones are done."""
    for load in loads:
        for stop in stops:
            if load + tables.relaxed.units[stop] < len(tables.relaxed.level):
                _fill(tables, terms[0], terms[1], desk, (stop, load))


def routes_ending_in(labels: Label, ends: Ints) -> tuple[Ints, Ints]:
    """A table of stops, shape (routes, width), and how many of each row count."""
    backwards, at = [], ends
    while at.any():
        backwards.append(labels["place"][at].astype(np.uint16))
        at = labels["parent"][at]
    table = np.array(backwards, np.uint16).reshape(len(backwards), len(ends)).T
    sizes = np.count_nonzero(table, axis=1)
    order = np.maximum(sizes[:, None] - 1 - np.arange(table.shape[1]), 0)
    return np.take_along_axis(table, order, axis=1), sizes
