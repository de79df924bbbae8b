"""A Celery worker for each queue, and beat. Forked from one process, so Django loads only once."""

import logging
import multiprocessing
import os
import signal
import time
import warnings
from collections.abc import Sequence
from multiprocessing.process import BaseProcess

from celery.exceptions import SecurityWarning
from django.db import connection

from trunkline.activity.events import Queue
from trunkline.core.errors import Refusal
from trunkline.portal import supervisor
from trunkline.portal.celery import app
from trunkline.portal.monitoring.pulses import BEAT, Beat, WorkerPulse

# Less than the supervisor allows. A job that is cut short is rolled back and run again.
SECONDS_TO_STOP = supervisor.SECONDS_TO_STOP - 2


def work(parts: Sequence[str], processes: int) -> None:
    """Return when told to stop. If one part ends by itself, stop the rest and raise."""
    os.environ.update(C_FORCE_ROOT="1", CELERY_SKIP_CHECKS="1")
    logging.captureWarnings(True)
    warnings.filterwarnings("ignore", category=SecurityWarning, message=".*superuser")
    app.loader.import_default_modules()
    app.steps["consumer"].add(WorkerPulse)
    children = [
        multiprocessing.get_context("fork").Process(
            target=_run, args=(_arguments(part, processes),), name=part
        )
        for part in parts
    ]
    connection.close()
    signals = supervisor.catch_stop_signals()
    try:
        for child in children:
            child.start()
        while not signals:
            time.sleep(0.2)
            for child in children:
                if child.exitcode is not None and not signals:
                    raise Refusal(f"The {child.name} process ended with status {child.exitcode}.")
    finally:
        _stop([child for child in children if child.pid])


def _arguments(part: str, processes: int) -> list[str]:
    if part == BEAT:
        return ["beat", f"--scheduler={Beat.__module__}:{Beat.__name__}"]
    if part == Queue.BULK and connection.vendor == "sqlite":
        # Two would take turns with the only write lock, and leave no gap for anyone else.
        processes = 1
    return [
        "worker",
        f"--queues={part}",
        f"--hostname={part}@%h",
        f"--concurrency={processes}",
        "--without-gossip",
        "--without-mingle",
        "--without-heartbeat",
    ]


def _run(arguments: list[str]) -> None:
    for number in supervisor.STOP_SIGNALS:
        signal.signal(number, signal.SIG_DFL)
    app.start(["--quiet", *arguments])


def _stop(children: Sequence[BaseProcess]) -> None:
    for child in children:
        child.terminate()
    deadline = time.monotonic() + SECONDS_TO_STOP
    for child in children:
        child.join(max(deadline - time.monotonic(), 0))
        if child.exitcode is None:
            child.kill()
            child.join()
