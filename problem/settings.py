"""How routes are scored, and how long the search may take."""

import os
from dataclasses import dataclass

from .errors import check_choice, check_number, check_whole

KERNELS = ("epanechnikov", "uniform", "triangular", "gaussian", "none")
BANDWIDTH_RULES = ("amise", "amise-gamma", "silverman")
SAMPLINGS = ("stratified", "random", "weighted")
SOLVERS = ("highs", "cbc", "gurobi")
MAX_SAMPLES = 2048
DEFAULT_TIME_LIMIT_S = 30.0
REPEATABLE_JOBS = 4  # under way at once when the result may not depend on the threads


@dataclass(frozen=True, kw_only=True)
class Scoring:
    """The planning winds and the estimate of lateness. The algorithm fills in what is left out.

    `bandwidth` is a number of minutes, or a rule: `amise`, `amise-gamma` or `silverman`.
    """

    samples: int | None = None
    sampling: str | None = None
    kernel: str | None = None
    bandwidth: float | str | None = None

    def __post_init__(self) -> None:
        if self.samples is not None:
            check_whole("samples", self.samples, 1, MAX_SAMPLES)
        if self.sampling is not None:
            check_choice("sampling", self.sampling, SAMPLINGS)
        if self.kernel is not None:
            check_choice("kernel", self.kernel, KERNELS)
        if isinstance(self.bandwidth, str):
            check_choice("bandwidth (if not in minutes)", self.bandwidth, BANDWIDTH_RULES)
        elif self.bandwidth is not None:
            check_number("bandwidth", self.bandwidth, 0.001, 1000)


@dataclass(frozen=True, kw_only=True)
class Effort:
    """The budget of one run. With `iterations` and no time limit, the clock plays no part."""

    time_limit_s: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int | None = None
    solver: str = "highs"

    def __post_init__(self) -> None:
        if self.time_limit_s is not None:
            check_number("time_limit_s", self.time_limit_s, 0.001, 1e7)
        if self.iterations is not None:
            check_whole("iterations", self.iterations, 1, 10**15)
        if self.threads is not None:
            check_whole("threads", self.threads, 1, 1024)
        check_whole("seed", self.seed, 0, 2**63 - 1)
        check_choice("solver", self.solver, SOLVERS)

    @property
    def seconds(self) -> float:
        return self.time_limit_s or (float("inf") if self.iterations else DEFAULT_TIME_LIMIT_S)

    @property
    def cores(self) -> int:
        return self.threads or available_cores()


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
