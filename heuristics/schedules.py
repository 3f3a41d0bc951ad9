"""Move weights, temperatures and lengths of a start: the thesis's, and ours."""

from dataclasses import replace

from .network import Network
from .starts import Schedule, Start, anneal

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
    """Temperatures follow the mean leg of a quick descent, so that any unit of cost works."""
    stops = len(net.places) - 1
    descent = Schedule({}, 1e-9, 1e-9, 6 * stops, 500)
    tours = anneal(net, Start([0], descent), lambda _: True).tours
    travel = sum(float(net.links["out"][(0, *tour), (*tour, 0)].sum()) for tour in tours)
    leg = max(travel / stops, 0.01)
    return replace(descent, hot=0.9 * leg, cold=0.07 * leg, moves=max(6 * stops**2, 500))


def after_crossing(schedule: Schedule) -> Schedule:
    """Cooler and shorter, to keep what the parents got right."""
    return replace(schedule, hot=0.45 * schedule.hot, moves=max(schedule.moves // 2, 1))
