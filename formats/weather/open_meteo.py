"""Requests to Open-Meteo: an ensemble of winds, and elevations."""

import datetime
import math
import os
from collections.abc import Sequence
from functools import partial
from typing import Any
from urllib.parse import quote

from ...problem.instance import Stop
from ..service import Service

DEFAULT_MODEL = "ecmwf_ifs025_ensemble"
CREDIT = "by Open-Meteo.com (CC BY 4.0)"
_POINTS_A_CALL = 100


def _key() -> dict[str, str]:
    key = os.environ.get("OPEN_METEO_API_KEY")
    return {"apikey": quote(key, safe="")} if key else {}


def _service(host: str, url: str | None) -> Service:
    """With a key, the commercial servers."""
    return Service(
        "Open-Meteo", url or f"https://{'customer-' * bool(_key())}{host}.open-meteo.com"
    )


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
        return server.get("/v1/ensemble", query | _key())


def fetch_elevations(places: Sequence[Stop], url: str | None) -> list[float]:
    def parse(count: int, reply: dict[str, Any]) -> list[float]:
        heights = [float(height) for height in reply["elevation"]]
        if len(heights) != count or not all(map(math.isfinite, heights)):
            raise ValueError("an elevation is missing")
        return heights

    heights: list[float] = []
    with _service("api", url) as server:
        for start in range(0, len(places), _POINTS_A_CALL):
            block = places[start : start + _POINTS_A_CALL]
            query = {
                "latitude": ",".join(f"{place.lat:.5f}" for place in block),
                "longitude": ",".join(f"{place.lon:.5f}" for place in block),
            }
            heights += server.cached("/v1/elevation", query | _key(), partial(parse, len(block)))
    return heights
