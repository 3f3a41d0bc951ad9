"""A partial route from the depot: how it is extended, and when it dominates another.

In each lane it has two clocks: when it leaves its stop if it set out at opening, and the latest
that a later departure could make that for free. Waiting beyond the second is charged.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe import numbers

from ...compiled.decorators import inlined
from ...problem.columns import DEPOT
from ...problem.instance import Floats, Ints
from .memory import Memory
from .relaxed import LATE_AFTER_MIN, MOST_LANES, Relaxed

trailing_zeros: Any = numbers.trailing_zeros
CUT_WORDS, CUTS_A_WORD = 4, 63
Label = Any
LABEL = np.dtype(
    [
        ("cost", "f8"),  # reduced
        ("soonest", "f8"),  # of its clocks
        ("mask", "i8"),
        *((name, "i4") for name in ("place", "parent")),
        ("odd", "i8", CUT_WORDS),  # the subset rows of which it remembers an odd number of visits
        ("clock", "f8", MOST_LANES),
        ("latest", "f8", MOST_LANES),
    ]
)


class Charges(NamedTuple):
    """The master's prices, as labelling needs them. Subset rows are bits in words."""

    worth: Floats  # (origins, destinations)
    members: Ints  # (places, CUT_WORDS)
    remembered: Ints  # (destinations, origins, CUT_WORDS)
    penalty: Floats  # (CUT_WORDS × CUTS_A_WORD,): for every second visit


@inlined
def _penalties(charges: Charges, word: int, bits: int) -> float:
    total = 0.0
    while bits:
        total += charges.penalty[word * CUTS_A_WORD + trailing_zeros(bits)]
        bits &= bits - 1
    return total


@inlined
def penalty_at(charges: Charges, label: Label, stop: int) -> float:
    total = 0.0
    for word in range(CUT_WORDS):
        odd = label.odd[word] & charges.remembered[stop, label.place, word]
        total += _penalties(charges, word, odd & charges.members[stop, word])
    return total


@inlined
def remember(memory: Memory, charges: Charges, label: Label, new: Label) -> None:
    mask, bits = memory.bit[new.place, label.place], label.mask
    while bits:
        mask |= memory.bit[new.place, memory.neighbour[label.place, trailing_zeros(bits)]]
        bits &= bits - 1
    new.mask = mask
    for word in range(CUT_WORDS):
        odd = label.odd[word] & charges.remembered[new.place, label.place, word]
        new.odd[word] = odd ^ charges.members[new.place, word]


@inlined
def ride_to(relaxed: Relaxed, level: int, label: Label, new: Label) -> float:
    """Set the new label's clocks. Returns the cost of lateness and waiting, or infinity."""
    terms, stop, cost, late_share = relaxed.terms, new.place, 0.0, 0.0
    opens, closes, new.soonest = relaxed.opens[stop], relaxed.closes[stop], np.inf
    for lane in range(len(relaxed.weight)):
        leg, service = relaxed.minutes[level, stop, label.place, lane], relaxed.service[stop, lane]
        arrival = label.clock[lane] + leg
        latest = min(label.latest[lane] + leg, max(closes, arrival))
        charge = terms.wait_cost * max(opens - latest, 0.0)
        charge += terms.late_minute_cost * max(arrival - closes, 0.0)
        if arrival > closes + LATE_AFTER_MIN:
            charge, late_share = charge + terms.late_cost, late_share + relaxed.limit_weight[lane]
        cost += relaxed.weight[lane] * charge
        new.clock[lane] = max(arrival, opens) + service
        latest = max(latest, opens) + service if terms.may_leave_later else new.clock[lane]
        new.latest[lane] = min(latest, terms.last_window_opens)
        new.soonest = min(new.soonest, new.clock[lane])
    return np.inf if late_share > relaxed.allowed_late[stop] else cost


@inlined
def is_home_in_time(relaxed: Relaxed, label: Label) -> bool:
    for lane in range(len(relaxed.weight)):
        back = label.clock[lane] + relaxed.minutes[relaxed.level[0], DEPOT, label.place, lane]
        if back > relaxed.terms.closing + LATE_AFTER_MIN:
            return False
    return True


@inlined
def dominates(relaxed: Relaxed, charges: Charges, one: Label, other: Label, margin: float) -> bool:
    """Whether any way to go on from `other` is open to `one`, and cheaper by the margin."""
    if one.mask & ~other.mask:
        return False
    lead = other.cost - one.cost - margin
    for lane in range(len(relaxed.weight)):
        if one.clock[lane] > other.clock[lane]:
            return False
        more_waiting = max(other.latest[lane] - one.latest[lane], 0.0)
        lead -= relaxed.terms.wait_cost * relaxed.weight[lane] * more_waiting
    for word in range(CUT_WORDS):
        if lead < 0.0:
            return False
        lead -= _penalties(charges, word, one.odd[word] & ~other.odd[word])
    return lead >= 0.0
