"""Descriptions of tomorrow's wind. A direction is where it blows from, clockwise from north."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from .errors import InputError, check_choice, check_number, check_whole

MAX_WIND_MS = 60.0
MAX_WINDS = 10_000
SPEED_LAWS = ("gamma", "weibull", "lognormal")
DIRECTION_LAWS = ("normal", "vonmises")
COMPASS = (
    *("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE"),
    *("S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"),
)


def direction_deg(name: str, value: float | str) -> float:
    """Degrees from a number or a compass name such as `SW` or `south-west`."""
    if isinstance(value, str):
        short = value.upper().replace("-", "").replace(" ", "")
        for word in ("NORTH", "EAST", "SOUTH", "WEST"):
            short = short.replace(word, word[0])
        if short in COMPASS:
            return 22.5 * COMPASS.index(short)
        try:
            value = float(value.removesuffix("°"))
        except ValueError:
            raise InputError(
                f"{name} must be degrees or a compass name such as SW, not {value!r}"
            ) from None
    check_number(name, value, -360, 360)
    return float(value) % 360


def compass_name(degrees: float) -> str:
    return COMPASS[round(degrees / 22.5) % 16]


@dataclass(frozen=True, init=False)
class Wind:
    """Independent random speed and direction, (22)-(24). `Wind()` is a calm.

    A spread that is left out is that of the thesis's Figure 1: 2/9 of the mean, and 10 degrees.
    """

    speed_ms: float
    from_deg: float
    speed_sd_ms: float
    direction_sd_deg: float
    speed_law: str
    direction_law: str

    def __init__(
        self,
        speed_ms: float = 0.0,
        from_deg: float | str = 0.0,
        speed_sd_ms: float | None = None,
        direction_sd_deg: float | None = None,
        *,
        speed_law: str = "gamma",
        direction_law: str = "normal",
    ) -> None:
        check_number("speed_ms", speed_ms, 0, MAX_WIND_MS)
        speed_sd_ms = speed_ms * 2 / 9 if speed_sd_ms is None else speed_sd_ms
        direction_sd_deg = 10.0 if direction_sd_deg is None else direction_sd_deg
        check_number("speed_sd_ms", speed_sd_ms, 0, MAX_WIND_MS)
        check_number("direction_sd_deg", direction_sd_deg, 0, 360)
        check_choice("speed_law", speed_law, SPEED_LAWS)
        check_choice("direction_law", direction_law, DIRECTION_LAWS)
        self.__dict__.update(
            speed_ms=float(speed_ms),
            from_deg=direction_deg("from_deg", from_deg),
            speed_sd_ms=float(speed_sd_ms),
            direction_sd_deg=float(direction_sd_deg),
            speed_law=speed_law,
            direction_law=direction_law,
        )


@dataclass(frozen=True)
class Front:
    """A front that comes with the given `chance`, at the start of `hour` on the plan's clock.

    With no hour, the whole day has one wind or the other.
    """

    without: Wind
    with_front: Wind
    chance: float
    hour: int | None = None

    def __post_init__(self) -> None:
        check_number("chance", self.chance, 0, 1)
        if self.hour is not None:
            check_whole("the front's hour", self.hour, 0, 47)


@dataclass(frozen=True)
class Hours:
    """Each scenario's winds, hour after hour from the hour `first`."""

    first: int
    speed_ms: tuple[tuple[float, ...], ...]
    from_deg: tuple[tuple[float, ...], ...]

    def has(self, hour: int) -> bool:
        return (hour - self.first) % 24 < len(self.speed_ms[0])

    def column(self, hour: int) -> int:
        """Where an hour's winds are. Outside the given hours, the nearer end holds."""
        count, since = len(self.speed_ms[0]), hour - self.first
        if 0 <= since < count:
            return since
        if self.has(hour):
            return since % 24
        return 0 if since < 0 else count - 1


def mean_of(speed_ms: Sequence[float], from_deg: Sequence[float]) -> tuple[float, float]:
    """The mean speed, and the direction of the mean vector: 350° and 10° give north."""
    winds = list(zip(speed_ms, from_deg, strict=True))
    if len(set(winds)) == 1:
        return winds[0]
    vector = sum(cmath.rect(speed, math.radians(degrees)) for speed, degrees in winds)
    return math.fsum(speed_ms) / len(winds), round(math.degrees(cmath.phase(vector)), 9) % 360


