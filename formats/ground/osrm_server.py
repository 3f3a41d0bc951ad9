"""Connect to an OSRM server, for a sheet's distances and a plan's street geometry."""

from collections.abc import Sequence
from dataclasses import replace

from ..problem.instance import Floats, Stop
from ..problem.plan import Plan
from ..streets import osrm
from .service import Service


def osrm_distances(url: str, places: Sequence[Stop], radius_m: float) -> Floats:
    """Metres, shape (places, places), with NaN where there is no way."""
    with Service("OSRM", url) as server:
        return osrm.street_distances(server, places, radius_m)


def with_street_paths(plan: Plan, url: str) -> Plan:
    """The plan with each leg's way along the streets, from an OSRM server."""
    with Service("OSRM", url) as server:
        routes = tuple(osrm.traced(server, plan.depot, route) for route in plan.routes)
    return replace(plan, routes=routes)
