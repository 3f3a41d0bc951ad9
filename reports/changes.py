"""How a plan differs from the earlier one, in words."""

from collections.abc import Callable, Iterable

from ..problem.clock import show_time
from ..problem.plan import Change, Plan, day_name


def change_lines(plan: Plan) -> list[str]:
    """A summary, and then a sentence for each rider who is concerned."""
    if plan.changes is None:
        return []
    changes, now_min = plan.changes.stops, plan.changes.now_min

    def time(minutes: float | None) -> str:
        return show_time(minutes or 0.0, plan.kind)

    def gained(stop: Change) -> str:
        origin = f"from {stop.was}" if stop.was else "new"
        return f"{_label(stop)} ({origin}) at {time(stop.arrival_min)}"

    def retimed(stop: Change) -> str:
        return f"{_label(stop)} at {time(stop.arrival_min)}, not {time(stop.was_arrival_min)}"

    def of_kind(*kinds: str) -> list[Change]:
        return [stop for stop in changes if stop.what in kinds]

    kinds = ("new", "dropped", "moved", "left out", "retimed")
    counts = ", ".join(f"{len(of_kind(kind))} {kind}" for kind in kinds if of_kind(kind))
    done = "" if now_min is None else f"At {time(now_min)}, with {plan.changes.done} done. "
    summary = (
        f"Stops: {counts}." if counts else "No stop changes rider, or moves by over ten minutes."
    )
    lines = [done + summary]
    lines += _by_rider("gets", of_kind("new", "moved"), gained)
    lines += [
        f"{day_name(plan, k)} brings back {', '.join(route.brings_back)}."
        for k, route in enumerate(plan.routes)
        if route.brings_back
    ]
    lines += _by_rider("now reaches", of_kind("retimed"), retimed)
    for kind in ("dropped", "left out"):
        if of_kind(kind):
            named = (_label(s) + (f" (from {s.was})" if s.was else "") for s in of_kind(kind))
            lines.append(f"{kind.capitalize()}: {'; '.join(named)}.")
    return lines


def _label(stop: Change) -> str:
    return " ".join(f"{stop.id} {stop.name}".split())


def _by_rider(verb: str, stops: Iterable[Change], words: Callable[[Change], str]) -> list[str]:
    riders: dict[str | None, list[str]] = {}
    for stop in stops:
        riders.setdefault(stop.rider, []).append(words(stop))
    return [f"{rider} {verb} {'; '.join(own)}." for rider, own in riders.items()]
