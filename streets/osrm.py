"""Bicycle distances and street geometry from an OSRM server."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, product
from typing import Any

import numpy as np

from ..problem.errors import raise_faults
from ..problem.instance import Floats, Stop
from ..problem.plan import Place, Route
from ..problem.services import Server, ServiceRefusal

CREDIT = "Distances follow bicycle routes from OSRM, on data © OpenStreetMap contributors."
_TILE = 100  # a server's default cap is 100 × 100
_MOST_STRAYS_NAMED = 20
_Path = tuple[tuple[float, float], ...]


def street_distances(server: Server, places: Sequence[Stop], radius_m: float) -> Floats:
    """Metres, shape (places, places), with NaN where there is no way."""
    tile = _TILE
    while True:
        try:
            return _matrix(server, places, radius_m, tile)
        except ServiceRefusal as refusal:
            if refusal.reply.get("code") != "TooBig" or tile < 4:
                raise
            tile //= 2


def _matrix(server: Server, places: Sequence[Stop], radius_m: float, tile: int) -> Floats:
    blocks = [slice(start, start + tile) for start in range(0, len(places), tile)]
    metres = np.zeros((len(places),) * 2)
    if len(places) > 1:
        strays = [s for block in blocks for s in _strays(server, list(places[block]), radius_m)]
        advice = "Check its coordinates and the server's map, or raise --snap-radius."
        faults = [f"{s.id} is more than {radius_m:g} m from any street. {advice}" for s in strays]
        raise_faults(server.label, faults)
        for rows, columns in product(blocks, blocks):
            metres[rows, columns] = _table(server, places[rows], places[columns], radius_m)
    return np.maximum(metres, 0)


def _strays(server: Server, block: list[Stop], radius_m: float) -> list[Stop]:
    """The server names only the first place that it cannot snap, so ask again without that one."""
    strays: list[Stop] = []
    while block and len(strays) < _MOST_STRAYS_NAMED:
        try:
            _table(server, block, block, radius_m)
            break
        except ServiceRefusal as refusal:
            named = re.search(r"coordinate (\d+)", str(refusal.reply.get("message")))
            if refusal.reply.get("code") != "NoSegment" or not named:
                raise
            strays.append(block.pop(int(named[1]) % len(block)))
    return strays


def _coordinates(places: Sequence[Stop | Place]) -> str:
    return ";".join(f"{place.lon:.6f},{place.lat:.6f}" for place in places)


def _table(
    server: Server, sources: Sequence[Stop], targets: Sequence[Stop], radius_m: float
) -> Floats:
    both = [*sources, *targets]
    query = {
        "annotations": "distance",
        "sources": ";".join(map(str, range(len(sources)))),
        "destinations": ";".join(map(str, range(len(sources), len(both)))),
        "radiuses": ";".join([f"{radius_m:g}"] * len(both)),
        "skip_waypoints": "true",
    }

    def parse(reply: dict[str, Any]) -> Floats:
        return np.array(reply["distances"], float).reshape(len(sources), len(targets))

    return server.cached(f"/table/v1/bike/{_coordinates(both)}", query, parse)


def traced(server: Server, depot: Place, route: Route) -> Route:
    def parse(reply: dict[str, Any]) -> list[_Path]:
        legs = zip(reply["routes"][0]["legs"], (*route.stops, depot), strict=True)
        points = (
            [p for s in leg["steps"] for p in s["geometry"]["coordinates"]] for leg, _ in legs
        )
        return [tuple((float(lat), float(lon)) for (lon, lat), _ in groupby(way)) for way in points]

    query = {
        "overview": "false",
        "steps": "true",
        "geometries": "geojson",
        "continue_straight": "false",
    }
    *paths, home = server.cached(
        f"/route/v1/bike/{_coordinates([depot, *route.stops, depot])}", query, parse
    )
    stops = (
        replace(s, leg=replace(s.leg, path=p)) for s, p in zip(route.stops, paths, strict=True)
    )
    return replace(route, stops=tuple(stops), home_leg=replace(route.home_leg, path=home))
