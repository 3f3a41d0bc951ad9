"""Winds from a distribution: plain draws, strata, or a few weighted ones that keep the tail."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..problem.instance import Floats, Ints
from ..problem.wind import AnyWind, Front, Wind, Winds

_GOLDEN = (5**0.5 - 1) / 2
_TAIL_SHARE = 0.03


class WindSet(NamedTuple):
    """Each of shape (winds,). The weights sum to 1."""

    speed_ms: Floats
    from_deg: Floats
    weight: Floats

    def take(self, rows: Ints) -> "WindSet":
        return WindSet(*(values[rows] for values in self))

    def followed_by(self, other: "WindSet") -> "WindSet":
        return WindSet(*map(np.concatenate, zip(self, other, strict=True)))


def given(winds: Winds) -> WindSet:
    weight = np.array(winds.weight)
    kept = weight > 0
    speed_ms, from_deg = np.array(winds.speed_ms), np.array(winds.from_deg)
    return WindSet(speed_ms[kept], from_deg[kept], weight[kept] / weight.sum())


def random_winds(wind: AnyWind, count: int, rng: np.random.Generator) -> WindSet:
    """Plain draws. From one seed, a smaller set is a prefix of a larger one, (110)."""
    return _at_quantiles(wind, *rng.random((count, 2)).T)


def stratified_winds(wind: AnyWind, count: int, rng: np.random.Generator) -> WindSet:
    """The midpoint of each of `count` equal strata of speed and of direction.

    The golden ratio pairs them, which spreads the pairs evenly over the square.
    """
    pairing = np.argsort(np.argsort((np.arange(count) * _GOLDEN + rng.random()) % 1))
    return _at_quantiles(wind, (np.arange(count) + 0.5) / count, (pairing + 0.5) / count)


def reduced(winds: WindSet, count: int) -> WindSet:
    """At most `count` weighted winds in place of many, by k-means on the wind vectors.

    The strongest 3% get a quarter of the clusters to themselves: they make stops late, and plain
    clustering would average them away. A cluster keeps its members' mean speed and whole weight.
    """
    if len(winds.weight) <= count:
        return winds
    order = np.argsort(-winds.speed_ms, kind="stable")
    tail_clusters = count // 4
    in_tail = max(int(np.searchsorted(np.cumsum(winds.weight[order]), _TAIL_SHARE)), tail_clusters)
    cut = min(in_tail, len(order) - 1) if tail_clusters else 0
    parts = [
        _clustered(winds.take(rows), clusters)
        for rows, clusters in ((order[:cut], tail_clusters), (order[cut:], count - tail_clusters))
        if clusters
    ]
    return WindSet(*map(np.concatenate, zip(*parts, strict=True)))


def mean_wind(winds: WindSet) -> tuple[float, float]:
    """The mean speed, and the direction of the mean wind vector."""
    direction = np.degrees(np.angle(winds.weight @ _vectors(winds)))
    return float(winds.weight @ winds.speed_ms), float(np.round(direction, 9) % 360)


def forecast_wind(wind: AnyWind) -> Wind:
    """The one steady wind that a forecast would name."""
    if isinstance(wind, Wind):
        return Wind(wind.speed_ms, wind.from_deg, 0, 0)
    if isinstance(wind, Winds):
        return Wind(*mean_wind(given(wind)), 0, 0)
    return Wind(*mean_wind(stratified_winds(wind, 4096, np.random.default_rng(0))), 0, 0)


def is_steady(wind: AnyWind) -> bool:
    if not isinstance(wind, Wind):
        return False
    return wind.speed_ms == 0 or wind.speed_sd_ms == wind.direction_sd_deg == 0


def _vectors(winds: WindSet) -> np.ndarray:
    return winds.speed_ms * np.exp(1j * np.radians(winds.from_deg))


def _clustered(winds: WindSet, count: int) -> WindSet:
    """Lloyd's algorithm with weights, from farthest-point seeds, so that it needs no seed."""
    points, weight = _vectors(winds), winds.weight
    centres = points[:1]
    for _ in range(count - 1):
        distance = np.abs(points[:, None] - centres).min(axis=1)
        centres = np.append(centres, points[np.argmax(distance)])
    for _ in range(30):
        nearest = np.abs(points[:, None] - centres).argmin(axis=1)
        members = (np.unique(nearest)[:, None] == nearest) * weight
        mass = members.sum(axis=1)
        centres = members @ points / mass
    return WindSet(members @ winds.speed_ms / mass, np.degrees(np.angle(centres)) % 360, mass)


def _at_quantiles(wind: AnyWind, first: Floats, second: Floats) -> WindSet:
    """Map points of the unit square to winds, so that uniform points give the distribution."""
    first, second = np.clip(first, 1e-12, 1 - 1e-12), np.clip(second, 1e-12, 1 - 1e-12)
    equal = np.full(len(first), 1 / len(first))
    if isinstance(wind, Wind):
        return WindSet(_speeds(wind, first), _directions(wind, second) % 360, equal)
    if isinstance(wind, Front):
        calmer = 1 - wind.chance
        without = _at_quantiles(wind.without, first / max(calmer, 1e-12), second)
        front = _at_quantiles(wind.with_front, (first - calmer) / max(wind.chance, 1e-12), second)
        return WindSet(
            *(np.where(first < calmer, a, b) for a, b in zip(without, front, strict=True))
        )
    record = given(wind)
    order = np.argsort(record.speed_ms, kind="stable")
    rows = order[np.searchsorted(np.cumsum(record.weight[order])[:-1], first)]
    return WindSet(record.speed_ms[rows], record.from_deg[rows], equal)


def _speeds(wind: Wind, share: Floats) -> Floats:
    mean, sd = wind.speed_ms, wind.speed_sd_ms
    if mean < 1e-9 or sd < 1e-6 * mean:
        return np.full(len(share), mean)
    variation = (sd / mean) ** 2
    if wind.speed_law == "gamma":
        return special.gammaincinv(1 / variation, share) * mean * variation
    if wind.speed_law == "lognormal":
        log_variance = np.log1p(variation)
        return mean * np.exp(np.sqrt(log_variance) * special.ndtri(share) - log_variance / 2)
    inverse_shapes = np.geomspace(1e-7, 40, 20_000)  # Weibull: the variation rises with 1 / shape
    logs = special.gammaln(1 + 2 * inverse_shapes) - 2 * special.gammaln(1 + inverse_shapes)
    power = np.interp(np.log1p(variation), logs, inverse_shapes)
    return mean / special.gamma(1 + power) * (-np.log1p(-share)) ** power


def _directions(wind: Wind, share: Floats) -> Floats:
    """A von Mises direction has the concentration κ = 1 / sd², with sd in radians."""
    sd = wind.direction_sd_deg if wind.speed_ms else 0.0
    if wind.direction_law == "normal" or sd < 1e-3:
        return wind.from_deg + sd * special.ndtri(share)
    offsets = np.linspace(-1, 1, 8193) * min(180, 9 * sd)
    density = np.exp((np.cos(np.radians(offsets)) - 1) / np.radians(sd) ** 2)
    cdf = np.concatenate([[0], np.cumsum(density[1:] + density[:-1])])
    return wind.from_deg + np.interp(share, cdf / cdf[-1], offsets)
