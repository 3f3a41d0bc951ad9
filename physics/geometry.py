"""Slopes, bearings and great-circle distances."""

import numpy as np

from ..problem.bike import Bike
from ..problem.instance import Floats, Instance, Ints, column

EARTH_RADIUS_M = 6_371_008.8


def raw_slopes(instance: Instance, origin: Ints, destination: Ints) -> Floats:
    """Rise over road distance. A leg of length 0 is flat."""
    elevation, metres = column(instance, "elevation_m"), instance.distances_m[origin, destination]
    rise = elevation[destination] - elevation[origin]
    return np.divide(rise, metres, out=np.zeros_like(rise), where=metres > 1e-9)


def slopes(instance: Instance, origin: Ints, destination: Ints) -> Floats:
    raw, limit = raw_slopes(instance, origin, destination), instance.max_slope
    return raw if limit is None else np.clip(raw, -limit, limit)


def bearings_rad(instance: Instance, bike: Bike, origin: Ints, destination: Ints) -> Floats:
    """Clockwise from north. The thesis's code leaves out the cosine of the latitude."""
    lat, lon = column(instance, "lat"), column(instance, "lon")
    squeeze = np.cos(np.radians(lat.mean())) if bike.drag == "physical" else 1.0
    east = lon[destination] - lon[origin]
    east -= 360 * np.round(east / 360)  # across the date line
    return np.arctan2(east * squeeze, lat[destination] - lat[origin])


def great_circle_m(lat: Floats, lon: Floats, to_lat: Floats, to_lon: Floats) -> Floats:
    """The haversine formula, on degrees. The arguments broadcast."""
    across = np.sin(np.radians(to_lat - lat) / 2) ** 2
    squeeze = np.cos(np.radians(lat)) * np.cos(np.radians(to_lat))
    along = squeeze * np.sin(np.radians(to_lon - lon) / 2) ** 2
    return 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.minimum(across + along, 1)))
