"""The far side of `process.py`: answer calls from standard input until it closes."""

import importlib
import logging
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from typing import Any

from ..problem.errors import WindrouteError
from . import backends


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # solvers print from C
    logging.disable(logging.WARNING)
    signal.signal(signal.SIGINT, lambda *_: None)  # meant for a CBC that this process started
    backends.keep_highs_to_one_thread()
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    while True:
        module, function, arguments = calls.get()
        try:
            reply = getattr(importlib.import_module(f".{module}", __package__), function)(
                *arguments
            )
        except WindrouteError as error:
            reply = error
        except Exception:
            reply = ChildProcessError(traceback.format_exc(limit=0).strip())
        pickle.dump(reply, replies)
        replies.flush()


def _listen(calls: queue.SimpleQueue[Any]) -> None:
    """A message is a call, or None for "stop the present call". End when the caller is gone."""
    try:
        while True:
            if (call := pickle.load(sys.stdin.buffer)) is not None:
                calls.put(call)
            else:
                backends.interrupt()
                _signal_own_group(signal.SIGINT)
    finally:
        _signal_own_group(signal.SIGTERM)
        os._exit(0)


def _signal_own_group(number: int) -> None:
    if hasattr(os, "killpg"):
        os.killpg(os.getpid(), number)
