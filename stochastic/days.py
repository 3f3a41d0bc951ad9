"""Scenarios and scoring rules, laid out for the compiled scorer."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..compiled.decorators import Record
from ..compiled.lanes import WIDTH, aligned_zeros
from ..physics.legs import Legs
from ..problem.instance import Floats, column
from ..problem.problem import DEPARTURES, late_minute_cost
from ..problem.settings import KERNELS
from .kernels import SILVERMAN, bandwidth_min, support
from .scenarios import Scenarios

PLANNED, OPENING, FIRST_STOP = range(len(DEPARTURES))
NEVER_MIN = 1e9  # a window that does not close

RULES = np.dtype(
    [
        *((name, "f8") for name in ("wait_cost", "late_cost", "late_minute_cost", "opening")),
        ("bandwidth", "f8"),
        ("reach", "f8"),  # minutes before a deadline at which lateness starts to cost
        ("margin", "f8"),  # minutes before a deadline that a later departure may not eat into
        ("tolerance", "f8"),  # rounding error that does not make an arrival late
        ("breach_step", "f8"),  # what a broken hard limit counts, besides its minutes
        *((name, "i8") for name in ("kernel", "departure", "samples")),
    ]
)
WINDOW = np.dtype([("opens", "f8"), ("closes", "f8"), ("allowed_late", "f8")])
LEG = np.dtype([("offset", "i8"), ("scale", "f8"), ("stop", "u4")], align=True)


class Days(NamedTuple):
    """All arrays are flat, with the scenarios contiguous and padded to whole lanes.

    A `LEG` takes `scale * pace[offset : offset + lanes]` minutes.
    """

    rules: Record
    windows: Record  # (places,)
    pace: Floats  # (rows × lanes,)
    service: Floats  # (places × lanes,)
    weight: Floats  # (lanes,), 0 in the padding
    work: Floats  # (3 × lanes,): arrival, waiting so far, and leaving time. One for each thread.

    def for_another_thread(self) -> "Days":
        return self._replace(work=aligned_zeros(len(self.work), self.work.dtype.type))


@dataclass(frozen=True, eq=False)
class Scorer:
    """The days that a route is ridden on, and the way its lateness is counted.

    `allowed_late` is a hard limit on each stop's chance of being late: one number, or one a place.
    With `linear_breach`, breaking it counts only by the minute.
    """

    scenarios: Scenarios
    kernel: str = "none"
    bandwidth: float | str = 1.0
    allowed_late: float | Floats = 1.0
    linear_breach: bool = False


def lane_count(scenarios: Scenarios) -> int:
    return -(-len(scenarios) // WIDTH) * WIDTH


def minutes_table(scenarios: Scenarios, legs: Legs, dtype: type) -> Floats:
    """Aligned minutes of shape (legs, lanes)."""
    lanes = lane_count(scenarios)
    table = aligned_zeros(len(legs.origin) * lanes, dtype).reshape(-1, lanes)
    scenarios.fill_minutes(legs, table)
    return table


def lay_out_days(scorer: Scorer, pace: Floats) -> Days:
    """Days in the precision of `pace`, which has shape (rows, lanes)."""
    scenarios, dtype = scorer.scenarios, pace.dtype.type
    windows, lanes = _windows(scorer), lane_count(scenarios)
    service = aligned_zeros(len(windows) * lanes, dtype).reshape(-1, lanes)
    service[:, : len(scenarios)] = scenarios.service_min(np.arange(len(windows)))
    service[:, len(scenarios) :] = service[:, :1]
    weight = aligned_zeros(lanes, dtype)
    weight[: len(scenarios)] = scenarios.winds.weight
    rules = _rules(scorer, windows, searching=dtype is np.float32)
    work = aligned_zeros(3 * lanes, dtype)
    return Days(rules, windows, pace.reshape(-1), service.reshape(-1), weight, work)


def _windows(scorer: Scorer) -> Record:
    instance = scorer.scenarios.problem.instance
    windows = np.zeros(len(instance.distances_m), WINDOW)
    windows["opens"] = column(instance, "opens_min")
    windows["closes"] = np.minimum(column(instance, "closes_min"), NEVER_MIN)
    windows["allowed_late"] = scorer.allowed_late
    windows["allowed_late"][0] = 0.0
    return windows


def _rules(scorer: Scorer, windows: Record, searching: bool) -> Record:
    problem, samples = scorer.scenarios.problem, len(scorer.scenarios)
    kind = KERNELS.index(scorer.kernel)
    bandwidth = bandwidth_min(scorer.bandwidth, samples)
    adaptive = bandwidth == SILVERMAN
    reach = support(kind) * (15.0 if adaptive else bandwidth)
    horizon = windows["closes"][windows["closes"] < NEVER_MIN].max(initial=100.0)
    values = {
        "wait_cost": problem.costs.wait,
        "late_cost": problem.costs.late,
        "late_minute_cost": late_minute_cost(problem.costs),
        "opening": problem.instance.depot.opens_min,
        "bandwidth": bandwidth,
        "reach": reach,
        "margin": min(reach, 0.25 if adaptive else 2 * bandwidth) if searching else reach,
        "tolerance": 2e-6 * horizon if searching else 1e-9,
        "breach_step": 0.0 if scorer.linear_breach else 1.0,
        "kernel": kind,
        "departure": DEPARTURES.index(problem.departure),
        "samples": samples,
    }
    return np.array([tuple(values[name] for name in RULES.names or ())], RULES)[0]
