"""`windroute check`."""

from . import options as opt


def check(
    file: opt.File, sheet: opt.SheetOptions, wind: opt.WindOptions, fleet: opt.FleetOptions
) -> None:
    """Read a file as solve would, and say what is wrong with it, without planning."""
    from ..problem.problem import bikes_for_weight, check_fleet
    from ..problem.wind import describe_wind
    from ..reports.terminal import counted, print_notes, print_stops, say, warn
    from . import inputs

    problem = inputs.load_problem(file, sheet, wind, fleet).problem
    instance = problem.instance
    print_notes(problem)
    for stop in instance.stops:
        if stop.closes_min < instance.depot.opens_min:
            warn(f"Stop {stop.id} will be late: its window closes before the depot opens.")
        if stop.opens_min > instance.depot.closes_min:
            warn(f"Stop {stop.id} cannot be served: its window opens after the depot closes.")
    check_fleet(problem)
    print_stops(instance)
    say(f"Wind: {describe_wind(problem.wind)}")
    needed = counted(bikes_for_weight(problem), "bike")
    say(f"{file} is valid: {counted(len(instance.stops), 'stop')}, whose weight needs {needed}.")
