"""The read-only tables that all chains share: a pace for every leg, level and scenario.

A small day has one row of paces for each leg. On a large day that would take gigabytes, so legs
with nearly the same slope and bearing share a row, and the force balance is solved once for all of
them. Only the search sees this rounding: its routes are scored again exactly.
"""

from typing import NamedTuple

import numpy as np

from ..compiled.decorators import Record
from ..physics.geometry import bearings_rad, slopes
from ..physics.legs import Legs
from ..problem.bike import LOAD_TOLERANCE_KG
from ..problem.instance import Floats, Ints, column
from ..problem.problem import Problem, late_minute_cost, most_routes
from ..stochastic.days import Days, Scorer, lane_count, lay_out_days, minutes_table
from ..stochastic.scenarios import Scenarios

NEIGHBOURS = 64
_MAX_PACES = 16_000_000

# A leg's mean minutes are about `out + out_per_kg × load`; `back` is the opposite direction.
LINK = np.dtype(
    [("row", "u4"), *((n, "f4") for n in ("metres", "out", "out_per_kg", "back", "back_per_kg"))]
)
PLACE = np.dtype(
    [
        *((name, "f8") for name in ("demand", "opens", "closes", "service")),
        ("near", "u2", NEIGHBOURS),  # the nearest stops, itself first
    ]
)
FLEET = np.dtype(
    [
        *((name, "f8") for name in ("capacity", "levels_per_kg", "ruinous")),
        *((name, "i8") for name in ("levels", "routes")),
    ]
)


class Network(NamedTuple):
    days: Days  # pace has shape (rows × levels × lanes,), in minutes a metre
    links: Record  # (places, places)
    places: Record  # (places,)
    mean_pace: Floats  # (rows × levels,)
    fleet: Record


def build_network(scorer: Scorer) -> Network:
    scenarios, problem = scorer.scenarios, scorer.scenarios.problem
    levels, distances = problem.bike.load_levels, problem.instance.distances_m
    rows, examples = _share_rows(scenarios)
    metres = np.maximum(distances, 1e-9)  # a measured leg may take time without having length
    origin, destination = np.divmod(np.repeat(examples, levels), len(distances))
    legs = Legs(origin, destination, np.tile(np.arange(levels), len(examples)))
    pace = minutes_table(scenarios, legs, np.float32)
    pace /= metres[origin, destination, None].astype(np.float32)
    days = lay_out_days(scorer, pace)
    mean_pace = np.einsum("rs,s->r", pace, days.weight)
    links = _links(rows, metres, mean_pace.reshape(-1, levels), problem.bike.capacity_kg)
    return Network(days, links, _places(problem, days, links), mean_pace, _fleet(problem))


def _share_rows(scenarios: Scenarios) -> tuple[Ints, Ints]:
    """Each leg's row, shape (places, places), and a flat index of one leg in each row."""
    instance, bike = scenarios.problem.instance, scenarios.problem.bike
    size, most_rows = len(instance.distances_m), _MAX_PACES // bike.load_levels
    most_rows //= lane_count(scenarios)
    if instance.kind == "solomon":
        return np.zeros((size, size), int), np.argmax(instance.distances_m, keepdims=True)[0]
    if size * size <= most_rows:
        return np.arange(size * size).reshape(size, size), np.arange(size * size)
    origin, destination = np.ogrid[:size, :size]
    turn = bearings_rad(instance, bike, origin, destination) / (2 * np.pi)
    grade = np.arcsinh(slopes(instance, origin, destination).clip(-2, 2) / 0.02)
    sectors = 180
    while True:
        keys = (np.round(turn * sectors) % sectors).astype(np.int32) + 1
        keys += (np.round((grade + 6) * sectors / 6) * sectors).astype(np.int32)
        if np.count_nonzero(np.bincount(keys.ravel())) <= most_rows or sectors < 12:
            break
        sectors = int(sectors * 0.8)
    keys[instance.distances_m < 1e-9] = 0
    measured = list(scenarios.measured)
    keys.ravel()[measured] = keys.max() + 1 + np.arange(len(measured))
    examples = np.full(keys.max() + 1, -1)
    examples[keys.ravel()] = np.arange(size * size)
    return (np.cumsum(examples >= 0) - 1)[keys], examples[examples >= 0]


def _links(rows: Ints, metres: Floats, mean_pace: Floats, capacity_kg: float) -> Record:
    """Fit a line in the load through each row's mean paces, shape (rows, levels)."""
    loads = (np.arange(mean_pace.shape[1]) + 0.5) * capacity_kg / mean_pace.shape[1]
    centred = loads - loads.mean()
    per_kg = (mean_pace * centred).sum(axis=1) / max(centred @ centred, 1e-30)
    empty = mean_pace.mean(axis=1) - per_kg * loads.mean()
    links = np.zeros(rows.shape, LINK)
    links["row"], links["metres"] = rows, metres
    links["out"], links["out_per_kg"] = empty[rows] * metres, per_kg[rows] * metres
    links["back"], links["back_per_kg"] = links["out"].T, links["out_per_kg"].T
    return links


def _places(problem: Problem, days: Days, links: Record) -> Record:
    places = np.zeros(len(links), PLACE)
    places["demand"] = column(problem.instance, "demand_kg")
    places["service"] = column(problem.instance, "service_min")
    places["opens"], places["closes"] = days.windows["opens"], days.windows["closes"]
    apart = (links["out"] + links["back"])[1:, 1:]
    np.fill_diagonal(apart, -np.inf)
    nearest = np.argsort(apart, axis=1, kind="stable")[:, :NEIGHBOURS] + 1
    places["near"][1:, : nearest.shape[1]] = nearest
    return places


def _fleet(problem: Problem) -> Record:
    bike, costs = problem.bike, problem.costs
    ruinous = 1e4 * max(1.0, costs.wait, costs.late / 5, late_minute_cost(costs))
    fleet = (
        bike.capacity_kg + LOAD_TOLERANCE_KG,
        bike.load_levels / bike.capacity_kg,
        ruinous,
        bike.load_levels,
        most_routes(problem),
    )
    return np.array([fleet], FLEET)[0]


def with_earlier_deadlines(net: Network, pull_min: Floats) -> Network:
    """The same tables, with each place closing earlier by `pull_min`, shape (places,)."""
    windows, places = net.days.windows.copy(), net.places.copy()
    windows["closes"] = places["closes"] = windows["closes"] - pull_min
    return net._replace(days=net.days._replace(windows=windows), places=places)
