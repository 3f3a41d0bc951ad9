"""A study's finished runs, one file each under `runs/`, from which it resumes."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import msgspec

from ...planning.studies.study import Task, fingerprints, shared_settings
from ...problem.errors import InputError
from ...problem.study_run import STUDY_FORMAT, StudyRun
from ..writing import write_file
from .plan_file import decode_versioned

Key = tuple[str, str, int]
_OF_AN_INSTANCE = ("instance", "wind", "measured_times")


def task_key(task: Task) -> Key:
    return task.problem.instance.name, task.variant.label, task.run


def save_run(folder: Path, run: StudyRun) -> None:
    name = f"{run.instance}.{run.algorithm}"
    plain = re.sub(r"[^\w.-]", "_", name)[:100]
    unique = hashlib.sha256(name.encode()).hexdigest()[:6]
    write_file(folder / "runs" / f"{plain}.{unique}.{run.run}.json", msgspec.json.encode(run))


def load_runs(folder: Path, tasks: Sequence[Task]) -> dict[Key, StudyRun]:
    """The saved runs among the tasks. Any run made with other settings stops the study."""
    hashes = {t.problem.instance.name: fingerprints(t.problem) for t in tasks if t.run == 1}
    wanted = {task_key(task): shared_settings(task) for task in tasks}
    general = {k: v for k, v in shared_settings(tasks[0]).items() if k != "scoring"}
    runs = {}
    for path in sorted((folder / "runs").glob("*.json")):
        run = decode_versioned(path, StudyRun, "study run", STUDY_FORMAT)
        key = run.instance, run.algorithm, run.run
        if changes := _changes(
            run.settings, wanted.get(key, general) | hashes.get(run.instance, {})
        ):
            raise InputError(
                f"{folder} holds runs that were made with other settings: {changes[0]}. "
                "Use the same settings, or another --out."
            )
        if key in wanted:
            runs[key] = run
    return runs


def _changes(saved: Any, now: dict[str, Any]) -> list[str]:
    changes = []
    for name, value in now.items():
        before = saved.get(name) if isinstance(saved, dict) else None
        if isinstance(value, dict):
            changes += _changes(before, value)
        elif before != value:
            hashed = name in _OF_AN_INSTANCE
            changes.append(
                f"the {name} differs" if hashed else f"{name} was {before}, and is now {value}"
            )
    return changes
