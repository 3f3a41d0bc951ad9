"""Connect to an OSRM server, for a sheet's distances and a plan's street geometry."""

from collections.abc import Sequence
from dataclasses import replace

from ...problem.instance import Floats, Stop
from ...problem.plan import Plan
from ...streets import osrm
from ..service import Service


def osrm_distances(
    url: str, places: Sequence[Stop], radius_m: float, refresh: bool
) -> tuple[Floats, str, list[str]]:
    """Metres, shape (places, places), with NaN where there is no way; their source; warnings."""
    with Service("OSRM", url, refresh) as server:
        metres = osrm.street_distances(server, places, radius_m)
        about = osrm.CREDIT
        if server.cached_on is not None:
            about += f" They are from the cache of {server.cached_on}: --refresh asks again."
        return metres, about, osrm.profile_warnings(server, places)


def with_street_paths(plan: Plan, url: str) -> Plan:
    """The plan with each leg's way along the streets, from an OSRM server."""
    return traced_plan(plan, url, refresh=False)


def traced_plan(plan: Plan, url: str, refresh: bool) -> Plan:
    with Service("OSRM", url, refresh) as server:
        traced = [osrm.traced(server, plan.depot, route) for route in plan.routes]
    warnings = osrm.mode_warnings([step for _, steps in traced for step in steps])
    warnings = [warning for warning in warnings if warning not in plan.warnings]
    routes = tuple(route for route, _ in traced)
    return replace(plan, routes=routes, warnings=(*plan.warnings, *warnings))
