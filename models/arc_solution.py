"""Build the arc model, give it a first plan, solve it, and read routes from its arcs."""

import tempfile
from pathlib import Path

import networkx as nx
import pyomo.environ as pyo

from ..problem.columns import Tour
from ..problem.errors import InputError
from .arc_data import ArcData, WarmStart, plain_domain
from .arc_model import thesis_model
from .backends import run_solver
from .strengthening import add_valid_inequalities, tight_domain
from .terms import Answer, Request


def arc_model(data: ArcData, strengthened: bool = True) -> pyo.ConcreteModel:
    domain = tight_domain(data) if strengthened else plain_domain(data)
    model = thesis_model(data, domain)
    if strengthened:
        add_valid_inequalities(model, data, domain)
    return model


def solve_arcs(
    data: ArcData, strengthened: bool, start: WarmStart | None, request: Request
) -> Answer:
    model = arc_model(data, strengthened)
    if start is not None:
        arcs = {leg[:2] for leg in start.legs}
        model.uses.set_values({arc: int(arc in arcs) for arc in model.ARCS})
        model.at_level.set_values({leg: int(leg in start.legs) for leg in model.ARC_LEVELS})
        model.is_late.set_values({key: int(key in start.late) for key in model.is_late})
    solved = run_solver(model, request._replace(only_prove=bool(start)), warm=bool(start))
    try:
        tours = _tours(model) if solved.loaded else None
    except InputError:  # CBC can attach a fractional point after a time-out
        tours = None
    objective = pyo.value(model.cost, exception=False) if tours else None
    return Answer(tours, solved.bound, solved.finished, objective)


def read_arc_routes(model: pyo.ConcreteModel) -> list[list[str]]:
    """The stop ids of each route of a solved arc model, ready for `simulate`."""
    return [[model.stop_id[stop] for stop in tour.stops] for tour in _tours(model)]


def _tours(model: pyo.ConcreteModel) -> list[Tour]:
    graph = nx.DiGraph(arc for arc in model.ARCS if (model.uses[arc].value or 0) > 0.5)
    for stop in model.CUSTOMERS:
        if stop not in graph or graph.in_degree(stop) != 1 or graph.out_degree(stop) != 1:
            raise InputError(f"the model holds no plan: {model.stop_id[stop]} is not served once")
    tours = []
    for cycle in nx.simple_cycles(graph):
        if 0 not in cycle:
            raise InputError(f"the model holds a subtour: {[model.stop_id[k] for k in cycle]}")
        at = cycle.index(0)
        tours.append(Tour(tuple(cycle[at + 1 :] + cycle[:at])))
    return sorted(tours)


def model_bytes(model: pyo.ConcreteModel, suffix: str) -> bytes:
    """The model as an `.lp` or `.mps` file, with its own names."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model{suffix}")
        model.write(str(path), io_options={"symbolic_solver_labels": True})
        return path.read_bytes()
