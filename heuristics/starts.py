"""One start of annealing: its schedule, its penalties, and the batches between clock checks."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..compiled.decorators import Record
from ..problem.columns import Tour
from .annealing import run_moves
from .chain import best_tours, new_chain
from .network import Network
from .pool import Pool, drain

_REHEAT_BELOW, _REHEAT_AFTER_MOVES = 0.02, 600_000
_OVERLOADED_SHARE = 0.4  # of the time, which the price of overload steers towards
_ROUTES_POOLED = 1500


@dataclass(frozen=True)
class Schedule:
    """Geometric cooling from `hot` to `cold`, in minutes, over `moves` moves.

    `weights` are those of the six moves; with none, each move is a round of ruin and recreate.
    With `soft_capacity`, a bike may be overloaded for a price that adapts.
    """

    weights: dict[str, float]
    hot: float
    cold: float
    moves: int
    batch: int
    soft_capacity: bool = False
    reheats: bool = False
    breach_price: float | None = None


class Start(NamedTuple):
    """`tours` need not cover all stops. A near `deadline`, on `time.monotonic`, cools faster."""

    seed: Sequence[int]
    schedule: Schedule
    tours: Sequence[Tour] = ()
    deadline: float = math.inf


class Outcome(NamedTuple):
    tours: list[Tour]
    cost: float
    excess: float
    pool: Pool
    moves: int


def first_plan(net: Network, start: Start) -> Record:
    """A chain with the start's routes, completed by greedy insertion within the hard limits."""
    chain = new_chain(start.seed, start.schedule.weights, start.tours)
    missing = np.setdiff1d(np.arange(1, len(net.places)), [s for t in start.tours for s in t])
    chain["removed"][: len(missing)], chain["removed_count"] = missing, len(missing)
    chain["overload_price"] = net.fleet["ruinous"] * 150 / net.fleet["capacity"]
    chain["breach_price"] = start.schedule.breach_price or net.fleet["ruinous"] / 10
    run_moves(net, chain, 0, (1.0, 1.0))
    return chain


def anneal(net: Network, start: Start, carry_on: Callable[[Record], bool]) -> Outcome:
    """Run one start to its end, or until `carry_on`, which sees the chain after each batch."""
    net, schedule = net._replace(days=net.days.for_another_thread()), start.schedule
    chain, began = first_plan(net, start), time.monotonic()
    hard_price = float(chain["overload_price"])
    if schedule.soft_capacity:
        chain["overload_price"] = schedule.hot / max(net.places["demand"].mean(), 1e-9)
    done, reheated_at, seconds = 0, 0.0, max(start.deadline - began, 1e-9)
    while carry_on(chain):
        progress = max(done / schedule.moves, (time.monotonic() - began) / seconds)
        if progress >= 1:
            break
        moves = min(schedule.batch, schedule.moves - done)
        ends = (progress, progress + moves / schedule.moves)
        hot, cold = (_temperature(schedule, share - reheated_at) for share in ends)
        run_moves(net, chain, moves, (hot, cold))
        done += moves
        if schedule.soft_capacity:
            factor = 1.15 if chain["overloaded_moves"] > _OVERLOADED_SHARE * moves else 0.9
            chain["overload_price"] = np.clip(chain["overload_price"] * factor, 1e-6, hard_price)
        if schedule.reheats and cold < _REHEAT_BELOW and chain["idle_moves"] > _REHEAT_AFTER_MOVES:
            reheated_at, chain["idle_moves"] = ends[1], 0
    cost, excess = float(chain["best_cost"]), float(chain["best_excess"])
    return Outcome(best_tours(chain), cost, excess, drain(chain, _ROUTES_POOLED), done)


def _temperature(schedule: Schedule, progress: float) -> float:
    return float(schedule.hot * (schedule.cold / schedule.hot) ** progress)
