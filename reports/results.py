"""The folder of results that a run leaves."""

import os
from pathlib import Path

from ..formats.plan_file import plan_bytes
from ..formats.solomon import solution_text
from ..formats.wind_files import winds_text
from ..formats.writing import write_files
from ..problem.plan import Plan


def write_results(plan: Plan, folder: str | os.PathLike[str]) -> list[str]:
    """Write the plan and all that is made from it, whole or not at all. Returns the file names."""
    files: dict[str, str | bytes] = {"plan.json": plan_bytes(plan)}
    if plan.kind == "solomon":
        files[f"{Path(plan.name).name}.sol"] = solution_text(plan)
    else:
        files["winds.csv"] = winds_text(plan.winds)
    write_files(Path(folder), files)
    return list(files)
