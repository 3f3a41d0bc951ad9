"""A binary heap of keys with their items, in arrays that the caller owns."""

from typing import NamedTuple

import numpy as np

from ...compiled.decorators import inlined, kernel
from ...problem.instance import Floats, Ints


class Heap(NamedTuple):
    keys: Floats  # (room,)
    items: Ints  # (room,)


def new_heap(room: int) -> Heap:
    return Heap(np.empty(room), np.empty(room, np.int64))


@inlined
def _sink(heap: Heap, at: int, size: int) -> None:
    key, item = heap.keys[at], heap.items[at]
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and heap.keys[child + 1] < heap.keys[child]:
            child += 1
        if heap.keys[child] >= key:
            break
        heap.keys[at], heap.items[at] = heap.keys[child], heap.items[child]
        at = child
    heap.keys[at], heap.items[at] = key, item


@kernel
def arrange(heap: Heap, size: int) -> None:
    """Bring the least of the first `size` keys to the front."""
    for at in range(size // 2 - 1, -1, -1):
        _sink(heap, at, size)


@kernel
def take_least(heap: Heap, size: int) -> int:
    """Returns its item, and leaves a heap of `size` - 1."""
    item = heap.items[0]
    heap.keys[0], heap.items[0] = heap.keys[size - 1], heap.items[size - 1]
    _sink(heap, 0, size - 1)
    return item
