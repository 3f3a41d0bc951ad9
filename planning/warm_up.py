"""Compile the kernels before the clock starts, and say so when it will take a while."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import event

from ..heuristics.network import build_network
from ..heuristics.schedules import default_schedule, thesis_schedule
from ..heuristics.starts import Start, first_plan
from ..problem.columns import padded
from ..problem.instance import Instance, Stop
from ..problem.problem import Problem
from ..stochastic.days import Scorer
from ..stochastic.scenarios import draw_scenarios
from ..stochastic.scoring import score_routes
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
    default_schedule(build_network(scorer))


def six_move_kernels(scorer: Scorer) -> None:
    net = build_network(scorer)
    first_plan(net, Start([0], thesis_schedule(net)))


def warm_up(listener: Listener | None, *users: Callable[[Scorer], object]) -> None:
    """Run the scorer, and each of `users`, on a day of one stop."""
    instance = Instance(Stop("0", 0, 0), (Stop("1", 0, 0),), np.ones((2, 2)))
    scorer = Scorer(draw_scenarios(Problem(instance), 1, "random", 0))
    with _lock, event.install_listener("numba:compile", _OnFirstCompile(listener)):
        score_routes(scorer, padded([(1,)]))
        for use in users:
            use(scorer)
