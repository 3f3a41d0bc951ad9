"""Carry a study out: resume, save each run as it ends, and write the tables."""

import contextlib
from collections.abc import Generator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..formats.ownership import names_holding, write_set
from ..formats.results.study_folder import Key, load_runs, save_run, task_key
from ..planning.control import interruptible
from ..planning.studies.bounds import check_boundable, objective_bound
from ..planning.studies.executors import Finished, on_dask, on_this_machine
from ..planning.studies.study import Task
from ..planning.warm_up import kernels_for, warm_up
from ..problem.errors import check_number, check_whole
from ..problem.problem import Problem
from ..problem.settings import Effort, available_cores
from ..problem.study_run import StudyRun
from ..reports import study_tables as tables
from ..reports.figures import service_level_figure
from ..reports.terminal import print_table, print_written, progress_bar, say, warn

_FIGURE = "service_level.png"


def bounds_of(
    problems: Sequence[Problem], effort: Effort, seconds: float, days: int
) -> dict[str, float]:
    """By the instance's name. They are found here, one after the other and on all cores."""
    check_number("--bounds", seconds, 0.001, 1e7)
    for problem in problems:
        check_boundable(problem)
    effort, bounds = replace(effort, time_limit_s=seconds, iterations=None, threads=None), {}
    with interruptible() as stop:
        for problem in problems:
            say(f"Bounding {problem.instance.name}", aside=True)
            bounds[problem.instance.name] = objective_bound(problem, effort, days)
            if stop.is_set():
                raise KeyboardInterrupt
    return bounds


def run_study(
    tasks: Sequence[Task],
    out: Path,
    workers: int | None,
    scheduler: str | None,
    bounds: Mapping[str, float],
) -> int:
    """Returns the exit status: 0, 3 if a run failed, or 130 after Ctrl-C."""
    runs, status = load_runs(out, tasks), 0
    todo = [task for task in tasks if task_key(task) not in runs]
    earlier = _in_order(runs, tasks)
    if runs:
        say(f"Resuming: {len(runs)} of {len(tasks)} runs are saved.", aside=True)
    try:
        with contextlib.closing(_start(todo, workers, scheduler)) as finished:
            for task, outcome in finished:
                if isinstance(outcome, str):
                    warn(f"{task.name} failed: {outcome}")
                    status = 3
                else:
                    save_run(out, outcome)
                    runs[task_key(task)] = outcome
                    say(
                        f"[{len(runs)}/{len(tasks)}] {task.name}: {outcome.seconds:.1f} s",
                        aside=True,
                    )
    except KeyboardInterrupt:
        status = 130
    if runs:
        _write_tables(_in_order(runs, tasks), earlier, out, bounds)
    if status:
        warn(
            f"{len(tasks) - len(runs)} of {len(tasks)} runs are missing. The same command resumes."
        )
    return status


def _in_order(runs: dict[Key, StudyRun], tasks: Sequence[Task]) -> list[StudyRun]:
    return [runs[task_key(task)] for task in tasks if task_key(task) in runs]


def _start(
    todo: list[Task], workers: int | None, scheduler: str | None
) -> Generator[Finished, None, None]:
    if workers is not None:
        check_whole("workers", workers, 1, 1024)
    if todo and scheduler:
        yield from on_dask(todo, scheduler)
    elif todo:
        with progress_bar() as progress:
            warm_up(progress, kernels_for(todo[0].problem))  # once, and not in every worker
        yield from on_this_machine(
            todo, workers or max(available_cores() // todo[0].effort.cores, 1)
        )


def _tables(runs: list[StudyRun], bounds: Mapping[str, float]) -> dict[str, str | bytes]:
    summary = tables.summary_frame(runs, bounds)
    return {
        "runs.csv": tables.csv_text(tables.runs_frame(runs)),
        "summary.csv": tables.csv_text(summary),
        "tables.md": tables.markdown_tables(summary),
        "tables.tex": tables.latex_tables(summary),
    }


def _earlier_tables(earlier: list[StudyRun], out: Path) -> list[str]:
    """With no list to go by, ours are those that the saved runs give again, and their figure."""
    names = names_holding(out, _tables(earlier, {})) if earlier else []
    return [*names, _FIGURE] if names and (out / _FIGURE).is_file() else names


def _write_tables(
    runs: list[StudyRun], earlier: list[StudyRun], out: Path, bounds: Mapping[str, float]
) -> None:
    if len({tuple(run.versions.items()) for run in runs}) > 1:
        warn("The runs were made with different software versions, which their files list.")
    files = _tables(runs, bounds) | {_FIGURE: service_level_figure(tables.runs_frame(runs))}
    written = write_set(out, "study", files, lambda: _earlier_tables(earlier, out))
    for instance, own in tables.summary_frame(runs, bounds).groupby("instance", sort=False):
        say(str(instance), "bold")
        titles, *rows = tables.narrow_table(own)
        print_table(titles, rows)
    print_written(written, out)
