"""Requests to Open-Meteo: an ensemble of winds, and elevations."""

import datetime
import logging
import math
import os
import time
from collections.abc import Sequence
from functools import partial
from typing import Any
from urllib.parse import quote

from ...problem.errors import InputError
from ...problem.instance import Stop
from ...problem.services import ServiceRefusal
from ..service import Service

DEFAULT_MODEL = "ecmwf_ifs025_ensemble"
CREDIT = "by Open-Meteo.com (https://open-meteo.com/, CC BY 4.0)"
_POINTS_A_CALL = 100
_CALLS_A_MINUTE, PAUSE_S = 5, 61.0  # each point counts, and the limit is 600 a minute
_log = logging.getLogger("windroute")


def _service(host: str, url: str | None) -> Service:
    """With a key, the commercial servers. It goes in a header, since URLs end up in logs."""
    key = os.environ.get("OPEN_METEO_API_KEY", "").strip()
    if not key.isascii() or not key.isprintable():
        raise InputError("OPEN_METEO_API_KEY holds characters that no key has")
    usual = f"https://{'customer-' if key else ''}{host}.open-meteo.com"
    return Service("Open-Meteo", url or usual, headers={"X-Api-Key": key} if key else {})


def fetch_ensemble(
    depot: Stop, days: tuple[datetime.date, datetime.date], model: str, url: str | None
) -> dict[str, Any]:
    query = {
        "latitude": f"{depot.lat:.4f}",
        "longitude": f"{depot.lon:.4f}",
        "models": quote(model, safe=","),
        "hourly": "wind_speed_10m,wind_direction_10m",
        "wind_speed_unit": "ms",
        "timeformat": "unixtime",
        "timezone": "auto",
        "start_date": days[0],
        "end_date": days[1],
    }
    with _service("ensemble-api", url) as server:
        try:
            return server.get("/v1/ensemble", query)
        except ServiceRefusal as refusal:
            if "HTTP 403" not in str(refusal):
                raise
            raise InputError(
                f"{refusal}. With a key, ensembles need the Professional plan."
            ) from None


def fetch_elevations(places: Sequence[Stop], url: str | None) -> list[float]:
    def parse(count: int, reply: dict[str, Any]) -> list[float]:
        heights = [float(height) for height in reply["elevation"]]
        if len(heights) != count or not all(map(math.isfinite, heights)):
            raise ValueError("an elevation is missing")
        return heights

    heights, paced = list[float](), 0
    with _service("api", url) as server:
        for start in range(0, len(places), _POINTS_A_CALL):
            block = places[start : start + _POINTS_A_CALL]
            query = {
                "latitude": ",".join(f"{place.lat:.5f}" for place in block),
                "longitude": ",".join(f"{place.lon:.5f}" for place in block),
            }
            heights += server.cached("/v1/elevation", query, partial(parse, len(block)))
            if server.asked == paced + _CALLS_A_MINUTE and len(heights) < len(places):
                paced = server.asked
                _log.info(f"{len(heights):,} of {len(places):,} elevations. More in a minute.")
                time.sleep(PAUSE_S)
    return heights
