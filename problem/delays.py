"""What varies from day to day besides the wind."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .errors import InputError, check_number
from .instance import MAX_MINUTES


@dataclass(frozen=True, kw_only=True)
class Delays:
    """Random service times, random delay on the road, and measured travel times.

    A service time is uniform within `service_spread_min` of its stated value, narrowed where it
    would fall below zero. Each leg loses an exponential time, with a mean of `per_km_min` for each
    kilometre. `measured_min[from_id, to_id]` holds timings that replace the physics on that leg.
    """

    service_spread_min: float = 0.0
    per_km_min: float = 0.0
    measured_min: Mapping[tuple[str, str], Sequence[float]] = field(
        default_factory=dict, repr=False
    )

    def __post_init__(self) -> None:
        check_number("service_spread_min", self.service_spread_min, 0, 600)
        check_number("per_km_min", self.per_km_min, 0, 600)
        for (origin, destination), timings in self.measured_min.items():
            leg = f"the measured minutes from {origin} to {destination}"
            if not len(timings):
                raise InputError(f"{leg} are empty")
            for minutes in timings:
                check_number(leg, minutes, 0, MAX_MINUTES)

    def __bool__(self) -> bool:
        return bool(self.service_spread_min or self.per_km_min or self.measured_min)
