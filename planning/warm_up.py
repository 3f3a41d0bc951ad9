"""Compile the kernels before the clock starts, and say so when it will take a while."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import event

from ..heuristics.network import Survey
from ..heuristics.schedules import default_schedule
from ..problem.columns import Tour
from ..problem.instance import Instance, Stop
from ..problem.problem import Problem
from ..stochastic.rules import Scorer
from ..stochastic.scenarios import draw_scenarios
from ..stochastic.scoring import score_tours
from ..stochastic.simulator import trace_tour
from .control import Listener, Progress

_lock = threading.Lock()


class _OnFirstCompile(event.Listener):
    def __init__(self, listener: Listener | None) -> None:
        self.listener = listener

    def on_start(self, _: Any) -> None:
        listener, self.listener = self.listener, None
        if listener is not None:
            listener(Progress("compiling", 0.0, None))

    def on_end(self, _: Any) -> None:
        pass


def search_kernels(scorer: Scorer) -> None:
    default_schedule(Survey(scorer).network, lambda: 0.0)


def warm_up(listener: Listener | None, *users: Callable[[Scorer], object]) -> None:
    """Run the scorer, and each of `users`, on a day of one stop."""
    instance = Instance(Stop("0", 0, 0), (Stop("1", 0, 0),), np.ones((2, 2)))
    scorer = Scorer(draw_scenarios(Problem(instance), 1, "random", 0))
    with _lock, event.install_listener("numba:compile", _OnFirstCompile(listener)):
        score_tours(scorer, [Tour((1,))])
        trace_tour(scorer, Tour((1,)))
        for use in users:
            use(scorer)
