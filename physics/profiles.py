"""A path of any shape as a fixed row of metres, by surface, slope and bearing.

Each piece of a path shares its metres between the two nearest slopes and the two nearest bearings.
The force balance is solved for those alone, so a leg's minutes are its row times a table of paces.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..problem.bike import Bike
from ..problem.instance import Floats, Ints
from .speed import road_force_n, speed_and_motor

SMOOTH, ROUGH, PUSHED = range(3)
STEEPEST = 0.2
_DOWNHILL = (-STEEPEST, -0.08, -0.05, -0.033, -0.02, -0.01)
_SLOPES = np.array([*_DOWNHILL, 0, 0.0075, 0.015, 0.03, 0.06, 0.12, STEEPEST])
_BEARINGS = 12
_A_SURFACE = len(_SLOPES) * _BEARINGS
COLUMNS = PUSHED * _A_SURFACE + 1  # pushing has the last, whatever the slope and the wind
_ROUGH_TOP_KMH, _ROUGH_ROLLING = 20.0, 2.0
_WALKING_KMH = 5.0
_ROUTED_LOAD_SHARE = 0.5
_GRID_ANGLES, _GRID_SPEEDS, _GRIDS_KEPT = 37, 48, 200


class Pieces(NamedTuple):
    """Straight bits of paths, each of shape (pieces,)."""

    metres: Floats
    rise_m: Floats
    bearing_rad: Floats
    surface: Ints


def profile_rows(pieces: Pieces, row: Ints, rows: int) -> sparse.csr_array:
    """Shape (rows, COLUMNS): the sum of the pieces that belong to each row."""
    slope = pieces.rise_m / np.maximum(pieces.metres, 1e-9)
    step, steeper = np.divmod(np.interp(slope, _SLOPES, np.arange(len(_SLOPES))), 1)
    turn, further = np.divmod(pieces.bearing_rad / (2 * np.pi) % 1 * _BEARINGS, 1)
    columns, shares = [], []
    for up, slope_share in ((0, 1 - steeper), (1, steeper)):
        for right, bearing_share in ((0, 1 - further), (1, further)):
            within = (
                np.minimum(step + up, len(_SLOPES) - 1) * _BEARINGS + (turn + right) % _BEARINGS
            )
            columns.append(np.minimum(pieces.surface * _A_SURFACE + within, COLUMNS - 1))
            shares.append(pieces.metres * slope_share * bearing_share)
    at = np.tile(row, 4), np.concatenate(columns).astype(np.int32)
    table = sparse.csr_array((np.concatenate(shares), at), shape=(rows, COLUMNS))
    table.eliminate_zeros()
    return table


def paces(bike: Bike, mass_kg: float, speed_ms: Floats, headwind_ms: Floats) -> Floats:
    """Minutes and watt-hours a metre, shape (2, COLUMNS, winds).

    `headwind_ms` has shape (bearings, winds), for `bearings()`.
    """
    table = np.zeros((2, COLUMNS, len(speed_ms)), np.float32)
    table[:, :-1] = _ridden(bike, mass_kg, speed_ms, headwind_ms).reshape(2, COLUMNS - 1, -1)
    table[0, -1] = _walking_pace(bike)
    return table


def _ridden(bike: Bike, mass_kg: float, speed_ms: Floats, headwind_ms: Floats) -> Floats:
    """Shape (2, surfaces, slopes, *headwind_ms.shape)."""
    rough = replace(
        bike,
        top_speed_kmh=min(bike.top_speed_kmh, _ROUGH_TOP_KMH),
        rolling_coefficient=min(bike.rolling_coefficient * _ROUGH_ROLLING, 1),
    )
    by_surface = []
    for on_it in (bike, rough):
        road_n = road_force_n(on_it, mass_kg, _SLOPES)[:, None, None]
        speed, motor_w = speed_and_motor(on_it, road_n, speed_ms, headwind_ms)
        by_surface.append([1 / 60 / speed, motor_w / 3600 / speed])
    return np.swapaxes(np.array(by_surface, np.float32), 0, 1)


class WindGrid:
    """For thousands of winds, legs are ridden on a fine grid of winds and interpolated."""

    def __init__(self, speed_ms: Floats, from_deg: Floats) -> None:
        self._top_ms = float(np.ceil(speed_ms.max() + 1e-9))
        angle = np.abs((np.radians(from_deg)[:, None] - bearings() + np.pi) % (2 * np.pi) - np.pi)
        row, further = _cell(angle / np.pi, _GRID_ANGLES)
        column, faster = _cell(speed_ms[:, None] / self._top_ms, _GRID_SPEEDS)
        first = (np.arange(_BEARINGS) * _GRID_ANGLES + row) * _GRID_SPEEDS + column
        corners = first[..., None] + [0, 1, _GRID_SPEEDS, _GRID_SPEEDS + 1]
        weights = np.stack(
            [a * s for a in (1 - further, further) for s in (1 - faster, faster)], -1
        )
        starts = np.arange(0, corners.size + 1, corners[0].size)
        shape = len(speed_ms), _BEARINGS * _GRID_ANGLES * _GRID_SPEEDS
        self._blend = sparse.csr_array((weights.ravel(), corners.ravel(), starts), shape)

    def ride(self, bike: Bike, mass_kg: float, metres: Floats) -> Floats:
        """Minutes and watt-hours, shape (2, legs, winds), of profiles of shape (legs, COLUMNS)."""
        by_bearing = metres[:, :-1].reshape(len(metres), -1, _BEARINGS).transpose(0, 2, 1)
        on_grid = by_bearing @ _grid_paces(bike, mass_kg, self._top_ms)[:, None]
        sums = (self._blend @ on_grid.reshape(2 * len(metres), -1).T).T.reshape(2, len(metres), -1)
        sums[0] += metres[:, -1:] * _walking_pace(bike)
        return sums


def _cell(share: Floats, knots: int) -> tuple[Ints, Floats]:
    """Between which knots a share from 0 to 1 lies, and how far along."""
    cell = np.minimum(share * (knots - 1), knots - 2).astype(np.int64)
    return cell, share * (knots - 1) - cell


@lru_cache(_GRIDS_KEPT)
def _grid_paces(bike: Bike, mass_kg: float, top_ms: float) -> Floats:
    """Shape (2, surfaces × slopes, angles × speeds)."""
    speeds, angles = np.linspace(0, top_ms, _GRID_SPEEDS), np.linspace(0, np.pi, _GRID_ANGLES)
    ridden = _ridden(bike, mass_kg, speeds, np.cos(angles)[:, None] * speeds)
    return ridden.reshape(2, -1, _GRID_ANGLES * _GRID_SPEEDS)


def _walking_pace(bike: Bike) -> float:
    return 0.06 / min(_WALKING_KMH, bike.top_speed_kmh)


def bearings() -> Floats:
    return np.arange(_BEARINGS) * (2 * np.pi / _BEARINGS)


def calm_pace(bike: Bike) -> Floats:
    """Minutes a metre with half a load, shape (COLUMNS,). Paths are the quickest by this."""
    mass_kg = bike.empty_kg + _ROUTED_LOAD_SHARE * bike.capacity_kg
    return paces(replace(bike, drag="physical"), mass_kg, np.zeros(1), np.zeros((_BEARINGS, 1)))[
        0, :, 0
    ]
