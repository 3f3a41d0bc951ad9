"""Build turn restrictions into the graph.

A restriction bans a sequence of edges. Each start of one leads to a copy of its junction that
remembers it, and from which the banned edge is missing. So the graph grows only where it must.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..problem.instance import Ints
from .edges import Edges
from .street_map import StreetMap, Turn

_LONGEST = 40  # edges in a restriction
_Sequence = tuple[int, ...]


class Arcs(NamedTuple):
    """`tail`, `head` and `edge` have shape (arcs,). `node`, shape (states,), is where each is."""

    tail: Ints
    head: Ints
    edge: Ints
    node: Ints


class _Junctions:
    def __init__(self, streets: StreetMap, edges: Edges) -> None:
        self.edges, self.node_id = edges, streets.nodes["id"]
        self.way = streets.ways["id"][streets.way[edges.first]].tolist()
        self.leaving, self.on_way = (
            defaultdict[int, list[int]](list),
            defaultdict[int, list[int]](list),
        )
        for edge, (tail, way) in enumerate(zip(edges.tail.tolist(), self.way, strict=True)):
            self.leaving[tail].append(edge)
            self.on_way[way].append(edge)

    def after(self, edge: int) -> list[int]:
        return self.leaving[int(self.edges.head[edge])]

    def is_u_turn(self, edge: int, onward: int) -> bool:
        edges = self.edges
        return (
            edges.last[edge] == edges.first[onward]
            and edges.is_reversed[edge] != edges.is_reversed[onward]
        )

    def named_by(self, turn: Turn) -> Iterator[_Sequence]:
        """The sequences of edges from a restriction's first way, by its via, to its last way."""
        open_ends: list[_Sequence] = [(edge,) for edge in self.on_way[turn.from_way]]
        while open_ends:
            *_, last = ridden = open_ends.pop()
            has_passed = {self.way[edge] for edge in ridden[1:]} == set(turn.via_ways)
            is_there = bool(turn.via_ways) or self.node_id[self.edges.head[last]] == turn.via_node
            for onward in self.after(last):
                turns_back = self.is_u_turn(last, onward)
                if has_passed and is_there and self.way[onward] == turn.to_way:
                    if turns_back or turn.via_ways or turn.from_way != turn.to_way or turn.is_only:
                        yield (*ridden, onward)
                elif (
                    self.way[onward] in turn.via_ways and not turns_back and len(ridden) < _LONGEST
                ):
                    open_ends.append((*ridden, onward))

    def banned_by(self, turn: Turn) -> set[_Sequence]:
        named = set(self.named_by(turn))
        if not turn.is_only:
            return named
        starts = {ridden[:size] for ridden in named for size in range(1, len(ridden))}
        others = {(*start, onward) for start in starts for onward in self.after(start[-1])}
        return others - starts - named


def lawful_arcs(streets: StreetMap, edges: Edges) -> Arcs:
    nodes, ends = np.unique(np.append(edges.tail, edges.head), return_inverse=True)
    tail, plain_head = ends.reshape(2, -1)
    junctions = _Junctions(streets, edges)
    banned = {ridden for turn in streets.turns for ridden in junctions.banned_by(turn)}
    starts = sorted({ridden[:size] for ridden in banned for size in range(1, len(ridden))})
    state = {start: len(nodes) + number for number, start in enumerate(starts)}
    head, added = plain_head.copy(), []
    for start, copy in state.items():
        if len(start) == 1:
            head[start[0]] = copy
        for onward in junctions.after(start[-1]):
            if len(start) > 1 and junctions.is_u_turn(start[-1], onward):
                continue  # or turning round halfway would wipe the memory
            endings = [(*start[skipped:], onward) for skipped in range(len(start) + 1)]
            if not banned.intersection(endings):
                reached = next((state[e] for e in endings if e in state), plain_head[onward])
                added.append((copy, reached, onward))
    own = np.column_stack([tail, head, np.arange(len(tail))])
    arcs = np.concatenate([own, np.array(added, np.int64).reshape(-1, 3)])
    copied = edges.head[np.array([start[-1] for start in starts], np.int64)]
    return Arcs(arcs[:, 0], arcs[:, 1], arcs[:, 2], np.append(nodes, copied))
