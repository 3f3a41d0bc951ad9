"""The HTML report: one file, made from a plan alone. Its parts are in `page/`."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from ..formats.results.plan_file import stored_form
from ..problem.clock import show_time, show_window
from ..problem.plan import Plan, Route, days_of, route_name
from ..problem.tiles import OPENSTREETMAP, tile_origin
from ..problem.wind import compass_name
from .changes import change_lines
from .palette import route_colour, route_dashes, route_ink
from .terminal import BEST_CASE, counted

_PAGE = Path(__file__).with_name("page")
_SCRIPTS = ("core.js", "map.js", "timeline.js", "details.js")
_PAGE_HEIGHT_PT, _LETTERS_A_LINE, _LINES_A_TRIP = 640, 26, 9


def report_html(plan: Plan) -> str:
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_PAGE), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    days, looks = days_of(plan), _looks(plan)
    stops = [(r, k, s) for r, route in enumerate(plan.routes) for k, s in enumerate(route.stops)]
    drawn = {"kind": plan.kind, "depot": plan.depot, "routes": plan.routes, "looks": looks}
    drawn |= {"days": days, "riders": plan.riders, "unserved": plan.unserved}
    tiles = plan.settings.get("tiles") or OPENSTREETMAP
    drawn |= {
        "streets": plan.streets,
        "tiles": {"url": tiles, "work_from_disk": tiles != OPENSTREETMAP},
    }
    drawn["wind"] = [plan.winds.mean_speed_ms, plan.winds.mean_from_deg]
    drawn["hours"] = tuple(replace(hour, speed_ms=(), from_deg=()) for hour in plan.winds.hours)
    return pages.get_template("report.html").render(
        plan=plan,
        looks=looks,
        days=days,
        riders={rider.id: rider for rider in plan.riders},
        warnings=_other_warnings(plan),
        tile_origin=tile_origin(tiles),
        credits_open_meteo="Open-Meteo" in " ".join([plan.winds.description, *plan.assumptions]),
        changes=change_lines(plan),
        best_case=BEST_CASE,
        stop_count=len(stops),
        at_risk=sorted((e for e in stops if e[2].risk), key=lambda e: e[2].on_time_probability),
        settings=list(_flattened(plan.settings)),
        data={name: stored_form(part) for name, part in drawn.items()},
        style=_verbatim("report.css"),
        script=_verbatim(*_SCRIPTS),
        time=partial(show_time, kind=plan.kind),
        window=partial(show_window, kind=plan.kind),
        compass=compass_name,
        counted=counted,
        print_size=_print_size_pt,
    )


def _other_warnings(plan: Plan) -> list[str]:
    """Those about a late stop are in the list of stops at risk already."""
    told = tuple(f"Stop {s.id} is late on " for r in plan.routes for s in r.stops if s.risk)
    return [warning for warning in plan.warnings if not warning.startswith(told)]


def _looks(plan: Plan) -> list[dict[str, Any]]:
    """For each route. A rider's trips share a colour."""
    looks = {}
    for k, day in enumerate(days_of(plan)):
        for index in day:
            route = plan.routes[index]
            looks[index] = {
                "colour": route_colour(k),
                "ink": route_ink(k),
                "dashes": route_dashes(k),
                "chip": route.rider or str(k + 1),
                "name": route_name(plan, index),
            }
    return [looks[index] for index in sorted(looks)]


def is_unedited_report(page: bytes, plan: Plan) -> bool:
    """By its two ends and its title, since each release draws a plan in its own way."""
    title = f"<title>{escape(plan.name)} · windroute</title>".encode()
    has_ends = page.startswith(b"<!doctype html>") and page.endswith(b"</script>\n</body>\n</html>")
    return has_ends and title in page


def _verbatim(*names: str) -> Markup:
    return Markup("\n".join((_PAGE / name).read_text(encoding="utf-8") for name in names))


def _flattened(settings: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{key}: ")
        elif value is not None and not isinstance(value, list):
            yield (
                prefix + key.replace("_", " "),
                f"{value:g}" if isinstance(value, float) else str(value),
            )


def _print_size_pt(trips: list[Route]) -> float:
    """The largest type in which a sheet fits on one page. A rider's day may take more than one."""
    stops, smallest = [stop for route in trips for stop in route.stops], 8 if trips[0].rider else 5
    around = 12 + (_LINES_A_TRIP * len(trips) if trips[0].rider else 0)
    for size in range(22, 2 * smallest, -1):
        letters = _LETTERS_A_LINE * 22 / size
        texts = ((f"{stop.id} {stop.name}", stop.notes) for stop in stops)
        lines = sum(max(math.ceil(len(text) / letters) for text in pair) for pair in texts)
        if (1.3 * lines + 0.6 * len(stops) + around) * size / 2 <= _PAGE_HEIGHT_PT:
            return size / 2
    return smallest
