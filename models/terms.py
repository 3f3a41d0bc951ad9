"""What is asked of a solver and what it answers, whichever solver it is."""

import math
import time
from typing import NamedTuple

from ..problem.columns import Tour


class Request(NamedTuple):
    """`deadline` is on `time.time`. A limit on `nodes` is repeatable, which a deadline is not.

    `only_prove` says that the first solution is very likely the best.
    """

    solver: str
    deadline: float = math.inf
    gap: float = 1e-7
    nodes: int | None = None
    only_prove: bool = False

    @property
    def seconds_left(self) -> float:
        return min(max(self.deadline - time.time(), 0.05), 1e7)


class Answer(NamedTuple):
    """`tours` is None when nothing valid was found. `finished` means that the gap was closed."""

    tours: list[Tour] | None = None
    bound: float = -math.inf
    finished: bool = False
    objective: float | None = None
    note: str = ""
