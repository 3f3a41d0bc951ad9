"""`plan.json`, in and out."""

import os
from pathlib import Path
from typing import TypeVar

import msgspec

from ..problem.errors import InputError, check_choice, check_number
from ..problem.given import GivenRoute, GivenStop
from ..problem.instance import KINDS
from ..problem.plan import PLAN_FORMAT, Plan
from .text import read_text
from .writing import write_file

_Shape = TypeVar("_Shape")


class _Version(msgspec.Struct):
    format: int


class _BareRoute(msgspec.Struct):
    stops: list[GivenStop]
    departure_min: float | None = None


class _BarePlan(msgspec.Struct):
    """The fixed fields, which a plan from another program has too."""

    routes: list[_BareRoute]
    settings: dict[str, object] = {}


def plan_bytes(plan: Plan) -> bytes:
    return msgspec.json.format(msgspec.json.encode(plan), indent=1) + b"\n"


def save_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write a plan as JSON, whole or not at all."""
    write_file(Path(path), plan_bytes(plan))


def load_plan(path: str | os.PathLike[str]) -> Plan:
    """Read a plan that `save_plan` or the command line wrote."""
    plan = _decode(Path(path), Plan)
    check_choice(f"{path}: kind", plan.kind, KINDS)
    grid = plan.what_if
    if [len(row) for row in grid.on_time_share] != [len(grid.from_deg)] * len(grid.speed_ms):
        raise InputError(f"{path}: what_if needs a share for each speed and direction")
    for number, route in enumerate(plan.routes, 1):
        check_number(f"{path}: the number of stops on route {number}", len(route.stops), 1, 1e6)
    return plan


def read_plan_routes(path: Path) -> tuple[list[GivenRoute], dict[str, object]]:
    """A plan's routes, and the settings that it was made with."""
    plan = _decode(path, _BarePlan)
    routes = [GivenRoute(tuple(route.stops), route.departure_min) for route in plan.routes]
    return routes, plan.settings


def _decode(path: Path, shape: type[_Shape]) -> _Shape:
    text = read_text(path)
    try:
        version = msgspec.json.decode(text, type=_Version).format
        if version != PLAN_FORMAT:
            raise InputError(
                f"{path} has plan format {version}, and this windroute reads format {PLAN_FORMAT}"
            )
        return msgspec.json.decode(text, type=shape)
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"{path} is not a whole windroute plan: {error}") from error
