"""What a partial route remembers of its stops, so that it makes no short cycle.

These are the ng-routes of Baldacci, Mingozzi and Roberti, "New Route Relaxation and Pricing
Strategies for the Vehicle Routing Problem" (2011). At each stop, a route keeps only those of its
earlier stops that are neighbours of this one, as a mask of bits, and may not go back to them.
"""

from typing import NamedTuple

import numpy as np

from ...problem.instance import Ints
from .relaxed import Relaxed

FORWARD_BITS = 24
BACKWARD_BITS = 7  # the first of the same neighbours
BACKWARD_MASKS = 1 << BACKWARD_BITS  # and a mask from there up says that an extension is barred


class Memory(NamedTuple):
    neighbour: Ints  # (places, FORWARD_BITS): nearest first, and the depot where there are no more
    bit: Ints  # (places, places): of the second place in the first one's mask, or 0
    moved: Ints  # (places, places, BACKWARD_MASKS): the second place's mask as the first sees it


def memory_of(relaxed: Relaxed) -> Memory:
    count, legs = len(relaxed.units), relaxed.riding[len(relaxed.riding) // 2]
    out_of_time = np.maximum(relaxed.opens[:, None] - relaxed.closes, 0)
    apart = legs + legs.T + 0.1 * (out_of_time + out_of_time.T)
    apart[:, 0] = np.inf
    np.fill_diagonal(apart, np.inf)
    neighbour, bit = np.zeros((count, FORWARD_BITS), np.int64), np.zeros((count, count), np.int64)
    known = max(min(FORWARD_BITS, count - 2), 0)
    neighbour[1:, :known] = np.argsort(apart, axis=1, kind="stable")[1:, :known]
    bit[np.arange(count)[:, None], neighbour] = 1 << np.arange(FORWARD_BITS)
    bit[:, 0] = 0
    near = np.where(bit < BACKWARD_MASKS, bit, 0).astype(np.uint8)
    masks = np.arange(BACKWARD_MASKS, dtype=np.uint8)
    moved = np.repeat(near[:, :, None], BACKWARD_MASKS, axis=2)
    for k in range(BACKWARD_BITS):
        moved |= near[:, neighbour[:, k], None] * (masks >> k & 1)
    moved[(near.T[:, :, None] & masks) > 0] = BACKWARD_MASKS
    return Memory(neighbour, bit, moved)
