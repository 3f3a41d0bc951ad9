"""The one definition of a route's cost, (74) and (96)-(105).

    cost = E[travel + γ1 waiting + γ2 late deliveries + γ3 minutes late]

The search runs this code in single precision, and the master and the proofs in double. A route is
an array of `LEG` records, of which the last returns to the depot. Its breach is how far it breaks
the hard limits on time, and is 0 for a route that may be ridden.
"""

from ..compiled.decorators import Record, inlined, kernel
from ..compiled.lanes import (
    WIDTH,
    above,
    filled,
    highest,
    larger,
    load,
    lowest,
    smaller,
    store,
    total,
)
from .days import FIRST_STOP, NEVER_MIN, PLANNED, Days
from .kernels import NO_KERNEL, SILVERMAN, kernel_cdf, silverman_min


@inlined
def _lateness(days: Days, stop: int) -> tuple[float, float]:
    """The cost and the breach of the arrivals in `days.work` at this place."""
    rules, window = days.rules, days.windows[stop]
    bandwidth = rules.bandwidth
    if bandwidth == SILVERMAN:
        bandwidth = silverman_min(days.work, days.weight, rules.samples)
    smooth = rules.kernel != NO_KERNEL and bandwidth > rules.tolerance
    counted = smoothed = minutes = filled(days.work, 0.0)
    for lane in range(0, len(days.weight), WIDTH):
        weight, delay = load(days.weight, lane), load(days.work, lane) - window.closes
        counted = counted + above(delay, rules.tolerance) * weight
        minutes = minutes + larger(delay, 0.0) * weight
        if smooth:
            smoothed = smoothed + kernel_cdf(rules.kernel, delay * (1.0 / bandwidth)) * weight
    chance, late_min = total(counted), total(minutes)
    broken = chance > window.allowed_late * (1.0 + 1e-5)
    cost = rules.late_cost * (total(smoothed) if smooth else chance)
    cost += rules.late_minute_cost * late_min
    return cost if stop else 0.0, rules.breach_step + late_min if broken else 0.0


@kernel
def ride(days: Days, legs: Record, count: int, departure: float) -> tuple[float, float, float]:
    """Ride `legs[:count]` in every scenario, and leave each one's total waiting in `days.work`.

    Returns the cost without waiting, the breach, and the slack: how much later the bike could
    leave before any arrival moves within the margin of its deadline.
    """
    rules, work, lanes = days.rules, days.work, len(days.weight)
    for lane in range(0, lanes, WIDTH):
        store(work, lanes + lane, 0.0)
        store(work, 2 * lanes + lane, departure)
    travel, slack = filled(work, 0.0), filled(work, NEVER_MIN)
    cost = breach = 0.0
    for k in range(count):
        leg = legs[k]
        window = days.windows[leg.stop]
        paid = 0.0 if k == 0 and rules.departure == FIRST_STOP else 1.0
        latest = filled(work, 0.0)
        for lane in range(0, lanes, WIDTH):
            minutes = load(days.pace, leg.offset + lane) * leg.scale
            arrival, waited = load(work, 2 * lanes + lane) + minutes, load(work, lanes + lane)
            start = larger(arrival, window.opens)
            store(work, lane, arrival)
            store(work, lanes + lane, waited + (start - arrival) * paid)
            store(work, 2 * lanes + lane, start + load(days.service, leg.stop * lanes + lane))
            travel = travel + minutes * load(days.weight, lane)
            slack = smaller(slack, waited - smaller(arrival - (window.closes - rules.margin), 0.0))
            latest = larger(latest, arrival)
        if highest(latest) > window.closes - rules.reach:
            late_cost, late_breach = _lateness(days, leg.stop)
            cost += late_cost
            breach += late_breach
    return cost + total(travel), breach, lowest(slack)


@inlined
def waiting_cost(days: Days, later_min: float) -> float:
    """γ1 E[waiting] of the last ride, had it left this much later. This is (96)."""
    lanes, minutes = len(days.weight), filled(days.work, 0.0)
    for lane in range(0, lanes, WIDTH):
        waited = larger(load(days.work, lanes + lane) - later_min, 0.0)
        minutes = minutes + waited * load(days.weight, lane)
    return days.rules.wait_cost * total(minutes)


@inlined
def longest_wait(days: Days) -> float:
    """The most that any scenario of the last ride waited. Leaving later than that saves nothing."""
    lanes, longest = len(days.weight), filled(days.work, 0.0)
    for lane in range(0, lanes, WIDTH):
        longest = larger(longest, load(days.work, lanes + lane))
    return highest(longest)


@inlined
def lateness_can_pay(rules: Record) -> bool:
    """Whether leaving later, and being late, can be cheaper than a long wait."""
    return rules.departure == PLANNED and rules.late_minute_cost < rules.wait_cost


@inlined
def quick_cost(days: Days, legs: Record, count: int) -> tuple[float, float, float]:
    """The cost, the breach and the waiting cost when the bike leaves as late as its slack allows.

    Leaving within the slack adds no lateness, so one ride is enough unless the kernel reaches
    past the margin. Where lateness is cheap, leaving so late that nobody waits is tried too.
    """
    rules = days.rules
    cost, breach, slack = ride(days, legs, count, rules.opening)
    later_min = slack if rules.departure == PLANNED else 0.0
    waiting = waiting_cost(days, later_min)
    if later_min > 0.0 and rules.margin < rules.reach:
        departure = rules.opening + min(later_min, longest_wait(days))
        cost, breach, _ = ride(days, legs, count, departure)
    elif waiting > rules.late_cost and lateness_can_pay(rules):
        late_cost, late_breach, _ = ride(days, legs, count, rules.opening + longest_wait(days))
        if late_breach <= breach and late_cost < cost + waiting:
            return late_cost, late_breach, 0.0
    return cost + waiting, breach, waiting
