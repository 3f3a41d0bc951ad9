"""Where a study's runs are done: in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent import futures
from multiprocessing.connection import Connection

from ...problem.errors import InputError, WindrouteError
from ...problem.study_run import StudyRun
from .study import Task, run_task

Finished = tuple[Task, StudyRun | str]  # a text says why the run failed
_CONNECT_TIMEOUT_S = 10


def attempt(task: Task) -> StudyRun | str:
    try:
        return run_task(task)
    except WindrouteError as error:
        return str(error)
    except Exception as error:  # one run must not end the study
        return repr(error)


def on_this_machine(tasks: Sequence[Task], workers: int) -> Iterator[Finished]:
    """Each worker is a pool of its own, so that one that dies takes only its own run along."""
    waiting, running = (
        deque(tasks),
        dict[futures.Future[StudyRun | str], tuple[Task, futures.Executor]](),
    )
    idle: list[futures.Executor] = []
    context = multiprocessing.get_context("spawn")
    leash, held = context.Pipe(duplex=False)
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                pool = (
                    idle.pop()
                    if idle
                    else futures.ProcessPoolExecutor(1, context, _follow, (leash,))
                )
                running[pool.submit(attempt, waiting[0])] = waiting[0], pool
                waiting.popleft()
            for job in futures.wait(running, return_when=futures.FIRST_COMPLETED).done:
                task, pool = running.pop(job)
                if job.exception() is None:
                    idle.append(pool)
                yield task, "its process died" if job.exception() else job.result()
    finally:
        for pool in idle:
            pool.shutdown()
        held.close()


def _follow(leash: Connection) -> None:
    """Leave Ctrl-C to the caller, and end when it lets go of the pipe or is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        try:
            leash.recv()
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def on_dask(tasks: Sequence[Task], address: str) -> Iterator[Finished]:
    """Dask gives the runs of a worker that is lost to another."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: pip install distributed (the extra 'dask')"
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_TIMEOUT_S)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address}: {error}") from error
    with client:
        jobs = {
            client.submit(attempt, task, pure=False, priority=-k): task
            for k, task in enumerate(tasks)
        }
        for job in distributed.as_completed(jobs):
            task = jobs.pop(job)
            try:
                outcome = job.result()
            except Exception as error:  # no windroute on the worker, or no worker survived the run
                outcome = repr(error)
            yield task, outcome
