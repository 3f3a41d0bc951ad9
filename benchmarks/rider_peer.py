"""PyVRP on a day with riders. It has no breaks or batteries, so such days are not given to it."""

import numpy as np
import peer
import pyvrp
from pyvrp.stop import MaxRuntime

import windroute as wr
from windroute.problem.instance import jobs, places
from windroute.problem.problem import reload_min, riders_of
from windroute.problem.riders import bike_of

_COLD_ROOM = 10_000  # a skill is a second kind of load, which only its riders have room for


def _ticks(minutes: float) -> int:
    return round(minutes * peer.UNITS_A_MINUTE)


def _timing(stop: wr.Stop, margin_min: float) -> tuple[int, int, int]:
    closes = max(stop.closes_min - margin_min, stop.opens_min)
    return _ticks(stop.opens_min), _ticks(closes), _ticks(stop.service_min)


def _load(stop: wr.Stop) -> list[int]:
    return [round(stop.demand_kg * peer.UNITS_A_KG), len(stop.needs)]


def _client(index: int, stop: wr.Stop, margin_min: float, reload: float) -> pyvrp.Client:
    opens, closes, service = _timing(stop, margin_min)
    return pyvrp.Client(
        index,
        delivery=[0, 0] if stop.pickup else _load(stop),
        pickup=_load(stop) if stop.pickup else [0, 0],
        service_duration=service,
        tw_early=opens,
        tw_late=closes,
        release_time=_ticks(max(stop.ready_min - reload, 0)),
    )


def _vehicle(
    rider: wr.Rider, bike: wr.Bike, margin_min: float, reload: float, profile: int
) -> pyvrp.VehicleType:
    """PyVRP loads before the first trip too, so that time is given back."""
    return pyvrp.VehicleType(
        capacity=[round(bike.capacity_kg * peer.UNITS_A_KG), _COLD_ROOM * len(rider.skills)],
        fixed_cost=_ticks(rider.cost_min - reload),
        tw_early=_ticks(rider.starts_min - reload),
        tw_late=_ticks(rider.ends_min - margin_min),
        unit_distance_cost=0,
        unit_duration_cost=1,
        profile=profile,
        reload_depots=[0],
    )


def run(problem: wr.Problem, seconds: float, margin_min: float, seed: int) -> dict[str, list]:
    """Each rider's trips, with every deadline and shift end pulled in by the margin."""
    sites, riders, reload = places(problem.instance), riders_of(problem), reload_min(problem)
    own = [bike_of(rider, problem.bike) for rider in riders]
    bikes = list(dict.fromkeys(own))
    minutes = (peer.mean_minutes(problem, bike) for bike in bikes)
    matrices = [np.rint(table * peer.UNITS_A_MINUTE).astype(int) for table in minutes]
    singles = [job[0] for job in jobs(problem.instance) if len(job) == 1]
    pairs = [job for job in jobs(problem.instance) if len(job) == 2]
    shipments = [
        pyvrp.Shipment(
            a, b, *_timing(sites[a], margin_min), *_timing(sites[b], margin_min), _load(sites[a])
        )
        for a, b in pairs
    ]
    data = pyvrp.ProblemData(
        [pyvrp.Location(site.lon, site.lat) for site in sites],
        [_client(k, sites[k], margin_min, reload) for k in singles],
        [pyvrp.Depot(0, service_duration=_ticks(reload))],
        [
            _vehicle(r, b, margin_min, reload, bikes.index(b))
            for r, b in zip(riders, own, strict=True)
        ],
        matrices,
        matrices,
        shipments=shipments,
    )
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    plan: dict[str, list] = {}
    for route in best.routes():
        trips = plan[riders[route.vehicle_type()].id] = []
        for act in route:
            if act.is_depot():
                trips.append([])
            else:
                stop = singles[act.idx] if act.is_client() else pairs[act.idx][act.is_delivery()]
                trips[-1].append(sites[stop].id)
    return plan
