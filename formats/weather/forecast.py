"""From an Open-Meteo reply to one wind for each ensemble member, over the hours of the plan."""

import datetime
import json
import math
import os
from pathlib import Path
from typing import Any

import numpy as np

from ...physics.geometry import great_circle_m
from ...problem.clock import DAY_MIN, clock_time
from ...problem.errors import InputError
from ...problem.instance import Floats, Instance
from ...problem.wind import Winds
from ..sheets.calendar import zone_named
from ..text import read_text
from .open_meteo import CREDIT, DEFAULT_MODEL, fetch_ensemble

_TO_MS = {
    "m/s": 1.0,
    "ms": 1.0,
    "km/h": 1 / 3.6,
    "mp/h": 0.44704,
    "mph": 0.44704,
    "kn": 1852 / 3600,
}
_SPEED, _DIRECTION = "wind_speed_10m", "wind_direction_10m"
_CITY_DAY_STARTS_MIN = 480
_OPEN_ENDED_MIN = 540
_FAR_M, _FAR_ZONE_H = 50_000, 3.0
_OLD_NAMES = {"windspeed_": "wind_speed_", "winddirection_": "wind_direction_"}


def read_forecast(
    source: str | os.PathLike[str],
    instance: Instance,
    *,
    date: datetime.date | None = None,
    timezone: str | None = None,
    model: str = DEFAULT_MODEL,
    url: str | None = None,
) -> Winds:
    """Winds from `"open-meteo"`, which uses the network, or from the file of a saved reply.

    The day is `date`, or the instance's, or tomorrow; a saved reply that does not hold tomorrow
    gives its first day. Clock times are in `timezone`, or the instance's, or else in the reply's.
    """
    day = date or (datetime.date.fromisoformat(instance.date) if instance.date else None)
    tomorrow, hours = datetime.date.today() + datetime.timedelta(1), _plan_hours(instance)
    if str(source) == "open-meteo":
        day, name = day or tomorrow, "the reply of Open-Meteo"
        last = day + datetime.timedelta(hours[1] // DAY_MIN)
        reply = fetch_ensemble(instance.depot, (day, last), model, url)
    else:
        reply, name = _saved_reply(Path(source)), str(source)
    try:
        times, zone = _local_times(reply, timezone or instance.timezone)
        day = day or (tomorrow if tomorrow in times.astype("M8[D]") else times[0].item().date())
        chosen = _hours_of_plan(times, day, hours, name)
        speed_ms, from_deg, skipped = _member_means(reply, chosen, name)
        where = np.array([reply.get("latitude", np.nan), reply.get("longitude", np.nan)], float)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, OSError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(
            f"{name} is no forecast of hourly {_SPEED} and {_DIRECTION}: {cause}"
        ) from error
    away_m = great_circle_m(*where, *np.array([instance.depot.lat, instance.depot.lon]))
    description = (
        f"the forecast for {day}, {clock_time(hours[0])} to {clock_time(hours[1])} {zone}, {CREDIT}"
        + f"; {skipped} members without values are left out" * bool(skipped)
        + f"; it is for a place {away_m / 1000:,.0f} km from the depot" * bool(away_m > _FAR_M)
    )
    is_stated = bool(timezone or instance.timezone)
    warnings = () if is_stated else _zone_warnings(reply, zone, instance.depot.lon)
    return Winds(speed_ms, from_deg, source=description, warnings=warnings)


def _zone_warnings(reply: Any, zone: str, lon: float) -> tuple[str, ...]:
    apart_h = (reply.get("utc_offset_seconds", 0) / 3600 - lon / 15 + 12) % 24 - 12
    if abs(apart_h) < _FAR_ZONE_H:
        return ()
    return (
        f"The forecast's times are in {zone}, about {abs(apart_h):.0f} hours from the sun at the "
        "depot, so its winds may be of other hours. Give the depot's --timezone.",
    )


def _saved_reply(path: Path) -> Any:
    try:
        reply = json.loads(_renamed(read_text(path, 50_000_000)))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not whole JSON: {error}") from error
    if isinstance(reply, dict) and reply.get("error"):
        raise InputError(f"{path} holds an error from Open-Meteo: {reply.get('reason')}")
    return reply


def _renamed(text: str) -> str:
    for old, new in _OLD_NAMES.items():
        text = text.replace(f'"{old}', f'"{new}')
    return text


def _plan_hours(instance: Instance) -> tuple[int, int]:
    """The whole hours around the stops' windows, in minutes from midnight."""
    depot, stops = instance.depot, instance.stops or (instance.depot,)
    start = max(min(stop.opens_min for stop in stops), depot.opens_min)
    end = min(max(stop.closes_min for stop in stops), depot.closes_min)
    if end == math.inf:
        end = max(start + _OPEN_ENDED_MIN, *(stop.opens_min + 60 for stop in stops))
    shift = 0 if instance.kind == "sheet" else _CITY_DAY_STARTS_MIN
    return math.floor(start / 60) * 60 + shift, math.ceil(max(end, start) / 60) * 60 + shift


def _local_times(reply: Any, timezone: str | None) -> tuple[np.ndarray, str]:
    """Wall-clock times. A reply's own hold one offset throughout, even across a clock change."""
    fixed = datetime.timezone(datetime.timedelta(seconds=reply.get("utc_offset_seconds", 0)))
    zone: datetime.tzinfo
    try:
        zone = zone_named(timezone or reply["timezone"])
    except (InputError, KeyError):
        if timezone:
            raise
        zone = fixed
    moments = [
        datetime.datetime.fromisoformat(stamp).replace(tzinfo=fixed).astimezone(zone)
        if isinstance(stamp, str)
        else datetime.datetime.fromtimestamp(stamp, zone)
        for stamp in reply["hourly"]["time"]
    ]
    return np.array([moment.replace(tzinfo=None) for moment in moments], "M8[m]"), str(zone)


def _hours_of_plan(
    times: np.ndarray, day: datetime.date, hours: tuple[int, int], name: str
) -> np.ndarray:
    minutes = (times - np.datetime64(day)).astype(int)
    chosen = (minutes >= hours[0]) & (minutes <= hours[1])
    if not chosen.any() or minutes[0] > hours[0] + 60 or minutes[-1] < hours[1] - 60:
        raise InputError(
            f"{name} covers {times[0]} to {times[-1]}, and the plan needs {day} from "
            f"{clock_time(hours[0])} to {clock_time(hours[1])}"
        )
    return chosen


def _member_means(
    reply: Any, chosen: np.ndarray, name: str
) -> tuple[list[float], list[float], int]:
    """Each member's mean speed, and the direction of its mean vector: 350° and 10° give north."""
    hourly, speeds, directions = reply["hourly"], [], []
    members = sorted(key for key in hourly if key.startswith(_SPEED))
    if not members:
        raise KeyError(_SPEED)
    for key in members:
        units = reply.get("hourly_units", {})
        unit = units.get(key, units.get(_SPEED, "km/h"))
        speed, turn = (_series(hourly[k], chosen) for k in (key, key.replace(_SPEED, _DIRECTION)))
        known = np.isfinite(speed) & np.isfinite(turn)
        if known.any():
            if unit not in _TO_MS or speed[known].min() < 0:
                raise InputError(f"{name}: {key} must be in m/s, km/h, mph or kn, and not negative")
            vector = speed[known] @ np.exp(1j * np.radians(turn[known]))
            speeds.append(round(float(speed[known].mean() * _TO_MS[unit]), 4))
            directions.append(round(float(np.degrees(np.angle(vector))), 3) % 360)
    if not speeds:
        raise InputError(f"{name} has no wind for the hours of the plan. Is the day too far ahead?")
    return speeds, directions, len(members) - len(speeds)


def _series(values: Any, chosen: np.ndarray) -> Floats:
    return np.array([None] * len(chosen) if values is None else values, float)[chosen]
