"""From a day's visits to its stages: all that does not depend on the wind or the clock."""

from typing import Any

import numpy as np

from ..compiled.decorators import inlined, kernel
from ..problem.bike import LEVEL_TOLERANCE
from ..problem.columns import DEPOT, FINISH, PLACE_MASK, STOP
from ..problem.instance import MAX_STOPS, Ints
from .rules import RiderKind, Rules

# The hard limits. Those before `LATE` are known once a day is laid out, and the rest need a ride.
BREACHES = ("overload", "late", "overtime")
OVERLOAD, LATE, OVERTIME = range(len(BREACHES))
BREACH_COUNT = len(BREACHES)
_OVERLOAD_STEP = 0.002  # of the capacity: even a gram too much must count for something

# A leg and the visit at its end. The leg takes `scale` × the row of paces at `pace_at`, and
# `delay` × the row of draws at `delay_at`. Whoever made the tables fills those four in.
Stage = Any
STAGE = np.dtype(
    [
        *((name, "u2") for name in ("kind", "origin", "place", "level", "is_first")),
        *((name, "u4") for name in ("pace_at", "delay_at")),
        *((name, "f4") for name in ("scale", "delay")),
        ("load_kg", "f8"),
    ],
    align=True,
)
Itinerary = Any
ITINERARY = np.dtype(
    [
        *((name, "i8") for name in ("rider", "size")),
        ("earliest", "f8"),  # departure
        ("late_cost", "f8"),  # of the last ride
        ("breaches", "f8", BREACH_COUNT),  # how far each limit is broken, or 0
        ("stages", STAGE, MAX_STOPS + 1),
    ],
    align=True,
)


def new_itinerary() -> Itinerary:
    return np.zeros(1, ITINERARY)[0]


@inlined
def place_of(visit: int) -> int:
    return visit & PLACE_MASK


@inlined
def kind_of(visit: int) -> int:
    return visit & ~PLACE_MASK


@inlined
def overload_kg(rider: RiderKind, load_kg: float) -> float:
    over = load_kg - rider.capacity_kg
    return over + _OVERLOAD_STEP * rider.capacity_kg if over > 0.0 else 0.0


@inlined
def _level(rider: RiderKind, load_kg: float) -> int:
    """A load on a boundary takes the heavier level, and a full load the top one."""
    return min(int(load_kg * rider.levels_per_kg + LEVEL_TOLERANCE), rider.levels - 1)


@kernel
def lay_out(rules: Rules, rider_kind: int, visits: Ints, itinerary: Itinerary) -> None:
    """`visits`, shape (size - 1,), are those between the start and the finish."""
    rider, load_kg, origin = rules.riders[rider_kind], 0.0, DEPOT
    itinerary.rider, itinerary.size, itinerary.earliest = rider_kind, len(visits) + 1, rider.starts
    for k in range(len(visits)):
        load_kg += rules.places[visits[k]].load_kg
    itinerary.breaches[OVERLOAD] = overload_kg(rider, load_kg)
    for k in range(itinerary.size):
        stage, visit = itinerary.stages[k], visits[k] if k < len(visits) else FINISH + DEPOT
        stage.kind, stage.origin, stage.place = kind_of(visit), origin, place_of(visit)
        stage.is_first, stage.load_kg, stage.level = k == 0, load_kg, _level(rider, load_kg)
        if stage.kind == STOP:
            load_kg -= rules.places[stage.place].load_kg
        origin = place_of(visit)


@inlined
def timing_breach(itinerary: Itinerary) -> float:
    """How far the last ride broke the limits that depend on the day."""
    breach = 0.0
    for limit in range(LATE, BREACH_COUNT):
        breach += itinerary.breaches[limit]
    return breach
