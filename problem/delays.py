"""What varies from day to day besides the wind."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from .errors import InputError, check_choice, check_number
from .instance import MAX_MINUTES

_PER_KM_ON_STREETS_MIN, _PER_KM_WITH_SIGNALS_MIN = 0.05, 1.2


@dataclass(frozen=True, kw_only=True)
class Traffic:
    """City traffic. docs/streets.md says which of these figures are measured, and which assumed.

    Riders feel `wind_exposure` of the wind. Service times are log-normal, with a deviation of
    `service_variation` times their mean. Each signalled junction takes `signal_wait_s` on average,
    and each kilometre `delay_per_km_min`, whose deviation over one is `delay_variation` times that.
    Left out, that delay is the one that gives a courier's speed, with a map or without.
    """

    wind_exposure: float = 0.5
    service_variation: float = 0.5
    signal_wait_s: float = 15.0
    delay_per_km_min: float | None = None
    delay_variation: float = 0.4

    def __post_init__(self) -> None:
        check_number("wind_exposure", self.wind_exposure, 0, 3)
        check_number("service_variation", self.service_variation, 0, 3)
        check_number("signal_wait_s", self.signal_wait_s, 0, 600)
        check_number("delay_per_km_min", self.delay_per_km_min or 0, 0, 600)
        check_number("delay_variation", self.delay_variation, 0, 3)


def delay_per_km_min(traffic: Traffic, on_streets: bool) -> float:
    """Without a map, it stands for the signals too."""
    if traffic.delay_per_km_min is not None:
        return traffic.delay_per_km_min
    return _PER_KM_ON_STREETS_MIN if on_streets else _PER_KM_WITH_SIGNALS_MIN


@dataclass(frozen=True, kw_only=True)
class Delays:
    """Random service times, random delay on the road, and measured travel times.

    A service time is uniform within `service_spread_min` of its stated value, narrowed where it
    would fall below zero. Each leg loses an exponential time, with a mean of `per_km_min` for each
    kilometre. `measured_min[from_id, to_id]` holds timings that replace the physics on that leg.
    `traffic` is "city", a `Traffic` or "none". Left out, a day on a map has city traffic.
    """

    service_spread_min: float = 0.0
    per_km_min: float = 0.0
    measured_min: Mapping[tuple[str, str], Sequence[float]] = field(
        default_factory=dict, repr=False
    )
    traffic: Traffic | str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.traffic, Traffic | None):
            check_choice("traffic", self.traffic, ("city", "none"))
        check_number("service_spread_min", self.service_spread_min, 0, 600)
        check_number("per_km_min", self.per_km_min, 0, 600)
        for (origin, destination), timings in self.measured_min.items():
            leg = f"the measured minutes from {origin} to {destination}"
            if not len(timings):
                raise InputError(f"{leg} are empty")
            for minutes in timings:
                check_number(leg, minutes, 0, MAX_MINUTES)

    def __bool__(self) -> bool:
        own = self.service_spread_min or self.per_km_min or self.measured_min
        return bool(own) or traffic_of(self) is not None


def traffic_of(delays: Delays) -> Traffic | None:
    if delays.traffic == "city":
        return Traffic()
    return delays.traffic if isinstance(delays.traffic, Traffic) else None


def without_chance(delays: Delays) -> Delays:
    """No delays at all. The buildings that shelter a rider stay."""
    if (traffic := traffic_of(delays)) is None:
        return Delays(traffic="none")
    calm = replace(traffic, service_variation=0, signal_wait_s=0, delay_per_km_min=0)
    return Delays(traffic=calm)
