"""The folder of results that a run leaves."""

import os
import re
from pathlib import Path

from ..formats.research.vrplib import solution_text
from ..formats.results.exports import route_gpx, routes_geojson, stops_csv
from ..formats.results.plan_file import plan_bytes
from ..formats.text import read_bytes
from ..formats.weather.wind_files import winds_text
from ..formats.writing import write_files
from ..problem.plan import Plan
from .html import report_html

_OURS = re.compile(r"route-\d+\.gpx|report\.html|routes\.geojson|winds\.csv")


def write_results(plan: Plan, folder: str | os.PathLike[str]) -> list[str]:
    """Write the plan and all that is made from it, whole or not at all. Returns the file names.

    Files that an earlier plan left, such as the GPX of a route that is gone, are removed.
    """
    return write_folder(plan, Path(folder), None)


def write_folder(plan: Plan, folder: Path, winds_file: Path | None) -> list[str]:
    """If the winds came from the folder's own `winds.csv`, that file keeps its content."""
    files: dict[str, str | bytes] = {"plan.json": plan_bytes(plan), "stops.csv": stops_csv(plan)}
    if plan.kind == "solomon":
        files[re.sub(r"[^\w .-]", "_", plan.name) + ".sol"] = solution_text(plan)
    else:
        files["report.html"] = report_html(plan)
        files["routes.geojson"] = routes_geojson(plan)
        files["winds.csv"] = winds_text(plan.winds)
        files |= {f"route-{k}.gpx": route_gpx(plan, k) for k in range(1, len(plan.routes) + 1)}
    if winds_file and winds_file.resolve() == (folder / "winds.csv").resolve():
        files["winds.csv"] = read_bytes(winds_file)
    earlier = folder.glob("*") if os.path.exists(folder / "plan.json") else ()
    write_files(folder, files, (path for path in earlier if _OURS.fullmatch(path.name)))
    return list(files)
