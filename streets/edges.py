"""Join segments into edges between junctions, one for each direction that may be ridden."""

from typing import NamedTuple

import numpy as np
from scipy import sparse, spatial
from scipy.sparse import csgraph

from ..physics.profiles import Pieces, profile_rows
from ..problem.instance import Floats, Ints
from .street_map import StreetMap, flat_m

_ONE_JUNCTION_M = 30.0  # signals this close together make one wait
NO_SIGNAL = -1


class Edges(NamedTuple):
    """Each of shape (edges,). An edge rides the segments from `first` to `last`, which may fall."""

    tail: Ints
    head: Ints
    first: Ints
    last: Ints
    is_reversed: np.ndarray
    signal: Ints  # the signalled junction at its head
    meets_signal: np.ndarray  # one that its tail is not part of
    profile: sparse.csr_array  # (edges, columns)


def edges_of(streets: StreetMap, kept_nodes: Ints) -> Edges:
    size, tail, head = len(streets.nodes), streets.tail, streets.head
    is_end = (np.bincount(np.append(tail, head), minlength=size) != 2) | streets.nodes["is_signal"]
    is_end[kept_nodes] = True
    goes_on = (tail[1:] == head[:-1]) & (streets.way[1:] == streets.way[:-1]) & ~is_end[tail[1:]]
    starts_run = np.append(True, ~goes_on)
    first, run = np.flatnonzero(starts_run), np.cumsum(starts_run) - 1
    last, ways = np.append(first[1:], len(tail)) - 1, streets.ways[streets.way[first]]
    along, against = np.flatnonzero(ways["forward"]), np.flatnonzero(ways["backward"])
    pieces = _pieces(streets)
    back = pieces._replace(rise_m=-pieces.rise_m, bearing_rad=pieces.bearing_rad + np.pi)
    rows = [profile_rows(p, run, len(first))[own] for p, own in ((pieces, along), (back, against))]
    heads = np.concatenate([head[last[along]], tail[first[against]]])
    tails = np.concatenate([tail[first[along]], head[last[against]]])
    junction = _signalled_junctions(streets)
    return Edges(
        tail=tails,
        head=heads,
        first=np.concatenate([first[along], last[against]]),
        last=np.concatenate([last[along], first[against]]),
        is_reversed=np.arange(len(heads)) >= len(along),
        signal=junction[heads],
        meets_signal=(junction[heads] != NO_SIGNAL) & (junction[heads] != junction[tails]),
        profile=sparse.csr_array(sparse.vstack(rows)),
    )


def nodes_along(streets: StreetMap, edges: Edges, edge: int) -> Ints:
    """After the edge's tail, up to and with its head."""
    if edges.is_reversed[edge]:
        return streets.tail[edges.last[edge] : edges.first[edge] + 1][::-1]
    return streets.head[edges.first[edge] : edges.last[edge] + 1]


def _points(streets: StreetMap) -> Floats:
    return flat_m(streets.nodes["lat"], streets.nodes["lon"], streets.nodes["lat"][streets.tail[0]])


def _pieces(streets: StreetMap) -> Pieces:
    points, height = _points(streets), streets.nodes["height_m"]
    east, north = (points[streets.head] - points[streets.tail]).T
    surface = streets.ways["surface"][streets.way].astype(np.int64)
    rise_m = height[streets.head] - height[streets.tail]
    return Pieces(streets.metres, rise_m, np.arctan2(east, north), surface)


def _signalled_junctions(streets: StreetMap) -> Ints:
    """A number for each node, shape (nodes,), that the signals of one junction share."""
    junction, lights = (
        np.full(len(streets.nodes), NO_SIGNAL),
        np.flatnonzero(streets.nodes["is_signal"]),
    )
    if len(lights):
        tree = spatial.KDTree(_points(streets)[lights])
        pairs = tree.query_pairs(_ONE_JUNCTION_M, output_type="ndarray")
        close = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(lights),) * 2)
        junction[lights] = csgraph.connected_components(close, directed=False)[1]
    return junction
