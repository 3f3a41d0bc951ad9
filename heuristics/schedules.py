"""Move weights, temperatures and lengths of a start: the thesis's, and ours."""

from dataclasses import replace

from .network import Network
from .starts import T, Schedule, Start, first_plan

SIX_MOVES = dict.fromkeys(("relocate", "swap", "reverse", "scramble", "best_in_one_route"), 1.0)
SIX_MOVES["best_in_any_route"] = 0.1


def thesis_schedule(net: Network) -> Schedule:
    """From 10, by 0.99 every 10,000 moves, for 9 million moves at the thesis's 100 stops.

    Where lateness is charged by the minute alone, a minute costs 5, as a late delivery does.
    """
    moves = 90_000 * (len(net.places) - 1)
    linear = net.days.rules["breach_step"] == 0
    cold = 10 * 0.99**900
    return Schedule(
        SIX_MOVES, 10.0, cold, moves, 50_000, reheats=True, breach_price=5.0 if linear else None
    )


def default_schedule(net: Network) -> Schedule:
    """Temperatures follow the mean leg of a greedy plan, so that any unit of cost works."""
    weights = {"ruin_and_recreate": 1.0, "exchange_tails": T["tails"]}
    stops = len(net.places) - 1
    schedule = Schedule(weights, 1.0, 1.0, int(max(T["length"] * stops**2, 500)), 500)
    chain = first_plan(net, Start([0], schedule))
    travel = sum(
        float(net.links["out"][route["stops"][: route["size"] + 1], route["stops"][1 : route["size"] + 2]].sum())
        for route in chain["routes"][: chain["used"]]
    )
    leg = max(travel / stops, 1e-3)
    if T["log"]: print("leg", leg)
    return replace(schedule, hot=T["hot"] * leg, cold=T["cold"] * leg)


def after_crossing(schedule: Schedule) -> Schedule:
    """Cooler and shorter, to keep what the parents got right."""
    return replace(schedule, hot=schedule.hot * T["warm"], moves=max(int(schedule.moves * T["short"]), 1))
