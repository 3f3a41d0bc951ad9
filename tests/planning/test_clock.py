"""Every phase watches the clock and Ctrl-C.

The test's clock runs by work: each batch of annealing or of scoring takes a tenth of a second.
"""

import signal

import numpy as np
import pytest
from support import DAYS

import windroute as wr
from windroute.heuristics import starts
from windroute.planning import control
from windroute.stochastic import scoring

TICK_S = 0.1


class Clock:
    """It starts with the search, and is read again when the simulation begins."""

    def __init__(self, monkeypatch, interrupt_at=np.inf):
        self.seconds, self.interrupt_at, self.ended = 0.0, interrupt_at, None
        wr.solve(wr.Problem(wr.generate_city(2)), iterations=1)
        monkeypatch.setattr(control, "now", lambda: self.seconds)
        for module, name in ((starts, "run_rounds"), (scoring, "_score_all")):
            monkeypatch.setattr(module, name, self.ticking(getattr(module, name)))

    def ticking(self, work):
        def tick(*arguments):
            self.seconds += TICK_S
            if self.seconds >= self.interrupt_at:
                self.interrupt_at = np.inf
                signal.raise_signal(signal.SIGINT)
            return work(*arguments)

        return tick

    def listen(self, progress):
        if progress.phase == "simulating":
            self.ended = self.seconds


def letters():
    """Its promise fails again and again, so that there is much to repair."""
    delays = wr.Delays(service_spread_min=1, per_km_min=0.5)
    instance = wr.read_instance(DAYS / "letters_400.csv")
    return wr.Problem(instance, wr.Wind(7, "SW"), min_on_time=0.99, delays=delays)


def many_winds():
    rng = np.random.default_rng(0)
    winds = wr.Winds(rng.uniform(0, 12, 2000).tolist(), rng.uniform(0, 360, 2000).tolist())
    return wr.Problem(wr.generate_city(120), winds)


@pytest.mark.parametrize(("day", "kernel"), [(letters, None), (many_winds, "none")])
def test_the_time_limit_holds(monkeypatch, day, kernel):
    clock, how = Clock(monkeypatch), wr.Scoring(kernel=kernel)
    plan = wr.solve(day(), time_limit_s=6, threads=1, scoring=how, progress=clock.listen)
    assert not plan.planning.interrupted
    assert 5 < clock.ended < 6 + 20 * TICK_S


@pytest.mark.parametrize("at", [0.6, 4.0])
def test_ctrl_c_ends_the_search_and_its_repairs_with_a_plan(monkeypatch, at):
    clock = Clock(monkeypatch, interrupt_at=at)
    plan = wr.solve(letters(), time_limit_s=600, threads=1, progress=clock.listen)
    assert plan.planning.interrupted
    assert clock.ended < at + 30 * TICK_S
    assert sum(len(route.stops) for route in plan.routes) == 400
