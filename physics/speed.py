"""The force balance, (15)-(21) and (119): how fast a bike goes and what its motor gives."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..compiled.decorators import entry, inlined
from ..problem.bike import Bike
from ..problem.instance import Floats

_HALVINGS = 26  # of the top speed: 1e-7 m/s
_BLOCK = 256


class _Drive(NamedTuple):
    wheel_w: float
    top_ms: float
    half_rho_cd_a: float
    physical: bool


def _drive(bike: Bike) -> _Drive:
    return _Drive(
        (bike.motor_w + bike.rider_w) * (1.0 - bike.drive_loss),
        bike.top_speed_kmh / 3.6,
        0.5 * bike.air_density_kg_m3 * bike.drag_coefficient * bike.frontal_area_m2,
        bike.drag == "physical",
    )


def road_force_n(bike: Bike, mass_kg: ArrayLike, slope: ArrayLike) -> Floats:
    """Gravity and rolling: m g (sin θ + Cr cos θ), where tan θ is the slope."""
    rise = np.asarray(slope, float)
    weight_n = np.asarray(mass_kg, float) * bike.gravity_ms2
    return weight_n * (rise + bike.rolling_coefficient) / np.hypot(1, rise)


@inlined
def _wheel_w(drive: _Drive, road_n: float, wind: float, headwind: float, speed: float) -> float:
    """Power at the wheel. Drag is ½ρCdA √(v² + 2vw cos α + w²) (v + w cos α)."""
    cross = 2.0 if drive.physical else 1.0
    along = speed + headwind if drive.physical else speed * headwind
    air = math.sqrt(max(speed * speed + cross * speed * headwind + wind * wind, 0.0))
    return (road_n + drive.half_rho_cd_a * air * along) * speed


@entry
def _balance(
    drive: _Drive, road_n: Floats, wind: Floats, headwind: Floats, out: tuple[Floats, Floats]
) -> None:
    """Fill `out` with speeds and wheel powers, by bisection in blocks that stay in the cache.

    All arrays have one shape, (cases,). The loop over a block is what the compiler vectorises.
    """
    for start in range(0, len(road_n), _BLOCK):
        block = slice(start, start + _BLOCK)
        road, speed, power = road_n[block], out[0][block], out[1][block]
        air, head = wind[block], headwind[block]
        speed[:] = 0.0
        step = drive.top_ms
        for _ in range(_HALVINGS):
            step *= 0.5
            for k in range(len(speed)):
                fits = _wheel_w(drive, road[k], air[k], head[k], speed[k] + step) <= drive.wheel_w
                speed[k] += step if fits else 0.0
        for k in range(len(speed)):
            at_top = _wheel_w(drive, road[k], air[k], head[k], drive.top_ms)
            speed[k] = drive.top_ms if at_top <= drive.wheel_w else speed[k] + 0.5 * step
            power[k] = min(at_top, drive.wheel_w)


def speed_and_motor(
    bike: Bike, road_n: ArrayLike, wind_ms: ArrayLike, headwind_ms: ArrayLike
) -> tuple[Floats, Floats]:
    """The speed in m/s, which is never 0, and the motor's watts. The arguments broadcast.

    The rider gives their share first and the motor the rest. Braking recovers nothing.
    """
    cases = np.broadcast_arrays(road_n, wind_ms, headwind_ms)
    road, wind, headwind = (np.array(case, float, order="C").reshape(-1) for case in cases)
    speed, wheel_w = np.empty_like(road), np.empty_like(road)
    _balance(_drive(bike), road, wind, headwind, (speed, wheel_w))
    motor_w = np.maximum(wheel_w / (1.0 - bike.drive_loss) - bike.rider_w, 0.0)
    return speed.reshape(cases[0].shape), motor_w.reshape(cases[0].shape)


def speed_ms(
    bike: Bike, mass_kg: ArrayLike, slope: ArrayLike, wind_ms: ArrayLike, angle_deg: ArrayLike
) -> Floats:
    """The speed of a bike of this total mass. An angle of 0 is a headwind."""
    headwind_ms = np.asarray(wind_ms) * np.cos(np.radians(np.asarray(angle_deg)))
    return speed_and_motor(bike, road_force_n(bike, mass_kg, slope), wind_ms, headwind_ms)[0]
