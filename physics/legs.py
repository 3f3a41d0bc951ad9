"""Load levels, and the minutes and watt-hours of legs in given winds."""

from typing import NamedTuple

import numpy as np

from ..problem.bike import LEVEL_TOLERANCE, Bike
from ..problem.instance import Floats, Instance, Ints, column
from .geometry import bearings_rad, slopes
from .speed import road_force_n, speed_and_motor


class Legs(NamedTuple):
    """Three arrays of one shape."""

    origin: Ints
    destination: Ints
    level: Ints


class Riding(NamedTuple):
    """Each of shape (legs, winds)."""

    minutes: Floats
    motor_wh: Floats
    headwind_ms: Floats


def load_level(bike: Bike, load_kg: Floats) -> Ints:
    """A load on a boundary takes the heavier level, and a full load the top one."""
    level = load_kg * (bike.load_levels / bike.capacity_kg) + LEVEL_TOLERANCE
    return np.minimum(level, bike.load_levels - 1).astype(np.int64)


def level_load_kg(bike: Bike, level: Ints) -> Floats:
    return (level + 0.5) * bike.capacity_kg / bike.load_levels


def carried_kg(instance: Instance, stops: Ints) -> Floats:
    """The load on the way to each stop of zero-padded routes, shape (..., width)."""
    return np.cumsum(column(instance, "demand_kg")[stops][..., ::-1], axis=-1)[..., ::-1]


def legs_of(instance: Instance, bike: Bike, stops: Ints) -> Legs:
    """The legs of zero-padded routes, shape (..., width). Padding rides from depot to depot."""
    destination = stops.astype(np.int64)
    origin = np.roll(destination, 1, axis=-1)
    return Legs(origin, destination, load_level(bike, carried_kg(instance, stops)))


def ride_legs(
    instance: Instance, bike: Bike, legs: Legs, speed_ms: Floats, from_deg: Floats
) -> Riding:
    """Ride legs of shape (legs,) in winds of shape (winds,)."""
    metres = instance.distances_m[legs.origin, legs.destination][:, None]
    if instance.kind == "solomon":
        nothing = np.zeros((len(metres), len(speed_ms)))
        return Riding(metres + nothing, nothing, nothing)
    bearing = bearings_rad(instance, bike, legs.origin, legs.destination)[:, None]
    angle = np.radians(from_deg)
    headwind = np.cos(bearing) * (speed_ms * np.cos(angle))
    headwind += np.sin(bearing) * (speed_ms * np.sin(angle))
    mass_kg = bike.empty_kg + level_load_kg(bike, legs.level)
    road_n = road_force_n(bike, mass_kg, slopes(instance, legs.origin, legs.destination))
    speed, motor_w = speed_and_motor(bike, road_n[:, None], speed_ms, headwind)
    minutes = metres / 60 / speed
    return Riding(minutes, motor_w * minutes / 60, headwind)
