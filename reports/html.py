"""The HTML report: one file, made from a plan alone. Its parts are in `page/`."""

import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
import msgspec
from markupsafe import Markup, escape

from ..problem.clock import show_time, show_window
from ..problem.plan import Plan, Route
from ..problem.wind import compass_name
from .palette import route_colour, route_dashes, route_ink
from .terminal import counted

_PAGE = Path(__file__).with_name("page")
_SCRIPTS = ("core.js", "map.js", "timeline.js", "details.js")
_PAGE_HEIGHT_PT, _LETTERS_A_LINE = 640, 26


def report_html(plan: Plan) -> str:
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_PAGE), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    looks = [
        {"colour": route_colour(k), "ink": route_ink(k), "dashes": route_dashes(k)}
        for k in range(len(plan.routes))
    ]
    stops = [(r, k, s) for r, route in enumerate(plan.routes) for k, s in enumerate(route.stops)]
    drawn = {"kind": plan.kind, "depot": plan.depot, "routes": plan.routes, "looks": looks}
    return pages.get_template("report.html").render(
        plan=plan,
        looks=looks,
        stop_count=len(stops),
        at_risk=sorted((e for e in stops if e[2].risk), key=lambda e: e[2].on_time_probability),
        settings=list(_flattened(plan.settings)),
        data=msgspec.to_builtins(
            drawn | {"wind": [plan.winds.mean_speed_ms, plan.winds.mean_from_deg]}
        ),
        style=_verbatim("report.css"),
        script=_verbatim(*_SCRIPTS),
        time=partial(show_time, kind=plan.kind),
        window=partial(show_window, kind=plan.kind),
        compass=compass_name,
        counted=counted,
        print_size=_print_size_pt,
    )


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
        elif value is not None:
            yield (
                prefix + key.replace("_", " "),
                f"{value:g}" if isinstance(value, float) else str(value),
            )


def _print_size_pt(route: Route) -> float:
    """The largest type, down to 5 pt, in which a rider sheet fits on one page."""
    for size in range(22, 10, -1):
        letters = _LETTERS_A_LINE * 22 / size
        texts = ((f"{stop.id} {stop.name}", stop.notes) for stop in route.stops)
        lines = sum(max(math.ceil(len(text) / letters) for text in pair) for pair in texts)
        if (1.3 * lines + 0.6 * len(route.stops) + 12) * size / 2 <= _PAGE_HEIGHT_PT:
            return size / 2
    return 5.0