@dataclass(frozen=True)
class Winds:
    """Given scenarios, which planning and simulation use exactly. Weights need not sum to 1.

    With `observed`, they are a record to draw from instead: plans are made and judged on
    separate draws. `Winds.by_hour` makes scenarios that change through the day, and the speeds and
    directions are then their means.
    """

    speed_ms: Sequence[float]
    from_deg: Sequence[float]
    weight: Sequence[float] = ()
    observed: bool = field(default=False, kw_only=True)
    source: str = field(default="given winds", kw_only=True)
    warnings: tuple[str, ...] = field(default=(), kw_only=True, compare=False, repr=False)
    hours: Hours | None = field(default=None, kw_only=True, repr=False)

    @classmethod
    def by_hour(
        cls,
        speed_ms: Sequence[Sequence[float]],
        from_deg: Sequence[Sequence[float]],
        weight: Sequence[float] = (),
        *,
        first_hour: int = 0,
        observed: bool = False,
        source: str = "given winds",
    ) -> "Winds":
        """A row for each scenario, with a value for each hour from `first_hour` on."""
        check_whole("first_hour", first_hour, 0, 23)
        lengths = {len(row) for row in (*speed_ms, *from_deg)}
        if len(lengths) != 1 or 0 in lengths or len(speed_ms) != len(from_deg):
            raise InputError(f"{source}: give each scenario a speed and a direction for each hour")
        for k, (speeds, directions) in enumerate(zip(speed_ms, from_deg, strict=True), 1):
            for hour, wind in enumerate(zip(speeds, directions, strict=True), first_hour):
                check_number(f"{source}: speed {k} in hour {hour}", wind[0], 0, MAX_WIND_MS)
                check_number(f"{source}: direction {k} in hour {hour}", wind[1], -360, 360)
        rows = (tuple(tuple(map(float, row)) for row in table) for table in (speed_ms, from_deg))
        hours = Hours(first_hour, *rows)
        mean_ms, mean_deg = zip(*map(mean_of, hours.speed_ms, hours.from_deg), strict=True)
        return cls(mean_ms, mean_deg, weight, observed=observed, source=source, hours=hours)

    def __post_init__(self) -> None:
        count = len(self.speed_ms)
        weight = tuple(self.weight) or (1.0,) * count
        if not count or len(self.from_deg) != count or len(weight) != count:
            raise InputError(f"{self.source}: give one or more speeds, each with its direction")
        if count > MAX_WINDS and not self.observed:
            raise InputError(f"{self.source}: the limit is {MAX_WINDS:,} winds, not {count:,}")
        for k, (speed, degrees, share) in enumerate(
            zip(self.speed_ms, self.from_deg, weight, strict=True), 1
        ):
            check_number(f"{self.source}: speed {k}", speed, 0, MAX_WIND_MS)
            check_number(f"{self.source}: direction {k}", degrees, -360, 360)
            check_number(f"{self.source}: weight {k}", share, 0, 1e12)
        if not math.fsum(weight) > 0:
            raise InputError(f"{self.source}: all weights are 0")
        if self.hours is not None and len(self.hours.speed_ms) != count:
            raise InputError(f"{self.source}: its hours are those of other winds")
        for name, values in (("speed_ms", self.speed_ms), ("from_deg", self.from_deg)):
            object.__setattr__(self, name, tuple(map(float, values)))
        object.__setattr__(self, "weight", tuple(map(float, weight)))


AnyWind = Wind | Front | Winds
THESIS_WIND = Wind(6.75, 0.0, 0.54, 5.73)


def describe_wind(wind: AnyWind) -> str:
    if isinstance(wind, Winds):
        speeds = [v for row in wind.hours.speed_ms for v in row] if wind.hours else wind.speed_ms
        low, high, count = min(speeds), max(speeds), len(wind.speed_ms)
        winds = "winds" if wind.observed else f"{count:,} wind{'s' * (count > 1)}"
        by_hour = ", by the hour" if wind.hours else ""
        return f"{winds} of {low:.1f} to {high:.1f} m/s{by_hour}: {wind.source}"
    if isinstance(wind, Front) and wind.hour is not None:
        return (
            f"{describe_wind(wind.without)}; from {wind.hour:02d}:00, with a chance of "
            f"{wind.chance:.0%}, {describe_wind(wind.with_front)}"
        )
    if isinstance(wind, Front):
        return (
            f"{describe_wind(wind.without)}; or, with a chance of {wind.chance:.0%}, "
            f"{describe_wind(wind.with_front)}"
        )
    if wind.speed_ms == 0:
        return "calm"
    laws = (wind.speed_law, wind.direction_law)
    return (
        f"{wind.speed_ms:.3g} ± {wind.speed_sd_ms:.2g} m/s from {wind.from_deg:.0f}° "
        f"({compass_name(wind.from_deg)}) ± {wind.direction_sd_deg:.3g}°"
        + ("" if laws == ("gamma", "normal") else f", {laws[0]} × {laws[1]}")
    )
