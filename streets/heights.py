"""Give the streets heights that a bike would ride."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from ..problem.instance import Floats
from .street_map import StreetMap

SMOOTHING_M = 60.0
_EXACT = 1e9  # the weight of a height that must be met


def on_ground_m(streets: StreetMap) -> Floats:
    """Each node's share of the streets that are no bridge and no tunnel, shape (nodes,)."""
    half = streets.metres / 2 * ~streets.ways["is_off_ground"][streets.way]
    size = len(streets.nodes)
    return np.bincount(np.append(streets.tail, streets.head), np.tile(half, 2), size).astype(float)


def smoothed(streets: StreetMap, ground_m: Floats) -> StreetMap:
    """From the terrain's height at each node, which may be NaN.

    It minimises the squared distance from the ground plus SMOOTHING_M² times the squared slope,
    along the streets. Bridges, tunnels and voids have no ground, so they run straight.
    """
    return _fitted(streets, ground_m, on_ground_m(streets))


def through(streets: StreetMap, known_m: Floats) -> StreetMap:
    """The gentlest heights that meet those which are not NaN."""
    return _fitted(streets, known_m, np.full(len(known_m), _EXACT))


def _fitted(streets: StreetMap, wanted_m: Floats, weight: Floats) -> StreetMap:
    size, mean_m = len(streets.nodes), np.nanmean(wanted_m)
    weight = np.where(np.isnan(wanted_m), 0, weight)
    stiffness = SMOOTHING_M**2 / np.maximum(streets.metres, 0.5)
    links = sparse.coo_array((stiffness, (streets.tail, streets.head)), shape=(size, size))
    links = links + links.T
    diagonal = links.sum(axis=1) + weight + 1e-7  # an island with no ground gets the mean
    system = sparse.csc_array(sparse.diags_array(diagonal) - links)
    factors = linalg.splu(system, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    nodes = streets.nodes.copy()
    nodes["height_m"] = mean_m + factors.solve(weight * np.nan_to_num(wanted_m - mean_m))
    return replace(streets, nodes=nodes)
