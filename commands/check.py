"""`windroute check`."""

from typing import TYPE_CHECKING

from . import options as opt

if TYPE_CHECKING:
    from ..problem.problem import Problem


def check(
    file: opt.File, sheet: opt.SheetOptions, wind: opt.WindOptions, fleet: opt.FleetOptions
) -> None:
    """Read a file as solve would, and say what is wrong with it, without planning."""
    from ..problem.problem import bikes_for_weight, check_fleet, riders_of
    from ..problem.wind import describe_wind
    from ..reports.input_tables import print_riders, print_stops
    from ..reports.terminal import counted, print_notes, say
    from . import inputs

    problem = inputs.load_problem(file, sheet, wind, fleet).problem
    print_notes(problem)
    _warn_of_hopeless_stops(problem)
    check_fleet(problem)
    print_stops(problem.instance)
    print_riders(problem)
    say(f"Wind: {describe_wind(problem.wind)}")
    stops = counted(len(problem.instance.stops), "stop")
    if riders := riders_of(problem):
        say(f"{file} is valid: {stops} and {counted(len(riders), 'rider')}.")
    else:
        needed = counted(bikes_for_weight(problem), "bike")
        say(f"{file} is valid: {stops}, whose weight needs {needed}.")


def _warn_of_hopeless_stops(problem: "Problem") -> None:
    from ..problem.fleet import why_nobody_can
    from ..problem.instance import jobs, places
    from ..problem.problem import rider_kinds
    from ..reports.terminal import warn

    instance = problem.instance
    for stop in instance.stops:
        if stop.closes_min < instance.depot.opens_min:
            warn(f"Stop {stop.id} will be late: its window closes before the depot opens.")
        elif stop.closes_min < stop.ready_min:
            warn(f"Stop {stop.id} will be late: its window closes before its goods are ready.")
        if stop.opens_min > instance.depot.closes_min:
            warn(f"Stop {stop.id} cannot be served: its window opens after the depot closes.")
    for job in jobs(instance):
        stops = [places(instance)[index] for index in job]
        if reason := why_nobody_can(rider_kinds(problem), stops):
            warn(f"Stop {' and '.join(stop.id for stop in stops)} will be left out: {reason}")
