"""Kernel CDFs and bandwidths, (29)-(32) and (104)-(105)."""

import math

import numpy as np

from ..compiled.decorators import entry, inlined, kernel
from ..compiled.lanes import WIDTH, Lanes, above, erf, filled, larger, load, smaller, store, total
from ..problem.instance import Floats
from ..problem.settings import KERNELS

EPANECHNIKOV, UNIFORM, TRIANGULAR, GAUSSIAN, NO_KERNEL = range(len(KERNELS))
SILVERMAN = -1.0  # in place of a bandwidth: work it out from each stop's arrivals

_AMISE_FACTORS = {"amise": 2.61, "amise-gamma": 6.84}


def bandwidth_min(rule: float | str, samples: int) -> float:
    if rule == "silverman":
        return SILVERMAN
    return _AMISE_FACTORS[rule] * samples**-0.2 if isinstance(rule, str) else float(rule)


def support(kind: int) -> float:
    """How many bandwidths early an arrival must be to count as surely on time."""
    return {NO_KERNEL: 0.0, GAUSSIAN: 6.0}.get(kind, 1.0)


@inlined
def kernel_cdf(kind: int, u: Lanes) -> Lanes:
    """The integral of a kernel up to u. The argument is clamped, not the polynomial."""
    if kind == GAUSSIAN:
        return erf(u * math.sqrt(0.5)) * 0.5 + 0.5
    u = smaller(larger(u, -1.0), 1.0)
    if kind == EPANECHNIKOV:
        return u * (u * u * -0.25 + 0.75) + 0.5
    if kind == TRIANGULAR:
        return u - u * larger(u, u * -1.0) * 0.5 + 0.5
    return u * 0.5 + 0.5


@entry
def _apply_cdf(kind: int, values: Floats) -> None:
    for lane in range(0, len(values), WIDTH):
        store(values, lane, kernel_cdf(kind, load(values, lane)))


def cdf_values(kind: int, u: Floats) -> Floats:
    """`kernel_cdf` for an array of any shape."""
    values = np.pad(u.astype(float).ravel(), (0, -u.size % WIDTH))
    _apply_cdf(kind, values)
    return values[: u.size].reshape(u.shape)


@kernel
def _quantile(
    values: Floats, weight: Floats, samples: int, share: float, ends: tuple[float, float]
) -> float:
    """The smallest value with at least `share` of the weight at or below it, by bisection."""
    low, high = ends
    for _ in range(32):
        middle, beyond = 0.5 * (low + high), filled(weight, 0.0)
        for lane in range(0, samples, WIDTH):
            beyond = beyond + above(load(values, lane), middle) * load(weight, lane)
        if 1.0 - total(beyond) >= share - 1e-6:
            high = middle
        else:
            low = middle
    return high


@kernel
def silverman_min(values: Floats, weight: Floats, samples: int) -> float:
    """0.9 min(sd, IQR / 1.34) M^(-1/5), (32), of the first `samples` values."""
    mean = variance = 0.0
    for k in range(samples):
        mean += weight[k] * values[k]
    for k in range(samples):
        variance += weight[k] * (values[k] - mean) ** 2
    sd = math.sqrt(variance)
    ends = mean - 2.0 * sd, mean + 2.0 * sd  # Cantelli: both quartiles lie in here
    spread = _quantile(values, weight, samples, 0.75, ends)
    spread -= _quantile(values, weight, samples, 0.25, ends)
    return 0.9 * min(sd, spread / 1.34) * samples**-0.2
